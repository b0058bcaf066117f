"""The phases that need only values: Anderson acceleration, Halpern's iteration and extragradient."""

import math
from collections.abc import Generator

from mini_eg.checks import Array
from mini_eg.kernels.vectors import distance, norm
from mini_eg.method import NO_STEP
from mini_eg.methods.auto import tuning
from mini_eg.methods.auto.search import Phase, Search
from mini_eg.methods.halpern import halpern_steps
from mini_eg.methods.projected import line_search_ratio
from mini_eg.methods.secants import Secants
from mini_eg.termination import pattern

HUGE = 1e100
UNBOUNDED = "the iterates grow without bound, as they do when there is no solution"


class FirstOrder:
    def __init__(self, search: Search, memory: int, max_memory: int, patience: int) -> None:
        self.search, self.oracle, self.info = search, search.oracle, search.oracle.info
        self.first_memory, self.patience = memory, patience
        self.largest_memory = max(memory, min(max_memory, tuning.MAX_STORED // (2 * self.oracle.dimension)))
        self.memory, self.has_run_off = memory, False

    def steps(self) -> Generator[tuple[Array, float], None, str]:
        """Alternate the phases for as long as they set records, and return why they ended."""
        search, n = self.search, self.oracle.dimension
        self.memory, safe_steps = self.first_memory, 1.0
        self.ceiling = tuning.DIVERGENCE * search.record
        while True:
            record, started = search.record, self.oracle.nfev
            # A short memory is cleared when full: on a nonlinear problem, old pairs mislead.
            yield from self.accelerate(Secants(min(self.memory, n), n, self.memory > self.first_memory))
            if search.record < tuning.GAIN * record:
                safe_steps = 1.0
            else:
                self.memory = min(2 * self.memory, self.largest_memory)
                safe_steps = min(
                    max(tuning.LONGER * safe_steps, (self.oracle.nfev - started) / 2), self.patience
                )
            yield from self.extragradient(math.ceil(safe_steps))
            if search.step < 1 / HUGE:
                return NO_STEP
            if self.has_run_off or norm(search.current.y) > HUGE:
                return UNBOUNDED
            if search.current.merit > self.ceiling:
                return "extragradient steps diverge"
            if (
                self.memory >= self.largest_memory > self.first_memory
                and search.record >= tuning.GAIN * record
            ):
                yield from self.halpern(math.ceil(tuning.HALPERN_PATIENCE * safe_steps))
            if search.since_record >= self.patience:
                return f"the residual did not fall by 1% in patience={self.patience} iterations"

    def estimate_step(self) -> float:
        """The inverse of the slope over a step that is short, but long enough for F to change."""
        search = self.search
        y, value = search.current[:2]
        size, reach = norm(value) or 1.0, norm(y)
        short, factor = tuning.FIRST_PROBE * (reach if 0 < reach < 0.1 else 1 + reach) / size, 1.0
        for _ in range(tuning.PROBE_TRIES):
            probe = search.evaluate(search.stepped(y, short, value), reduced=True)
            moved = probe.y != y
            change = norm((probe.value - value)[moved])
            step = distance(y, probe.y) / max(change, tuning.FLATTEST * size, 1 / HUGE)
            # A rotation changes only other components than those that moved.
            change = change or distance(probe.value, value)
            least, most = tuning.CLEAR_CHANGE
            wanted = (
                tuning.PROBE_FACTOR
                if change < least * size
                else 1.0
                if change <= most * size
                else 1 / tuning.PROBE_FACTOR
            )
            if wanted == 1 or wanted * factor == 1 or reach or not moved.any():
                break
            short, factor = wanted * short, wanted
        search.step = step if step > 0 else short
        return search.step

    def accelerate(self, secants: Secants) -> Phase:
        search, domain = self.search, self.search.domain
        trial, idle = search.current, 0
        while idle < tuning.TRIALS + secants.size and trial.merit <= tuning.BLOW_UP * search.record:
            image = search.stepped(trial.y, search.step, trial.value)
            y = secants.extrapolate(trial.y, image - trial.y)
            if not norm(y) < HUGE:
                return
            # Old pairs would lift coordinates off bounds that they have already found.
            trial = search.evaluate(domain.nearest_on_face(y, image), True)
            idle += 1
            if search.offer(trial):
                idle = 0
                self.info["anderson_steps"] += 1
            yield search.shown

    def extragradient(self, count: int) -> Phase:
        search = self.search
        # The line search needs the whole value, not the reduced one.
        search.move(search.evaluate(search.current.y))
        for _ in range(count):
            if (
                not self._line_search()
                or norm(search.current.y) > HUGE
                or search.current.merit > self.ceiling
            ):
                return
            self.info["extragradient_steps"] += 1
            search.offer(search.current)
            yield search.shown

    def halpern(self, patience: int) -> Phase:
        """A slow rotation takes it as many steps as the condition number, and the others its square."""
        search, domain = self.search, self.search.domain
        last = search.current
        t = tuning.HALPERN_STEP / self._steepest_slope()

        def evaluate(y: Array) -> Array:
            nonlocal last
            last = search.evaluate(domain.nearest(y))
            return last.value

        goal, deadline = search.record / 2, patience
        for count, _ in enumerate(halpern_steps(evaluate, search.stepped, last.y, last.value, t), 1):
            if search.offer(last):
                self.info["halpern_steps"] += 1
            if search.record <= goal:
                goal, deadline = search.record / 2, max(deadline, tuning.HALPERN_PATIENCE * count)
            if not last.merit <= tuning.BLOW_UP * search.record:
                return
            search.show(last)
            yield search.shown
            if count >= deadline:
                return

    def _steepest_slope(self) -> float:
        """A few steps of the power method on differences of F."""
        search = self.search
        y, value = search.current[:2]
        direction, slope = pattern(0, y.size), 1 / HUGE
        reach = max(tuning.POWER_PROBE * norm(y), search.step * search.current.merit)
        for _ in range(tuning.POWER_STEPS):
            probe = search.domain.nearest(y + direction * (reach / norm(direction)))
            direction = search.value(probe) - value
            if not 0 < norm(direction) < HUGE:
                break
            slope = max(slope, norm(direction) / (distance(probe, y) or math.inf))
        return max(slope, 1 / (tuning.HALPERN_STRETCH * search.step))

    def _line_search(self) -> bool:
        search = self.search
        x, value = search.current[:2]
        # Only an unprojected probe leads to a root, and not just to a solution of the inequality.
        project_probe = not search.is_equation
        while search.step >= 1 / HUGE:
            t = search.step
            y = search.stepped(x, t, value) if project_probe else x - t * value
            probed = search.value(y)
            z = search.stepped(x, t, probed)
            ratio = line_search_ratio(t, x, y, z, value, probed)
            if ratio <= tuning.MU and math.isfinite((new := search.evaluate(z)).merit):
                if new.merit < search.record and search.is_lost(new):
                    self.has_run_off = True
                    return False
                search.move(new)
                growth = (
                    2.0
                    if ratio < tuning.EASY * tuning.MU
                    else tuning.CREEP
                    if ratio < tuning.COMFORTABLE * tuning.MU
                    else 1.0
                )
                search.step = min(HUGE, t * growth)
                return True
            project_probe = project_probe or math.isnan(ratio)
            search.step /= 2
        return False

"""Which methods a figure draws."""

from toy_studies import (
    Descent,
    seeded_line,
)

import mini_eg


def test_the_users_method_stands_out_beside_the_best_rivals():
    rivals = {f"t={step}": mini_eg.methods.create("forb", {"step_fraction": step}) for step in STEPS}
    study = mini_eg.compare(seeded_line, {"Mine": Descent(0.01), **rivals}, 1)
    lines = {line.get_label(): line for line in study.plot().axes[0].lines}
    assert set(lines) == {"Mine", *study.runs.nsmallest(4, "nf")["method"]}
    assert all(lines["Mine"].get_linewidth() > line.get_linewidth() for line in [*lines.values()][1:])
    assert len(study.plot(rivals="all").axes[0].lines) == 1 + len(STEPS)


STEPS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.49)

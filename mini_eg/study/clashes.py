"""Refuse a plan whose reports could not be written, before any of its runs is computed."""

from mini_eg.harness.files import safe_name
from mini_eg.harness.ownership import Folder, NotWritten
from mini_eg.harness.plan.model import GENERAL_REPORT, Experiment, Plan
from mini_eg.report import output

_SCORECARD = ("scorecard.md", "scorecard.csv", "iteration_counts.md", "iteration_counts.csv")


def refuse(plan: Plan) -> None:
    """A figure's name, and what a user's report yields, are known only later. Those clash when written."""
    folder = output.folder(plan.out)
    wanted = {e.name: _foreseen(e, folder) for e in plan.experiments if e.cells or e.runless}
    wanted[output.PAGE] = ["results/report.html"]
    if plan.judges_papers and any(experiment.is_built_in for experiment in plan.experiments):
        wanted[output.PAGE] += [f"results/{name}" for name in _SCORECARD]
    reasons, owners = [], dict[str, str]()
    for owner, files in wanted.items():
        for file in files:
            if (other := owners.setdefault(file.casefold(), owner)) != owner:
                reasons.append(f"Both {other} and {owner} would write {plan.out / file}. Rename one of them.")
        try:
            folder.check(owner, files)
        except NotWritten as error:
            reasons += error.reasons
    if reasons:
        raise NotWritten([*reasons, "No run was computed."])


def _foreseen(experiment: Experiment, folder: Folder) -> list[str]:
    if experiment.is_built_in:
        return folder.last_written_by(experiment.name)
    is_general = experiment.report == GENERAL_REPORT
    is_written = {
        "": is_general,
        "_tuning": is_general and any(cell.grid for cell in experiment.cells),
        "_wins": is_general and experiment.looks.has_wins,
        "_published": experiment.paper.published is not None,
        "_claims": bool(experiment.paper.claims),
    }
    stems = [safe_name(experiment.name + suffix) for suffix, is_so in is_written.items() if is_so]
    return [f"results/{stem}.{kind}" for stem in stems for kind in ("md", "csv", "tex")]

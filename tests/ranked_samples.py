"""Who wins among samples that were made by hand: in bold, in a sentence and in a table."""

from by_hand import runs_of, sample

from mini_eg.report import cells
from mini_eg.report.draft import with_origin
from mini_eg.report.standings import standings
from mini_eg.report.summary import results_table

LOSS = {"metrics": ["mine.loss"], "rank_by": ["loss"]}


def bold(samples, column="nf"):
    entries = (
        cells.ranked_medians(samples, column)
        if column == "loss"
        else cells.ranked_means(samples, column, cells.count)
    )
    return [each.method for each, entry in zip(samples, entries, strict=True) if entry.bold]


def sentence(*samples):
    return next(standings(runs_of(*samples, focus=["a"]))).text


def table_of(*samples):
    runs = runs_of(*samples)
    return with_origin(results_table(runs), runs)


def losses(method, values, seed=None, **facts):
    info = [{"metrics": {"loss": value}, **facts} for value in values]
    seeds = seed or [*range(len(values))]
    return sample(method, [9] * len(values), status="max_nfev", info=info, config=LOSS, seed=seeds)

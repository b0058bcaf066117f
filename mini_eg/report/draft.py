"""From a report's items to its files, and to the blocks that the page and the terminal show."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from itertools import count
from typing import Any

from mini_eg.frames.runs import Runs
from mini_eg.harness.files import safe_name
from mini_eg.report import origin, tables
from mini_eg.report.items import Claim, Comparison, Finding, Item, Plot, Table, entries, spans
from mini_eg.report.painting import Painted

# An item as the page's template takes it.
Block = dict[str, Any]
# On the page, a table with a cell of more characters than this wraps its text.
SENTENCE = 50
# So does one with this many columns, or with more characters than this in its columns' longest cells.
MANY_COLUMNS, LONG_ROW = 10, 150


class Draft:
    """The `files` of one owner, such as an experiment, by path. Its `figures` are yet to be painted."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.figures: dict[str, Any] = {}
        self._taken: set[str] = set()

    def add(self, report: Callable[[], Iterable[Item]], name: str, runs: Runs | None = None) -> list[Block]:
        """Each file is named by `name` and its item's suffix, and says where these runs come from."""
        # Imported here, so that a command that only solves or lists does not wait for them.
        import matplotlib

        from mini_eg.report.drawing import style

        blocks: list[Block] = []
        with matplotlib.rc_context(style.RC):
            items = list(report())
            findings = [item.text for item in items if isinstance(item, Finding)]
            for item in items:
                match item:
                    case Table():
                        stem = self._free_stem("results", name, item.suffix)
                        table = with_origin(item, runs) if runs and runs.samples else item
                        blocks.append(self.add_table(table, stem, findings if stem == name else []))
                    case Plot():
                        blocks.append(
                            self._add_plot(item, self._free_stem("figures", name, item.suffix), runs)
                        )
                    case Finding():
                        blocks.append({"finding": item.text})
                    case Claim():
                        blocks.append({"claim": asdict(item)})
                    case Comparison():
                        blocks.append({"comparison": asdict(item)})
        return blocks

    def _free_stem(self, place: str, name: str, suffix: str) -> str:
        """A second table or figure of one name is numbered. Some file systems ignore case."""
        stem = safe_name("_".join(filter(None, [name, suffix])))
        stems = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
        free = next(each for each in stems if f"{place}/{each}".casefold() not in self._taken)
        self._taken.add(f"{place}/{free}".casefold())
        return free

    def add_text(self, file: str, text: str) -> None:
        self.files[file] = text.encode()

    def add_table(self, table: Table, stem: str, findings: Sequence[str] = ()) -> Block:
        """The findings open its Markdown file."""
        texts = {"md": tables.to_markdown(table, findings), "csv": tables.to_csv(table)}
        if not table.is_prose:
            texts["tex"] = tables.to_latex(table, stem)
        for kind, text in texts.items():
            self.add_text(f"results/{stem}.{kind}", text)
        files = [f"results/{stem}.{kind}" for kind in texts]
        return {"table": table_context(table), "name": stem, "title": table.title, "files": files}

    def _add_plot(self, plot: Plot, stem: str, runs: Runs | None) -> Block:
        from mini_eg.report.drawing import footnote, style

        footnote.add(plot.figure, footnote.on_the_store(runs) if runs else [])
        style.set_mathematics(plot.figure, runs.looks.tex if runs else {})
        style.fit_titles(plot.figure)
        self.figures[stem] = plot.figure
        files = [f"figures/{stem}.pdf", f"figures/{stem}.png"]
        return {"picture": stem, "caption": plot.caption, "title": plot.title, "files": files}

    def add_pictures(self, painted: Sequence[Painted | Exception]) -> dict[str, str]:
        """One for each of its figures. Returns those for the page, or raises if one could not be painted."""
        for_the_page = {}
        for stem, picture in zip(self.figures, painted, strict=True):
            if isinstance(picture, Exception):
                raise picture
            self.files |= {f"figures/{stem}.pdf": picture.pdf, f"figures/{stem}.png": picture.png}
            for_the_page[stem] = picture.for_the_page
        return for_the_page


def files_of(blocks: Iterable[Block]) -> list[str]:
    return [file for block in blocks for file in block.get("files", ())]


def with_origin(table: Table, runs: Runs) -> Table:
    """Its cells stay as they were given. Its notes say which runs it rests on, and what is left out."""
    return replace(
        table,
        tex=dict(runs.looks.tex) | table.tex,
        notes=[*table.notes, *origin.for_readers(runs), *origin.warnings(runs)],
        remarks=[*table.remarks, *origin.edges(runs), *origin.skips(runs), origin.note(runs)],
    )


def table_context(table: Table) -> dict[str, Any]:
    table = tables.for_readers(table)
    rows = [entries(row) for block in table.blocks for row in block]
    width = sum(max(len(cell.text) for cell in column) for column in zip(*rows, strict=False))
    return {
        "is_wide": len(table.columns) >= MANY_COLUMNS or width > LONG_ROW,
        "has_sentences": any(len(cell.text) > SENTENCE for row in rows for cell in row),
        "caption": table.caption,
        "caption_has_mathematics": table.caption_has_mathematics,
        "is_by_case": table.is_by_case,
        "groups": spans(table.groups or []),
        "columns": table.columns,
        "text_columns": table.text_columns,
        "blocks": [[[(e.text, e.bold) for e in entries(row)] for row in block] for block in table.blocks],
        "priorities": table.priorities,
        "notes": [*table.notes, *table.remarks],
    }

"""The LIBSVM format: one sample a line, as `label index:value index:value ...`.

scikit-learn's reader is not used. It refuses labels that are words and indices that are out of order, and
its errors name no line.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy import sparse

from mini_eg.datasets import limits
from mini_eg.datasets.faults import DROP_HINT, Faults
from mini_eg.datasets.labels import read_labels
from mini_eg.datasets.matrices import first_repeat
from mini_eg.datasets.numerals import PLAIN_NUMBER, is_missing, why_unusable
from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.parsed_column import ParsedColumn
from mini_eg.datasets.samples import Samples
from mini_eg.datasets.text import numbered_lines, quoted
from mini_eg.errors import DataError

_SNIFFED_CHARACTERS = 2**20
_ENTRY = rf"[0-9]+:{PLAIN_NUMBER}"
_SAMPLE = re.compile(rf"([^\s:,]+)(?:\s+qid:[0-9]+)?((?:\s+{_ENTRY})*)")


def looks_like_libsvm(text: str) -> bool:
    """Whether index:value pairs make up most of the first lines' words, the labels aside."""
    words = [
        word
        for _, line in islice(_content(text[:_SNIFFED_CHARACTERS]), 1000)
        for word in line[:500].split()[1:]
    ]
    pairs = sum(bool(re.fullmatch(r"[-+\d.eE]+:[^:;,]*(,\d*)?", word)) for word in words)
    return 2 * pairs >= len(words) > 0


def read_libsvm(text: str, task: str, options: ReaderOptions) -> Samples:
    """The file's samples. Without `zero_based`, indices count from 1 unless the file uses index 0."""
    faults = Faults()
    lines, labels, rows, dropped = [], [], [], 0
    for number, line in _content(text):
        sample = _SAMPLE.fullmatch(line)
        is_incomplete = is_missing(sample[1]) if sample else _only_lacks_values(line)
        if is_incomplete and options.drop_incomplete:
            dropped += 1
            continue
        if sample is None:
            fault = f"line {number}: {_fault(line)}"
            if is_incomplete:
                fault += f" {DROP_HINT}"
                faults.cures["drop_incomplete"] = True
            faults.add(fault, "faulty lines")
        # A faulty line's label still counts, or its class might seem to be absent.
        if label := re.match(r"[^\s:,]+(?!\S)", line):
            lines.append(number)
            labels.append(label[0])
            rows.append(np.array(sample[2].replace(":", " ").split() if sample else [], dtype=float))
    if not rows:
        faults.refuse()
        raise DataError("no line is complete.")
    X, base = _assemble(rows, lines, options, faults)
    y, classes = read_labels(ParsedColumn.parse(labels), lines, task, faults)
    faults.refuse()
    return Samples(X, y, classes, first_index=base, dropped_rows=dropped)


def _assemble(
    rows: list[np.ndarray], lines: list[int], options: ReaderOptions, faults: Faults
) -> tuple[sparse.csr_array, int]:
    """The matrix and its first index, from rows that alternate indices and values. Empties `rows`."""
    # The limit on the size of the text keeps these within range.
    indptr = np.cumsum([0, *(len(row) // 2 for row in rows)]).astype(np.int32)
    indices, values = np.concatenate(rows).reshape(-1, 2).T
    rows.clear()

    def report(entries: np.ndarray, cause: str) -> None:
        if entries.any():
            entry = entries.argmax()
            line = lines[np.searchsorted(indptr, entry, side="right") - 1]
            faults.add(f"line {line}: {cause.format(index=indices[entry])}")

    base = int(indices.all() if options.zero_based is None else not options.zero_based)
    report(np.isinf(values), "a value overflows to infinity.")
    report(indices < base, "there is an index 0, but the option zero_based is false.")
    if options.n_features:
        beyond = indices - base >= options.n_features
        report(
            beyond,
            f"feature index {{index:.12g}} is beyond n_features = {options.n_features}, counted from {base}.",
        )
    else:
        beyond = indices > limits.MAX_DIMENSION
        report(
            beyond, f"feature index {{index:.12g}} is beyond the limit of {limits.MAX_DIMENSION:,} features."
        )
    if beyond.any() or (indices < base).any():
        return sparse.csr_array((len(lines), 1)), base
    columns = indices.astype(np.int32) - base
    width = options.n_features or columns.max(initial=0) + 1
    X = sparse.csr_array((values.copy(), columns, indptr), shape=(len(lines), width))
    if repeat := first_repeat(X):
        faults.add(f"line {lines[repeat[0]]}: feature index {repeat[1] + base} is repeated. Keep one value.")
    return X, base


def _only_lacks_values(line: str) -> bool:
    filled = re.sub(r":(\S*)", lambda value: ":0" if is_missing(value[1]) else value[0], line)
    return _SAMPLE.fullmatch(filled) is not None


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        if content := line.partition("#")[0].strip():
            yield number, content


def _fault(line: str) -> str:
    """Why a line is not a sample."""
    label, *words = line.split()
    if ":" in label:
        return f"the label is missing before {quoted(label)}."
    if "," in label:
        return f"the label {quoted(label)} has a comma. Give one label a line, with a decimal point."
    if words and re.fullmatch(r"qid:[0-9]+", words[0]):
        del words[0]
    word = next(word for word in words if not re.fullmatch(_ENTRY, word))
    index, colon, value = word.partition(":")
    if not colon:
        return f"{quoted(word)} is not index:value. In a LIBSVM file, other text must follow a #."
    if not re.fullmatch(r"[0-9]+", index):
        return f"feature index {quoted(index)} is not a whole number from 0 to {limits.MAX_DIMENSION:,}."
    if "," in value:
        return f"{quoted(word)} has a comma. LIBSVM files use decimal points, and spaces between entries."
    return f"feature {quoted(index)}: {why_unusable(value)}"

"""Which of the lines under a table's headings are its peaks, and where the table ends."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from labkit.files.headings import Column, key
from labkit.files.table import Row, Table
from labkit.numbers import is_missing, looks_numeric
from labkit.reading.peaks import printed, vocabulary
from labkit.reading.peaks.layout import NUMBERS, Group, is_value
from labkit.reading.peaks.preamble import labelled

Line = Literal["peak", "damaged", "name", "sample", "summary", "filler", "end"]
_REMARK = re.compile(r"[#*]\s*\D|notes?\b|end of\b|page \d|printed\b", re.IGNORECASE)
_SECTION = re.compile(r"\[[^\]]+\]")
_LABELLED = re.compile(r"[^\W\d][^:]{2,30}:\s")
_SUM_OF = re.compile(r"(totals?|sum)\b", re.IGNORECASE)
_INJECTION = re.compile(r"(sample|inj(ection)?|blank|std|standard|rep(licate)?|run|lot|vial)(\b|\d|_)", re.IGNORECASE)
_MOST_WITHOUT_NUMBERS = 500


@dataclass
class Extent:
    stop: int
    rows: list[Row] = field(default_factory=list)
    total: Row | None = None  # if it follows all the rows
    samples: dict[int, str] = field(default_factory=dict)  # by the row that follows a line such as 'Sample: B'


@dataclass(frozen=True)
class _Shape:
    table: Table
    numeric: Sequence[Column]
    labels: Sequence[Column]
    compound: Column | None
    rt: Column | None
    number: Column | None
    is_bare: bool  # its numbers stand under names, so that some of its columns may hold words


def extent_of(candidates: Iterable[Row], table: Table, groups: Sequence[Group]) -> Extent:
    """A damaged row among the others is kept, so that reading it names the cell. After a gap it ends the table."""
    shape = _shape(table, groups)
    extent = Extent(stop=table.start)
    names: list[Row] = []  # with no numbers, so perhaps the title of the next table
    sample = ""
    for row in candidates:
        line = _classified(row, shape, extent)
        adjoins = row.index == extent.stop + len(names)
        if line == "end" or len(names) > _MOST_WITHOUT_NUMBERS:
            return extent
        if line == "damaged" and extent.rows and (extent.total or sample or not adjoins):
            break
        if line == "name":
            names += [row] if not extent.total and (adjoins or sum(map(bool, row.cells)) > 1) else []
        elif line == "sample":
            sample = _sample_named(row, shape)
        elif line == "filler":
            extent.stop += adjoins and not names and not any(map(str.isalpha, "".join(row.cells)))
        elif line == "summary":
            extent.rows += names
            extent.total, extent.stop, names = extent.total or row, row.index + 1, []
        elif extent.total and shape.rt and not row[shape.rt] and not sample:
            break  # sums of classes, below the total
        else:
            extent.samples |= {row.index: sample} if sample else {}
            extent.rows += [*names, row]
            extent.total, extent.stop, names, sample = None, row.index + 1, [], ""
    if extent.rows and names and names[0].index == extent.stop:
        extent.rows += names
        extent.stop = names[-1].index + 1
    return extent


def _shape(table: Table, groups: Sequence[Group]) -> _Shape:
    def columns(*roles: str) -> list[Column]:
        return list(dict.fromkeys(g.roles[role].column for g in groups for role in roles if role in g.roles))

    return _Shape(
        table=table,
        numeric=columns(*NUMBERS, "rt") or columns("match_quality"),
        labels=columns("compound", "cas", "sample", "data_file"),
        compound=next(iter(columns("compound", "cas")), None),
        rt=columns("rt")[0] if len(columns("rt")) == 1 else None,
        number=next(iter(columns("number")), None),
        is_bare=bool(columns("value")),
    )


def _classified(row: Row, shape: _Shape, extent: Extent) -> Line:
    text = shape.table.sheet.lines[row.index]
    filled = [cell for cell in row.cells if cell]
    values = [cell for column in shape.numeric if (cell := row[column])]
    words = [cell for cell in values if not is_value(cell) and not is_missing(cell)]
    is_labelled = any(not is_missing(row[label]) for label in shape.labels)
    if not filled or (printed.is_rule(text) and not values) or not any(cell.strip("-=_:") for cell in filled):
        return "filler"
    if _is_summary(row, filled[0], shape) or (not is_labelled and _is_sum(row, shape, extent.rows)):
        return "summary"
    if _sample_named(row, shape):
        return "sample"
    if _SECTION.fullmatch(filled[0]) or _is_label(text, filled[0], shape) or _is_heading(filled, words):
        return "end"
    if len(filled) == 1 and (_REMARK.match(filled[0]) or not (values or is_labelled)):
        return "filler"
    if len(filled) == 1 and words:
        return "end"
    if not values:
        is_subheading = len(filled) == 1 and shape.number is not None and shape.rt is not None
        return "filler" if is_subheading else "name"
    if shape.is_bare:
        if len(words) < len(values):
            return "peak"
        return "damaged" if extent.rows else "end"
    too_wide = any(row.cells[len(shape.table.columns) :])
    sound = len(filled) > 1 and not words and not too_wide
    return "peak" if sound or sum(map(is_value, values)) > 1 else "damaged"


def _is_summary(row: Row, first: str, shape: _Shape) -> bool:
    labels = [first, *(row[label] for label in shape.labels)]
    summaries = [label for label in labels if vocabulary.is_summary(label)]
    if summaries:
        # An injection may be called LOQ.
        return not (row[shape.compound] not in ("", *summaries) and key(summaries[0]) in ("lod", "loq"))
    untimed = shape.rt is not None and not looks_numeric(row[shape.rt])
    return untimed and (_SUM_OF.match(first) is not None or vocabulary.is_summary(row[shape.rt]) or row.is_total)


def _is_sum(row: Row, shape: _Shape, above: Sequence[Row]) -> bool:
    """A total with no word beside it."""
    if row[shape.rt] or row[shape.number] or not (shape.rt or shape.compound) or len(above) < 2:
        return False
    column = next((column for column in shape.numeric if row[column]), None)
    try:
        stated, *parts = (float(each[column].replace(",", ".") or 0) for each in (row, *above[-5000:]))
    except ValueError:
        return False
    return column is not None and math.isclose(stated, sum(parts), rel_tol=0.005)


def _sample_named(row: Row, shape: _Shape) -> str:
    """What a line between the rows calls the injection that follows."""
    filled = [cell for cell in row.cells if cell]
    if len(filled) > 2 or not filled[0][0].isalpha():
        return ""
    if len(filled) == 2 and not (filled[0].endswith(":") or " " in filled[0]):
        return ""
    stated = labelled(shape.table.sheet.lines[row.index][:600], shape.table.separator)
    name = next((value for fact, _, value in stated if fact == "sample" and value), "")
    if len(filled) == 2:
        return name if key(filled[0]) in vocabulary.labels() else ""
    is_injection = _INJECTION.match(filled[0]) and ":" not in filled[0] and filled[0] == row[shape.compound]
    return name or (filled[0] if is_injection else "")


def _is_label(text: str, first: str, shape: _Shape) -> bool:
    """A line such as 'Signal 2: FID', which belongs to the next table."""
    separator = shape.table.separator
    alone = separator == " " or separator not in text.strip(",;\t")
    if first.endswith(":") or (alone and _LABELLED.match(text.strip(' "'))):
        return True
    # 'Sample 1' may be a sample's name.
    return (":" in first or " " in first) and key(first.partition(":")[0]) in vocabulary.labels()


def _is_heading(filled: Sequence[str], words: Sequence[str]) -> bool:
    """Known headings again, with words where the numbers were."""
    if not words and any(map(is_value, filled)):
        return False
    known = sum(bool(vocabulary.roles_of(key(re.sub(r"\s*[(\[].*", "", cell)))) for cell in filled[:40])
    return (known > 1 and not any(map(looks_numeric, filled[:3]))) or (known > 0 and len(words) > 1)

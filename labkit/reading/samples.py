"""The table that a laboratory types beside a tray: each file's product, and what each product declares."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from labkit.errors import InputError, quoted
from labkit.files.account import account, used
from labkit.files.headings import Column, key
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, encoding_findings, find_table
from labkit.findings import Finding, listed, warning
from labkit.numbers import is_missing
from labkit.provenance import FileRecord

_HEADINGS = {
    "file": ("(data|tga|raw|run)?files?(name)?", "run"),
    "product": ("product(name|id|code)?", "formulation", "sample(name|id)?", "name"),
    "exempt": ("exempt(compounds?|content|solvents?|vocs?)?(percent|pct)?",),
    "limit": ("(ep|voc)?limit(percent|pct)?",),
    "lot": ("(lot|batch)(no|number|nr|id)?",),
    "state": ("(physical)?state",),
    "set_aside": ("(reason)?(to|for)?(set(ting)?aside|exclu(de|ded|sion))(because|reason|why)?",),
    "reason": ("reason",),
    "registrant": ("registrant",),
    "laboratory": ("lab(oratory)?",),
}
_WATER = re.compile(
    r"(water|moisture|kf|karlfischer)(content)?(percent|pct)?(rep(licate)?s?)?(\d|[a-f])?(percent|pct)?"
)
_REMARKS = re.compile(r"(notes?|comments?|remarks?|groupedby|(tray)?pos(ition)?|date|operator|analyst)?")
_OTHER_UNIT = re.compile(r"ppm|g ?/ ?(k?g|m?l)|fraction|v/v|w/v", re.IGNORECASE)
_YES = ("x", "yes", "y", "true", "1", "ja", "setaside", "exclude", "excluded")
_NO = ("no", "n", "false", "0", "nein")


@dataclass(frozen=True)
class SampleRow:
    """With a file, it places that file. With a product, or a file that has one, it declares for that product."""

    file: str = ""
    product: str = ""
    water_percent: tuple[float, ...] = ()
    exempt_percent: float | None = None
    limit_percent: float | None = None
    lot: str = ""
    state: str = ""  # liquid or solid
    set_aside: str = ""  # the reason
    registrant: str = ""
    laboratory: str = ""
    place: str = ""  # where it stands, for messages


@dataclass(frozen=True)
class SampleTable:
    rows: Sequence[SampleRow] = ()
    source: FileRecord | None = None
    findings: Sequence[Finding] = ()

    def error(self, row: SampleRow, cause: str) -> InputError:
        return InputError(self.source.file if self.source else "", cause, row.place)


def _column(columns: Sequence[Column], patterns: Sequence[str]) -> Column | None:
    return next((column for pattern in patterns for column in columns if re.fullmatch(pattern, column.name)), None)


def _water_columns(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if _WATER.fullmatch(column.name)]


def _accept(columns: list[Column]) -> bool:
    known = {name for name, patterns in _HEADINGS.items() if _column(columns, patterns)}
    return bool(known & {"file", "product"}) and len(known) + bool(_water_columns(columns)) > 1


def is_sample_table(source: InputFile) -> bool:
    try:
        return find_table(source, _accept) is not None
    except InputError:
        return False


def read_sample_table(source: InputFile) -> SampleTable:
    table = find_table(source, _accept)
    if not table:
        raise InputError(
            source.name,
            "is no sample table. It needs a column File or Product, and at least one more of File, Product, Water %, "
            "Exempt %, Lot, Limit % and Set aside because.",
        )
    columns = {name: _column(table.columns, patterns) for name, patterns in _HEADINGS.items()}
    water = _water_columns(table.columns)
    rows = [_sample_row(table, row, columns, water) for row in table.rows()]
    for row in rows:
        if not row.file and not row.product and row != SampleRow(place=row.place):
            raise InputError(source.name, "names neither a file nor a product.", row.place)
    read = [*filter(None, columns.values()), *water]
    record, findings = account(source, used(table, *read))
    findings += encoding_findings(source, [text for row in rows for text in (row.file, row.product, row.set_aside)])
    if unread := [quoted(c.label) for c in table.columns if c not in read and not _REMARKS.fullmatch(c.name)]:
        findings.append(warning("unused-column", f"{source.name}: these columns were not used: {listed(unread)}."))
    return SampleTable(rows=rows, source=record, findings=findings)


def _sample_row(table: Table, row: Row, columns: dict[str, Column | None], water: Sequence[Column]) -> SampleRow:
    text = {name: row[column].strip() for name, column in columns.items()}
    state = text["state"].casefold()
    if state not in ("", "liquid", "solid"):
        raise table.error(row.index, f"{quoted(text['state'])} is neither liquid nor solid.", columns["state"])
    reason = _reason(table, row, columns["set_aside"], text["reason"])
    if reason and not text["file"]:
        raise table.error(row.index, "sets a run aside, but names no file.")
    return SampleRow(
        file=text["file"],
        product=text["product"],
        water_percent=tuple(value for column in water for value in _replicates(table, row, column)),
        exempt_percent=_percent(table, row, columns["exempt"]),
        limit_percent=_percent(table, row, columns["limit"]),
        lot=text["lot"],
        state=state,
        set_aside=reason,
        registrant=text["registrant"],
        laboratory=text["laboratory"],
        place=table.sheet.place(row.index),
    )


def _percent(table: Table, row: Row, column: Column | None) -> float | None:
    if column and _OTHER_UNIT.search(column.label) and not is_missing(row[column]):
        raise table.error(row.index, "must be in percent of the product, by mass.", column)
    value = table.number(row, column, "%")
    if value is not None and not 0 <= value <= 100:
        raise table.error(row.index, f"{value:g} is not a percentage between 0 and 100.", column)
    return value


def _replicates(table: Table, row: Row, column: Column) -> Iterator[float]:
    """One cell may hold several, as in '5.1; 5.3'."""
    for part in re.split(r"\s*[;/]\s*(?=\d)|,\s+|(?<=[\d%])\s+(?=\d)|(?<=\.\d),|(?<=\.\d\d),", row[column]):
        value = _percent(table, Row(row.index, [part] * (column.index + 1)), column)
        if value is not None:
            yield value


def _reason(table: Table, row: Row, column: Column | None, beside: str) -> str:
    cell = row[column].strip()
    if is_missing(cell) or key(cell) in _NO:
        return ""
    if key(cell) and key(cell) not in _YES:
        return cell
    if not beside:
        raise table.error(row.index, "a run may be set aside only with a reason. Write the reason here.", column)
    return beside

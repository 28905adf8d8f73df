"""A chemist's own limits for one peak in one injection, with the reason for them."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from labkit import units
from labkit.errors import InputError
from labkit.files.account import Account, account, used
from labkit.files.headings import Column, find
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, describe_headings, find_table
from labkit.settings import AnyCase, NotNegative, Settings, validate

_HEADINGS = {
    "sample": ("sample", "samplename", "injection", "run", "file", "datafile"),
    "compound": ("compound", "compoundname", "name", "target", "peak"),
    "start_min": ("start", "starttime", "from"),
    "end_min": ("end", "endtime", "to"),
    "reason": ("reason", "why", "comment"),
}


def _in_words(reason: str) -> str:
    if not any(character.isalpha() for character in reason):
        raise ValueError("say why labkit's limits are overruled. The report shows the reason")
    return " ".join("".join(c if c.isprintable() else " " for c in reason).split())


class PeakLimits(Settings):
    sample: str
    compound: str
    start_min: NotNegative
    end_min: NotNegative
    reason: Annotated[str, AfterValidator(_in_words)]
    # "ends" joins the signal at the two limits. "drop" keeps labkit's baseline, and drops a line to it at each limit.
    baseline: Annotated[Literal["ends", "drop"], AnyCase] = "ends"

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start_min >= self.end_min:
            raise ValueError(f"the peak's start ({self.start_min:g} min) must be before its end ({self.end_min:g} min)")
        return self


def read_peak_limits(source: InputFile) -> tuple[list[PeakLimits], Account]:
    table = find_table(source, _has_every_heading)
    if not table:
        cause = "is not a table of peak limits, which needs columns 'sample', 'compound', 'start_min', 'end_min' and "
        raise InputError(source.name, f"{cause}'reason'. {describe_headings(source)}")
    return [_limits_in(table, row) for row in table.rows()], account(source, used(table))


def _has_every_heading(columns: Sequence[Column]) -> bool:
    return all(find(columns, *names) for names in _HEADINGS.values())


def _limits_in(table: Table, row: Row) -> PeakLimits:
    columns = {key: find(table.columns, *names) for key, names in _HEADINGS.items()}
    values: dict[str, object] = {key: row[column] for key, column in columns.items()}
    for key in ("start_min", "end_min"):
        column = columns[key]
        time = table.number(row, column)
        if column is None or time is None:
            raise table.error(row.index, "needs a time.", column)
        values[key] = time * units.MINUTES.get(column.unit, 1)
    if baseline := row[find(table.columns, "baseline")]:
        values["baseline"] = baseline
    try:
        return validate(PeakLimits, values, table.sheet.file)
    except InputError as problem:
        raise table.error(row.index, f"{problem.place}: {problem.cause}".lstrip(": ")) from None

"""Any table of peaks, by the words of its headings: long or wide, exported, printed, pasted or typed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from labkit.errors import InputError, quoted
from labkit.files.account import Use, account, expected, used, whole
from labkit.files.remembered import remembered
from labkit.files.sheet import SPACES, Sheet, split
from labkit.files.source import InputFile
from labkit.files.table import encoding_findings
from labkit.findings import Finding, about, gather, listed, note, warning
from labkit.gcms.area_percent import with_area_percent_marked
from labkit.gcms.columns import RECOGNISED, PeakColumns
from labkit.gcms.library_names import library_findings
from labkit.gcms.table import GcmsTable, Injection, Peak, flag_lost_standards
from labkit.numbers import looks_numeric
from labkit.reading.peaks.blocks import Block, find_blocks
from labkit.reading.peaks.entries import bare_role, has_compounds_across, is_typed
from labkit.reading.peaks.guesses import is_about_compounds, with_names_guessed
from labkit.reading.peaks.injections import assemble
from labkit.reading.peaks.layout import NUMBERS
from labkit.reading.peaks.preamble import read_preamble
from labkit.remedy import Remedy

_NOT_READ = ("chromatographic", "other", "feature", "dilution")


def read(source: InputFile, choice: PeakColumns = RECOGNISED, *, doubting: bool = False) -> GcmsTable | None:
    """`doubting` is for a file that could be anything: bare numbers must then show that they are of compounds."""
    blocks, guesses = _blocks(source, choice)
    if not any(block.has(*NUMBERS, "rt") and (not doubting or is_about_compounds(block)) for block in blocks):
        return None
    return _table_of(source, choice, blocks, guesses)


@remembered
def _blocks(source: InputFile, choice: PeakColumns) -> tuple[tuple[Block, ...], tuple[Finding, ...]]:
    guesses: list[Finding] = []
    blocks = [with_names_guessed(block, guesses) for sheet in source.sheets for block in find_blocks(sheet, choice)]
    return tuple(blocks), tuple(guesses)


@remembered
def _table_of(source: InputFile, choice: PeakColumns, blocks: Sequence[Block], guesses: Sequence[Finding]) -> GcmsTable:
    findings = list(guesses)
    assembly = assemble(blocks, source.name)
    if not assembly.injections:
        raise InputError(source.name, "has headings but no peaks.")
    first = assembly.used[0]
    _check_ending(source, first)
    injections = [_as_released(injection, first) for injection in assembly.injections]
    injections = with_area_percent_marked(injections, findings, trusted=bool(choice.concentration) or _says_mass(first))
    unlabelled = first.has("value") and not bare_role(first, first.groups[0])
    findings += [*assembly.findings, *library_findings(injections), *_unused(assembly.used, blocks)]
    if (unlabelled and first.has("rt", "chromatographic")) or _owners_are_plain_words(first):
        findings.append(_unlabelled(first))
    companions = _companions(source, blocks, first)
    if companions:
        names = listed([quoted(sheet.name or "") for sheet in companions])
        findings.append(note("unused-sheet", f"sheet {names} says more of the same injection, and was not needed."))
    record, leftovers = account(source, *map(use_of, assembly.used), *map(expected, companions))
    compounds = [peak.compound for injection in injections for peak in injection.peaks]
    return GcmsTable(
        source=record,
        format=_format(first),
        injections=tuple(injections) if is_typed(first) else flag_lost_standards(injections),
        findings=gather(about(source.name, findings), leftovers, encoding_findings(source, compounds)),
        typed=is_typed(first) and not first.groups[0].owner,
        unlabelled=unlabelled,
    )


def _says_mass(block: Block) -> bool:
    heading = block.groups[0].roles.get("concentration")
    label = heading.column.label.lower() if heading else ""
    return any(word in label for word in ("mass", "weight", "wt", "w/w", "m/m"))


def _format(block: Block) -> str:
    if block.known:
        return block.known.name
    return "wide table" if block.groups[0].owner else "plain table"


def _check_ending(source: InputFile, block: Block) -> None:
    ending = block.known.ending if block.known else ""
    if ending and block.total is None and ending not in "".join(block.table.sheet.lines[block.table.stop :]):
        raise InputError(
            source.name, f"is a {_format(block)} whose table does not end. It was cut short; copy it again."
        )


def _as_released(injection: Injection, block: Block) -> Injection:
    """A typed table's area percent serves as its area, and an instrument's uncalibrated report is an area report."""

    def peak_of(peak: Peak) -> Peak:
        if is_typed(block) and peak.area is None:
            return replace(peak, area=peak.area_percent)
        if not is_typed(block) and peak.status == "uncalibrated" and peak.area_percent and not amounts:
            return replace(peak, status="area-percent")
        return peak

    amounts = any(peak.concentration for peak in injection.peaks)
    return replace(injection, peaks=tuple(map(peak_of, injection.peaks)))


def use_of(block: Block) -> Use:
    table = block.table
    if _is_printed(block):
        return whole(table.sheet, table.top, table.stop)
    columns = [h.column for group in block.groups for role, h in group.roles.items() if role not in _NOT_READ]
    # 'Area Ratio' is known, and is no second 'Area'.
    stems = tuple(f"{column.label} " for column in columns)
    lookalikes = {
        h.index for h in block.headings if h.column.label.startswith(stems) and h.roles.keys() & set(_NOT_READ)
    }
    table = replace(table, columns=[column for column in table.columns if column.index not in lookalikes])
    return used(table, *columns, vendor=block.known is not None)


def _companions(source: InputFile, blocks: Sequence[Block], first: Block) -> list[Sheet]:
    """Sheets of a vendor's report that are headed by the same injection and hold no peaks."""
    sample = first.preamble.sample
    with_peaks = {block.table.sheet for block in blocks}
    others = [sheet for sheet in source.sheets if sheet not in with_peaks and sample and first.known]
    return [sheet for sheet in others if read_preamble(sheet.lines[:20], sheet.separator).sample == sample]


def _unused(read: Sequence[Block], blocks: Sequence[Block]) -> Iterator[Finding]:
    """In a vendor's report only this reader can tell further peaks from what the instrument always writes."""
    reports = {block.table.sheet: block.table.separator for block in read if block.known or _is_printed(block)}
    taken = {(b.table.sheet, index) for b in read for index in range(b.table.top, b.table.stop)}
    in_tables = {(block.table.sheet, row.index) for block in blocks for row in block.rows}
    for sheet, separator in reports.items():
        rest = ((at, line) for at, line in enumerate(sheet.lines) if (sheet, at) not in taken)
        left = [at for at, line in rest if (sheet, at) in in_tables or _is_like_a_peak(line, separator)]
        if left:
            yield warning("unused-rows", f"what looks like further peaks was not used, at {sheet.places(left)}.")


def _is_printed(block: Block) -> bool:
    return block.table.separator == SPACES


def _is_like_a_peak(line: str, separator: str) -> bool:
    cells = [cell for cell in split(line[:400], separator) if cell]
    return sum(map(looks_numeric, cells)) > 2 and looks_numeric(cells[0])


def _owners_are_plain_words(block: Block) -> bool:
    """'Net area' beside 'Gross area' need not be two injections, as 'Area 1' beside 'Area 2' is."""
    in_part = all(any(heading.in_part for heading in group.roles.values()) for group in block.groups)
    words = all(group.owner.isalpha() and len(group.owner) > 2 for group in block.groups)
    return in_part and words and not has_compounds_across(block)


def _unlabelled(block: Block) -> Finding:
    kind = "compounds" if has_compounds_across(block) else "injections"
    message = f"the columns of {listed([quoted(group.owner) for group in block.groups])} were taken for {kind}."
    remedy = Remedy("gcms.columns.area", lead="If instead one of them holds the areas,")
    return warning("columns-as-injections", message, remedy)

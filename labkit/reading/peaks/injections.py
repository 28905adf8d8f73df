"""From the tables of one file to its injections: one to a sheet, a table, a column or a group of rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from labkit.errors import quoted
from labkit.findings import Finding, note, warning
from labkit.gcms.library_names import named_by_number, named_by_time
from labkit.gcms.table import ONLY_COMPOUND, Injection, Peak, kind_of
from labkit.reading.peaks.blocks import Block
from labkit.reading.peaks.entries import INJECTION_ROLES, Entry, entries_of, has_compounds_across
from labkit.reading.peaks.factors import factor_findings
from labkit.reading.peaks.peaks import Cells
from labkit.reading.peaks.preamble import Preamble
from labkit.reading.peaks.replicates import split_injections


@dataclass
class _Run:
    """Tables that follow one heading such as 'Sample Name: A': its pages, its signals and its library search."""

    block: Block
    preamble: Preamble
    entries: list[Entry] = field(default_factory=list)


@dataclass
class Assembly:
    injections: list[Injection] = field(default_factory=list)
    used: list[Block] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def _content(block: Block) -> tuple[bool, bool, bool]:
    return block.has("concentration", "expected"), block.has("area", "area_percent"), block.has("rt")


def _worth(block: Block) -> tuple[int, bool, bool]:
    """Of unlike tables about one injection, the one that says most is read."""
    amounts, areas, times = _content(block)
    return amounts + areas + times, amounts, areas


def _is_search(block: Block) -> bool:
    return block.has("match_quality") and not block.has("concentration", "expected", "value")


def _lists_injections(block: Block) -> bool:
    return block.has(*INJECTION_ROLES) or bool(block.groups[0].owner)


def assemble(blocks: Sequence[Block], file: str) -> Assembly:
    assembly = Assembly()
    best = max(blocks, key=_worth)
    main = [block for block in blocks if _content(block) == _content(best) and _is_search(block) == _is_search(best)]
    if _is_search(best) and (unsearched := [b for b in blocks if b.has("area") and not b.has("compound", "cas")]):
        main = unsearched
    stated = {block.preamble.sample for block in main} | {""}
    runs: list[_Run] = []
    searches: list[tuple[Block, _Run | None]] = []
    is_main = set(main)
    passed: Block | None = None
    for block in blocks:
        # An unlike table counts if it is about other injections, such as a sheet of standards beside the samples.
        lists_others = block.has("sample") and best.has("sample") and block.has("area")
        is_another = (block.preamble.sample not in stated and stated != {""}) or lists_others
        if block in is_main or (is_another and not _is_search(block)):
            follows = passed is not None and passed.table.sheet is block.table.sheet
            preamble = block.preamble.after(passed.preamble) if passed and follows else block.preamble
            _add(replace(block, preamble=preamble), runs, assembly, several=len(main) > 1)
            passed = None
            continue
        passed = block
        if _is_search(block):
            searches.append((block, runs[-1] if runs else None))
    for block, before in searches if runs else ():
        _name_peaks(block, before or runs[0], assembly)
    assembly.injections = _injections(runs, PurePath(file).stem, assembly.findings)
    return assembly


def _add(block: Block, runs: list[_Run], assembly: Assembly, *, several: bool) -> None:
    sheet_name = block.table.sheet.name if several else None
    entries = entries_of(block, assembly.findings, sheet_name or ONLY_COMPOUND)
    if not entries:
        return
    _check_total(block, entries, assembly.findings)
    preamble = block.preamble
    if runs and _belongs_to(runs[-1], block, entries):
        preamble = replace(runs[-1].preamble, signal=preamble.signal or runs[-1].entries[-1].peak.signal or "")
    else:
        runs.append(_Run(block, preamble))
    for entry in entries:
        peak = replace(entry.peak, signal=entry.peak.signal or preamble.signal or None)
        runs[-1].entries.append(replace(entry, peak=_multiplied(peak, block, preamble)))
    assembly.findings += factor_findings([entry.peak for entry in entries], _unapplied_factors(block, preamble))
    assembly.used.append(block)


def _belongs_to(run: _Run, block: Block, entries: Sequence[Entry]) -> bool:
    """Whether a table is another signal or the next page of the injection before it."""
    now, before = block.preamble, run.preamble
    if now.sample not in ("", before.sample) or now.data_file not in ("", before.data_file) or _lists_injections(block):
        return False
    if block.table.sheet is not run.block.table.sheet and not (now.sample or now.data_file):
        return False
    last = run.entries[-1].peak
    first = entries[0].peak
    signal = first.signal or now.signal
    if signal and signal != last.signal:
        return all(entry.peak.signal != signal for entry in run.entries)
    if first.rt_min and last.rt_min:
        return first.rt_min > last.rt_min and first.compound != (last.compound or None) and entries[0].number != "1"
    return {entry.peak.compound for entry in run.entries}.isdisjoint(entry.peak.compound for entry in entries)


def _multiplied(peak: Peak, block: Block, preamble: Preamble) -> Peak:
    if block.known and block.known.multiplied and preamble.factor:
        return replace(peak, multiplier=preamble.factor)
    return peak


def _unapplied_factors(block: Block, preamble: Preamble) -> dict[str, float | None]:
    roles = block.groups[0].roles
    in_rows = (Cells(block.table, row, roles).lenient_number("dilution") for row in block.rows if "dilution" in roles)
    above = None if block.known and block.known.multiplied else preamble.factor
    return {"a sample weight": preamble.weight, "a dilution": next((f for f in in_rows if f and f != 1), above)}


def _check_total(block: Block, entries: Sequence[Entry], findings: list[Finding]) -> None:
    heading = block.groups[0].roles.get("area")
    if heading is None or block.total is None or not block.total.is_total or _lists_injections(block):
        return
    try:
        stated = block.table.number(block.total, heading.column)
    except ValueError:
        return
    summed = sum(entry.peak.area or 0 for entry in entries)
    if stated and abs(summed - stated) > 0.005 * stated:
        place = block.table.sheet.place(block.total.index)
        message = f"the areas add up to {summed:.6g}, but the total at {place} is {stated:.6g}. Rows may be missing."
        findings.append(warning("total-differs", message))


def _name_peaks(search: Block, run: _Run, assembly: Assembly) -> None:
    hits = entries_of(search, assembly.findings)
    peaks = [entry.peak for entry in run.entries]
    if search.has("rt"):
        named = named_by_time(peaks, [hit.peak for hit in hits])
    else:
        named = named_by_number(peaks, [entry.number for entry in run.entries], {hit.number: hit.peak for hit in hits})
    if named != peaks:
        run.entries = [replace(entry, peak=peak) for entry, peak in zip(run.entries, named, strict=True)]
        assembly.used.append(search)


def _injections(runs: Sequence[_Run], stem: str, findings: list[Finding]) -> list[Injection]:
    sheets = {run.block.table.sheet for run in runs}
    grouped: dict[tuple[str, str, str, int], list[Entry]] = {}
    for position, run in enumerate(runs, 1):
        default = _run_name(run, stem, by_sheet=len(sheets) > 1, by_title=len(runs) > len(sheets))
        for entry in run.entries:
            data_file = entry.data_file or run.preamble.data_file
            sample = entry.sample or entry.data_file or run.preamble.sample or entry.injection or default
            # Rows that name their injection may be spread over several tables, such as one for each compound.
            in_columns = run.block.groups[0].owner and not has_compounds_across(run.block)
            apart = 0 if (entry.sample or entry.data_file) and not in_columns else position
            typed = replace(entry, type=entry.type or run.preamble.type)
            grouped.setdefault((sample, entry.injection, data_file, apart), []).append(typed)
    injections = []
    for (sample, label, data_file, _), entries in grouped.items():
        timed = any(entry.peak.rt_min for entry in entries)
        parts = [entries] if (label or data_file) and not timed else split_injections(entries)
        if len(parts) > 1 and timed:
            message = f"the peaks of {quoted(sample)} come round again, and were read as {len(parts)} injections."
            findings.append(note("replicates-inferred", message))
        for part in parts:
            stated = next((entry.type for entry in part if entry.type), "")
            kind = kind_of(stated, sample, label or data_file)
            injections.append(Injection(sample, tuple(entry.peak for entry in part), kind, data_file or label))
    return injections


def _run_name(run: _Run, stem: str, *, by_sheet: bool, by_title: bool) -> str:
    if run.preamble.data_file and not by_sheet:
        return PurePath(run.preamble.data_file).stem
    if by_title and run.preamble.title:
        return run.preamble.title
    return (by_sheet and run.block.table.sheet.name) or stem

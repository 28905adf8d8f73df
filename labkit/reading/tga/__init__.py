"""Reading TGA files. A file may hold several runs, and FILE#NAME picks among them.

A plain CSV goes downhill: exports (each sheet) → tables → signals (which columns) → rows (their numbers) → curve
(steps joined) → assemble (units settled) → TgaRun. What stands above a table is read by header and vendors.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from labkit.errors import InputError, quoted
from labkit.files.remembered import remembered
from labkit.files.source import InputFile
from labkit.findings import Finding, about, gather, listed, note, warning
from labkit.reading.account import account
from labkit.reading.grids import all_grids, grids
from labkit.reading.layout import NO_LAYOUT, Layout
from labkit.reading.tga.assemble import assemble
from labkit.reading.tga.binaries import binary_curves
from labkit.reading.tga.exports import Entry, Unreadable, named, picked, sheet_curves
from labkit.reading.tga.unclear import is_a_curve, naming_remedy, not_a_run, resemblance
from labkit.remedy import Remedy
from labkit.tga.blank import minus_blank
from labkit.tga.run import TgaRun

__all__ = ["each_run", "is_a_curve", "naming_remedy", "not_a_run", "read_run", "read_runs", "resemblance", "runs_in"]

Outcome = tuple[str, TgaRun | InputError]  # a run's name within its file, and the run or why it cannot be read


def each_run(source: InputFile, layout: Layout = NO_LAYOUT, *, blank: bool = False) -> list[Outcome]:
    """As runs_in, but a faulty run does not stop the others."""
    return _outcomes([source], _entries(source, layout), blank=blank)


def runs_in(source: InputFile, layout: Layout = NO_LAYOUT, *, blank: bool = False) -> list[TgaRun]:
    """Every run of a file, or those that FILE#NAME picks. Empty if it is no TGA file.

    With `blank`, they are runs of the empty pan, whose mass is about zero.
    """
    return _raising(each_run(source, layout, blank=blank))


def read_run(source: InputFile, layout: Layout = NO_LAYOUT, *, blank: bool = False) -> TgaRun:
    """A file's only run."""
    runs = runs_in(source, layout, blank=blank)
    if not runs:
        raise not_a_run(source, layout)
    if len(runs) > 1:
        cause = f"holds {len(runs)} runs ({listed([run.name for run in runs])}), and one is needed here."
        raise InputError(source.name, f'{cause} Name it, as in "{runs[0].file}".')
    return runs[0]


def read_runs(files: Iterable[InputFile], layout: Layout = NO_LAYOUT, blanks: Sequence[InputFile] = ()) -> list[TgaRun]:
    """Every run of every file, each less its blank. A blank that came in with the replicates is not one of them."""
    pans_in = [(file, _required_runs([file], layout, blank=True)) for file in blanks]
    empty_pans = [pan for _, pans in pans_in for pan in pans]
    runs = []
    for parts in _by_file(files):
        taken = {pan.name for file, pans in pans_in if file.data == parts[0].data for pan in pans}
        runs += [minus_blank(run, empty_pans) for run in _required_runs(parts, layout, taken=taken)]
    return runs


def _by_file(files: Iterable[InputFile]) -> Iterable[list[InputFile]]:
    """FILE#A and FILE#B together, so that the file is read and accounted for once."""
    groups: dict[object, list[InputFile]] = {}
    for position, file in enumerate(files):
        groups.setdefault(file.record if file.pick else position, []).append(file)
    return groups.values()


def _required_runs(
    parts: Sequence[InputFile], layout: Layout, *, blank: bool = False, taken: Collection[str] = ()
) -> list[TgaRun]:
    source = parts[0]
    entries = _entries(source, layout) or named(sheet_curves(all_grids(source), layout) if source.is_workbook else [])
    if not entries:
        raise not_a_run(source, layout)
    return _raising(_outcomes(parts, entries, blank=blank, taken=taken))


@remembered
def _entries(source: InputFile, layout: Layout) -> list[Entry]:
    if curves := binary_curves(source, layout):
        return named(curves)
    # Every visible sheet is read even if one is picked, so that a run has the same name either way.
    sheets = [sheet for sheet in all_grids(source) if not sheet.hidden or sheet in grids(source)]
    return named(sheet_curves(sheets, layout))


def _raising(outcomes: Sequence[Outcome]) -> list[TgaRun]:
    runs = []
    for _, outcome in outcomes:
        if isinstance(outcome, InputError):
            raise outcome
        runs.append(outcome)
    return runs


def _outcomes(
    parts: Sequence[InputFile], entries: Sequence[Entry], *, blank: bool, taken: Collection[str] = ()
) -> list[Outcome]:
    """`parts` are one file, under each name that it was given by. `taken` names its runs that serve as blanks."""
    if not entries:
        return []
    source = parts[0]
    picks = [entry for part in parts if part.pick for entry in picked(entries, part.pick, source.name)]
    # A blank or a mean that is kept beside the replicates is not one of them.
    usual = [entry for entry in entries if entry.is_blank == blank and not entry.is_derived]
    chosen = [entry for entry in picks or usual or entries if entry.name not in taken]
    names = {entry.name for entry in chosen}
    left_out = [entry for entry in entries if entry.name not in names and entry.name not in taken]
    uses = [use if e.name in names else replace(use, read=False) for e in entries for use in e.content.uses]
    record, findings = account(source, *uses, picked=True) if uses else (source.record, [])
    findings += [] if blank else about(source.name, _left_out_findings(source, left_out, bool(picks)))
    outcomes: list[Outcome] = []
    for entry in chosen:
        if isinstance(entry.content, Unreadable):
            outcomes.append((entry.name, entry.content.problem))
            continue
        try:
            run = assemble(record, entry.name, entry.content, blank=blank)
            outcomes.append((entry.name, replace(run, findings=gather(run.findings, findings))))
        except InputError as problem:
            outcomes.append((entry.name, _explained(problem, findings)))
    return outcomes


def _explained(problem: InputError, findings: Sequence[Finding]) -> InputError:
    """A run may have no numbers because its formulas have no values."""
    if "formula-not-calculated" not in {finding.code for finding in findings}:
        return problem
    cause = "has formulas with no stored values. Open the workbook in Excel and save it again."
    return InputError(problem.file, cause, problem.place)


def _left_out_findings(source: InputFile, left_out: Sequence[Entry], by_choice: bool) -> Iterator[Finding]:
    if by_choice and left_out:
        yield note("runs-not-chosen", f"it also holds {listed([quoted(e.name) for e in left_out])}, not used here.")
        return
    for entry in left_out:
        if entry.is_blank:
            remedy = Remedy("tga.blank", f"{source.name}#{entry.name}", "To subtract it,")
            message = f"{quoted(entry.name)} looks like a run of the empty pan, so it was left out."
            yield warning("unused-run", message, remedy)
        else:
            yield note("unused-run", f"{quoted(entry.name)} looks like a mean or SD of the others, so it was left out.")

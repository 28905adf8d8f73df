"""What the names of a set's runs show: several products or lots, or a replicate that is missing."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple

from labkit.findings import Finding, listed, warning
from labkit.tga.names import name_key
from labkit.tga.replicate_names import (
    Replicate,
    code_only,
    counted_twice,
    different_products,
    lot_in,
    missing_marks,
    replicates,
    without_copy_marks,
)
from labkit.tga.run import TgaRun
from labkit.tga.set_aside import SetAside

USE_A_TRAY = "For a result for each, give them as a tray."
_OTHER_TEMPERATURE_C = 25


class _Run(NamedTuple):
    file: str
    sample: str = ""
    part: str = ""  # its name within the file
    folder: str = ""
    top_c: float | None = None  # None if it cannot be read

    def at_temperature_of(self, other: "_Run") -> bool:
        return self.top_c is None or other.top_c is None or abs(self.top_c - other.top_c) < _OTHER_TEMPERATURE_C


def name_findings(runs: Sequence[TgaRun], set_aside: Sequence[SetAside]) -> list[Finding]:
    """A run that is set aside fills its place in the count, and is of no product."""
    once = {run.mass.tobytes(): run for run in reversed(runs)}.values()
    counted = [_named(run) for run in runs if run in once]
    left_out = [_named(each.run) if each.run else _unread(each) for each in set_aside]
    copies = [_named(run) for run in runs if run not in once]
    mixed = next(_several_products(counted), None) or next(_repeated_set(counted), None)
    finding = mixed or next(_gaps([*counted, *copies, *left_out]), None)
    return [finding] if finding else []


def _named(run: TgaRun) -> _Run:
    path = PurePath(run.source.file)
    return _Run(path.name, run.details.sample or "", run.name, path.parent.name, run.smooth_temperature.value.max())


def _unread(each: SetAside) -> _Run:
    return _Run(PurePath(each.source.file).name, part=each.file.removeprefix(each.source.file).removeprefix("#"))


def _by_kind(runs: Sequence[_Run]) -> dict[str, list[Replicate]]:
    stems = without_copy_marks([PurePath(run.file).stem for run in runs])
    kinds = {
        "file names": stems,
        "run names": [run.part for run in runs],
        "sample names": [run.sample for run in runs],
    }
    return {kind: replicates(list(map(_without_temperature, names, runs))) for kind, names in kinds.items()}


def _without_temperature(name: str, run: _Run) -> str:
    """The 55 of H2_55_1, if that is how hot the run was."""

    def unless_held_at(number: re.Match[str]) -> str:
        return "" if run.top_c and -5 <= run.top_c - int(number[0]) <= 10 else number[0]

    return re.sub(r"(?<![^_ ])\d{2,3}(?![^_ ])|(?<=\d-)\d{2,3}(?![^_ -])", unless_held_at, name)


def _several_products(runs: Sequence[_Run]) -> Iterator[Finding]:
    folders = [Replicate(f"lot {lot}" if (lot := lot_in(run.folder)) else "", lot=lot) for run in runs]
    for kind, names in (_by_kind(runs) | {"folders": folders}).items():
        within_sets = ([name if n in own else Replicate("") for n, name in enumerate(names)] for own in _sets(runs))
        across_sets = [list(map(code_only, names))] if len(_sets(runs)) > 1 else []
        if groups := next(filter(None, map(different_products, [*within_sets, *across_sets])), None):
            each = [f"{names[own[0]].stem} ({len(own)} of {len(runs)} runs)" for own in groups]
            rename = "correct them and export again" if kind == "sample names" else "rename them alike"
            yield warning(
                "mixed-names",
                f"The {kind} show more than one product or lot in this EP: {listed(each)}. {USE_A_TRAY} "
                f"If they are one product, {rename}.",
            )


def _sets(runs: Sequence[_Run]) -> list[list[int]]:
    """The positions of the runs at each temperature, since reruns at 55 °C are counted anew."""
    sets = (tuple(n for n, other in enumerate(runs) if run.at_temperature_of(other)) for run in runs if run.top_c)
    return [list(positions) for positions in dict.fromkeys(sets)]


def _repeated_set(runs: Sequence[_Run]) -> Iterator[Finding]:
    kinds = _by_kind(runs)
    for positions in _sets(runs):
        files = [kinds["file names"][n] for n in positions]
        for kind, names in kinds.items():
            own = [names[n] for n in positions]
            renumbered = len({name.mark for name in files}) == len(files) and _stems(files) == _stems(own)
            if (marks := counted_twice(own)) and not renumbered:
                product = next(name.stem for name in own if name.stem)
                yield warning(
                    "mixed-names",
                    f"The {kind} have runs {', '.join(marks)} of {product} more than once, so this EP may mix lots. "
                    f"{USE_A_TRAY} If they are one lot, name the files {product}_1 to {product}_{len(own)}.",
                )


def _stems(names: Sequence[Replicate]) -> set[str]:
    return {name_key(name.stem) for name in names}


def _gaps(runs: Sequence[_Run]) -> Iterator[Finding]:
    for kind, names in _by_kind(runs).items():
        for positions in _sets(runs):
            own = [names[n] for n in positions]
            missing = missing_marks(own, [name for n, name in enumerate(names) if n not in positions])
            marks = sorted({name.mark for name in own if name.number is not None}, key=lambda mark: (len(mark), mark))
            # A sample name that was left unchanged from the run before repeats one count and skips the next.
            is_a_slip = kind == "sample names" and len(own) >= len(marks) + len(missing)
            if missing and not is_a_slip:
                which = f"Run {missing[0]} is" if len(missing) == 1 else f"Runs {', '.join(missing)} are"
                yield warning(
                    "missing-replicate",
                    f"{which} missing: the {kind} count {', '.join(marks)}. Leaving a run out can change the EP. "
                    "Include every run that was made, and set a faulty one aside with its reason.",
                )

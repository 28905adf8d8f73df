"""The [gas] section that `labkit init` writes for the infrared files in a folder."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from labkit.errors import InputError
from labkit.evolved_gas.measurements import Library, Series, Spectrum, TraceTable
from labkit.files.paths import data_files, open_under
from labkit.files.source import InputFile
from labkit.reading.spectra import try_read_spectra, try_read_traces
from labkit.reading.spectra.assemble import assemble
from labkit.reading.tga import runs_in

_LIBRARY = re.compile(r"librar|\blib\b|referen|biblio", re.IGNORECASE)


@dataclass
class GasFiles:
    paths: set[Path] = field(default_factory=set)  # every infrared file
    runs: list[list[str]] = field(default_factory=list)  # each run's files or folder, the series first
    library: list[str] = field(default_factory=list)


def find_gas_files(folder: Path, paths: Iterable[Path]) -> GasFiles:
    found, traces = GasFiles(), []
    loose: dict[Path, dict[Path, Spectrum]] = {}
    for path in paths:
        content, name = _infrared(path, folder), _relative(path, folder)
        if content is not None:
            found.paths.add(path)
        if isinstance(content, Spectrum):
            loose.setdefault(path.parent, {})[path] = content
        elif isinstance(content, Series):
            found.runs.append([name])
        elif isinstance(content, Library):
            found.library.append(name)
        elif isinstance(content, TraceTable):
            traces.append(name)
    for parent, spectra in loose.items():
        whole_folder = parent != folder and set(data_files(parent)) == set(spectra)
        names = [_relative(parent, folder)] if whole_folder else [_relative(path, folder) for path in spectra]
        if _LIBRARY.search(names[0]):
            found.library += names
        elif _is_series(list(spectra.values())) or (len(spectra) == 1 and not found.runs):
            found.runs.append(names)
        else:
            found.library += names
    found.runs += [traces] if traces else []
    return found


def _relative(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix()


def _infrared(path: Path, folder: Path) -> object | None:
    """A file that cannot be read is left for the caller to report."""
    try:
        source = open_under(path, folder)
        return try_read_spectra(source, by_shape=False) or _unless_tga(source)
    except InputError:
        return None


def _unless_tga(source: InputFile) -> object | None:
    found = try_read_traces(source) or try_read_spectra(source)
    return None if found is None or runs_in(source) else found


def _is_series(spectra: Sequence[Spectrum]) -> bool:
    try:
        return isinstance(assemble(spectra), Series)
    except InputError:
        return True


def gas_lines(found: GasFiles, tga_files: Sequence[str]) -> str:
    def toml(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    if not found.runs:
        return f"\n# No infrared run was found for the library {toml(found.library)}.\n" if found.library else ""
    lines = ["", "[gas]  # what comes off during the TGA run; it changes neither the EP nor the OFP"]
    lines.append(f"files = {toml(found.runs[0])}")
    lines += [f"# files = {toml(run)}  # another run; one is shown at a time" for run in found.runs[1:]]
    lines.append(f"library = {toml(found.library)}" if found.library else '# library = ["library"]  # your own spectra')
    if tga_files:
        unsure = "# " if len(tga_files) > 1 else ""
        lines.append(f"{unsure}tga = {toml(tga_files[0])}  # the run that the gas came from")
    lines.append("# offset_s = 0  # how long after the TGA the spectrometer started")
    return "\n".join([*lines, ""])

import numpy as np
import pytest

import labkit
from labkit.errors import InputError
from labkit.files.source import InputFile, open_input
from labkit.product.gas_scaffold import find_gas_files, gas_lines
from labkit.reading.spectra import try_read_spectra, try_read_traces
from tests.evolved_gas.layouts import X, hump, jcamp, library, series, table, tga_run, vapor
from tests.support import SAMPLES, codes, workbook

Y = 0.5 * vapor("NMP")
TIME, SPECTRA = series(("NMP", 3, 0.3), count=12)
WAVENUMBERS = [f"{x:g}" for x in X]
SPECTRUM = {
    "headed": table(["Wavenumber (cm-1)", "Absorbance"], X, Y),
    "bare, falling": table([], X[::-1], Y[::-1]),
    "bare, German": table([], X, Y, separator=";", decimal=","),
    "spaces": table([], X, Y, separator=" "),
    "x and y": table(["x", "y"], X, Y),
    "percent": "Created as New Dataset,Sample 1\n" + table(["cm-1", "%T"], X, 100 * 10**-Y),
    "fraction": table(["Wellenzahl", "Transmission"], X, 10**-Y, separator="\t"),
    "under settings": "XLabel,Wavenumber\nYLabel,Absorbance\nFileType,Single\nScans,16\nGain,1\n" + table([], X, Y),
    "another name": table(["Energy (cm-1)", "Signal"], X, Y),
    "bare percent": table([], X, 100 * 10**-Y),
    "swapped": table(["absorbance", "wavenumber"], Y, X),
    "with remarks": table(["cm-1", "A"], X, Y).replace("\n", ",checked\n"),
    "units below": "Wavenumber,Absorbance\n" + table(["(cm-1)", "(a.u.)"], X, Y),
    "workbook": workbook(data=[["A title"], [], ["Wavenumber [1/cm]", "Abs"], *np.column_stack([X, Y]).tolist()]),
}
SERIES = {
    "columns with units": table(["wavenumber", *(f"{t:g} min" for t in TIME)], X, SPECTRA.T),
    "columns in seconds": table(["cm-1", *(f"t={60 * t:g}s" for t in TIME)], X, SPECTRA.T),
    "columns, no unit": table(["wavenumber", *(f"{t:g}" for t in TIME)], X, SPECTRA.T),
    "unit in the corner": table(["Wavenumber / Time (s)", *(f"{60 * t:g}" for t in TIME)], X, SPECTRA.T),
    "empty corner": table(["", *(f"{t:g}" for t in TIME)], X, SPECTRA.T),
    "German": table(
        ["cm-1", *(f"{t:g} min".replace(".", ",") for t in TIME)], X, SPECTRA.T, separator=";", decimal=","
    ),
    "percent": table(["wavenumber", *(f"{t:g} min" for t in TIME)], X, 100 * 10**-SPECTRA.T),
    "rows": table(["time_min", *WAVENUMBERS], TIME, SPECTRA),
    "rows with temperature": table(["Time (s)", "Temp (C)", *WAVENUMBERS], 60 * TIME, 35 + TIME, SPECTRA),
    "rows, German": table(["Zeit/min", *(f"{x},00" for x in WAVENUMBERS)], TIME, SPECTRA, separator=";", decimal=","),
    "rows, with units": table(["Time (min)", *(f"{x}.0 cm-1" for x in WAVENUMBERS)], TIME, SPECTRA),
    "rows, empty corner": table(["", *WAVENUMBERS], TIME, SPECTRA),
    "long": table(["time (min)", "wavenumber", "absorbance"], np.repeat(TIME, len(X)), np.tile(X, 12), SPECTRA.ravel()),
}


def source(content, name="a.csv"):
    return InputFile(name, content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize("layout", SPECTRUM)
def test_one_spectrum(layout):
    found = try_read_spectra(source(SPECTRUM[layout], "my solvent.csv"))
    assert found.name == "my solvent"
    assert found.wavenumber == pytest.approx(X)
    assert found.absorbance == pytest.approx(Y, abs=1e-5)


@pytest.mark.parametrize("layout", SERIES)
def test_a_series_in_one_table(layout):
    found = try_read_spectra(source(SERIES[layout]))
    assert found.time_min == pytest.approx(TIME)
    assert found.absorbance == pytest.approx(SPECTRA, abs=1e-5)
    assert ("time-unit-assumed" in codes(found)) == (layout.endswith(("no unit", "empty corner")))


def test_a_bad_cell_is_placed():
    with pytest.raises(InputError, match=r"line 3.*'x'"):
        try_read_spectra(source(SPECTRUM["headed"].replace("\n644,", "\n644,x\n645,")))


@pytest.mark.parametrize(
    ("name", "title", "times"),
    [
        (lambda n, t: f"run_{t:g}min.jdx", lambda t: "run", TIME),
        (lambda n, t: f"run{n}.jdx", lambda t: f"Linked spectrum at {t:.3f} min.", TIME),
        (lambda n, t: f"run{n}.jdx", lambda t: "run", None),
    ],
)
def test_a_folder_of_spectra(write, name, title, times):
    for number, (time, spectrum) in enumerate(zip(TIME, SPECTRA, strict=True)):
        folder = write(f"run/{name(number, time)}", jcamp(spectrum, title=title(time))).parent
    write("run/background.jdx", jcamp(0 * Y, title="background"))
    write("run/notes.txt", "Purged for an hour.")
    found = labkit.read(folder)
    assert found.absorbance == pytest.approx(SPECTRA, abs=1e-5)
    assert found.time_min is None if times is None else found.time_min == pytest.approx(times)
    assert codes(found) == {"spectra-left-out", "files-not-used"}


def test_a_cut_file_in_a_folder_is_named(write):
    for number, spectrum in enumerate(SPECTRA):
        rows = slice(600 if number == 7 else None)
        folder = write(f"run/{number}.csv", table(["cm-1", "A"], X[rows], spectrum[rows])).parent
    with pytest.raises(InputError, match=r"7\.csv.*cut short"):
        labkit.read(folder)


def test_a_table_of_compounds_is_a_library():
    assert try_read_spectra(source(library("NMP", "toluene"))).to_dict()["names"] == ["NMP", "toluene"]


def test_traces_one_file_a_gas_without_headings(write):
    time = np.arange(1, 160) / 4
    for gas, at in (("H2O", 10), ("CO2", 30)):
        folder = write(f"run/a_{gas}.csv", table([], time, hump(time, at), separator=";", decimal=",")).parent
    peaks = {trace["name"]: trace["peak_time_min"] for trace in labkit.read(folder).to_dict()["traces"]}
    assert peaks == {"water": 10, "carbon dioxide": 30}


LONG = np.arange(0.0, 4000, 5)


@pytest.mark.parametrize(
    "content",
    [
        tga_run(10),
        table([], LONG, 10 - LONG / 1000),
        table([], LONG + 600, 35 + LONG / 50, 10 - LONG / 1000),
        table(["Time (s)", "Mass (mg)"], LONG + 600, 10 - LONG / 1000),
        table(["Time (min)", "Intensity"], LONG / 60, hump(LONG, 500, 20)),
        table(["Time (min)", "Temperature (C)", "CO2 flow (mL/min)"], LONG / 60, LONG, 0 * LONG),
        table(["Raman shift (cm-1)", "Counts"], X, Y),
        "name,mass_percent\nwater,40\ncarbon dioxide,1\n",
    ],
    ids=range(8),
)
def test_other_tables_are_not_infrared(content):
    assert try_read_spectra(source(content)) is None
    assert try_read_traces(source(content)) is None


def test_a_tga_table_with_gas_columns_is_both(write):
    time = np.arange(0, 40, 0.1)
    columns = (time, 35 + 5 * time, 10 - np.cumsum(hump(time, 20)) / 40, hump(time, 20.5))
    path = write("both.csv", table(["Time (min)", "Temperature (C)", "Mass (mg)", "H2O"], *columns))
    assert labkit.read(path).to_dict()["kind"] == "tga"
    assert labkit.gas(path, tga=path).delay_s == pytest.approx(33, abs=1)  # the sum leads by half a step


def test_no_other_sample_file_is_infrared():
    paths = [path for name in ("H1", "F2", "examples") for path in (SAMPLES / name).rglob("*") if path.is_file()]
    assert not [path for path in paths if try_read_spectra(file := open_input(path)) or try_read_traces(file)]


def test_the_section_for_a_folder():
    found = find_gas_files(SAMPLES / "I2", [path for path in (SAMPLES / "I2").rglob("*") if path.is_file()])
    assert 'files = ["gas/series.csv"]\nlibrary = ["gas/library.csv"]\ntga = "run.txt"' in gas_lines(found, ["run.txt"])


def test_spectra_from_before_the_start_keep_their_times():
    found = try_read_spectra(source(table(["wavenumber", *map(str, range(-2, 10))], X, SPECTRA.T)))
    assert list(found.time_min) == list(range(-2, 10))


@pytest.mark.parametrize("layout", ["bare, falling", "bare, German"])
def test_a_spectrum_without_headings_is_not_refused_as_a_tga_run(write, layout):
    assert labkit.read(write("a.csv", SPECTRUM[layout])).absorbance == pytest.approx(Y, abs=1e-5)

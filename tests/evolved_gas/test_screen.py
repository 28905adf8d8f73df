import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import find_peaks

import labkit
from labkit.errors import InputError
from labkit.evolved_gas.peaks import rises
from tests.evolved_gas.layouts import X, jcamp, library, series, srs, table, tga_run, vapor
from tests.support import SAMPLES, codes

I2 = SAMPLES / "I2"


@pytest.fixture
def solvents(write):
    return write("library.csv", library("1-hexanol", "NMP", "toluene"))


@pytest.fixture
def run(write):
    return lambda *gases, **options: write("run.srs", srs(*series(*gases, **options)))


def traces(result):
    return {trace.name: trace for trace in result.traces}


@given(st.integers(0, 999))
def test_peaks_agree_with_scipy(seed):
    values = np.random.default_rng(seed).normal(size=60).cumsum()
    tops, found = find_peaks(np.pad(values, 1, constant_values=values.min()), prominence=1)
    ours = {peak.top + 1: peak.prominence for peak in rises(values, 1)}
    assert ours == pytest.approx(dict(zip(tops, found["prominences"], strict=True)))


def test_of_equal_tops_the_first_is_the_peak():
    found = rises(np.array([0.0, 1, 5, 5, 4, 5, 1, 0, 3]), 2)
    assert [(peak.top, peak.prominence) for peak in found] == [(2, 5), (8, 3)]


def test_traces_need_no_library(run):
    result = labkit.gas(run(("water", 8, 0.05), ("carbon monoxide", 15, 0.02), ("carbon dioxide", 30, 0.5)))
    peaks = {name: trace.peak_min for name, trace in traces(result).items()}
    assert peaks == {"total": 30, "water": 8, "carbon monoxide": 15, "carbon dioxide": 30, "C-H": None}
    assert result.named == ()
    assert codes(result) == {"no-library"}


def test_an_empty_run_shows_nothing(run, solvents):
    result = labkit.gas(run(), library=solvents)
    assert result.named == ()
    assert not any(trace.evolves for trace in result.traces[1:])


def test_compounds_are_named_in_order_with_their_temperatures(run, solvents, write):
    gas = run(("NMP", 20.5, 0.2), ("1-hexanol", 10.5, 0.2))
    result = labkit.gas(gas, library=solvents, tga=write("tga.csv", tga_run(10, 20)))
    assert result.named == ("1-hexanol", "NMP")
    assert result.delay_s == pytest.approx(31, abs=2)
    assert [compound.temperature_c for compound in result.compounds] == pytest.approx([85, 135], abs=0.5)
    assert [compound.mir for compound in result.compounds] == [2.69, 2.41]
    assert traces(result)["NMP"].values.max() == pytest.approx(0.2 * 0.87, rel=0.03)  # smoothing: 12 / √(12² + 6.8²)
    assert result.unexplained_percent < 1


def test_a_clock_offset_is_asked_for_and_used(run, write):
    gas, tga = run(("NMP", 15.5, 0.2)), write("tga.csv", tga_run(20))
    assert "no-delay" in codes(labkit.gas(gas, tga=tga))
    assert labkit.gas(gas, tga=tga, offset_s=300).delay_s == pytest.approx(31, abs=2)


def test_gas_in_the_first_spectra_is_not_the_baseline(run, solvents):
    result = labkit.gas(run(("1-hexanol", 1, 0.3), ("water", 1, 0.02), ("NMP", 20, 0.05)), library=solvents)
    assert result.named == ("1-hexanol", "NMP")
    assert result.water_evolves
    assert "later-baseline" in codes(result)


def test_an_unknown_gas_is_not_counted_as_a_named_one(run, write):
    only_hexanol = write("library.csv", library("1-hexanol"))
    result = labkit.gas(run(("1-hexanol", 10, 0.1), ("NMP", 25, 1.0)), library=only_hexanol)
    assert result.named == ("1-hexanol",)
    assert [peak.time_min for peak in traces(result)["1-hexanol"].peaks] == [10]
    assert np.isnan(traces(result)["1-hexanol"].values[49])
    assert "gas-unexplained" in codes(result)


def test_a_mixture_over_negative_water(write, solvents):
    spectrum = 0.2 * vapor("NMP") + 0.1 * vapor("toluene") - 0.05 * vapor("water") + X / 1e5
    result = labkit.gas(write("a.jdx", jcamp(spectrum)), library=solvents)
    assert set(result.named) == {"NMP", "toluene"}


def test_twins_are_not_named_but_two_spectra_of_one_compound_are(write):
    sample, near = write("a.jdx", jcamp(vapor("NMP"))), vapor("NMP", X + 1)
    twins = write("twins.csv", table(["wavenumber", "NMP", "another amide"], X, vapor("NMP"), near))
    repeats = write("repeats.csv", table(["wavenumber", "NMP", "N-methyl-2-pyrrolidone"], X, vapor("NMP"), near))
    result = labkit.gas(sample, library=twins)
    assert result.named == ()
    assert result.candidates[0].reason == "not 0.05 ahead of another amide"
    assert labkit.gas(sample, library=repeats).named == ("NMP",)


def test_one_region_of_the_spectrum_names_nothing(write, solvents):
    result = labkit.gas(write("a.jdx", jcamp(vapor("1-hexanol")[X > 2500], X[X > 2500])), library=solvents)
    assert (result.named, result.candidates[0].name) == ((), "1-hexanol")


def test_spectra_without_times_run_by_number_until_the_interval_is_given(write):
    for number, spectrum in enumerate(series(("NMP", 5, 0.2), count=20)[1], 1):
        folder = write(f"run/s{number}.jdx", jcamp(spectrum)).parent
    result = labkit.gas(folder, out=folder.parent / "a.csv")
    assert (result.traces[0].peak_min, result.traces[0].peaks[0].spectrum) == (None, 10)
    assert "no-times" in codes(result)
    assert labkit.gas(folder, interval_s=30).traces[0].peak_min == 5


def test_a_pure_run_becomes_an_entry(run, tmp_path):
    entry = tmp_path / "library" / "NMP.csv"
    saved = labkit.gas(run(("NMP", 15, 0.3), ("water", 15, 0.05)), save_entry=entry)
    assert codes(saved) == {"entry-saved"}
    assert labkit.read(entry).absorbance.max() == pytest.approx(0.26, abs=0.04)
    assert labkit.gas(run(("NMP", 25, 0.1)), library=entry.parent).named == ("NMP",)
    with pytest.raises(InputError, match="never replaced"):
        labkit.gas(run(("NMP", 15, 0.3)), save_entry=entry)


def test_a_mixed_or_empty_run_is_no_entry(run, tmp_path):
    assert "entry-not-pure" in codes(
        labkit.gas(run(("NMP", 15, 0.3), ("toluene", 25, 0.3)), save_entry=tmp_path / "a.csv")
    )
    with pytest.raises(InputError, match="no entry to save"):
        labkit.gas(run(), save_entry=tmp_path / "b.csv")


def test_the_gas_beside_a_recipe(run, solvents, write):
    recipe = write("recipe.csv", "name,mass_percent\nN-methyl-2-pyrrolidone,30\ntoluene,20\nacetone,5\nwater,10\n")
    result = labkit.gas(run(("1-hexanol", 10, 0.2), ("NMP", 20, 0.2)), library=solvents, ingredients=recipe)
    assert {row.name: row.status for row in result.ingredients} == {
        "N-methyl-2-pyrrolidone": "both",
        "1-hexanol": "gas only",
        "toluene": "not seen",
        "acetone": "not seen",
        "water": "not seen",
    }
    assert codes(result, "warning") == {"water-not-seen", "gas-not-declared", "ingredients-incomplete"}


def test_water_that_is_not_declared(run, write):
    recipe = write("recipe.csv", "name,mass_percent\nNMP,30\n")
    assert "water-not-declared" in codes(labkit.gas(run(("NMP", 12, 0.5), ("water", 10, 0.01)), ingredients=recipe))


def test_a_better_purge_is_not_water(write):
    time, spectra = series(("NMP", 20, 0.2))
    drying = spectra - 0.02 * np.outer(1 - np.exp(-time / 10), vapor("water"))
    assert labkit.gas(write("run.srs", srs(time, drying))).water_evolves is False


def test_sample_i2_and_its_ep_and_ofp(tmp_path):
    plain = shutil.copytree(I2, tmp_path / "I2")
    text = (plain / "product.toml").read_text("utf-8")
    (plain / "product.toml").write_text(text[: text.index("[gas]")] + text[text.index("[[active]]") :], "utf-8")
    result, without = labkit.report(I2, tmp_path / "a.html"), labkit.report(plain)
    assert result.gas.named == ("1-Hexanol", "N-Methyl-2-pyrrolidone")
    assert result.gas.synthetic
    assert (result.ep.ep_percent, result.ozone.ofp_g_per_g) == (without.ep.ep_percent, without.ozone.ofp_g_per_g)
    assert "declared and seen" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv"])
def test_the_command(cli, run, write, tmp_path, suffix):
    entries = [write(f"{name}.jdx", jcamp(vapor(name), title=f"<{name}>")) for name in ("toluene", "NMP")]
    out = tmp_path / f"gas.{suffix}"
    done = cli("gas", run(("NMP", 20, 0.2)), "--library", *entries, "--json", "--out", out)
    assert (done.code, done.json["named"], done.json["library_entries"]) == (0, ["<NMP>"], 2)
    assert suffix != "html" or b"<NMP>" not in out.read_bytes()


def test_the_library_may_come_first(cli, run, solvents):
    assert cli("gas", "--json", "--library", solvents, run(("NMP", 20, 0.2))).json["named"] == ["NMP"]


def test_wrong_kinds_of_file(cli, run, write, solvents):
    tga = write("tga.csv", tga_run(10))
    assert "is not infrared spectra" in cli("gas", tga).err
    assert "is not a library" in cli("gas", run(), "--library", tga).err
    assert "--save-entry" in cli("gas", solvents, "--library", run()).err

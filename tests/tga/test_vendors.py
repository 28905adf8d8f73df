import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.tga import read_run
from labkit.tga.ep import Deductions, emission_potential
from labkit.tga.method import tga_method
from tests.support import closed_form, codes, table_text, workbook
from tests.tga.layouts import RESAVES, ROWS, START_MG, TA_BINARY, TEXT

FILES = {layout: text.encode() for layout, (text, _, _) in TEXT.items()} | {"TA Q-series binary": TA_BINARY}
EP = 100 * (1 - 10 * (1 - closed_form()[1] / 100) / START_MG)


def assert_is_the_run(run):
    np.testing.assert_allclose(np.column_stack([run.time_min, run.temperature_c, run.mass]), ROWS, atol=1e-3)
    assert run.recorded_mass == pytest.approx(START_MG)
    assert not codes(run, "warning")


@pytest.mark.parametrize("layout", FILES)
def test_each_layout_is_recognised_by_content(write, layout):
    path = write("run", FILES[layout])
    run = labkit.read(path)
    assert_is_the_run(run)
    assert (run.format, run.details.sample) == (layout.removesuffix(" (change)"), "Demo")
    assert labkit.ep(path).ep_percent == pytest.approx(EP, abs=0.003)


@pytest.mark.parametrize("resave", RESAVES)
@pytest.mark.parametrize("layout", TEXT)
def test_resaved_from_excel(write, layout, resave):
    assert_is_the_run(labkit.read(write("run", RESAVES[resave](*TEXT[layout][:2]))))


@pytest.mark.parametrize("layout", [layout for layout, (_, _, heading) in TEXT.items() if heading])
def test_trimmed_of_its_header(write, layout):
    text, _, heading = TEXT[layout]
    run = labkit.read(write("run", text[text.index(heading) :]))
    np.testing.assert_allclose(np.column_stack([run.time_min, 10 * run.mass / run.mass[0]]), ROWS[:, ::2], atol=1e-3)
    assert ("columns-assumed" in codes(run)) == layout.startswith("TA Universal")


def test_a_change_in_mg_needs_the_sample_mass(write):
    text = TEXT["NETZSCH Proteus ASCII (change)"][0]
    with pytest.raises(InputError, match="sample's own mass is not stated"):
        labkit.read(write("run", text[text.index("##") :]))
    assert_is_the_run(labkit.read(write("run", f"Sample mass: {START_MG} mg\n" + text[text.index("##") :])))


def test_trios_steps_whose_clock_restarts(write):
    heading = [["Time", "Temperature", "Weight"], ["min", "°C", "mg"]]
    later = ROWS[48:] - [ROWS[47, 0], 0, 0]
    details = [["proceduresegments", "Isothermal 44 min"], ["Sample Mass", f"{START_MG} mg"]]
    assert_is_the_run(
        labkit.read(write("run", workbook(Details=details, a=[*heading, *ROWS[:48]], b=[*heading, *later])))
    )
    both = labkit.read(write("runs", workbook(a=[*heading, *ROWS], b=[*heading, *ROWS])))
    assert [run.name for run in both.runs] == ["a", "b"]


def test_the_user_names_columns_and_units(cli, write):
    path = write("run.csv", table_text(ROWS[:, ::-1] * [1, 1, 60], "Kanal A,Kanal B,Uhr"))
    assert "Columns seen: 'Kanal A', 'Kanal B', 'Uhr'" in cli("ep", path).err
    names = ["--column", "time=uhr", "--column", "temperature=2", "--column", "mass=Kanal A"]
    assert "unit-assumed" in codes(cli("ep", path, *names, "--json").json)
    stated = cli("ep", path, *names, "--unit", "time=s", "--unit", "temperature=°C", "--json").json
    assert (stated["ep_percent"], "unit-assumed" in codes(stated)) == (
        pytest.approx(closed_form()[1], abs=0.003),
        False,
    )
    text = '[tga]\nfiles = "run.csv"\n[tga.columns]\ntime = 3\ntemperature = 2\nmass = 1\n'
    text += 'time_unit = "s"\nmass_unit = "mg"'
    assert labkit.report(write("product.toml", text)).ep.runs[0].initial_mass_mg == 10


def test_plot(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("run.001", TA_BINARY)
    assert cli("read", "run.001", "--plot").code == cli("read", "--plot", "curve.svg", "run.001").code == 0
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert "Mass, mg" in (tmp_path / "curve.svg").read_text("utf-8")


def outcome(data):
    try:
        return emission_potential(
            [read_run(InputFile("run", data))], tga_method(None, {"replicates": 1}), Deductions((0,))
        )
    except InputError as problem:
        assert str(problem).startswith("run")
        return None


def assert_right_or_flagged(result, tolerance):
    assert (
        result is None or codes(result) - codes(result, "note") or result.ep_percent == pytest.approx(EP, abs=tolerance)
    )


@pytest.mark.parametrize("layout", FILES)
@given(share=st.floats(0.001, 1))
def test_a_cut_file_is_right_refused_or_flagged(layout, share):
    # A Mettler report states the starting mass after its data, which a cut loses: 0.24 points here.
    assert_right_or_flagged(
        outcome(FILES[layout][: int(share * len(FILES[layout]))]), 0.25 if "Mettler" in layout else 0.01
    )


@pytest.mark.parametrize("layout", FILES)
@given(share=st.floats(0, 0.999), junk=st.binary(min_size=1, max_size=30))
def test_a_corrupted_file_is_right_refused_or_flagged(layout, share, junk):
    data, at = FILES[layout], int(share * len(FILES[layout]))
    # Damage to the recorded mass falls back on the first row, which is within the method's 0.5 %.
    assert_right_or_flagged(outcome(data[:at] + junk + data[at + len(junk) :]), 0.35)

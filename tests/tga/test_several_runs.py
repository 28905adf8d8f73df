"""Several runs in one file, in the ways that people lay them out."""

import datetime

import numpy as np
import pytest

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.tga import each_run, read_run, read_runs, runs_in
from tests.support import closed_form, codes, drying, message, workbook
from tests.tga.layouts import TEXT

LOSSES, MASSES = (40.0, 41.0, 42.0), (10.0, 10.4, 9.7)
RUNS = [drying(30, loss, mass=mass, length=60).round(6).tolist() for loss, mass in zip(LOSSES, MASSES, strict=True)]
A, B, C = RUNS
T, TEMP, M = HEAD = ["Time (min)", "Temperature (°C)", "Mass (mg)"]
ACROSS = list(zip(A, B, C, strict=True))
SIDE = [[*a, *b, *c] for a, b, c in ACROSS]
SHARED = [[*a, b[2], c[2]] for a, b, c in ACROSS]
STACKED = [[name, *row] for name, run in zip("ABC", RUNS, strict=True) for row in run]
NUMBERS, LETTERS, TITLES = ["1", "2", "3"], ["A", "B", "C"], ["Run 1", "Run 2", "Run 3"]
EMPTY_PAN = [[time, celsius, 0.0002 * (celsius - 35)] for time, celsius, _ in A]


def as_csv(rows, separator=","):
    return "".join(separator.join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows).encode()


def percent(row, run):
    return 100 * row[2] / run[0][2]


LAYOUTS = {
    "side by side": ([HEAD * 3, *SIDE], NUMBERS),
    "side by side under titles": ([["Run 1", None, None, "Run 2", None, None, "Run 3"], HEAD * 3, *SIDE], TITLES),
    "with empty columns between": (
        [["Tray 4"], [], [None, "A", None, None, None, "B", None, None, None, "C"], [None, *HEAD] * 3]
        + [[None, *a, None, *b, None, *c] for a, b, c in ACROSS],
        LETTERS,
    ),
    "units in a second row": ([["Time", "Temp", "Weight"] * 3, ["min", "°C", "mg"] * 3, *SIDE], NUMBERS),
    "names under the units": (
        [["Time", "Temp", "Weight"] * 3, ["min", "°C", "mg"] * 3, [c for n in "ABC" for c in (None, None, n)], *SIDE],
        LETTERS,
    ),
    "as pandas writes it": ([[h + end for end in ("", ".1", ".2") for h in HEAD], *SIDE], NUMBERS),
    "numbered headings": ([[f"{h}_{n}" for n in NUMBERS for h in ("time_min", "temp_C", "mass_mg")], *SIDE], NUMBERS),
    "single letters": ([[h.format(n) for n in NUMBERS for h in ("t{} (min)", "T{} (°C)", "m{} (mg)")], *SIDE], NUMBERS),
    "names in every heading": (
        [[f"{name} {h}" for name in ("SC-12 a", "SC-12 b", "SC-12 c") for h in HEAD], *SIDE],
        ["SC-12 a", "SC-12 b", "SC-12 c"],
    ),
    "temperature first": ([[TEMP, T, M] * 3, *([v for r in rs for v in (r[1], r[0], r[2])] for rs in ACROSS)], NUMBERS),
    "grouped by signal": (
        [[h for h in HEAD for _ in RUNS], *([r[at] for at in range(3) for r in rs] for rs in ACROSS)],
        NUMBERS,
    ),
    "each with its percent": (
        [[*HEAD, "Mass (%)"] * 3, *([*a, percent(a, A), *b, percent(b, B), *c, percent(c, C)] for a, b, c in ACROSS)],
        NUMBERS,
    ),
    "other words in each block": (
        [[*HEAD, "t / min", "T / °C", "TG / mg", "Zeit [min]", "Temperatur [°C]", "Masse [mg]"], *SIDE],
        NUMBERS,
    ),
    "one time": ([[T, TEMP, "Mass 1 (mg)", "Mass 2 (mg)", "Mass 3 (mg)"], *SHARED], NUMBERS),
    "one time, same heading": ([[T, TEMP, M, M, M], *SHARED], NUMBERS),
    "one time, name after the unit": ([[T, TEMP, *(f"Weight (mg) - {name}" for name in TITLES)], *SHARED], TITLES),
    "one time, only names": ([[T, TEMP, *(f"{name} (mg)" for name in TITLES)], *SHARED], TITLES),
    "one time, free names": (
        [[T, TEMP, "Mass lot 7a (mg)", "Mass lot 7b (mg)", "Mass lot 7c (mg)"], *SHARED],
        ["lot 7a", "lot 7b", "lot 7c"],
    ),
    "one time, names below": ([[*HEAD, None, None], [None, None, *TITLES], *SHARED], TITLES),
    "one time, numbers below": ([[*HEAD, None, None], [None, None, 1, 2, 3], *SHARED], NUMBERS),
    "one time, signal above": ([[None, None, M, None, None], [T, TEMP, *TITLES], *SHARED], TITLES),
    "one time, names above": ([[None, None, *LETTERS], [T, TEMP, M, M, M], *SHARED], LETTERS),
    "one time, a temperature each": (
        [[T, *[TEMP, M] * 3], *([*a, *b[1:], *c[1:]] for a, b, c in ACROSS)],
        NUMBERS,
    ),
    "one time, in Chinese": ([["时间（min）", "温度（℃）", *(f"质量{n}（mg）" for n in NUMBERS)], *SHARED], NUMBERS),
    "stacked": ([["Sample", *HEAD], *STACKED], LETTERS),
    "stacked, numbered": ([[*HEAD, "Run"], *([*row, n] for n, run in enumerate(RUNS, 1) for row in run)], TITLES),
    "stacked, named once": (
        [["Replicate", *HEAD], *([None if row[0] else name, *row] for name, *row in STACKED)],
        LETTERS,
    ),
    "stacked, sorted by time": ([["run_id", *HEAD], *sorted(STACKED, key=lambda row: row[1])], LETTERS),
    "stacked, unknown heading": ([["Messung", *HEAD], *STACKED], LETTERS),
    "stacked, sample and replicate": (
        [["Sample", "Rep", *HEAD], *(["SC-12", *row] for row in STACKED)],
        LETTERS,
    ),
    "stacked, on one clock": (
        [["Run", *HEAD], *([name, row[0] + 100 * "ABC".index(name), *row[1:]] for name, *row in STACKED)],
        LETTERS,
    ),
    "headings again": ([HEAD, *A, HEAD, *B, HEAD, *C], NUMBERS),
    "titles and headings again": ([["Run 1"], HEAD, *A, [], ["Run 2"], HEAD, *B, [], ["Run 3"], HEAD, *C], TITLES),
    "titles between": ([HEAD, ["Run 1"], *A, ["Run 2"], *B, [], ["Run 3"], *C], TITLES),
}


def assert_are_the_runs(runs, names):
    assert [run.name for run in runs] == names
    for run, rows in zip(runs, RUNS, strict=True):
        np.testing.assert_allclose(np.column_stack([run.time_min, run.temperature_c, run.mass]), rows, atol=1e-6)


@pytest.mark.parametrize("save", [as_csv, lambda rows: as_csv(rows, "\t"), lambda rows: workbook(Data=rows)])
@pytest.mark.parametrize(("rows", "names"), LAYOUTS.values(), ids=LAYOUTS)
def test_every_run_is_read(rows, names, save):
    runs = runs_in(InputFile("tray", save(rows)))
    assert_are_the_runs(runs, names)
    assert [finding.message for run in runs for finding in run.findings] == []


def test_a_sheet_for_each_run_among_notes():
    book = workbook(Notes=[["Lot", "7a"]], A=[HEAD, *A], B=[["Title"], HEAD, *B], C=[HEAD, *C], Template=[HEAD])
    runs = runs_in(InputFile("tray.xlsx", book))
    assert_are_the_runs(runs, LETTERS)
    assert runs[1].used == "sheet 'B', rows 3–123, columns A–C (Time (min); Temperature (°C); Mass (mg))"
    assert not runs[0].findings


def test_a_sheet_for_each_step_is_one_run():
    (run,) = runs_in(InputFile("steps.xlsx", workbook(Ramp=[HEAD, *A[:32]], Hold=[HEAD, *A[32:]])))
    assert (run.name, run.mass.tolist()) == ("", [row[2] for row in A])


def test_a_clock_that_restarts_unannounced_is_doubted():
    runs = runs_in(InputFile("tray.csv", as_csv([HEAD, *A, *B, *C])))
    assert_are_the_runs(runs, NUMBERS)
    assert codes(runs[1]) == {"runs-assumed"}


@pytest.mark.parametrize("padding", [None, 0, "#N/A"])
@pytest.mark.parametrize("shared", [False, True])
def test_a_shorter_run_ends_where_its_rows_do(padding, shared):
    rows = [list(row) for row in (SHARED if shared else SIDE)]
    for row in rows[100:]:
        row[3 : 4 if shared else 6] = [padding] * (1 if shared else 3)
    runs = runs_in(InputFile("tray.csv", as_csv([[*HEAD, M, M] if shared else HEAD * 3, *rows])))
    assert [len(run.mass) for run in runs] == [121, 100, 121]
    assert not codes(runs[1], "warning")


@pytest.mark.parametrize(
    "rows",
    [
        [[c for m in (10.1, 10.5, 9.8) for c in ("Sample mass:", m, "mg")], HEAD * 3, *SIDE],
        [[c for m in (10.1, 10.5, 9.8) for c in (f"Sample mass: {m} mg", None, None)], HEAD * 3, *SIDE],
        [["Initial mass (mg)", None, 10.1, 10.5, 9.8], [*HEAD, M, M], *SHARED],
        [r for m, run in zip((10.1, 10.5, 9.8), RUNS, strict=True) for r in (["Sample mass", m, "mg"], HEAD, *run)],
        [["Run", "Sample mass (mg)", *HEAD], *([n, {"A": 10.1, "B": 10.5, "C": 9.8}[n], *row] for n, *row in STACKED)],
    ],
)
def test_each_run_has_its_own_starting_mass(rows):
    assert [run.recorded_mass for run in runs_in(InputFile("tray.csv", as_csv(rows)))] == [10.1, 10.5, 9.8]


def test_one_stated_mass_is_not_given_to_the_other_runs():
    runs = runs_in(InputFile("tray.csv", as_csv([["Sample mass: 10.1 mg"], HEAD * 3, *SIDE])))
    assert [run.recorded_mass for run in runs[1:]] == [None, None]


def test_a_column_of_samples_names_each_runs_sample():
    rows = [["Sample", "Rep", *HEAD], *(["SC-1" if name < "C" else "SC-2", name, *row] for name, *row in STACKED)]
    runs = runs_in(InputFile("tray.csv", as_csv(rows)))
    assert [(run.name, run.details.sample) for run in runs] == [
        ("SC-1 A", "SC-1"),
        ("SC-1 B", "SC-1"),
        ("SC-2 C", "SC-2"),
    ]
    assert len(runs_in(InputFile("tray.csv", as_csv(rows), pick="sc-1"))) == 2


@pytest.mark.parametrize(
    "extra",
    [
        {"Mass (%)": lambda row: percent(row, A), "Mass loss (%)": lambda row: 100 - percent(row, A)},
        {"Time (s)": lambda row: 60 * row[0], "Weight (%)": lambda row: percent(row, A)},
        {"Deriv. Weight (%/°C)": lambda row: 0.1, "Heat flow (mW)": lambda row: row[1] / 7},
        {"Program temperature (°C)": lambda row: row[1] + 2, "Sample": lambda row: "SC-12"},
        {"Step": lambda row: 1 + (row[0] > 16), "Test": lambda row: "ramp" if row[0] < 16 else "hold"},
    ],
)
def test_columns_that_restate_a_run_are_no_second_run(extra):
    rows = [[*HEAD, *extra], *([*row, *(cell(row) for cell in extra.values())] for row in A)]
    run = read_run(InputFile("run.csv", as_csv(rows)))
    assert (run.mass.tolist(), run.findings) == ([row[2] for row in A], ())


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Raw mass (mg)", "Corrected mass (mg)"),
        ("Gross weight (mg)", "Net weight (mg)"),
        ("Weight (mg)", "Net weight (mg)"),
        ("Mass 1 (mg)", "Blank-corrected mass 1 (mg)"),
    ],
)
def test_a_mass_before_its_correction_is_no_replicate(before, after):
    rows = [[T, TEMP, before, after], *([time, celsius, mass + celsius / 500, mass] for time, celsius, mass in A)]
    (run,) = runs_in(InputFile("run.csv", as_csv(rows)))
    assert run.mass.tolist() == [row[2] for row in A]
    assert before in message(run, "unused-columns")


def test_a_mean_beside_the_runs_is_no_fourth_run():
    rows = [[T, TEMP, "Mass 1 (mg)", "Mass 2 (mg)", "Mass 3 (mg)", "Mean mass (mg)"]]
    runs = runs_in(InputFile("tray.csv", as_csv(rows + [[*row, np.mean(row[2:])] for row in SHARED])))
    assert_are_the_runs(runs, NUMBERS)
    assert "Mean mass" in message(runs[0], "unused-columns")


@pytest.mark.parametrize("layout", ["TA Universal Analysis text", "TA TRIOS text", "PerkinElmer Pyris", "Hitachi"])
def test_exports_pasted_on_a_sheet_each_or_appended(layout):
    text = TEXT[layout][0]
    other = text.replace("Demo", "Other")
    cells = {name: [line.split("\t") for line in t.splitlines()] for name, t in (("One", text), ("Two", other))}
    for data in (workbook(Notes=[["see the next sheets"]], **cells), (text + other).encode()):
        runs = runs_in(InputFile("tray", data))
        assert [(run.details.sample, len(run.mass)) for run in runs] == [("Demo", 181), ("Other", 181)]
        assert [run.recorded_mass for run in runs] == pytest.approx([10.04, 10.04])


def test_ep_of_a_file_and_of_its_picks(write):
    path = write("Lot #3/tray #1.csv", as_csv(LAYOUTS["side by side under titles"][0]))
    losses = [closed_form(loss)[1] for loss in LOSSES]
    whole = labkit.ep(path, water_percent=0)
    assert whole.ep_percent == pytest.approx(np.mean(losses), abs=0.02)
    assert [run.file for run in whole.runs] == [f"{path}#{name}" for name in TITLES]
    two = labkit.ep([f"{path}#run 3", f"{path.parent}/*.csv#1"], water_percent=0)
    assert [run.mass_loss_percent for run in two.runs] == pytest.approx([losses[2], losses[0]], abs=0.02)
    assert message(two, "runs-not-chosen") == f"{path}: it also holds 'Run 2', not used here."
    with pytest.raises(InputError, match=r"has no run 'Run 4'\. It has: Run 1; Run 2; Run 3"):
        labkit.ep(f"{path}#Run 4")


def test_read_shows_every_run(write, tmp_path):
    seen = labkit.read(write("tray.csv", as_csv([HEAD * 3, *SIDE])), plot=tmp_path / "tray.png")
    assert [run["first_mass_mg"] for run in seen.to_dict()["runs"]] == list(MASSES)
    assert seen.to_dict()["heating_rate_c_per_min"] == pytest.approx(5, abs=0.05)
    assert "several-runs" in codes(seen)
    assert seen.to_frame().groupby("run").size().tolist() == [121] * 3


def test_a_blank_on_its_own_sheet(write):
    path = write("tray.xlsx", workbook(A=[HEAD, *A], B=[HEAD, *B], Blank=[HEAD, *EMPTY_PAN]))
    plain = labkit.ep(path)
    assert len(plain.runs) == 2
    assert f"--blank {path}#Blank" in message(plain, "unused-run")
    corrected = labkit.ep(path, blank=f"{path}#Blank")
    assert "unused-run" not in codes(corrected)
    assert corrected.runs[0].mass_loss_percent - plain.runs[0].mass_loss_percent == pytest.approx(0.16, abs=0.01)


def test_a_faulty_sheet_spares_the_others():
    book = workbook(A=[HEAD, *A], B=[HEAD, *B[:9], [4.5, 57, "9.x"], *B[10:]])
    (_, good), (name, bad) = each_run(InputFile("tray.xlsx", book))
    assert (len(good.mass), name, bad.place) == (121, "B", "sheet 'B', row 11, column 'Mass (mg)'")
    assert len(read_runs([InputFile("tray.xlsx", book, pick="A")])) == 1


@pytest.mark.parametrize(
    ("below", "severity"),
    [
        ([[], ["Mass loss (%)", None, 40.0], ["Mean", 100.2, 6.9]], "note"),
        ([[], ["Step", "Loss", "Rate"], [1, 20.0, 1.1], [2, 15.0, 0.4], [3, 5.0, 0.1]], "warning"),
        ([[], HEAD, A[0], A[-1]], "warning"),
    ],
)
def test_what_stands_below_a_run_is_reported(below, severity):
    run = read_run(InputFile("run.csv", as_csv([HEAD, *A, *below])))
    assert (len(run.mass), codes(run, severity)) == (121, {"unused-rows"})


START = datetime.datetime(2026, 3, 2, 23, 40, 7)
CLOCKS = {
    "Time": lambda minutes: str(datetime.timedelta(minutes=minutes)),
    "Time (hh:mm:ss)": lambda minutes: f"{START + datetime.timedelta(minutes=minutes):%H:%M:%S}",
    "Time (mm:ss)": lambda minutes: f"{int(minutes):02}:{round(60 * minutes % 60):02}",
    "Timestamp": lambda minutes: f"{START + datetime.timedelta(minutes=minutes):%d/%m/%Y %I:%M:%S %p}",
    "Date/Time": lambda minutes: (
        f"{START + datetime.timedelta(minutes=minutes + 60 * (minutes > 9)):%Y-%m-%dT%H:%M:%S}"
        + ("-07:00" if minutes > 9 else "-08:00")
    ),
}


@pytest.mark.parametrize("heading", CLOCKS)
def test_times_on_a_clock(heading):
    run = read_run(InputFile("run.csv", as_csv([[heading, TEMP, M], *([CLOCKS[heading](t), c, m] for t, c, m in A)])))
    assert run.time_min == pytest.approx([row[0] for row in A])
    assert (run.clock_start_min, run.findings) == (0, ())


def test_a_total_under_stacked_runs_is_no_run():
    runs = runs_in(InputFile("tray.csv", as_csv([["Sample", *HEAD], *STACKED, ["Total", 1e4, 3e4, 2e3]])))
    assert_are_the_runs(runs, LETTERS)


def test_a_run_that_was_never_filled_in_is_noted():
    runs = runs_in(InputFile("tray.csv", as_csv([[*HEAD, M, M], *([*row[:4], None] for row in SHARED)])))
    assert (len(runs), codes(runs[0])) == (2, {"empty-run"})


def test_columns_that_name_only_the_run_are_read_and_doubted():
    runs = runs_in(InputFile("tray.csv", as_csv([[T, TEMP, *TITLES], *SHARED])))
    assert_are_the_runs(runs, TITLES)
    assert "columns-assumed" in codes(runs[0], "warning")


def test_another_column_that_may_be_a_mass_is_a_warning():
    run = read_run(InputFile("run.csv", as_csv([[*HEAD, "Mass again (mg)"], *(row[:4] for row in SHARED)])))
    assert codes(run, "warning") == {"unused-columns"}


def test_a_remark_among_the_rows_does_not_end_them():
    run = read_run(InputFile("run.csv", as_csv([HEAD, *A[:50], [], ["door opened", "by JK"], *A[50:]])))
    assert (len(run.mass), codes(run)) == (121, {"text-in-data"})


def test_a_mass_keeps_its_own_time_beside_another_trace():
    rows = [[10 * t, c + 5, 50, t, c, m] for t, c, m in A]
    run = read_run(InputFile("run.csv", as_csv([[T, TEMP, "Flow (mL/min)", *HEAD], *rows])))
    assert run.time_min == pytest.approx([row[0] for row in A])
    assert run.temperature_c == pytest.approx([row[1] for row in A])


@pytest.mark.parametrize(("heading", "first", "last"), [("Normalized mass", 1, 0), ("Mass loss (%)", 0, 100)])
def test_a_conversion_headed_as_a_mass_is_doubted(heading, first, last):
    rows = [[t, c, first + (last - first) * t / A[-1][0]] for t, c, _ in A]
    run = read_run(InputFile("run.csv", as_csv([[T, TEMP, heading], *rows])))
    assert codes(run, "warning") == {"columns-assumed"}


@pytest.mark.parametrize(("power", "warnings"), [(1, set()), (2, {"unused-columns"})])
def test_a_weight_beside_the_mass_is_a_warning_unless_it_is_the_same_curve(power, warnings):
    rows = [[t, c, m, m**power / 1000] for t, c, m in A]
    run = read_run(InputFile("run.csv", as_csv([[*HEAD, "Weight (g)"], *rows])))
    assert codes(run, "warning") == warnings


def test_too_many_runs_are_refused():
    with pytest.raises(InputError, match="limit of 500 runs"):
        runs_in(InputFile("tray.csv", as_csv([[T, TEMP, *[M] * 5000], *(row[:2] + row[2:] * 5000 for row in A[:9])])))

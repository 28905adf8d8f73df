"""A sample table's headings are read whole. The runs of EW-20 lose 50 %, so with 20 % water its EP is 30 %."""

import pytest

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.samples import read_sample_table
from tests.reading.meddling import silent_changes
from tests.support import FIXTURES, codes, drying, message, table_text, workbook

CASES = FIXTURES / "cases" / "units"


def read(text):
    return read_sample_table(InputFile("t.csv", text.encode()))


def water(table):
    return [value for row in table.rows for value in row.water_percent]


def warnings(table):
    return " ".join(finding.message for finding in table.findings if finding.severity == "warning")


@pytest.fixture
def add_runs(write):
    def add(folder, product, loss):
        for seed in (1, 2, 3):
            rows = drying(step_s=20, loss=loss, tau=2, noise_mg=0.0003, seed=seed)
            run = write(f"{folder}/{product}_{seed}.csv", table_text(rows))
        return run.parent

    return add


@pytest.fixture
def tray(add_runs):
    return add_runs("tray", "EW-20", 50)


@pytest.mark.parametrize(
    ("name", "unused"),
    [("water-mean-sd.csv", "Water (SD)"), ("water-and-titrant.csv", "KF (mL)"), ("water-two-part-format.xlsx", "")],
)
def test_only_the_water_is_subtracted(tray, name, unused):
    result = labkit.batch(tray, samples=CASES / name)
    assert result.products[0].ep_percent == pytest.approx(30, abs=0.05)
    assert unused in warnings(result)


@pytest.mark.parametrize(
    "heading",
    [
        *(f"Water ({unit})" for unit in ("µg", "mg", "g", "‰", "vol %", "% dry basis", "% v/v", "fraction", "SD")),
        *("Water % dry basis", "Water mg/kg", "Moisture, dry basis", "Water 1 (g)", "water_ppm", "Water SD"),
        *("VOC limit (lb/gal)", "Limit g/L", "Exempt (lb/gal)", "Exempt vol%"),
    ],
)
@pytest.mark.parametrize("lot", [False, True])
def test_a_foreign_unit_or_basis_is_refused(heading, lot):
    with pytest.raises(InputError) as refused:
        read(f'Product,"{heading}"{",Lot" * lot}\nEW-20,3.5{",A7" * lot}\n')
    assert heading in str(refused.value)


@pytest.mark.parametrize(
    "text",
    [
        "Product,Water\nA,35 mg\n",
        "Product,Limit,Unit\nA,3.5,lb/gal\n",
        "Product,Limit\n,g/L\nA,35\n",
        "All values in g/L\nProduct,Water\nA,35\n",
    ],
)
def test_a_foreign_unit_is_refused_wherever_it_stands(text):
    with pytest.raises(InputError, match=r"mg|lb/gal|g/L"):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Product,Water 1,Water 2,Water (mean)\nA,19,21,20\n", [19, 21]),
        ("Product,Water 1 (%),Water 2 (%),Water (%)\nA,19,21,20\n", [19, 21]),
        ("Product,Water A,Water B,Average water %\nA,19,21,20\nB,,,7\n", [19, 21, 7]),
        ("Product,Water,Mean water\nA,19,\nA,21,\nA,,20\n", [19, 21]),
        ("Product,Water,Water 2\nA,19,21\n", [19, 21]),
        ("Product,Water,Water.1\nA,19,21\n", [19, 21]),
        ("Product,water1,water2,water\nA,19,21,20\n", [19, 21]),
        ("Product,Water content (% w/w)\nA,20\n", [20]),
        ("Product,Water (KF) %\nA,20\n", [20]),
        ("Product,water_pct_rep1,water_pct_rep2\nA,19,21\n", [19, 21]),
    ],
)
def test_a_mean_is_no_further_replicate(text, expected):
    table = read(text)
    assert (water(table), warnings(table)) == (expected, "")


def test_rows_of_statistics_are_no_replicates():
    table = read("Product,Replicate,Water\nA,1,19\nA,2,21\nA,Mean,20\nA,SD,1.4\n")
    assert water(table) == [19, 21]
    assert "line 5" in warnings(table)


def test_a_failed_formula_is_left_out_with_a_warning():
    table = read("Product,Water 1,Water 2\nA,#DIV/0!,20\n")
    assert water(table) == [20]
    assert "#DIV/0!" in warnings(table)


def test_the_number_of_replicates_is_no_replicate():
    table = read("Product,Water (%),Water (n)\nA,20,3\n")
    assert water(table) == [20]
    assert "Water (n)" in warnings(table)


def test_two_ways_of_measuring_water_are_doubted():
    assert "taken for replicates" in warnings(read("Product,KF (%),Moisture (%)\nA,20,26\n"))


def test_a_mean_that_is_not_that_of_its_replicates_is_doubted():
    table = read("Product,Water 1,Water 2,Water (mean)\nA,19,21,25\n")
    assert water(table) == [19, 21]
    assert "line 2 is not the mean" in warnings(table)


def test_one_of_several_sheets_can_be_named(tray, write):
    sheets = {name: [["Product", "Water"], ["EW-20", percent]] for name, percent in (("May", 20), ("June", 10))}
    book = write("samples.xlsx", workbook(**sheets))
    with pytest.raises(InputError, match=r"samples\.xlsx#May"):
        labkit.batch(tray, samples=book)
    assert labkit.batch(tray, samples=f"{book}#May").products[0].ep_percent == pytest.approx(30, abs=0.05)


def test_meddling():
    def percentages(text):
        table = read(text)
        (row,) = table.rows
        return [*row.water_percent, row.exempt_percent, row.limit_percent], table.findings

    rows = [["Product", "Water 1 (%)", "Water 2", "Exempt (%)", "Limit"], ["A", "19", "21", "2", "35"]]
    assert silent_changes(rows, [(row, column) for row in (0, 1) for column in (1, 2, 3, 4)], percentages) == []


@pytest.mark.parametrize("within", ["second-day", "later/second-day"])
def test_a_folder_within_a_tray_is_named_and_can_be_read(tray, add_runs, within):
    folder = add_runs(f"tray/{within}", "EC-31", 30)
    assert "second-day" in message(labkit.batch(tray), "folder-not-read")
    both = labkit.batch([tray, folder])
    assert {p.name: round(p.ep_percent, 1) for p in both.products} == {"EW-20": 50, "EC-31": 30}
    assert "folder-not-read" not in codes(both)


def test_a_tray_whose_runs_are_all_in_a_folder_within_names_it(add_runs, write):
    folder = add_runs("tray/runs", "EC-31", 30)
    samples = write("tray/samples.csv", "Product,Water\nEC-31,0\n")
    with pytest.raises(InputError, match="runs were not read"):
        labkit.batch(folder.parent, samples=samples)


@pytest.mark.parametrize("text", ["Product,Water,Note\nA,20,\nA,1.4,SD\n", "Product,Water,Water 105\nA,20,26\n"])
def test_a_remark_or_a_drying_temperature_shows_that_a_number_is_no_replicate(text):
    table = read(text)
    assert water(table) == [20]
    assert "not used" in warnings(table)


def test_parts_in_a_hundred_are_not_two_replicates():
    with pytest.raises(InputError, match="20/100"):
        read("Product,Water\nA,20/100\n")

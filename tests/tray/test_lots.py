"""Two lots with the same sample names, and who a tray's packages are from. All curves are synthetic."""

import itertools

import pytest

import labkit
from tests.submission.test_packages import members
from tests.support import codes, drying, message, table_text


@pytest.fixture
def add(write, tmp_path):
    """Three runs, SC-12_1 to 3, that lose `loss` ± 0.5 %."""
    seeds = itertools.count()

    def runs(file, loss, dates=("", "", ""), numbers=(1, 2, 3), sample="SC-12_{}"):
        for number, date in zip(numbers, dates, strict=False):
            rows = drying(30, loss + (number - 2) / 2, 1, 45, noise_mg=0.0003, seed=next(seeds))
            header = (f"Sample name: {sample.format(number)}\n" if sample else "") + (f"Date: {date}\n" if date else "")
            write(f"tray/{file.format(number)}.csv", header + table_text(rows))

    runs.folder = tmp_path / "tray"
    return runs


def eps(result):
    return {p.name: p.ep_percent and round(p.ep_percent, 1) for p in result.products}


@pytest.mark.parametrize(
    ("old", "new", "sample", "names"),
    [
        ("jan/SC-12_{}", "mar/SC-12_{}", "SC-12_{}", ("SC-12 (jan)", "SC-12 (mar)")),
        ("jan/SC-12_{}", "mar/SC-12_{}", "", ("SC-12 (jan)", "SC-12 (mar)")),
        ("jan/run{}", "mar/run{}", "SC-12", ("SC-12 (jan)", "SC-12 (mar)")),
        ("lotA/SC-12_{}", "lotB/SC-12_{}", "SC-12_{}", ("SC-12 (lot A)", "SC-12 (lot B)")),
        ("SC-12_lotA_{}", "SC-12_lotB_{}", "SC-12_{}", ("SC-12 (lot A)", "SC-12 (lot B)")),
        ("old_{}", "new_{}", "SC-12_{}", ("SC-12 (old)", "SC-12 (new)")),
        ("2026-01-15_SC-12_{}", "2026-03-02_SC-12_{}", "", ("SC-12 (2026-01-15)", "SC-12 (2026-03-02)")),
    ],
)
def test_lots_by_folder_or_file_name(add, old, new, sample, names):
    add(old, 40, sample=sample)
    add(new, 42, sample=sample)
    result = labkit.batch(add.folder)
    assert eps(result) == dict(zip(names, (40, 42), strict=True))
    assert not codes(result) & {"name-conflict", "mixed-names", "missing-replicate"}


@pytest.mark.parametrize(
    ("old", "new"),
    [(["2026-01-15"] * 3, ["2026-01-16"] * 3), (["30.01.2026", "31.01.2026", "02.02.2026"], ["03.03.2026"] * 3)],
)
def test_lots_by_date(add, old, new):
    add("SC-12_{}", 40, old)
    add("SC-12_{} (2)", 42, new)
    result = labkit.batch(add.folder)
    assert eps(result) == {f"SC-12 ({old[0]})": 40, f"SC-12 ({new[0]})": 42}
    assert "by its dates" in message(result, "lots-assumed")


@pytest.mark.parametrize("sample", ["SC-12_{}", ""])
def test_where_nothing_tells_lots_apart_the_table_does(add, write, sample):
    add("SC-12_{}", 40, sample=sample)
    add("SC-12_{} (2)", 42, sample=sample)
    asked = labkit.batch(add.folder)
    assert eps(asked) == {"SC-12": None} and "its lot in the sample table" in message(asked, "lots-unclear")
    rows = "".join(f"SC-12_{n}.csv,SC-12,A7,1\nSC-12_{n} (2).csv,SC-12,{{0}},{{1}}\n" for n in (1, 2, 3))
    two = labkit.batch(add.folder, samples=write("t.csv", "File,Product,Lot,Water\n" + rows.format("B2", 2.5)))
    assert eps(two) == {"SC-12 (lot A7)": 39, "SC-12 (lot B2)": 39.5}
    assert {(p.lot, p.conformity) for p in two.products} == {("A7", "met"), ("B2", "met")}
    one = labkit.batch(add.folder, samples=write("t.csv", "File,Product,Lot,Water\n" + rows.format("A7", 1)))
    assert eps(one) == {"SC-12": 40}


@pytest.mark.parametrize(("file", "numbers"), [("SC-12_{} (2)", [2]), ("SC-12_{}", [4]), ("SC-12_{} rerun", [1, 2, 3])])
def test_a_later_rerun_is_no_second_lot(add, file, numbers):
    add("SC-12_{}", 40, ["2026-01-15"] * 3)
    add(file, 40, ["2026-03-02"] * 3, numbers)
    (product,) = labkit.batch(add.folder).products
    assert (product.name, len(product.runs)) == ("SC-12", 3 + len(numbers))


def test_each_lot_has_its_own_water_package_and_rows(add, write, tmp_path):
    add("A7/SC-12_{}", 40)
    add("B2/SC-12_{}", 42)
    table = write("t.csv", "Product,Lot,Water,Registrant\nSC-12,,1,\nSC-12,B2,5,Own Ltd\nSC-12,C9,30,\n")
    filled, packages = tmp_path / "filled.csv", tmp_path / "p"
    result = labkit.batch(add.folder, samples=table, write_samples=filled, packages=packages, registrant="Acme")
    assert eps(result) == eps(labkit.batch(add.folder, samples=filled)) == {"SC-12 (A7)": 39, "SC-12 (B2)": 37}
    assert "lot C9" in message(result, "not-in-tray")
    verified = labkit.verify(packages).packages
    assert [(each.conformity, each.registrant) for each in verified] == [("met", "Acme"), ("met", "Own Ltd")]


def test_the_registrant_is_asked_for_and_given_once(cli, add, tmp_path):
    add("SC-12_{}", 40)
    command = ("batch", add.folder, "--packages", tmp_path / "p", "--json")
    said = " ".join(f["message"] for f in cli(*command).json["findings"] if f["code"] == "identity-missing")
    assert "--registrant" in said and "--laboratory" in said
    assert "identity-missing" not in codes(cli(*command, "--registrant", "Acme", "--laboratory", "Valley").json)
    assert b'laboratory = "Valley"' in members(tmp_path / "p" / "SC-12.zip")["product.toml"]


def test_a_run_that_may_be_another_products_leaves_no_verdict_on_their_limits(add, write):
    for name in ("SC-12", "EC-7", "EW-3"):
        add(name + "_{}", 40, sample=name + "_{}")
    add("EC-7_{}", 40, numbers=[4], sample="SC-12_{}")
    table = write("t.csv", "Product,Water\nSC-12,0\nEC-7,0\nEW-3,0\n")
    result = labkit.batch(add.folder, samples=table, limit_percent=45)
    assert [p.name for p in result.products if p.limit.verdict == "under"] == ["EW-3"]

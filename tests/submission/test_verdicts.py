"""What a verdict admits: deviations, runs set aside, and runs that other products rest on too."""

import json
import unicodedata

import numpy as np
import pytest

import labkit
from labkit.submission.verification import verdict_on
from tests.submission.test_packages import members, pdf_text, zipped
from tests.support import SAMPLES, codes, drying, message, table_text


def curves(first_seed=0):
    return [drying(6, 39 + n, 2, 45, noise_mg=0.001, seed=first_seed + n) for n in range(3)]


@pytest.fixture
def package(write, tmp_path):
    def make(name, runs, extra="", file="run"):
        for number, rows in enumerate(runs, 1):
            write(f"{name}/{file}{number}.csv", rows if isinstance(rows, str) else table_text(rows))
        write(f"{name}/product.toml", f'name = "{name}"\n[tga]\nfiles = "*.csv"\nwater_percent = 5\n{extra}')
        assert labkit.submit(tmp_path / name, tmp_path / "in" / f"{name}.zip").package
        return tmp_path / "in" / f"{name}.zip"

    return make


@pytest.mark.parametrize(
    ("difference", "has_errors", "verdict"),
    [(0.2, False, "confirmed"), (-0.2, False, "confirmed"), (0.2001, False, "differs"), (-0.2001, False, "differs"),
     (0, False, "confirmed"), (0, True, "invalid"), (None, False, "invalid")],
)  # fmt: skip
def test_the_tolerance_holds_on_both_sides(difference, has_errors, verdict):
    assert verdict_on(difference, 0.2, has_errors=has_errors) == verdict


@pytest.mark.parametrize(
    ("runs", "options", "first_line", "conformity"),
    [
        (3, ["--claimed", 40, "--water", 0], "Confirmed  (the runs meet dpr-115c", "met"),
        (1, ["--claimed", 39], "Confirmed, with 2 deviations  (too few runs; water not stated", "deviations"),
        (3, ["--claimed", 30, "--water", 0], "Differs  (no common slip explains it)", "met"),
    ],
)
def test_the_verdict_names_its_deviations(cli, write, runs, options, first_line, conformity):
    files = [write(f"{n}.csv", table_text(rows)) for n, rows in enumerate(curves()[:runs])]
    assert cli("verify", *files, *options).out.startswith(f"Verdict: {first_line}")
    assert cli("verify", *files, *options, "--json").json["conformity"] == conformity


@pytest.mark.parametrize(("fourth", "gives"), [(drying(6, 70, 2), "loss is 70.00 %"), ("damaged", "cannot be read")])
def test_a_run_that_is_set_aside_travels_with_its_reason(package, fourth, gives):
    path = package("A", [*curves(), fourth], '[[tga.set_aside]]\nfile = "run4.csv"\nreason = "The pan tipped."')
    assert "raw/run4.csv" in members(path) and "The pan tipped" in pdf_text(members(path)["report.pdf"])
    result = labkit.verify(path)
    assert (result.verdict, result.deviations) == ("confirmed", ("a run set aside",))
    assert result.ep_percent == pytest.approx(35, abs=0.02)
    assert "The pan tipped" in message(result, "run-set-aside") and gives in message(result, "run-set-aside")


@pytest.mark.parametrize(
    "disguise",
    [lambda rows: rows, lambda rows: (rows[2:-20:3] * [1, 1, 1.06]).round(4)],
    ids=["the same files", "rescaled, trimmed and thinned"],
)
def test_products_that_rest_on_one_run(cli, package, tmp_path, disguise):
    first = package("A", curves())
    package("B", [disguise(curves()[0]), *curves(10)[1:]])
    package("C", curves(20))
    outcome = cli("verify", first.parent, "--json", "--reports", tmp_path / "out")
    assert (outcome.code, outcome.json["conformity"]) == (0, "deviations")
    assert "shared-run" in codes(outcome.json, "warning")
    assert ["shared-run" in codes(each) for each in outcome.json["packages"]] == [True, True, False]
    assert "same run as raw/run1.csv in B.zip (B)" in (tmp_path / "out" / "A-verification.html").read_text("utf-8")


def test_a_package_sent_twice_shares_nothing(package, write):
    path = package("A", curves())
    write("in/again.zip", path.read_bytes())
    assert labkit.verify(path.parent).conformity == "met"


LITTER = {".DS_Store": b"x", "raw/.DS_Store": b"x", "raw/Thumbs.db": b"x", "desktop.ini": b"x"}


def in_folder(files, folder="pkg/"):
    return {folder + name: data for name, data in files.items()}


@pytest.mark.parametrize(
    "again",
    [
        in_folder,
        lambda files: in_folder(files, "Downloads/pkg (1)/"),
        lambda files: files | LITTER,
        lambda files: in_folder(files | LITTER) | {"__MACOSX/pkg/._manifest.json": b"x", "pkg/raw/": b""},
        lambda files: {name.replace("/", "\\"): data for name, data in in_folder(files | {"raw/": b""}).items()},
    ],
)
def test_a_package_that_was_zipped_again(write, again):
    result = labkit.verify(write("p.zip", zipped(again(members()))))
    assert (result.verdict, result.conformity, "zipped-again" in codes(result, "note")) == ("confirmed", "met", True)


@pytest.mark.parametrize(
    "respell", [lambda name: unicodedata.normalize("NFD", name), lambda name: name.encode().decode("cp437")]
)
def test_accented_names_survive_being_zipped_again(package, write, respell):
    files = members(package("A", curves(), file="Prüfung"))
    result = labkit.verify(write("p.zip", zipped({respell(name): data for name, data in files.items()})))
    assert (result.verdict, "zipped-again" in codes(result)) == ("confirmed", True)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda files: in_folder(files | {"raw/run1.csv": files["raw/run1.csv"] + b"\n"}), "file-altered"),
        (lambda files: in_folder(files | {"raw/run4.csv": files["raw/run1.csv"]}), "file-added"),
        (lambda files: in_folder(files) | in_folder(files, "other/"), "unreadable-package"),
    ],
)
def test_zipping_again_excuses_no_change(write, change, code):
    result = labkit.verify(write("p.zip", zipped(change(members()))))
    assert (result.verdict, code in codes(result, "error")) == ("invalid", True)


def side_by_side(runs):
    headings = ",".join(["Time (min),Temperature (°C),Mass (mg)"] * len(runs))
    return "Run 1,,,Run 2,,,Run 3,,\n" + table_text(np.hstack(runs), headings)


def test_one_file_of_three_runs_is_three_replicates(package):
    result = labkit.verify(package("A", [side_by_side(curves())]))
    assert (result.verdict, result.conformity, result.ep_percent) == ("confirmed", "met", pytest.approx(35, abs=0.02))


def test_one_run_of_a_file_is_set_aside(package):
    path = package("A", [side_by_side(curves())], '[[tga.set_aside]]\nfile = "run1.csv#3"\nreason = "Spilt"')
    result = labkit.verify(path)
    assert (result.verdict, result.ep_percent) == ("confirmed", pytest.approx(34.5, abs=0.02))
    assert result.set_aside[0].mass_loss_percent == pytest.approx(41, abs=0.02)


def test_a_package_made_when_only_a_files_first_run_was_read_is_still_confirmed(write):
    files = {name: data for name, data in members().items() if name not in ("raw/run2.csv", "raw/run3.csv")}
    files["raw/run1.csv"] = side_by_side(curves()).encode()
    files["results.json"] = json.dumps({"ep_percent": 34, "runs": [{"file": "raw/run1.csv"}]}).encode()
    result = labkit.verify(write("p.zip", zipped(files, rehash=True)))
    assert (result.verdict, result.deviations) == ("confirmed", ("too few runs",))
    assert "raw/run1.csv#Run 2" in message(result, "runs-not-chosen")


@pytest.mark.parametrize("include_composition", [False, True])
def test_evolved_gas_files_stay_out_of_the_package(tmp_path, include_composition):
    labkit.submit(SAMPLES / "I2", tmp_path / "p.zip", include_composition=include_composition)
    files = members(tmp_path / "p.zip")
    assert not [name for name in files if "gas/" in name or "library" in name] and b"[gas" not in files["product.toml"]

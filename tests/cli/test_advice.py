"""A refusal that names an option is followed here as its reader would follow it.

Those of the readers of TGA files, recipes, layouts and inventories are tested beside those readers.
"""

import re
import shlex
import shutil

import pytest

from tests.evolved_gas.layouts import series, srs
from tests.support import SAMPLES, drying, table_text

AP42 = "estimate ap42 --amount '100 kg' --application surface"
FILES = {
    "days.csv": table_text(drying(step_s=30), "Time (d),Temperature (°C),Mass (mg)"),
}


@pytest.mark.parametrize(
    ("command", "option", "value"),
    [
        ("verify I1/tga", "--claimed", "43.8"),
        ("verify I1/tga/I1_115C_1.txt I1/tga/I1_115C_2.txt I1/tga/I1_115C_3.txt", "--claimed", "43.8"),
        ("compare I2", "--swap", "1-hexanol=acetone"),
        ("calibrate F1/gcms --standards F1/standards.csv", "--targets", "F1/targets.csv"),
        (f"{AP42} --formulation 'emulsifiable concentrate'", "--active", "diazinon=58"),
        (f"{AP42} --formulation U0 --active diazinon=58", "--inert-voc", "20"),
        (f"{AP42} --formulation B0 --active blorp=58", "--vapor-pressure", "'blorp=1e-5 mmHg'"),
        ("read days.csv --column time=1", "--unit", "time=min"),
    ],
)
def test_the_option_that_is_named_gives_a_result(cli, tmp_path, monkeypatch, command, option, value):
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "samples"))
    for name, text in FILES.items():
        (tmp_path / "samples" / name).write_text(text, "utf-8")
    refused = cli(*shlex.split(command))
    assert (refused.code, re.findall(r"--[a-z-]+", refused.err)) == (2, [option])
    assert cli(*shlex.split(f"{command} {option} {value}")).code == 0


def test_a_product_without_a_composition(cli, write):
    product = write("product.toml", 'name = "A"\n')
    write("table.csv", "name,mass_percent\ntoluene,40\n")
    advice = re.search(r'composition = "table.csv"', cli("profile", product).err)
    write("product.toml", f'name = "A"\n{advice[0]}\n')
    assert cli("profile", product, "--json").json["total_percent"] == 40


def test_a_run_that_was_given_as_a_library(cli, write, tmp_path):
    run = write("run.srs", srs(*series(("NMP", 15, 0.3))))
    assert "--save-entry NAME.csv" in cli("gas", run, "--library", run).err
    assert cli("gas", run, "--save-entry", tmp_path / "NMP.csv").code == 0
    assert cli("gas", run, "--library", tmp_path / "NMP.csv", "--json").json["named"] == ["NMP"]


def test_a_sample_that_is_named_like_a_standard(cli, write):
    write("peaks.csv", "Sample,Compound,Conc (ug/mL)\nStd mix,Toluene,40\n")
    keys = '[gcms]\nfiles = ["peaks.csv"]\nproduct_concentration = "100 ug/mL"\n'
    assert "samples under [gcms]" in cli("profile", write("product.toml", keys)).err
    assert cli("profile", write("product.toml", f'{keys}samples = ["Std mix"]'), "--json").json["total_percent"] == 40

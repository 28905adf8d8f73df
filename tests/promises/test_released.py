"""A program written against a release keeps working: nothing that a release offered goes away."""

import json
import shutil

import pytest

import labkit
from tests.promises.surface import arguments_of_functions, options_of_commands, outcomes_of_commands
from tests.support import FIXTURES, SAMPLES


@pytest.fixture(params=sorted((FIXTURES / "released").glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


def test_python_names_and_arguments_remain(released):
    today = arguments_of_functions()
    for function, arguments in released["functions"].items():
        for name, was in arguments.items():
            assert today[function].get(name) == was, f"{function}({name})"
        added = {name: now for name, now in today[function].items() if name not in arguments}
        assert not [name for name, now in added.items() if now["default"] == "required"], function


def test_commands_and_options_remain(released):
    today = options_of_commands()
    for command, options in released["options"].items():
        assert set(options) <= set(today[command]), command


def _is_in_an_emptied_list(command, key):
    """b5c6e97 listed a blank as a changed setting, which was a false alarm. The next test holds those keys."""
    return command == "verify packages" and ".changed_settings[]." in key


def test_a_changed_setting_keeps_its_keys(tmp_path):
    product = shutil.copytree(SAMPLES / "I1", tmp_path / "I1") / "product.toml"
    product.write_text(product.read_text("utf-8") + "\n[tga.settings]\nreplicates = 2\n", "utf-8")
    labkit.submit(product, out=tmp_path / "I1.zip")
    [change] = labkit.verify(tmp_path / "I1.zip").to_dict()["changed_settings"]
    assert change == {"key": "replicates", "registrant": 2, "verifier": 3}


def test_exit_codes_json_keys_and_attributes_remain(released, tmp_path):
    today = outcomes_of_commands(released["outcomes"], tmp_path)
    broken = {}
    for command, was in released["outcomes"].items():
        now = today[command]
        lost = sorted({*was["keys"]} - {*now["keys"]}) + sorted({*was["attributes"]} - {*now["attributes"]})
        lost = [key for key in lost if not _is_in_an_emptied_list(command, key)]
        if lost or now["exit"] != was["exit"]:
            broken[command] = (f"exit {now['exit']}, was {was['exit']}", lost)
    assert not broken


def test_findings_and_errors_are_built_and_read_as_released():
    finding = labkit.Finding("code", "note", "Text.")
    assert (finding.code, finding.severity, finding.message) == ("code", "note", "Text.")
    problem = labkit.InputError("run.csv", "is empty.", "line 2")
    assert isinstance(problem, ValueError)
    assert (problem.file, problem.cause, problem.place) == ("run.csv", "is empty.", "line 2")
    assert str(problem) == "run.csv, line 2: is empty."

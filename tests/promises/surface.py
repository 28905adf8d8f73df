"""What labkit offers to other people's programs, as plain data.

`python -m tests.promises.surface FILE` freezes it for a release. A frozen file is never edited.
"""

import contextlib
import inspect
import io
import json
import shlex
import shutil
import sys
import tempfile
from dataclasses import is_dataclass
from pathlib import Path

import typer

import labkit
from labkit.cli.app import _app, main
from tests.support import SAMPLES

AP42 = "estimate ap42 --amount '3629 kg' --formulation 'emulsifiable concentrate' --active diazinon=58"
# Run in this order, in a copy of the samples.
COMMANDS = (
    "read I1/tga/I1_115C_1.txt",
    "read I1/gcms/I1-1.txt",
    "read F1/gcms/F1-1.mzML",
    "read F1/gcms/F1-1.mzML --targets F1/targets.csv",
    "read I2/composition.csv",
    "read missing.txt",
    "ep I1/tga --water 0.4 --limit 50 --tail",
    "ep I1/tga/I1_115C_1.txt",
    "ep I1/tga/I1_115C_1.txt --strict",
    "ep H2/tga/H2_115C_1.txt",
    "ep H2/tga",
    "ep I1/tga --set nonsense=1",
    "calibrate F1/gcms --standards F1/standards.csv --targets F1/targets.csv",
    "profile I1",
    "lookup toluene 'Aromatic 100' unheardofium",
    "ofp I2",
    "simulate I2 --scenario zeinali-2011 --model mixture",
    "report F1 --out F1.html --limit 30",
    "report I1 --out I1.html",
    "rank I1 I2 examples/formulations.csv",
    "compare I1 I2",
    "compare I2 --swap 1-hexanol=acetone",
    "submit I1 --out I1.zip",
    "submit I2 --out I2.zip --include-composition",
    "verify I1.zip --limit 50",
    "verify I1.zip I2.zip",
    "verify I1/tga --claimed 10",
    "verify H2/tga/H2_115C_1.txt --claimed 10",
    "estimate default-ep --formulation B0 --limit 35",
    "estimate default-ep --formulation D0",
    f"{AP42} --application surface",
    f"{AP42} --application soil --henry 5e-5 --koc '85 mL/g'",
    "estimate field examples/field.toml",
    "inventory dpr examples/use_report.txt --products examples/products.csv --amafs examples/amafs.csv",
    "inventory nei examples/county_use.txt --ep-table examples/ep_table.csv --areas examples/areas.csv",
    "read I2/gas/series.csv",
    "read I2/gas/library.csv",
    "read F2/gcms/concentrations.csv",
    "batch tray --write-samples new-samples.csv",
    "batch tray --samples tray/samples.csv --limit 35 --packages packages --out tray.csv",
    "verify packages",
    "gas I2/gas/series.csv --tga I2/tga/I2_115C_1.txt --library I2/gas/library.csv --ingredients I2",
    "gas I2/gas/series.csv --save-entry mixture.csv",
    "report I2 --out I2.html --surface soil",
    "estimate formula-ep I2 --limit 35",
    "estimate formula-ep I2/composition.csv --fit examples/measured_recipes.csv",
)


def arguments_of_functions():
    """Each public name, with the name, kind, position and default of each argument."""
    offered = {}
    for name in labkit.__all__:
        parameters = inspect.signature(getattr(labkit, name)).parameters.values()
        offered[name] = {
            p.name: {
                "position": None if p.kind is p.KEYWORD_ONLY else position,
                "variadic": p.kind is p.VAR_POSITIONAL,
                "default": "required" if p.default is p.empty else repr(p.default),
            }
            for position, p in enumerate(parameters)
        }
    return offered


def options_of_commands(command=None, path="labkit"):
    command = command or typer.main.get_command(_app(None))
    options = [p for p in command.params if p.param_type_name == "option"]
    offered = {path: sorted(flag for option in options for flag in (*option.opts, *option.secondary_opts))}
    for name, inner in getattr(command, "commands", {}).items():
        offered |= options_of_commands(inner, f"{path} {name}")
    return offered


def key_paths(value, path=""):
    """Every key of a JSON value, written like runs[].file."""
    if isinstance(value, list):
        return {inner for item in value for inner in key_paths(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    here = {f"{path}.{key}".lstrip("."): item for key, item in value.items()}
    return set(here).union(*(key_paths(item, key) for key, item in here.items()))


def attribute_paths(value, path, within=()):
    """The attributes of a result that its JSON also has, and its two methods."""
    if isinstance(value, tuple | list):
        return {inner for item in value for inner in attribute_paths(item, f"{path}[]", within)}
    if not is_dataclass(value) or id(value) in within:  # a run is among its own `runs`
        return set()
    shown = value.to_dict() if hasattr(value, "to_dict") else labkit.results.plain(value)
    names = [name for name in (*shown, "to_dict", "to_frame") if hasattr(value, name)]
    here = {f"{path}.{name}": getattr(value, name) for name in names}
    return set(here).union(*(attribute_paths(item, key, (*within, id(value))) for key, item in here.items()))


def run(command):
    """The exit code and JSON of a command, and the attributes of the result behind it."""
    attributes = set()

    def watched(name, function):
        def call(*arguments, **keywords):
            result = function(*arguments, **keywords)
            attributes.update(attribute_paths(result, name))
            return result

        return call

    functions = [name for name in labkit.__all__ if name.islower()]
    printed = io.StringIO()
    vars(labkit).update({name: watched(name, getattr(labkit, name)) for name in functions})
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
            main([*shlex.split(command), "--json"])
    except SystemExit as stop:
        code = stop.code
    finally:
        for name in functions:
            delattr(labkit, name)
    return code, json.loads(printed.getvalue() or "null"), attributes


def outcomes_of_commands(commands, folder):
    outcomes = {}
    with contextlib.chdir(shutil.copytree(SAMPLES, Path(folder) / "samples")):
        for command in commands:
            code, printed, attributes = run(command)
            outcomes[command] = {"exit": code, "keys": sorted(key_paths(printed)), "attributes": sorted(attributes)}
    return outcomes


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        surface = {
            "functions": arguments_of_functions(),
            "options": options_of_commands(),
            "outcomes": outcomes_of_commands(COMMANDS, scratch),
        }
    Path(sys.argv[1]).write_text(json.dumps(surface, indent=0, ensure_ascii=False) + "\n", "utf-8")

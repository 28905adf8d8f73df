"""The data files in schemas/. KIND.toml is the schema, and any KIND.LANGUAGE.toml adds its words to it."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

FOLDER = files("labkit.reading") / "schemas"


@cache
def schema_data(kind: str) -> dict[str, Any]:
    data = tomllib.loads((FOLDER / f"{kind}.toml").read_text("utf-8"))
    for file in sorted(FOLDER.iterdir(), key=str):
        if file.name.startswith(f"{kind}.") and file.name != f"{kind}.toml":
            _add(data, tomllib.loads(file.read_text("utf-8")))
    return data


def _add(data: dict[str, Any], more: dict[str, Any]) -> None:
    for name, value in more.items():
        if isinstance(value, dict):
            _add(data.setdefault(name, {}), value)
        else:
            data[name] = data.get(name, []) + value if isinstance(value, list) else value


def kinds() -> list[str]:
    names = (file.name.removesuffix(".toml") for file in FOLDER.iterdir() if file.name.endswith(".toml"))
    return sorted(name for name in names if "." not in name and name != "common")

"""The vocabulary of peak tables, in data/peak_tables.toml. It also keeps them from being read as recipes."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from labkit.files.headings import key


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads((files("labkit.chemistry") / "data" / "peak_tables.toml").read_text("utf-8"))


@cache
def telling_headings() -> frozenset[str]:
    """Those of retention times and areas that no other kind of table has."""
    headings = vocabulary()["headings"]
    of_peaks = {key(heading) for role in ("rt", "area", "area_percent") for heading in headings[role]}
    return frozenset(of_peaks - set(map(key, vocabulary()["weak"])))

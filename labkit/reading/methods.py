"""Users' method and scenario files."""

import os

from labkit.errors import InputError, suggest
from labkit.files.source import InputFile, PathLike, open_input
from labkit.files.toml import read_toml
from labkit.method import FORMAT_VERSION, MethodChoice, MethodFile, bundled


def read_method(choice: PathLike | InputFile | None, kind: str) -> MethodChoice:
    """The name of a bundled method of this kind, or else the contents of the user's file."""
    if isinstance(choice, InputFile):
        return MethodFile(choice.record, read_toml(choice, FORMAT_VERSION))
    if not choice:
        return None
    if str(choice).lower() in bundled(kind):
        return str(choice).lower()
    if not os.path.isfile(choice):  # noqa: PTH113 (Path.is_file raises on names that Windows forbids)
        hint = suggest(os.fspath(choice), bundled(kind))
        raise InputError(choice, f"is neither a file nor a bundled {kind} method. {hint}")
    return read_method(open_input(choice), kind)

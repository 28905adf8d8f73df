"""Outputs are written whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from labkit.errors import InputError
from labkit.files.source import PathLike
from labkit.provenance import FileRecord


def write_output(path: PathLike, content: bytes | str, inputs: Iterable[FileRecord] = ()) -> Path:
    target = Path(path)
    temporary = target.parent / f".labkit-{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and any(r.path and r.path.exists() and target.samefile(r.path) for r in inputs):
            raise InputError(target, "is one of the inputs and would be lost. Choose another name for the output.")
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as stream:
            stream.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    except OSError as problem:
        raise InputError(target, f"cannot be written ({problem.strerror}). Is it open in another program?") from None
    finally:
        with suppress(OSError):
            temporary.unlink()
    return target

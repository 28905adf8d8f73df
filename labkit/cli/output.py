"""Printing a result and choosing the exit code."""

import json
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from labkit.findings import count

if TYPE_CHECKING:
    from labkit.render.document import Block
    from labkit.results import Result


def show(blocks: Iterable["Block"]) -> None:
    from labkit.render.text import render_text

    # Wrapping is for people; a log or a pipe gets each message on one line.
    width = min(shutil.get_terminal_size().columns - 1, 120) if sys.stdout.isatty() else 10_000
    print(render_text(blocks, max(width, 40)))


def finish(result: "Result", blocks: Iterable["Block"], as_json: bool, strict: bool, *wrote: Path | None) -> NoReturn:
    from labkit.render.document import Answers, Findings

    if as_json:
        print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    else:
        blocks = list(blocks)
        # Under an answer, findings are gathered into one list, so none can be left out or shown twice.
        has_answer = any(isinstance(block, Answers) for block in blocks[:1])
        findings_shown = not has_answer and any(isinstance(block, Findings) for block in blocks)
        show(blocks if findings_shown else [*blocks, Findings(result.findings)])
    for path in filter(None, wrote):
        print(f"Wrote {path}", file=sys.stderr if as_json else sys.stdout)
    raise typer.Exit(1 if count(result.findings, "error") or (strict and count(result.findings, "warning")) else 0)

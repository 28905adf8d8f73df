"""Reading a set of use files, with progress."""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from threading import Lock

import numpy as np
import pyarrow

from labkit.errors import InputError
from labkit.files.long_table import Layout, LongTable, OtherTableError, read_long_table
from labkit.files.parts import PART_BYTES
from labkit.files.source import split_pick
from labkit.findings import Finding, listed, note, warning
from labkit.inventory.delivery import Delivery, UseFile
from labkit.parallel import runner, submitted

SYNTHETIC_INPUT = note("synthetic", "Some of the input is synthetic, so this is no real inventory.")
# DPR's yearly archive holds these beside the use files.
_COMPANIONS = re.compile(r"(chem|county|formula|site|prod|qualify|error|outlier|changes|debug|readme)", re.IGNORECASE)


def read_use_files(delivery: Delivery, layout: Layout, findings: list[Finding]) -> Iterator[LongTable]:
    files = delivery.files
    findings += delivery.findings
    # A page and a text file can hold the same records in different bytes.
    by_content = any(file.page for file in files)
    seen: dict[str, str] = {}
    others = []
    for file, reading in _ahead(files, partial(_read, layout=layout, advance=_progress(files))):
        try:
            table = reading.result()
        except OtherTableError:
            if len(files) == 1 or not _COMPANIONS.match(Path(file.name).name):
                raise
            others.append(Path(file.name).name)
            continue
        identity = _content_digest(table) if by_content else f"{table.record.sha256} {table.sheet.name}"
        if not len(table.lines):
            findings.append(warning("no-records", f"{file.name} has headings but no records."))
        elif identity in seen:
            findings.append(
                warning("duplicate-file", f"{file.name} is a copy of {seen[identity]}, and is counted once.")
            )
        else:
            seen[identity] = file.name
            findings += table.findings
            yield table
    pyarrow.default_memory_pool().release_unused()
    if others:
        findings.append(note("not-use-records", f"These hold no use records: {listed(others)}."))
    if not seen:
        named = [file.name for file in files] or [record.file for record in delivery.archives]
        raise InputError(listed(named, 3), "No use records were found.")


def _read(file: UseFile, layout: Layout, advance: Callable[[int], None]) -> LongTable:
    table = read_long_table(file.path, layout, advance, name=file.name)
    if file.page:
        return replace(table, record=replace(file.page, used=table.record.used))
    return table


def _content_digest(table: LongTable) -> str:
    digest = hashlib.sha256()
    for name in sorted(table.numbers):
        digest.update(np.nan_to_num(table.numbers[name]).tobytes())
    for name in sorted(table.codes):
        digest.update("\t".join(table.labels[name][code] for code in table.codes[name].tolist()).encode())
    return digest.hexdigest()


def _progress(files: Sequence[UseFile]) -> Callable[[int], None]:
    """A function that is told of each stretch of bytes read, on any thread."""
    total = sum(Path(split_pick(file.path)[0]).stat().st_size for file in files)
    done, shown = 0, 0
    progress, lock = runner.get().progress, Lock()

    def advance(size: int) -> None:
        nonlocal done, shown
        with lock:
            done += size
            while total > PART_BYTES and shown < min(100 * done // total, 100):
                shown += 1
                progress("Percent of use records read", shown, 100)

    return advance


def _ahead(
    files: Sequence[UseFile], read: Callable[[UseFile], LongTable]
) -> Iterator[tuple[UseFile, Future[LongTable]]]:
    """The next files are read on other threads while the caller works on this one."""
    with ThreadPoolExecutor(2) as pool:
        yield from zip(files, submitted(pool, read, files, 2), strict=True)


@lru_cache(maxsize=100_000)
def code_text(text: str) -> str:
    """A numeric code without the zeros, decimals and thousands separators that spreadsheets add or remove."""
    if re.fullmatch(r"[1-9]\d{0,2}([,. '\u2019]\d{3})+", text):
        return re.sub(r"\D", "", text)
    match = re.fullmatch(r"""[='"+]*0*(\d+)(?:[.,]0+)?"?""", text[:60])
    return match[1] if match else text

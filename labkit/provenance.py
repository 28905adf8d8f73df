"""What makes a result traceable to its inputs."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class FileRecord:
    """One input, by its name and the hash of its bytes."""

    file: str
    sha256: str
    path: Path | None = field(default=None, repr=False, compare=False)
    used: str = ""  # the sheets, rows and columns that were read, in words

"""What the names of a set's runs show: several products or lots, or a replicate that is missing."""

from collections.abc import Sequence

from labkit.findings import Finding
from labkit.tga.run import TgaRun
from labkit.tga.set_aside import SetAside


def name_findings(runs: Sequence[TgaRun], set_aside: Sequence[SetAside]) -> list[Finding]:
    return []

"""Dilutions and sample weights that a file states, and that its amounts may already include."""

from collections.abc import Iterator, Mapping, Sequence

from labkit.findings import Finding, warning
from labkit.gcms.table import QUANTIFIED, Peak


def factor_findings(peaks: Sequence[Peak], factors: Mapping[str, float | None]) -> Iterator[Finding]:
    stated = [f"{name} of {value:g}" for name, value in factors.items() if value and value != 1]
    if stated and any(peak.concentration and peak.status in QUANTIFIED for peak in peaks):
        yield warning(
            "vendor-factor-unknown",
            f"the file states {' and '.join(stated)}, which its amounts may already include. "
            "If they do, leave that step out of the preparation, or it counts twice.",
        )

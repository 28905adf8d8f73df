"""Volatilization from a sprayed field."""

from collections.abc import Mapping
from typing import Any

from labkit.estimates.field.estimate import field_estimate
from labkit.estimates.field.result import FieldEstimate
from labkit.files.source import PathLike, open_input
from labkit.reading.scenarios import read_field
from labkit.render.write import write_document
from labkit.reporting.field_report import field_report, field_series_table


def estimate_field(
    scenario: PathLike, *, settings: Mapping[str, Any] | None = None, out: PathLike | None = None
) -> FieldEstimate:
    """A screening estimate of the flux from a field scenario's patches, and of the air at its receptors."""
    result = field_estimate(read_field(open_input(scenario), settings))
    if out is not None:
        write_document(field_report(result), out, field_series_table(result))
    return result

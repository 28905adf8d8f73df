"""What the first line of any result from a recipe admits."""

from collections.abc import Sequence

from labkit.findings import listed


def left_out_doubts(names_without_amount: Sequence[str]) -> list[str]:
    """One phrase for an answer's detail, or none."""
    return [f"leaves out what has no amount ({listed(names_without_amount, 3)})"] if names_without_amount else []

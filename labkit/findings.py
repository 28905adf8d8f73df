"""What a reviewer should know about a result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from labkit.remedy import Remedy, Wording, advised, unadvised

Severity = Literal["error", "warning", "note"]
NEXT_STEP = "next-step"  # the code of a note that says what would make a result more certain
_ORDER = {"error": 0, "warning": 1, "note": 2}


@dataclass(frozen=True)
class Finding:
    """What was seen, what was expected and what to do. An error means that there is no valid result."""

    code: str
    severity: Severity
    message: str
    remedy: Remedy | None = field(default=None, repr=False)  # `message` ends by naming it as it is typed

    @property
    def statement(self) -> str:
        """The message without its remedy."""
        return unadvised(self.message, self.remedy)

    def worded(self, wording: Wording) -> str:
        return advised(self.statement, self.remedy, wording)


def error(code: str, message: str, remedy: Remedy | None = None) -> Finding:
    return Finding(code, "error", advised(message, remedy), remedy)


def warning(code: str, message: str, remedy: Remedy | None = None) -> Finding:
    return Finding(code, "warning", advised(message, remedy), remedy)


def note(code: str, message: str, remedy: Remedy | None = None) -> Finding:
    return Finding(code, "note", advised(message, remedy), remedy)


def gather(*groups: Iterable[Finding]) -> tuple[Finding, ...]:
    """Findings without repeats, the most severe first."""
    unique = dict.fromkeys(finding for group in groups for finding in group)
    return tuple(sorted(unique, key=lambda finding: _ORDER[finding.severity]))


def count(findings: Iterable[Finding], severity: Severity) -> int:
    return sum(finding.severity == severity for finding in findings)


def about(subject: str, findings: Iterable[Finding]) -> list[Finding]:
    """The same findings, each saying what it is about."""
    return [replace(f, message=f"{subject}: {f.message}") for f in findings]


def listed(names: Sequence[str], limit: int = 8) -> str:
    """Names for a message. Semicolons separate them because chemical names hold commas."""
    more = f" and {len(names) - limit} more" if len(names) > limit else ""
    return "; ".join(names[:limit]) + more


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

"""What a table's rows say of a column, where its heading says too little."""

import re
from dataclasses import replace

from labkit.chemistry.lookup import identify
from labkit.errors import quoted
from labkit.findings import Finding, warning
from labkit.gcms.table import kind_of
from labkit.reading.peaks.blocks import Block
from labkit.reading.peaks.entries import bare_role, has_compounds_across
from labkit.reading.peaks.layout import NUMBERS, Group
from labkit.remedy import Remedy

_INJECTION = re.compile(r"\d|\b[A-Z]\b|sample|inj|rep|run|blank|lot|std", re.IGNORECASE)
_MOST_OTHER_COLUMNS = 4
_NAMES_LOOKED_UP = 20


def is_about_compounds(block: Block) -> bool:
    """Whether a table shows that it is a chromatographer's, and not any list of names and numbers."""
    roles = block.groups[0].roles
    numbers = [roles[role] for role in NUMBERS if role in roles]
    if block.has("chromatographic", "rt") or any(heading.unit for heading in numbers):
        return True
    if block.has("value") and not bare_role(block, block.groups[0]):
        return _is_a_matrix(block)
    if block.has("value", "cas") or not all(heading.is_weak for heading in numbers):
        return True
    return block.has("compound") and _names_compounds(block)


def _is_a_matrix(block: Block) -> bool:
    """Compounds one way, injections the other, and little else."""
    unknown = sum(bool(heading.title) and not heading.roles for heading in block.headings) - len(block.groups)
    if has_compounds_across(block):
        return _has_compounds(block)
    if unknown > _MOST_OTHER_COLUMNS or not block.has("compound", "cas"):
        return False
    says_compound = block.has("compound") and not block.groups[0].roles["compound"].is_weak
    injections = all(_INJECTION.search(group.owner) for group in block.groups)
    return says_compound or (injections and (block.has("cas") or _names_compounds(block)))


def _names_compounds(block: Block) -> bool:
    heading = block.groups[0].roles["compound"]
    return not heading.is_weak or _has_a_compound([row[heading.column] for row in block.rows])


def with_names_guessed(block: Block, findings: list[Finding]) -> Block:
    """Under a heading that is not known, a column of words that differ from row to row is taken for the names."""
    roles = block.groups[0].roles
    if "compound" in roles and roles["compound"].is_weak and _names_are_injections(block):
        return replace(block, groups=list(map(_names_as_samples, block.groups)))
    if block.has("compound", "cas") or has_compounds_across(block) or block.preamble.compound or block.preamble.name:
        return block
    for heading in (heading for heading in block.headings if not heading.roles):
        words = [cell for row in block.rows[:200] if (cell := row[heading.column])]
        texts = {word for word in words if re.search(r"[^\W\d_]{4}|[^\x00-\u2e7f]", word)}
        known = any(identify(word).name for word in sorted(texts)[:10])
        if not known and (2 * len(texts) <= len(words) or len(texts) < 2):
            continue
        role = "sample" if not known and any(kind_of(word) != "sample" for word in texts) else "compound"
        if not block.has(role):
            label = quoted(heading.column.label) if heading.column.label else f"column {heading.index + 1}"
            message = f"no heading is known for the {role}s' names, so they were taken from {label}."
            findings.append(
                warning("column-guessed", message, Remedy(f"gcms.columns.{role}", lead="If that is wrong,"))
            )
            return replace(block, groups=[replace(g, roles={**g.roles, role: heading}) for g in block.groups])
    return block


def _names_are_injections(block: Block) -> bool:
    """'Name' heads the injections under the name of one compound, or beside a column for each."""
    if block.preamble.compound:
        return True
    column = block.groups[0].roles["compound"].column
    return block.has("value") and not _has_a_compound([row[column] for row in block.rows]) and _has_compounds(block)


def _has_compounds(block: Block) -> bool:
    return _has_a_compound([group.owner for group in block.groups if len(group.owner) > 3])


def _has_a_compound(names: list[str]) -> bool:
    return any(identify(name).name for name in names[:_NAMES_LOOKED_UP])


def _names_as_samples(group: Group) -> Group:
    others = {role: heading for role, heading in group.roles.items() if role != "compound"}
    return replace(group, roles={**others, "sample": group.roles["compound"]})

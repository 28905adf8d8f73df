"""Whether headings say enough to be a peak table's. One everyday word, such as 'Time', beside another does not."""

from collections.abc import Sequence

from labkit.reading.peaks import vocabulary
from labkit.reading.peaks.headings import Heading
from labkit.reading.peaks.layout import LABELS, NUMBERS, Group


def is_peak_table(groups: Sequence[Group], headings: Sequence[Heading]) -> bool:
    if not groups:
        return False
    roles = groups[0].roles
    numbers = [roles[role] for role in NUMBERS if role in roles]
    is_labelled = any(role in roles for role in LABELS)
    has_retention = "rt" in roles and (not roles["rt"].is_weak or "chromatographic" in roles)
    is_thermal = any(heading.first_word in vocabulary.words("thermal") for heading in headings)
    if is_thermal and not any(role in roles and not roles[role].is_weak for role in ("area", "compound")):
        return False
    if not numbers:  # it may be the hits of a library search
        return "compound" in roles and (has_retention or "number" in roles)
    if "value" not in roles and not all(heading.is_weak for heading in numbers):
        areas_in_time = "rt" in roles and "concentration" not in roles
        return is_labelled or has_retention or areas_in_time or len(numbers) > 1
    # To a TGA, 'Tr' is the reference temperature.
    if has_retention and roles["rt"].column.name != "tr":
        return is_labelled or len(headings) > 2
    if "value" not in roles and "compound" in roles and not roles["compound"].is_weak:
        return True
    is_foreign = "rt" in roles or any(heading.column.name in vocabulary.words("foreign") for heading in headings)
    return not is_foreign and (is_labelled or len(numbers) > 1)

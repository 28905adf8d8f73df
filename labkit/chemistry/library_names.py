"""Names as mass-spectral libraries spell them, and the CAS numbers of single enantiomers.

Mirror images react and evaporate alike, so (1R)- and (+)- are dropped. E, Z, cis and trans are kept.
"""

import re
from functools import cache

from labkit.chemistry.names import spelling_key
from labkit.chemistry.tables import SEPARATOR, Substance, registry, rows

_CENTRE = r"\d*[a-z]?'?(?:rs|sr|r|s)\*?"
_ROTATION = r"\.?(?:[-+−±]|\+/?-|-/?\+)\.?"
_RING_FACES = r"\((?:\d+[a-z]?\.?(?:alpha|beta)\.?,? ?)+\)"
_HANDEDNESS = re.compile(
    rf"(?:^|(?<=[-, ]))(?:[(\[](?:{_ROTATION}|{_CENTRE}(?:, ?{_CENTRE})*(?:-{_RING_FACES})?)[)\]]|{_RING_FACES})(?:-|$)"
    r"|^(?:dl|d,l|d|l|rac|rel)-(?=\.?[a-z]{4}|\()|, (?:dl|d|l|rel)-$"
)
_WITH_GEOMETRY = re.compile(rf"\((?:{_CENTRE}[,-])*(\d*[ez]|cis|trans)(?:,{_CENTRE})*\)")


def without_handedness(name: str) -> str:
    """'(1S)-(-)-beta-Pinene' as 'beta-pinene', and '(1R,4E,9S)-' as '(4e)-'."""
    plain = _WITH_GEOMETRY.sub(r"(\1)", name.lower())
    plain = re.sub(r"\((cis|trans)\)", r"\1", plain)
    return _HANDEDNESS.sub("", plain).strip(", ")


@cache
def _usual_names() -> dict[str, str]:
    """By the spelling key of an index name that no rule turns into the usual name."""
    listed = rows("library_names.csv")
    return {spelling_key(name): row["name"] for row in listed for name in row["spellings"].split(SEPARATOR)}


@cache
def _enantiomers() -> dict[str, str]:
    return {row["enantiomer"]: row["cas"] for row in rows("enantiomers.csv")}


def by_library_name(name: str) -> Substance | None:
    plain = without_handedness(name)
    return registry().named(_usual_names().get(spelling_key(plain), plain))


def by_number(cas: str) -> Substance | None:
    """The substance that has this CAS number, or of which it is one enantiomer."""
    return registry().by_cas.get(cas) or registry().by_cas.get(_enantiomers().get(cas, ""))

"""Names that say nothing of what the matter is: 'Other ingredients', 'Inerts', 'Proprietary blend'."""

import re
import unicodedata
from functools import lru_cache

from labkit.chemistry.lookup import identify

# A name is undisclosed if it has a vague word, and no words but these and the general ones.
SECRET = re.compile(
    r"trade ?secret|propriet|confiden[tc]i[ae]l|\bcbi\b|withheld|(?:not |un|non-?)disclosed"
    r"|\bsecreto?\b|geheim|vertraulich|保密"
)
_VAGUE = re.compile(
    r"others?|otr[oa]s|outr[oa]s|autres?|altri|andere|sonstige|weitere|inert(?:s|es?|i)?|inactives?|misc(?:ellaneous)?"
    r"|(?:co)?ad[jy]uvant(?:s|es?|i)?|(?:co)?formulant(?:s|es?|i)?|ad+itiv(?:es?|os?|i)|additifs?|excipient(?:s|es)?"
    r"|auxiliar(?:y|ies|es)|(?:formulierungs)?(?:hilfs|bei|zusatz)stoffe?|impurit(?:y|ies)|impurezas|impuretes|related"
    r"|balance|remainder|remaining|rest|unknowns?|unspecified|unlisted|unnamed|nonhazardous|minors?|aids"
    r"|proprietary|secreto?|confiden[tc]i[ae]l|cbi|(?:un|non)disclosed|withheld"
)
_GENERAL = re.compile(
    r"ingredient(?:s|es?|i)?|component(?:s|es?|i)?|composants?|compounds?|compuestos|substances?|materials?|matter"
    r"|bestandteile|inhaltsstoffe|constituents?|chemicals?|products?|reaction|formula(?:tion|ting)?|technical"
    r"|blends?|mix(?:tures?)?|packages?|systems?|agents?|carriers?|fillers?|diluents?|solvents?|surfactants?"
    r"|emulsifiers?|dispersants?|water|agua|trade|business|information|total|all|various|hazardous|non|co|bal"
    r"|and|or|of|the|to|plus|with|y|e|et|und|de|s|no|[a-z]|\d+"
)
_PHRASES = re.compile(
    r"not (?:listed|hazardous|classified|disclosed)|below report|non.?hazardous (?:ingr|comp)"
    r"|其[他它]成[分份]|惰性成分|その他"
)
_ELABORATION = re.compile(r"\(.*?\)|\[.*?\]|\b(?:incl(?:uding|udes|\.)|contain(?:s|ing)|such as|determined).*|:.*")


@lru_cache(maxsize=20_000)
def is_undisclosed(name: str, cas: str) -> bool:
    """A CAS number that the tables know discloses a row, whatever it is called."""
    if cas and identify("", cas).name:
        return False
    plain = _plain(name)
    words = re.findall(r"\w+", _ELABORATION.sub(" ", plain).replace("non-haz", "nonhaz"))
    vague = [word for word in words if _VAGUE.fullmatch(word)]
    if vague and all(word in vague or _GENERAL.fullmatch(word) for word in words):
        return True
    withheld = SECRET.search(plain) or SECRET.search(cas.lower()) or _PHRASES.search(plain)
    return bool(withheld) and not identify(name, cas).name


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name[:200]).lower()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))

"""Text without what only its typing adds, so that two spellings of one word compare equal."""

import re
import unicodedata
from functools import lru_cache

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u2060\ufeff\ufffe\uffff]")


def clean(cell: str) -> str:
    """A cell without padding, invisible characters or line breaks."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    """Only the letters and digits, in lower case and without accents: 'Ret. Time' is 'rettime'."""
    plain = unicodedata.normalize("NFKD", text).lower().replace("%", "percent").replace("#", "no")
    return "".join(character for character in plain if character.isalnum())

"""What a heading says: which signal, in which unit, and of which run."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from labkit import units
from labkit.files.headings import Column, key, plain_heading

Role = Literal["time", "temperature", "mass"]
ROLES: tuple[Role, ...] = ("time", "temperature", "mass")
MASS_UNITS = ("mg", "ug", "g")
UNITS: dict[Role, tuple[str, ...]] = {
    "time": tuple(units.MINUTES),
    "temperature": ("c", "k", "f"),
    "mass": (*MASS_UNITS, "%"),
}

# Names are as headings.key() spells them, in order of preference.
FURNACE = (
    "(furnace|oven|setpoint)(temp(erature)?)?|(program(med)?|reference|set)temp(erature)?|tr|tfurnace"
    "|(炉|爐|炉内|程序|[设設]定|参比)[温溫]度?"
)
LOSS = "loss|verlust|失重|[损損]失|[减減][少量]"
CHANGE = (
    "(mass|weight|wt)(loss|change)(subtr.*)?|(loss|change)(in|of)(mass|weight)|(delta|δ)(m|w|mass|weight)"
    "|(massen?|gewichts)(verlust|anderung)|[热熱]?失重[率量]?|[质質重]量([损損]失|[变変變]化|[减減]少)[率量]?|減量率?"
)
_SAMPLE = "(样品|樣品|试样|試樣|試料)"
_NAMES: dict[Role, tuple[str, ...]] = {
    "time": (
        "time|zeit|temps|tiempo|tempo|时间|時間",
        "(elapsed|run|total)time|timeelapsed|elapsed|経過時間|測定時間",
        "t",
        "steptime",
        "timestamp|date(and)?time|timeofday|clock(time)?|時刻",
    ),
    "temperature": (
        f"sampletemp(erature)?|tsample|ts|probentemp(eratur)?|{_SAMPLE}[温溫]度",
        "temp(erature?|eratura)?|[温溫]度",
        "t",
        FURNACE,
    ),
    "mass": (
        "(mass|masse|tg)subtr.*",
        "(sample|remaining|residual|relative|normali[sz]ed)?(weight|mass)(remaining|fraction|percent(age)?)?|tga?|wt"
        f"|masse|gewicht|masa|massa|peso|poids|({_SAMPLE}|剩余|残余)?[质質重]量(百分[比数]|分数|保留率)?|[热熱]重",
        "m|w",
        CHANGE,
    ),
}
_CLOCK_UNIT = re.compile(r"(?:h+|m+|min):[hms:.0]+|hms")
_NEUTRAL = re.compile(r"\b(tga?|measured|signal|value|data|sample|of|in)\b", re.IGNORECASE)
_RUN_WORD = "(run|rep(licate|eat)?|sample|trial|test|exp|no|nr|versuch|probe|样品|试样|試料|平行样?|第)"
_COUNTED = rf"{_RUN_WORD}*(\d{{1,3}}|[a-z]|i{{2,3}}|iv)(st|nd|rd|th|次|回目|号)?{_RUN_WORD}?"
# A heading with one of these words is something derived from a signal, or one value for a whole run.
_NOT_A_CURVE = (
    r"(?i)(?<![a-z])(mean|average|avg|median|r?sd|std|stdev|dev|deviation|err|error|uncertainty|deriv\w*|rate|flow|diff\w*"
    r"|delta|loss|lost|change|gain|initial|final|start\w*|end|onset|peak|max\w*|minimum|pan|crucible|tare|reference"
    r"|smooth\w*|fit\w*|model\w*|predicted|calc\w*|molar|molecular|retention|percent|target|total|d[mwt]|dtg|conversion"
    r"|ambient|room|water|limit)(?![a-z])|平均|偏差|速率|初始|初期|[/÷]"
)
_UNCORRECTED = re.compile(r"(?i)\b(raw|gross|brutto|uncorr(ected)?|original)\b")
_CORRECTED = re.compile(r"(?i)\b((blank|baseline|buoyancy|drift)[ -])?(corr(ected)?|subtracted|net|netto)\b")
_OTHER_SIGNAL = (
    r"(?i)heat ?flow|ds[ct]|dta|dtg|deriv|\bd[mw]|rate|purge|flow|gas|segment|step|index|sensit|diff|baseline"
    r"|\bhf\b|vacuum|[热熱]流|微分|/(min|s)\b"
)
# Each line of a file is tried as headings, so rows of numbers and long text are turned away at once.
_SIGNAL_WORD = re.compile(r"[^\d\s.,:;+-]")
_LONGEST_HEADING = 200
_DECIMAL_CELL = re.compile(r"[,;\t]-?\d+\.\d+(?=[,;\t])")
_MANY_DECIMALS = 4
_WORDS = re.compile(r"\d+|[a-zA-ZÀ-ÿΔ]+|[^\W\d_]")
_UNIT_PLACES = re.compile(r"[(\[]([^()\[\]]*)[)\]]|(%)|(?:[\s/_,]|(?=[°℃℉]))([^\s/_,.()\[\]\d]+)(?![^\s/_,.])")


@dataclass(frozen=True)
class Heading:
    role: Role
    column: Column  # its name is the signal's own word, without the run's
    rank: int  # lower is preferred
    tag: str = ""  # the run that it belongs to, as in 'Mass 2 (mg)'
    loose: bool = False  # the tag is free text, which need not be a run's name


def is_other_signal(column: Column) -> bool:
    """What thermal analysers record besides, and an EP does not need."""
    return re.search(_OTHER_SIGNAL, column.label) is not None


def is_counted(tag: str) -> bool:
    """Such as '2', 'B' or 'Run 3'."""
    return re.fullmatch(_COUNTED, key(tag)) is not None


def corrected_run(tag: str) -> str | None:
    """'2' for a mass tagged 'Net 2' or 'Corrected 2'. None if the tag speaks of no correction."""
    return key(_CORRECTED.sub("", tag)) if _CORRECTED.search(tag) else None


def uncorrected_run(tag: str) -> str:
    """'2' for 'Gross 2', 'Raw 2' or '2'."""
    return key(_UNCORRECTED.sub("", tag))


def is_clock_unit(unit: str) -> bool:
    return _CLOCK_UNIT.fullmatch(unit) is not None


@lru_cache(maxsize=4096)
def heading_of(column: Column) -> Heading | None:
    if not _SIGNAL_WORD.search(column.label) or len(column.label) > _LONGEST_HEADING:
        return None
    if key(column.label) in ("mm0", "ww0", "mmo") and "/" in column.label:
        return Heading("mass", replace(column, name="massfraction", unit=""), 2)
    if column.unit in ("-", "g/g", "mg/mg") or is_clock_unit(column.unit):
        column = replace(column, unit="")
    for role in ROLES:
        if column.unit in (*UNITS[role], "") and (rank := _rank(role, column.name, column.unit)) is not None:
            return Heading(role, column, rank)
    tagged = (_tagged(role, column) for role in ROLES)
    return next(filter(None, tagged), None) or _named_by_unit(column)


def is_row_of_data(line: str) -> bool:
    """Trying each cell of each row of some other long table as a heading would take many seconds."""
    return len(_DECIMAL_CELL.findall(line)) >= _MANY_DECIMALS


def _rank(role: Role, name: str, unit: str) -> int | None:
    """A single letter names a signal only together with its unit."""
    if len(name) < 2 and not unit:
        return None
    return next((rank for rank, pattern in enumerate(_NAMES[role]) if re.fullmatch(pattern, name)), None)


def _without_unit(role: Role, label: str) -> tuple[str, str]:
    """The heading less the last of this signal's units in it, and that unit."""
    text = plain_heading(label)
    places = [match for match in _UNIT_PLACES.finditer(text) if _unit_at(match) in UNITS[role]]
    if not places:
        return text, ""
    place = max(reversed(places), key=lambda match: match[1] is not None)
    return f"{text[: place.start()]} {text[place.end() :]}", _unit_at(place)


def _unit_at(match: re.Match[str]) -> str:
    return units.canonical(match[1] or match[2] or match[3] or "")


def _tagged(role: Role, column: Column) -> Heading | None:
    """'Mass 2 (mg)', 'Run A temperature (°C)' or 'Time (min).1': the longest stretch of words that names the signal."""
    text, unit = _without_unit(role, column.label)
    if not unit and column.unit.isalpha() and key(column.label) != "datetime":
        return None  # in 'Time (d)', the d is a unit and no run
    text = unicodedata.normalize("NFC", text)
    words = list(_WORDS.finditer(text))[:12]
    stretches = [(first.start(), last.end()) for at, first in enumerate(words) for last in words[at : at + 6]]
    for start, end in sorted(stretches, key=lambda stretch: stretch[0] - stretch[1]):
        name = key(text[start:end])
        rank = _rank(role, name, unit)
        if rank is None:
            continue
        tag = _tidy(f"{text[:start]} {text[end:]}")
        loose = bool(tag) and not is_counted(tag)
        if loose and (not unit or len(name) < 2 or re.search(_NOT_A_CURVE, tag)):
            return None
        return Heading(role, replace(column, name=name, unit=unit), rank, tag, loose)
    return None


def _named_by_unit(column: Column) -> Heading | None:
    """'Run 2 (mg)' can only be a mass. 'min' and '°C' say enough by themselves."""
    for role in ROLES:
        text, unit = _without_unit(role, f" {column.label}")
        tag = _tidy(text)
        if not unit or re.search(_NOT_A_CURVE, tag) or is_other_signal(column):
            continue
        counted = is_counted(tag)
        if role == "mass" and (counted or unit != "%"):
            return Heading(
                role, replace(column, name="mass", unit=unit), len(_NAMES[role]), tag, bool(tag) and not counted
            )
        if role != "mass" and not tag and len(column.label) > 1:
            return Heading(role, replace(column, name=role, unit=unit), len(_NAMES[role]))
    return None


def _tidy(tag: str) -> str:
    text = " ".join(re.sub(r"[()\[\]_]", " ", tag).split()).strip(" -–:;,./#")
    return text if _NEUTRAL.sub("", text).strip() else ""

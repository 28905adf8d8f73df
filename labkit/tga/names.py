"""A product's name from the names of its runs. No result ever enters here.

A last number may count replicates (SC-12_1) or belong to the name (SC-12), so each name is read beside the others.
In doubt, runs stay apart: that shows as too few replicates, whereas a wrong merger could give a plausible EP.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

_APART = r"(?<![^\W_])(?:{})(?![^\W_])"  # not within a word or a number
_ASIDES = re.compile(
    _APART.format(
        r"(?:55|115) ?(?:[°º]|deg ?)?[c℃]|11 ?h|re-?run|repeat|redo|retest"
        r"|20\d\d[-_.]?(?:0[1-9]|1[0-2])[-_.]?[0-3]\d(?:[-_ t][0-2]\d[-.]?[0-5]\d(?:[-.]?[0-5]\d)?)?"
    ),
    re.IGNORECASE,
)
_EDGES = " _-.,;:#"
_MARKED_REPLICATE = re.compile(
    r"(?:(?<![^\W\d_])(?:replicate|repl?|run|trial)[ _.#-]*(?:\d{1,3}|(?<=[ _-])[a-f])|[ _-]+r\d|\(\d{1,2}\))$",
    re.IGNORECASE,
)
_LAST_NUMBER = re.compile(r"(.*[^ _#-])([ _#-]+)(\d{1,3})")
_LAST_LETTER = re.compile(r"(.*\d)[ _-]*([a-fA-F])|(.*[^_-])[_-]([a-f])")
_POSITION = re.compile(r"(?:pos(?:ition)?|pan)?[ _]?(\d{1,3})[ _-]+(?=[^\W\d_])", re.IGNORECASE)
_SAYS_NOTHING = re.compile(
    r"(?:sample|probe|unknown|untitled|default|test|none|na|tga)?"
    r"|(?:run|rep|replicate|trial|sheet|tabelle|mass|weight|data|tga)?(?: ?(?:0*\d{1,2}|[a-f]))?"
)
_MOST_REPLICATES = 9


class RunName(NamedTuple):
    text: str
    is_rerun: bool = False  # at the fallback method's temperature, where the replicates are counted anew


def name_key(name: str) -> str:
    """The same for 'SC-12', 'sc 12' and 'SC12'."""
    return " ".join(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+|[+%]", name.casefold()))


def says_nothing(name: str) -> bool:
    """For names such as 'Sample', 'Run 2' and 'Sheet1'. A single letter may well be a product."""
    key = name_key(without_asides(name))
    return not (len(key) == 1 and key.isalpha()) and _SAYS_NOTHING.fullmatch(key) is not None


def without_asides(name: str) -> str:
    """Less its date, temperature and words such as 'rerun'."""
    bare = re.sub(r"\( *\)|\[ *\]", "", _ASIDES.sub("", name[:200]))
    return re.sub(r"([ _-])[ _-]+", r"\1", bare).strip(_EDGES)


def without_positions(names: Sequence[str]) -> list[str]:
    """An autosampler may put each run's own place first: 01_SC-12, 02_SC-12."""
    places = [match for name in names if (match := _POSITION.match(name))]
    if len(places) < max(2, 0.8 * len(names)) or len({int(match[1]) for match in places}) < len(places):
        return list(names)
    if max(int(match[1]) for match in places) - min(int(match[1]) for match in places) > 2 * len(places):
        return list(names)
    return [name[match.end() :] if (match := _POSITION.match(name)) else name for name in names]


class _Counted(NamedTuple):
    stem: str
    plausible: bool  # as the count of a replicate
    after_underscore: bool = False


def _counted(name: str) -> _Counted | None:
    if match := _LAST_NUMBER.fullmatch(name):
        stem, separator, number = match.groups()
        running_number = "_" in separator and "-" in stem and stem[-1].isdigit()  # as in SC-12_014
        return _Counted(stem, int(number) <= _MOST_REPLICATES or running_number, "_" in separator)
    if match := _LAST_LETTER.fullmatch(name):
        return _Counted(match[1] or match[3], True)
    return None


def product_names(runs: Sequence[RunName]) -> list[str]:
    """The product of each run, spelt as it first appears."""
    names = without_positions([without_asides(run.text) or run.text for run in runs])
    keys = [name_key(name) for name in names]
    marked = {n: stem for n, name in enumerate(names) if (stem := _before_marked_replicate(name))}
    counted = {n: found for n, name in enumerate(names) if n not in marked and (found := _counted(name))}

    # A name to which other runs add a count is a product's whole name.
    whole = {name_key(stem) for stem in marked.values()}
    whole |= {name_key(found.stem) for found in counted.values() if found.plausible}
    siblings = defaultdict(list)
    for position, found in counted.items():
        siblings[name_key(found.stem)].append(position)
    stems = dict(marked)
    for positions in siblings.values():
        times = Counter((keys[n], runs[n].is_rerun) for n in positions).values()
        if _count_replicates([counted[n] for n in positions], times) and not whole & {keys[n] for n in positions}:
            stems |= {n: counted[n].stem for n in positions}

    products = _with_reruns_joined([stems.get(position, name) for position, name in enumerate(names)], runs)
    spelling: dict[str, str] = {}
    return [spelling.setdefault(name_key(name), name) for name in products]


def _before_marked_replicate(name: str) -> str:
    match = _MARKED_REPLICATE.search(name)
    return name[: match.start()].strip(_EDGES) if match else ""


def _count_replicates(siblings: Sequence[_Counted], times: Collection[int]) -> bool:
    """`times` says how often each count occurs. A number that several runs share belongs to a product's name."""
    if not all(sibling.plausible for sibling in siblings):
        return False
    one_was_repeated = max(times) == 2 and min(times) == 1 and all(sibling.after_underscore for sibling in siblings)
    return max(times) == 1 or one_was_repeated


def _with_reruns_joined(products: Sequence[str], runs: Sequence[RunName]) -> Iterator[str]:
    """A rerun may carry its temperature without a unit: EC-7_55."""
    first_attempts = {name_key(name) for name, run in zip(products, runs, strict=True) if not run.is_rerun}
    for name, run in zip(products, runs, strict=True):
        bare = re.sub(r"[ _-]+55$", "", name)
        joins = run.is_rerun and name_key(name) not in first_attempts and name_key(bare) in first_attempts
        yield bare if joins else name

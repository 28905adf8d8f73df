"""Finding a composition table by its headings: a name or CAS number, and an amount."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from labkit.chemistry.amounts import FRACTION, PERCENT, Unit, read_amount, unit_in
from labkit.chemistry.lookup import identify
from labkit.files.headings import Column, find, key
from labkit.files.sheet import is_blank, split
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, find_tables
from labkit.reading.recipes.own_columns import own_columns
from labkit.reading.recipes.peak_words import telling_headings

NAME_HEADINGS = (
    "compound", "compoundname", "component", "componentname", "chemical", "chemicalname", "ingredient",
    "ingredientname", "substance", "substancename", "analyte", "analytename", "name", "solvent", "species",
)  # fmt: skip
CAS_HEADINGS = ("cas", "casno", "casnumber", "casrn", "casnr", "casregistrynumber")
_SHEET_NAME_HEADINGS = (
    "components", "ingredients", "substances", "chemicals", "chemicalidentity", "commonname", "constituent",
    "hazardouscomponent", "hazardouscomponents", "hazardousingredient", "hazardousingredients",
    "productingredientname", "material", "rawmaterial", "tradename", "nombre", "nombrequimico", "componente",
    "nom", "nomchimique", "composant", "bezeichnung", "chemischebezeichnung", "stoff", "inhaltsstoff",
    "substanz", "komponente",
)  # fmt: skip
# Longer headings, such as 'Components in Formulation' and 'CAS-No. EC-No.'. They count only beside an amount.
_NAME_IN_WORDS = re.compile(
    r"(?:(?:name|list|description|identity)of(?:the)?|active|inert|other|hazardous|dangerous|raw|chemical|common|and|or)*"
    r"(?:component|ingredient|substance|compound|constituent|material|chemical)s?"
    r"(?:name|description|identity|identification|chemical|common|and|or|in(?:the)?(?:formulation|product|mixture))*"
)
_CAS_IN_WORDS = re.compile(
    r"(?:(?:ec|einecs|index|reach|registration|reg)(?:no|nr|number)?)*cas(?:no|nr|rn|number|reg|id|ec|einecs|index).*"
    r"|(?:product|chemical|substance)?identifiers?|identificationnumbers?"
)
_SOLVENT_HEADINGS = ("partof", "containedin", "constituentof", "componentof")

_AMOUNT = (
    "(?:mass|weight|wt|w|gew|content|concentration|conc|amount|share|composition|proportion|quantity"
    "|concentracion|contenido|konzentration|gehalt|anteil|teneur)"
)
_ROUGH = "(?:approx(?:imate)?|average|typical|nominal|range)"
_BY_MASS = "(?:ww|mm|pp|(?:by)?(?:mass|weight|wt)|(?:of|in)(?:the)?product)"
_PER_VOLUME = (
    "(?:percent(?:[wmp]v|vv|(?:by)?vol(?:ume)?)|(?:[wmp]v|vv|vol(?:ume)?)(?:percent)?"
    "|gl|gperl(?:it(?:er|re))?|g100ml|lbs?gal(?:lon)?)"
)
_PERCENT = re.compile(
    rf"{_ROUGH}?{_AMOUNT}?{_ROUGH}?{_BY_MASS}?(?:in)?(?:percent(?:age)?|pct){_BY_MASS}{{0,2}}{_ROUGH}?"
)
_OTHER_UNIT = re.compile(rf"{_AMOUNT}?(?:in)?(?:gkg|g100g|{_PER_VOLUME})")
_FRACTION = re.compile(r"(mass|weight|wt)fraction")
_NO_UNIT = re.compile(rf"{_ROUGH}?{_AMOUNT}{_ROUGH}?")
_LOWER, _UPPER = re.compile(r"min(?:imum)?|low(?:er)?|from"), re.compile(r"max(?:imum)?|high(?:er)?|upper|^to|to$")

_SAYS_MASS = re.compile(r"mass|weight|wt|gew|ww|mm|[wm]v|gkg")
_OF_PEAKS = re.compile(
    r"ret(?:ention)?index|l?ri|ki|peak(?:no|number)?|(?:peak)?height(?:percent)?"
    r"|(?:peak|component|rel(?:ative)?|percent|corr(?:ected)?|norm(?:ali[sz]ed)?)*(?:area|abundance|flache|aire|峰?面积)"
    r"(?:percent|pct|sum)*|(?:norm|tic|fid|gc|peak)percent|percent(?:tic|fid|gc)|signal|intensity"
)
_WORDS_OF_PEAKS = re.compile(r"^(?:rt|fid|tic)\b|retention time", re.IGNORECASE)
_AREA_TITLE = re.compile(
    r"\b(?:peak|relative|gc|fid|tic)[ -]areas?\b|\barea[ -]*\(?(?:%|percent|norm)|% ?area", re.IGNORECASE
)


@dataclass(frozen=True)
class CompositionColumns:
    name: Column | None
    cas: Column | None
    amount: Column | None
    upper: Column | None  # where a range has a column for each end, and `amount` is the lower
    unit: Unit | None  # None where only the cells say
    unit_column: Column | None
    sd: Column | None
    role: Column | None
    solvent: Column | None  # what a row is part of
    own: dict[str, Column]

    @property
    def found(self) -> list[Column]:
        columns = (self.name, self.cas, self.amount, self.upper, self.unit_column, self.sd, self.role, self.solvent)
        return [*filter(None, columns), *self.own.values()]


def composition_columns(columns: Sequence[Column]) -> CompositionColumns:
    amount, unit = _amount_column(columns)
    upper = None
    if unit is None and (ends := _range_columns(columns)):
        amount, upper = ends
        unit = unit_in(amount.label) or PERCENT
    beside_amount = columns if amount else ()
    return CompositionColumns(
        name=find(columns, *NAME_HEADINGS, *_SHEET_NAME_HEADINGS) or _first(beside_amount, _NAME_IN_WORDS),
        cas=find(columns, *CAS_HEADINGS, "nocas", "numerocas") or _first(beside_amount, _CAS_IN_WORDS),
        amount=amount,
        upper=upper,
        unit=unit,
        unit_column=find(columns, "unit", "units"),
        sd=find(columns, "sd", "standarddeviation"),
        role=find(columns, "role"),
        solvent=find(columns, *_SOLVENT_HEADINGS),
        own=own_columns(columns),
    )


def _first(columns: Sequence[Column], spelling: re.Pattern[str]) -> Column | None:
    return next((heading for heading in columns if spelling.fullmatch(key(heading.label[:100]))), None)


def _amount_column(columns: Sequence[Column]) -> tuple[Column | None, Unit | None]:
    """An amount by mass is taken before one by volume."""
    for heading in columns:
        if _PERCENT.fullmatch(key(heading.label)):
            return heading, PERCENT
    for heading in columns:
        if heading.unit in ("", "%") and _PERCENT.fullmatch(heading.name):
            return heading, PERCENT
    for heading in columns:
        if heading.unit in ("", "%") and _FRACTION.fullmatch(heading.name):
            return heading, PERCENT if heading.unit else FRACTION
    for heading in columns:
        spelt = re.sub(r"_(?=[vl]$|kg$)", "/", heading.label.lower()).replace("_", " ")
        if _OTHER_UNIT.fullmatch(key(heading.label)) and (unit := unit_in(spelt)):
            return heading, unit
    return _first(columns, _NO_UNIT), None


def _range_columns(columns: Sequence[Column]) -> tuple[Column, Column] | None:
    def ending(word: re.Pattern[str]) -> Column | None:
        for heading in columns:
            rest, found = word.subn("", key(heading.label), count=1)
            if found and (not rest or _PERCENT.fullmatch(rest) or _OTHER_UNIT.fullmatch(rest)):
                return heading
        return None

    lower, upper = ending(_LOWER), ending(_UPPER)
    return (lower, upper) if lower and upper else None


def has_composition_headings(columns: Sequence[Column]) -> bool:
    found = composition_columns(columns)
    return bool(found.amount and (found.name or found.cas))


def peak_columns(columns: Sequence[Column]) -> list[Column]:
    return [heading for heading in columns if _is_of_peaks(heading)]


def _is_of_peaks(heading: Column) -> bool:
    if (heading.name, heading.unit) == ("time", "min") or _WORDS_OF_PEAKS.search(heading.label):
        return True
    spellings = (heading.name, key(heading.label))
    return any(spelling in telling_headings() or _OF_PEAKS.fullmatch(spelling) for spelling in spellings)


def is_peak_table(table: Table) -> bool:
    """A chromatogram's percentages are shares of the peak area, unless their heading says mass."""
    amount = composition_columns(table.columns).amount
    if amount and _SAYS_MASS.search(key(amount.label)):
        return False
    titles = " ".join(line[:200] for line in table.sheet.lines[max(table.top - 10, 0) : table.top])
    return bool(peak_columns(table.columns) or _AREA_TITLE.search(titles))


def composition_tables(source: InputFile) -> list[Table]:
    tables = find_tables(source, has_composition_headings)
    return [_up_to_next_table(table) for table in tables if not is_peak_table(table) and _is_of_a_product(table)]


def _up_to_next_table(table: Table) -> Table:
    """Other headings below an empty line, with rows under them, start another table. The file's account reports it."""
    lines, found = table.sheet.lines, composition_columns(table.columns)
    for index in range(table.start + 2, table.stop - 1):
        if is_blank(lines[index - 1]) and not is_blank(lines[index + 1]):
            row = Row(index, split(lines[index], table.separator))
            if _is_other_heading(row, found):
                return replace(table, stop=index)
    return table


def _is_other_heading(row: Row, found: CompositionColumns) -> bool:
    """An ingredient with a mistyped amount must still be refused, so a heading has no digit and names no substance."""
    cell = row[found.amount]
    if not found.amount or cell in ("", found.amount.label) or re.search(r"\d", "".join(row.cells)):
        return False
    try:
        read_amount(cell)
    except ValueError:
        return identify(row[found.name]).name is None
    return False


def _is_of_a_product(table: Table) -> bool:
    """Not concentrations in a vial, nor weights in a batch."""
    found = composition_columns(table.columns)
    if found.unit and found.unit.basis == "mass":
        return True
    if find(table.columns, "sample", "samplename", "injection", "level"):
        return False
    cells = (f"{row[found.amount]} {row[found.unit_column]}".strip() for row in table.rows(checked=False))
    return found.unit is not None or any(map(_is_share_of_product, cells))


def _is_share_of_product(cell: str) -> bool:
    try:
        amount = read_amount(cell)
    except ValueError:
        return False
    return amount is not None and (
        amount.form == "balance" or bool(re.search(r"%|(?<![a-zµμ])g ?/ ?(l|kg)|/ ?gal|\d ?[-–] ?<? ?\d", cell.lower()))
    )


def find_composition(source: InputFile) -> Table | None:
    """For a file of unknown kind. 'Concentration (g/L)' alone is more likely a table of GC results."""
    for table in composition_tables(source):
        found = composition_columns(table.columns)
        says_percent = found.unit is not None and found.unit.to_percent >= 1
        if says_percent or found.role or (found.name and not found.name.name.startswith(("compound", "analyte"))):
            return table
    return None

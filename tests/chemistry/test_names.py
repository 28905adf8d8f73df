"""Names as people and instruments write them."""

import csv
import datetime

import pytest

import labkit
from labkit.chemistry.cas import has_valid_check_digit
from labkit.chemistry.lookup import identify
from labkit.chemistry.tables import registry
from tests.support import codes, corpus, workbook


@pytest.mark.parametrize(
    ("cas", "names"),
    [
        (
            "620-14-4",
            "Benzene, 1-ethyl-3-methyl-;3-ethyltoluene;meta-ethyl toluene;1-Methyl-3-ethylbenzene;m_Ethyltoluene",
        ),
        ("95-63-6", "1, 2, 4-trimethylbenzene;1,3,4-trimethylbenzene;pseudocumene;Benzene,1,2,4-trimethyl"),
        ("99-87-6", "p-cymene;4-isopropyltoluene;Benzene, 1-methyl-4-(1-methylethyl)-"),
        ("95-47-6", "ortho-xylene;1,2-dimethylbenzene;Xylene, o-;1,2-xylene"),
        ("67-63-0", "propan-2-ol;2-Propanol;IPA;iso-propanol;Isopropyl_Alcohol"),
        ("108-10-1", "MIBK;4-methylpentan-2-one;2-Pentanone, 4-methyl-"),
        ("872-50-4", "NMP;2-Pyrrolidinone, 1-methyl-;N-Methyl-2-pyrrolidone (NMP);000872-50-4;872504;CAS 872 - 50 - 4"),
        ("123-86-4", "Acetic acid, butyl ester;n-butyl acetate;butyl acetate"),
        ("80-56-8", "α-pinene;.alpha.-Pinene;a-Pinene;alpha pinene"),
        ("96-48-0", "γ-butyrolactone;GBL"),
        ("624-64-6", "(E)-2-butene;2-Butene, (E)-;trans-but-2-ene"),
        ("111-76-2", "ethylene glycol monobutyl ether;Ethanol, 2-butoxy-"),
        ("57-55-6", "propane-1,2-diol"),
        ("1330-20-7", "Xylenes;xylene (mixed isomers)"),
        ("64742-95-6", "Solvent naphtha (petroleum), light aromatic;Solvesso™ 100"),
        ("98-01-1", "98-1-1"),
    ],
)
def test_spellings_of_one_substance(cas, names):
    assert {name: identify(name).cas for name in names.split(";")} == dict.fromkeys(names.split(";"), cas)


@pytest.mark.parametrize(
    "name",
    [
        "toluene-d8", "toluene (d8)", "Ethylene-D4_Oxide", "butanol", "pinene", "(1-methylbutyl)benzene",
        "2,2-dimethylbenzene", "1,2,7-trimethylbenzene", "1,2,4-Trimethylb...",
        "o,p-dichlorotoluene", "Aromatic 1000", "bin 25", "hydrocarbon 150-200 C, 50 % aromatics",
    ],
)  # fmt: skip
def test_a_different_substance_is_never_matched(name):
    assert (identify(name).name, identify(name).mir) == (None, None)


def test_a_near_neighbour_is_its_own_substance():
    assert [identify(name).cas for name in ("benzyl chloride", "N-methylpyrrolidine")] == ["100-44-7", "120-94-5"]


def test_every_bundled_cas_number_passes_its_check_digit():
    assert all(map(has_valid_check_digit, registry().by_cas))


@pytest.mark.parametrize("text", ["1975-09-02", "9/2/1975", "02.09.1975", "2-Sep-75", "27639", "1975-09-02 00:00:00"])
def test_a_cas_number_that_excel_made_a_date(text):
    assert (identify("", text).name, identify("", text).findings[0].code) == ("dichloromethane", "cas-recovered")


def test_dates_in_a_workbook(write):
    rows = [["cas", "mass_percent"], [datetime.date(1975, 9, 2), 10], [datetime.date(1975, 9, 4), 10]]
    result = labkit.ofp(write("recipe.xlsx", workbook(a=rows)))
    assert [part.cas for part in result.components] == ["75-09-2", None]
    assert "bad-cas" in codes(result, "warning")


@pytest.mark.parametrize(
    "name", ["m,p-xylene", "mp-Xylene", "m- & p-Xylenes", "m-xylene + p-xylene", "Xylene (m,p)", "m/p-xylene"]
)
def test_a_coeluting_pair_is_a_stated_mixture(name):
    result = labkit.lookup(name)
    assert (result.compounds[0].match, result.compounds[0].mir) == ("mixture", pytest.approx((9.75 + 5.84) / 2))
    assert codes(result) == {"coeluting-mixture"}


@pytest.mark.parametrize(
    ("name", "mir"),
    [
        ("CARB bin 22", 7.60), ("hydrocarbon 160-200 C, 15 % aromatics", 1.57),
        ("isoalkanes 340-380 F, <2% aromatics", 0.62),
        ("cycloalkanes, 100-140 °C, 0 % aromatics", 1.44), ("hydrocarbons 180-215 C, 99 % aromatics", 6.85),
        ("methyl soyate", 1.58), ("Stoddard solvent", 1.89), ("kerosine", 1.62), ("Aromatic 200", 3.82),
    ],
)  # fmt: skip
def test_trade_solvents_have_their_published_mir_and_parts(name, mir):
    compound = identify(name)
    assert (compound.match, compound.mir) == ("mixture", mir)
    assert all(part.vapor_pressure_pa and part.molar_mass for part, _ in compound.parts)
    assert sum(share for _, share in compound.parts) == pytest.approx(1)


def test_exempt_compounds_are_marked():
    assert [c.exempt for c in labkit.lookup("acetone", "propylene carbonate", "MEK").compounds] == [True, True, False]


def reference(name):
    return list(csv.DictReader(corpus(f"../reference/reactivity/{name}").read_text("utf-8").splitlines()))


def test_the_papers_45_compounds_by_name_as_printed():
    rows = reference("table1_audit.csv")
    found = [identify(row["paper_name"]) for row in rows]
    assert [compound.cas for compound in found] == [row["cas"] for row in rows]
    assert (len(found), sum(compound.mir is not None for compound in found)) == (45, 38)
    assert all(c.mir == float(row["scale_mir"]) for c, row in zip(found, rows, strict=True) if row["scale_mir"])


def test_aromatic_150_is_covered():
    assert labkit.ofp(corpus("../reference/reactivity/profiles/aromatic_150_censullo.csv")).mir_coverage_percent >= 97


def test_names_alone_agree_with_the_cas_numbers_of_published_profiles():
    for profile in ("aromatic_100_censullo", "aromatic_150_censullo", "xylene_solvent_censullo"):
        for row in reference(f"profiles/{profile}.csv"):
            assert not row["cas"] or identify(row["name"]).cas in (row["cas"], None), row["name"]


def test_a_real_laboratorys_target_list():
    rows = labkit.read(corpus("gcms/agilent_chemstation/epa_voc/epatemp.txt")).rows()
    names = [row["compound"] for row in rows if row["status"] != "internal-standard"]
    assert len(names) == 153
    # Misspelt, cut short, labelled, or without the locants that tell isomers apart.
    assert {name for name in names if not identify(name).name} == {
        "2-Furaldeyde", "4-Methy-2-Pentanone", "1,1,2-Trichloro-1,2,2-...", "Ethylene-D4_Oxide", "Ethylene_oxide44",
        "Ethylene_oxide29", "Dichlorotetrafluoroethane", "Bromofluorobenzene", "Chlorotoluenes",
    }  # fmt: skip


@pytest.mark.parametrize(
    ("spelling", "usual"),
    [
        (".beta.-Myrcene", "myrcene"),
        (".alpha.-Pinene", "alpha-pinene"),
        ("(1S)-(-)-.beta.-Pinene", "beta-pinene"),
        ("(1R)-2,6,6-Trimethylbicyclo[3.1.1]hept-2-ene", "alpha-pinene"),
        ("Bicyclo[3.1.1]heptane, 6,6-dimethyl-2-methylene-, (1S)-", "beta-pinene"),
        ("Cyclohexene, 1-methyl-4-(1-methylethenyl)-, (S)-", "limonene"),
        ("3-Cyclohexene-1-methanol, .alpha.,.alpha.4-trimethyl-", "alpha-terpineol"),
        ("(+)-2-Bornanone", "camphor"),
        ("(±)-Linalool", "linalool"),
        ("2-Butanol, (.+/-.)-", "2-butanol"),
        ("2-Butanol, (R)-", "2-butanol"),
        ("L-.alpha.-Terpineol", "alpha-terpineol"),
        ("2,6-Octadien-1-ol, 3,7-dimethyl-, (E)-", "geraniol"),
        ("2-Butene, (Z)-", "cis-2-butene"),
        ("2-Butene, (E)-", "trans-2-butene"),
        ("7785-26-4", "alpha-pinene"),
        ("18172-67-3", "beta-pinene"),
        ("4254-15-3", "propylene glycol"),
    ],
)
def test_spellings_of_mass_spectral_libraries(spelling, usual):
    assert identify(spelling).name == identify(usual).name is not None


@pytest.mark.parametrize(
    ("spelling", "other"),
    [
        ("2,6-Octadien-1-ol, 3,7-dimethyl-, (Z)-", "geraniol"),
        (".alpha.-Myrcene", "myrcene"),
        ("(+)-Pinene", "alpha-pinene"),
        ("Benzene, diethyl-", "o-diethylbenzene"),
        ("2-Butene, (Z)-", "trans-2-butene"),
    ],
)
def test_a_librarys_spelling_is_never_another_isomer(spelling, other):
    assert identify(spelling).name != identify(other).name

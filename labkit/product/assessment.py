"""Everything that can be computed for one product."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from labkit.chemistry.profile import Profile
from labkit.emission.scenario import Scenario
from labkit.errors import InputError
from labkit.estimates.ap42 import Ap42
from labkit.estimates.default_ep import DefaultEp
from labkit.estimates.formula.method import formula_method
from labkit.estimates.formula.predict import FormulaEp, predict
from labkit.evolved_gas.result import GasResult
from labkit.findings import Finding, about, gather, note
from labkit.gcms.calibration.calibrate import Calibration
from labkit.method import bundled
from labkit.ozone.case import Case
from labkit.ozone.ofp import OzoneResult, ozone_potential
from labkit.ozone.simulation import Simulation, simulate
from labkit.product.agency import ap42_estimates
from labkit.product.cases import Conditions, product_case
from labkit.product.closure import Closure, closure_findings, closure_of
from labkit.product.components import product_profile
from labkit.product.defaults import assigned_ep
from labkit.product.formula import against_measurement
from labkit.product.gas import product_gas
from labkit.product.gcms import product_calibration
from labkit.product.load import Product
from labkit.product.tga import measured_ep
from labkit.provenance import FileRecord
from labkit.reading.scenarios import scenario
from labkit.results import Result
from labkit.tga.ep import EpResult, with_limit, with_readings, with_tails
from labkit.version import VERSION


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment(Result):
    name: str
    synthetic: bool
    conformity: str | None  # that of the TGA runs
    ep: EpResult | None
    default_ep: DefaultEp | None
    formula_ep: FormulaEp | None
    calibration: Calibration | None
    profile: Profile | None
    ozone: OzoneResult | None
    simulations: tuple[Simulation, ...]
    closure: Closure | None
    gas: GasResult | None
    ap42: tuple[Ap42, ...]
    findings: tuple[Finding, ...]
    inputs: tuple[FileRecord, ...]
    product: Product = field(repr=False)
    labkit_version: str = VERSION


def assess(product: Product, chosen: Scenario, limit_percent: float | None = None) -> Assessment:
    if limit_percent is None:
        limit_percent = product.spec.limit_percent
    calibration = product_calibration(product)
    ep = measured_ep(product)
    profile = product_profile(product, calibration)
    default = assigned_ep(product, ep, profile)
    if not (ep or profile or default):
        raise InputError(product.path, "names no data. Add TGA runs, a composition, GC-MS files or a formulation code.")
    findings = list(product.findings)
    inputs = list(product.inputs)

    if ep:
        ep = with_readings(ep)
        ep = with_tails(ep)
        ep = with_limit(ep, limit_percent)
        findings += ep.findings
        inputs += ep.inputs
    if default:
        default = default.against(limit_percent)
        findings += _as_warnings(default.findings) if profile else default.findings

    ozone, formula = None, None
    simulations: tuple[Simulation, ...] = ()
    if profile:
        case = product_case(product, profile, ep, Conditions(chosen))
        ozone = ozone_potential(case)
        simulations = _simulations(case)
        findings += [finding for finding in ozone.findings if finding.code != "no-ep"]
        inputs += ozone.inputs
        if profile.origin == "typed":
            formula = predict(case.profile, formula_method()).against(limit_percent)

    closure = closure_of(ep, ozone) if ep and ozone and not default else None
    if closure and ep and ozone:
        findings += closure_findings(closure, ep, ozone)
    if closure and formula:
        findings += against_measurement(formula, closure.ep_percent)

    gas = product_gas(product, product.spec.gas, profile) if product.spec.gas else None
    if gas:
        findings += about("Evolved gas", gas.findings)
        inputs += gas.inputs
    if product.spec.synthetic:
        findings.append(note("synthetic", "This product's data are synthetic. They describe no real product."))

    return Assessment(
        name=product.name,
        synthetic=product.spec.synthetic,
        conformity=ep.conformity if ep else None,
        ep=ep,
        default_ep=default,
        formula_ep=formula,
        calibration=calibration,
        profile=profile,
        ozone=ozone,
        simulations=simulations,
        closure=closure,
        gas=gas,
        ap42=ap42_estimates(product, profile),
        findings=gather(findings),
        inputs=tuple(dict.fromkeys(inputs)),
        product=product,
    )


def _as_warnings(findings: Iterable[Finding]) -> list[Finding]:
    """Having no default EP spoils nothing else that the product has."""
    return [replace(finding, severity="warning") if finding.severity == "error" else finding for finding in findings]


def _simulations(case: Case) -> tuple[Simulation, ...]:
    """The chosen scenario first, and then the other bundled ones."""
    others = [case.under(scenario(name)) for name in bundled("scenario") if name != case.scenario.name]
    return tuple(simulate(each) for each in (case, *others))

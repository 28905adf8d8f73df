import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import labkit
from labkit import InputError
from tests.support import codes


def flux(pa):
    return 1e-6 * math.exp(12.2) * pa**0.933


@pytest.fixture
def simulate(write):
    def run(rows, **options):
        table = write("recipe.csv", f"name,mass_percent,vapor_pressure_pa,molar_mass,mir\n{rows}\n")
        return labkit.simulate(table, settings={"draws": 100}, **{"rate": "1 kg/m2", "model": "mixture"} | options)

    return run


@pytest.mark.parametrize("hours", [5, 500])
def test_a_pure_compound_leaves_at_the_constant_rate(simulate, hours):
    (part,) = simulate("a,100,50,100,1", hours=hours).components
    assert part.emitted_fraction == pytest.approx(min(hours * flux(50) / 1000, 1))
    assert part.depleted_at_h == (pytest.approx(1000 / flux(50), rel=2e-4) if hours > 200 else None)


def test_a_trace_in_a_non_volatile_matrix_decays_first_order(simulate):
    result = simulate("a,0.001,50,100,1\noil,99.999,0,400,0")
    rate = flux(50) / 100 / (1000 / 400)
    np.testing.assert_allclose(result.series.emitted_fraction[:, 0], -np.expm1(-rate * result.series.time_h), rtol=1e-4)


def test_against_a_numerical_solution_with_a_daily_cycle(simulate):
    # Toluene and water, with the tables' pressures, enthalpies and molar masses; the rest is matrix of 300 g/mol.
    toluene = labkit.lookup("toluene").compounds[0]
    pressure, enthalpy = np.array([toluene.vapor_pressure_pa, 3170]), np.array([toluene.enthalpy_kj_mol, 44.1])
    molar_mass, start = np.array([92.14, 18.02]), np.array([3000.0, 4000.0])

    def change(hour, mass):
        kelvin = 273.15 + 20 + 10 * math.cos(2 * math.pi * (hour + 8 - 15) / 24)
        moles = mass / molar_mass
        return (
            -flux(pressure * np.exp(enthalpy / 8.314462618e-3 * (1 / 298.15 - 1 / kelvin))) * moles / (moles.sum() + 10)
        )

    left = solve_ivp(change, (0, 24), start, rtol=1e-9).y[:, -1]
    result = simulate("toluene,30,,,\nwater,40,,,", rate="10 kg/m2", temperature="10 to 30 C")
    assert [part.emitted_fraction for part in result.components] == pytest.approx(1 - left / start, abs=2e-4)


COMPONENTS = st.lists(st.tuples(st.floats(0.1, 20), st.floats(-3, 4), st.floats(30, 400)), min_size=1, max_size=5)


@given(parts=COMPONENTS, model=st.sampled_from(["constant", "mixture"]), cool=st.floats(0, 30), warmer=st.floats(0, 20))
def test_mass_is_conserved_and_emission_never_falls_with_time_or_temperature(simulate, parts, model, cool, warmer):
    rows = "\n".join(f"c{n},{percent},{10**log:.6e},{mass},1" for n, (percent, log, mass) in enumerate(parts))
    cold, warm = (simulate(rows, model=model, temperature=f"{celsius:.2f}") for celsius in (cool, cool + warmer))
    emitted = cold.series.emitted_fraction
    assert emitted.min() >= 0 and emitted.max() <= 1 and np.diff(emitted, axis=0).min() >= -1e-9
    assert cold.series.voc_g_m2 == pytest.approx(emitted @ [10 * percent for percent, _, _ in parts])
    assert cold.ofp_g_per_g == pytest.approx(cold.series.voc_g_m2[-1] / 1000, abs=1e-9)
    assert np.all(warm.series.emitted_fraction[-1] >= emitted[-1] - 1e-9)


def test_clausius_clapeyron_against_steam_tables(simulate):
    # Water's vapor pressure is 5,629 Pa at 35 °C.
    water = simulate("water,50,,,\ntoluene,1,,,", model="constant", temperature="95 F").components[0]
    assert water.flux_g_m2_h == pytest.approx(flux(5629), rel=0.005)


def test_an_hourly_file(simulate, write):
    weather = write("weather.csv", "hour;Temperature (°F)\n" + "".join(f"{hour};86,0\n" for hour in range(24)))
    rows = "a,50,20,100,1"
    assert simulate(rows, temperature=weather).ofp_g_per_g == pytest.approx(simulate(rows, temperature=30).ofp_g_per_g)
    with pytest.raises(InputError, match="covers 24 h"):
        simulate(rows, temperature=weather, hours=48)
    with pytest.raises(InputError, match="not a plausible outdoor temperature"):
        simulate(rows, temperature="86")


def test_rates_by_volume(simulate):
    assert simulate("toluene,5,,,", rate="2 pt/acre", density="8.345 lb/gal").loading_g_m2 == pytest.approx(
        0.23384, rel=1e-4
    )
    with pytest.raises(InputError, match="density is needed"):
        simulate("toluene,5,,,", rate="2 L/ha")


def test_a_trade_solvent_is_simulated_by_its_parts(simulate):
    assert simulate("Aromatic 100,50,,,", hours=5000, model="constant").ofp_g_per_g == pytest.approx(0.5 * 7.38)
    heavy = simulate("Aromatic 200,50,,,", model="constant")
    assert 0 < heavy.components[0].emitted_fraction < 0.5
    assert {"surrogate-used", "surrogate-vapor-pressure"} <= codes(heavy)


def test_one_substance_on_two_rows_has_one_rate(simulate):
    twice, once = (simulate(rows, model="constant").ofp_g_per_g for rows in ("NMP,20,,,\n872-50-4,30,,,", "NMP,50,,,"))
    assert twice == pytest.approx(once)


def test_the_time_series_as_csv(simulate, tmp_path):
    simulate("a,100,50,100,2", out=tmp_path / "series.csv")
    rows = {row[0]: row for row in csv.reader((tmp_path / "series.csv").read_text("utf-8-sig").splitlines())}
    assert list(map(float, rows["12.0"][:5])) == pytest.approx(
        [12, 25, 12 * flux(50), 0.024 * flux(50), 0.012 * flux(50)]
    )

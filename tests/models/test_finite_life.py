from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from kt_helpers import OutOfRangeWarning, Steel, life_for_stress, stress_for_life
from kt_helpers.models import crack_growth as growth
from kt_helpers.models import transitions
from kt_helpers.models.finite_life import literal_ehg_range

SAE1045 = Steel(
    uts_mpa=621,
    fatigue_strength_coefficient_mpa=948,
    fatigue_strength_exponent=-0.09,
    paris_c=8.2e-13,
    paris_m=3.5,
    threshold_mpa_sqrt_m=7.1,
    toughness_mpa_sqrt_m=80,
)
MODELS = ["ehg", "ehg approximate", "ehg donahue", "ktg", "paris"]
SIZES, LIVES = np.array([0, 5, 100, 3e3, 1e5]), np.array([[1e2], [1e3], [1e4], [1e5]])


def with_m(m):
    """1045 with another exponent, and the same rate at 20 MPa sqrt(m)."""
    return replace(SAE1045, paris_m=m, paris_c=8.2e-13 * 20.0 ** (3.5 - m))


def integrated_life(steel, stress, size_um, threshold=0.0):
    def cycles_per_log_size(log_a):
        return np.exp(log_a) / (
            steel.paris_c * (stress * np.sqrt(np.pi * np.exp(log_a)) - threshold) ** steel.paris_m
        )

    return quad(
        cycles_per_log_size, np.log(size_um * 1e-6), np.log((160 / stress) ** 2 / np.pi), epsrel=1e-11
    )[0]


def test_values_from_a_separate_calculation():
    assert (SAE1045.static_a0_um, SAE1045.static_cycles) == pytest.approx((5283, 55.0), rel=1e-3)
    assert transitions.transition_size(SAE1045, 1e4) == pytest.approx(187.9, rel=1e-9, abs=0.05)
    assert transitions.transition_size(SAE1045, 1e4, "approximate") == pytest.approx(
        198.6, rel=1e-9, abs=0.05
    )
    assert transitions.transition_size(SAE1045, [1e5, 1e6, 1e7], "donahue") == pytest.approx(
        [168.2, 119.9, 126.2], rel=1e-9, abs=0.05
    )
    assert literal_ehg_range(SAE1045, 1e5, 1000) == pytest.approx(274.5, rel=1e-9, abs=0.05)
    assert growth.paris_life(SAE1045, 300, 1000) == pytest.approx(80_563, rel=1e-9, abs=0.5)
    assert growth.donahue_life(SAE1045, 300, 1000) == pytest.approx(270_073, rel=1e-9, abs=0.5)


@pytest.mark.parametrize("m", [0.8, 1, 1.72, 2 - 1e-9, 2, 2 + 1e-9, 3.5, 6, 40])
def test_closed_forms_against_integration(m):
    steel = with_m(m)
    paris, donahue = integrated_life(steel, 300, 1000), integrated_life(steel, 300, 1000, 7.1)
    assert growth.paris_life(steel, 300, 1000) == pytest.approx(paris)
    assert growth.paris_range(steel, paris, 1000) == pytest.approx(300)
    assert growth.paris_size(steel, paris, 300) == pytest.approx(1000)
    assert growth.donahue_life(steel, 300, 1000) == pytest.approx(donahue)
    assert growth.donahue_range(steel, donahue, 1000) == pytest.approx(300)
    assert growth.donahue_size(steel, donahue, 300) == pytest.approx(1000)


def test_newtons_method_converges_over_the_whole_range(rng):
    for m in (0.5, 1.72, 2, 3.5, 12, 200):
        steel, size = with_m(m), 10 ** rng.uniform(-3, 6, 500)
        stress = np.clip(20 / np.sqrt(np.pi * size * 1e-6) * rng.uniform(0.5, 7.9, 500), 0, None)
        assert growth.paris_range(steel, growth.paris_life(steel, stress, size), size) == pytest.approx(
            stress
        )


def test_the_printed_forms_without_a_final_size():
    c, m, k, life, a = 8.2e-13, 3.5, 1 / 0.09, 1e4, 2e-4
    constant, slope = 1896**k / 2, (m - 2) / 2 * c * np.pi ** (m / 2)
    a_t = (slope * constant ** (m / k) * life ** ((k - m) / k)) ** (2 / (2 - m))
    eq15 = constant * (a ** (1 - m / 2) / (slope * constant)) ** (k / (k - m))
    eq19 = a ** (1 - m / 2) * (a + SAE1045.a0_um * 1e-6) ** (m / 2) / ((m - 2) / 2 * c * 7.1**m)
    eq22 = (slope * life) ** (-1 / m) * (a + a_t) ** (1 / m - 0.5)
    assert transitions.transition_life(SAE1045, 200, "approximate") == pytest.approx(eq15)
    assert transitions.threshold_life(SAE1045, 200) == pytest.approx(eq19)
    assert stress_for_life(SAE1045, life, 200, "ktg") == pytest.approx(
        (slope * life) ** (-1 / m) * a ** (1 / m - 0.5)
    )
    assert stress_for_life(SAE1045, life, 200, "ehg approximate") == pytest.approx(eq22)
    assert transitions.transition_life(SAE1045, 187.9) == pytest.approx(1e4, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "m"), [(model, m) for model in MODELS for m in (3.5, 6)] + [("ehg", 2), ("ehg", 1.9)]
)
def test_round_trip_monotonicity_and_the_uncracked_limit(model, m):
    steel = with_m(m)
    stress = stress_for_life(steel, LIVES, SIZES, model)
    assert stress[:, 0] == pytest.approx(1896 * (2 * LIVES[:, 0]) ** -0.09)
    assert np.all(np.diff(stress, axis=0) <= 1e-9)
    assert np.all(np.diff(stress, axis=1) <= 1e-9)
    free = stress < 0.999 * stress_for_life(steel, 1e-6, SIZES, model)
    assert (life_for_stress(steel, stress, SIZES, model) / LIVES)[free] == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_the_truncations(model):
    assert life_for_stress(SAE1045, [0, 100, 1300], 1000, model).tolist() == [np.inf, np.inf, 0]
    floor = 7.1 / np.sqrt(np.pi * (1e-3 + (model != "ktg") * 92.02e-6))
    assert stress_for_life(SAE1045, 1e25, 1000, model) == pytest.approx(floor, rel=1e-4)
    static = 160 / np.sqrt(np.pi * (0.05 + ("ehg" in model) * 5.283e-3))
    assert stress_for_life(SAE1045, 1e-6, 5e4, model) == pytest.approx(static, rel=1e-4)


def test_paris_m_through_2():
    values = [stress_for_life(with_m(m), 1e4, 1000) for m in (2 - 1e-7, 2, 2 + 1e-7)]
    assert values == pytest.approx([values[1]] * 3, rel=1e-6)


def test_what_does_not_exist_below_m_2_is_announced():
    rqt501 = replace(
        SAE1045,
        uts_mpa=590,
        fatigue_strength_coefficient_mpa=892,
        fatigue_strength_exponent=-0.089,
        paris_c=1e-10,
        paris_m=1.72,
    )
    assert transitions.longest_transition_life(rqt501) == pytest.approx(3.2e5, abs=5e3)
    with pytest.warns(OutOfRangeWarning, match="no transition size"):
        assert np.isnan(stress_for_life(rqt501, [3e5, 4e5], 1000)).tolist() == [False, True]
    with pytest.warns(OutOfRangeWarning, match="m > 2"):
        assert np.isnan(life_for_stress(rqt501, 300, 1000, "ktg"))


def test_the_growth_rates():
    assert growth.paris_rate(SAE1045, 10) == pytest.approx(8.2e-13 * 10**3.5, rel=1e-9, abs=0)
    assert growth.donahue_rate(SAE1045, [5, 17.1]) == pytest.approx([0, 8.2e-13 * 10**3.5], rel=1e-9, abs=0)
    assert growth.mcevily_groeger_rate(SAE1045, [80, 160]) == pytest.approx(
        [3 * 8.2e-13 * 72.9**3.5, np.inf], rel=1e-9, abs=0
    )

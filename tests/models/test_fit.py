import runpy

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import chi2

from kt_helpers import InputError, KitagawaFit
from kt_helpers.locations import DATA

draw = runpy.run_path(DATA / "examples" / "generate.py")["specimens"]


def columns(table):
    return (
        table["defect_size_um"].to_numpy(),
        table["stress_amplitude_mpa"].to_numpy(),
        table["failed"].to_numpy(),
    )


def log_likelihood(m, strength, threshold, size, stress, failed):
    hazard = (stress / strength) ** m + (4 * stress * np.sqrt(size * 1e-6 / np.pi) / threshold) ** m
    return np.where(failed, np.log(-np.expm1(-hazard)), -hazard).sum()


def best(function, start):
    options = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 3000}
    return minimize(lambda z: -function(*np.exp(z)), np.log(start), method="Nelder-Mead", options=options)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_estimates_and_limits_against_a_plain_profile(seed):
    data = columns(draw(seed))
    fit, plain = KitagawaFit(*data), best(lambda *p: log_likelihood(*p, *data), [12, 240, 7.5])
    estimates = [interval.estimate for interval in fit.parameters.values()]
    assert estimates == pytest.approx(np.exp(plain.x), rel=1e-4)
    assert fit.aic == pytest.approx(6 + 2 * plain.fun)
    for i, interval in enumerate(fit.parameters.values()):
        for limit in (interval.low, interval.high):
            held = best(
                lambda *p, i=i, limit=limit: log_likelihood(*np.insert(p, i, limit), *data),
                np.delete(estimates, i),
            )
            assert 2 * (held.fun - plain.fun) == pytest.approx(chi2.ppf(0.95, 1), abs=1e-3)


def test_the_allowable_stress_against_a_plain_profile_and_its_inverse():
    data = columns(draw(1))
    fit = KitagawaFit(*data, confidence=0.9)
    allowed, intensity = fit.strength(300, 0.01).low, 4 * np.sqrt(3e-4 / np.pi)

    def held(m, ratio):  # the scales that put the 1 % curve through the allowed stress
        strength = allowed * ((1 + (intensity * ratio) ** m) / -np.log(0.99)) ** (1 / m)
        return log_likelihood(m, strength, strength / ratio, *data)

    assert 2 * (fit.log_likelihood + best(held, [8, 32]).fun) == pytest.approx(chi2.ppf(0.9, 1), abs=1e-3)
    assert fit.allowable_size(allowed, 0.01) == pytest.approx(300, rel=1e-3)
    assert fit.allowable_size(400, 0.01) is None


def test_many_specimens_give_back_separate_exponents_and_murakami(rng):
    size, stress = rng.choice([0, 30, 300, 3000], 6000), rng.uniform(60, 280, 6000)
    hazard = (stress / 240) ** 20 + (stress * size ** (1 / 6) / 1.43 / 320) ** 6
    fit = KitagawaFit(
        size,
        stress,
        rng.random(6000) > np.exp(-hazard),
        criterion="murakami",
        exponents="two",
        confidence=0.999,
    )
    for interval, truth in zip(fit.parameters.values(), (20, 6, 240, 320), strict=True):
        assert 0.6 * truth < interval.low < truth < interval.high < 1.6 * truth


def test_the_el_haddad_shape_is_m_2():
    data = columns(draw(1))
    plain = best(lambda *p: log_likelihood(2, *p, *data), [240, 7.5])
    assert KitagawaFit(*data, exponents="el haddad").aic == pytest.approx(4 + 2 * plain.fun)


def test_only_large_defects_bound_the_strength_from_below():
    table = draw(4, 200)
    fit = KitagawaFit(*columns(table[table["defect_size_um"] > 600]))
    strength, threshold = fit.parameters["strength_scale_mpa"], fit.parameters["threshold_scale_mpa_sqrt_m"]
    assert (strength.estimate, strength.high, fit.strength(10).estimate) == (None, None, None)
    assert strength.low < 240
    assert threshold.low < 7.5 < threshold.high
    assert "cannot fix strength_scale_mpa" in fit.advice()[0]


def test_without_defects_no_size_is_allowed():
    table = draw(4, 200)
    fit = KitagawaFit(*columns(table[table["defect_size_um"] == 0]))
    assert vars(fit.parameters["threshold_scale_mpa_sqrt_m"]) == {"estimate": None, "low": None, "high": None}
    assert fit.strength(100, 0.01).low is None
    assert fit.allowable_size(50, 0.01) is None


def test_separated_data_give_no_estimate():
    size, stress, _ = columns(draw(1))
    fit = KitagawaFit(
        size, stress, (stress / 240) ** 12 + (4 * stress * np.sqrt(size * 1e-6 / np.pi) / 7.5) ** 12 > 0.7
    )
    assert "perfectly separated" in fit.advice()[0]
    assert [interval.estimate for interval in fit.parameters.values()] == [None] * 3
    assert fit.parameters["weibull_m"].high is None
    assert (fit.strength(100, 0.01).low, fit.allowable_size(100, 0.01)) == (None, None)


def test_one_stress_and_one_size_fix_nothing():
    fit = KitagawaFit([100] * 20, [200] * 20, [0, 1] * 10)
    assert [interval.estimate for interval in fit.parameters.values()] == [None] * 3


@pytest.mark.parametrize(
    ("failed", "cause"),
    [([1] * 20, "All 20 specimens failed"), ([0] * 20, "survived"), ([0, 1, 1], "too few")],
)
def test_hopeless_data_are_named(failed, cause):
    with pytest.raises(InputError, match=cause):
        KitagawaFit(np.arange(len(failed)), 100 + np.arange(len(failed)), failed)

import math

import numpy as np
import pytest

from tsnb.render import maths, numbers


@pytest.mark.parametrize(
    ("value", "number", "short"),
    [
        (0.5, "0.5000", "0.5"),
        (-1234.56, "-1235", "-1235"),
        (100.0, "100.0", "100"),
        (9.99996, "10.00", "10"),
        (120000.0, "120000", "120000"),
        (0.000012344, "0.00001234", "0.00001234"),
        (2e-9, "2.000e-09", "2e-09"),
        (1.5e20, "1.500e+20", "1.5e+20"),
        (-0.0, "0.000", "0"),
        (math.nan, "–", "–"),
        (-math.inf, "-∞", "-∞"),
    ],
)
def test_numbers_have_four_significant_digits(value, number, short):
    assert (numbers.number(value), numbers.short(value)) == (number, short)


def test_a_number_reads_back_to_within_its_digits():
    rng = np.random.default_rng(0)
    for value in rng.standard_normal(500) * 10.0 ** rng.integers(-30, 30, 500):
        assert float(numbers.number(value)) == pytest.approx(value, rel=5e-4, abs=0)


def test_a_column_shares_its_decimals_and_hides_rounding_noise():
    assert numbers.column([12.3456, -1e-17, 0.5, math.nan]) == ["12.35", "0.00", "0.50", "–"]
    assert numbers.column([]) == []


def test_pvalues_percentages_and_counts():
    assert [numbers.pvalue(p) for p in (0.0, 0.00099, 0.0424, math.nan)] == ["<0.001", "<0.001", "0.042", "–"]
    assert [numbers.p_clause(p) for p in (1e-9, 0.5)] == ["p < 0.001", "p = 0.500"]
    assert [numbers.percent(0.954), numbers.percent(0.954, 1), numbers.percent(math.nan)] == ["95%", "95.4%", "–"]
    assert [numbers.count(1, "lag"), numbers.count(1200, "lag")] == ["1 lag", "1,200 lags"]


def test_a_linear_form_drops_zero_terms_and_unit_coefficients():
    x = maths.linear([(0, maths.Math()), (-1, maths.lagged("x", 1)), (0.5, maths.lagged("ε")), (-1, maths.Math())])
    assert (x.text, x.latex) == ("-x[t-1] + 0.5 ε[t] - 1", r"-x_{t-1} + 0.5\,{\varepsilon}_{t} - 1")
    assert maths.linear([]).text == "0"
    assert maths.lag_polynomial([1, -0.5, 0.25], step=12).text == "1 - 0.5 B^12 + 0.25 B^24"


def test_an_exponent_is_set_as_a_power_of_ten():
    tiny = maths.numeral("2e-09")
    assert (tiny.text, tiny.html, tiny.latex) == ("2e-09", "2×10<sup>−9</sup>", r"2\times 10^{-9}")

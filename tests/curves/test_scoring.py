import math

import pytest

from fem_fatigue.curves.scoring import score
from fem_fatigue.errors import InputError


def test_a_case_worked_by_hand():
    # The logarithms are (1, 2, 3) and (1, 3, 2), so ρ = 1/2 and the errors are 0, −1 and 1.
    found = score([10, 100, 1000], [10, 1000, 100])
    assert (found.mean_log_error, found.std_log_error) == pytest.approx((0, 1))
    assert (found.min_log_error, found.max_log_error) == pytest.approx((-1, 1))
    assert found.q == pytest.approx(-math.log(0.75) / 2)
    assert (found.within_band, found.unsafe) == pytest.approx((1 / 3, 1 / 3))
    assert found.residual_variance == pytest.approx(2 * 900**2 / 3)
    assert found.residual_cv == pytest.approx(found.residual_std / 370)
    fitted = score([10, 100, 1000], [10, 1000, 100], fitted_parameters=2)
    assert fitted.residual_variance == pytest.approx(2 * 900**2)


def test_q_is_blind_to_bias_and_the_band_includes_its_edge():
    found = score([1e3, 1e4, 1e5], [3e3, 3e4, 3e5])
    assert (found.q, found.within_band) == (math.inf, 1)
    assert found.mean_log_error == pytest.approx(-math.log10(3))


@pytest.mark.parametrize("predicted", [[1], [1, 0], [1, math.inf], [], "ab"])
def test_bad_input(predicted):
    with pytest.raises(InputError, match="predicted"):
        score([1, 2], predicted)

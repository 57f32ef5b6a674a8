"""The diagnostics' own arithmetic."""

import numpy as np
import pytest

from vitreus.assessment.catch_at_age.diagnostics.residuals import one_step_ahead
from vitreus.assessment.catch_at_age.diagnostics.retrospective import mohns_rho


def test_mohns_rho_on_a_hand_worked_case():
    full = np.array([100.0, 120, 150, 200])
    assert mohns_rho(full, [np.array([101, 125, 180]), np.array([90, 108])]) == pytest.approx((0.2 - 0.1) / 2)


def test_one_step_ahead_residuals_are_independent_and_standard_normal():
    rng = np.random.default_rng(1)
    shares = np.tile([0.5, 0.3, 0.15, 0.05], (20_000, 1))
    residuals = one_step_ahead(rng.multinomial(80, shares) * 1.0, shares, rng)
    assert np.isnan(residuals[:, -1]).all()
    np.testing.assert_allclose(np.cov(residuals[:, :-1].T), np.eye(3), atol=0.03)
    assert np.abs(residuals[:, :-1].mean(axis=0)).max() < 0.03

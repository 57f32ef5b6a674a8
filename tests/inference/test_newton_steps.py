import numpy as np
from scipy.optimize import minimize, rosen, rosen_der

from vitreus.inference.optimiser import Problem


class Valley(Problem):
    """Rosenbrock's, where some steps overshoot and are turned down."""

    def at_each(self, points):
        self.data.append(len(points))
        return [rosen(points.T), np.array([rosen_der(point) for point in points]), np.zeros(len(points))]


def test_hessians_that_no_step_would_use_are_spared_and_the_answer_is_the_same():
    start, ours, plain = np.array([-1.2, 1, -1, 0.5]), Valley(None, []), Valley(None, [])
    wanted = minimize(
        lambda shift: plain.value(start + shift)[:2],
        np.zeros(4),
        jac=True,
        hess=lambda shift: plain.hessian(start + shift, rough=True),
        method="trust-exact",
        options={"gtol": 1e-6, "max_trust_radius": 20.0},
    )
    np.testing.assert_array_equal(ours.minimise(start).point, start + wanted.x)
    assert ours.data.count(5) <= plain.data.count(5) - 2

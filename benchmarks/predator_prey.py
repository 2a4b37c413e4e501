"""A sweep of the predator-prey equilibrium, against a loop of ``fsolve``."""

import numpy as np
from scipy.optimize import fsolve

from benchmarks.case import Case
from fishlib import PredatorPrey


def sweep(size: int) -> np.ndarray:
    """The Nash rates at ``size`` fleet sizes, with every check of the model."""
    return PredatorPrey(n_x=np.linspace(1, 9, size)).nash().rates


def _loop(size: int) -> np.ndarray:
    p = PredatorPrey()
    m, B = 1 / (1 - p.theta), p.b_x * p.b_y
    a_x, a_y, n_y = p.rho * m + p.delta_x, p.rho * m + p.delta_y, p.n_y

    def equations(w: np.ndarray, n_x: float) -> list[float]:
        return [
            (a_x - w[0] * (m - n_x)) * (a_y + n_y * w[1]) + B,
            (a_y - w[1] * (m - n_y)) * (a_x + n_x * w[0]) + B,
        ]

    return np.transpose([fsolve(equations, [1, 1], args=(n,)) for n in np.linspace(1, 9, size)])


CASES = [Case("PredatorPrey.nash()", sweep, _loop, target=200)]

"""Sweeps of the anticommons steady states, against loops of ``fsolve``."""

import numpy as np
from scipy.optimize import fsolve

from benchmarks.case import Case
from fishlib import Anticommons


def _nash(size: int) -> np.ndarray:
    return Anticommons(n_x=np.linspace(1, 9, size)).nash().steady_state


def _optimum(size: int) -> np.ndarray:
    return Anticommons(c_x=np.linspace(12, 19.5, size)).optimum().steady_state


def _nash_loop(size: int) -> np.ndarray:
    p = Anticommons()

    def equations(stocks: np.ndarray, n_x: float) -> list[float]:
        x, y = stocks
        return [
            (p.rho + p.r * x / p.K) * (p.p_x - p.c_x / x)
            - p.p_x * (p.r * (1 - x / p.K) - p.a * y) / n_x,
            p.rho * (p.p_y - p.c_y / y) - p.p_y * (p.alpha * p.a * x - p.delta) / p.n_y,
        ]

    return np.transpose([fsolve(equations, [25, 10], args=(n,)) for n in np.linspace(1, 9, size)])


def _optimum_loop(size: int) -> np.ndarray:
    p = Anticommons()

    def equations(stocks: np.ndarray, c_x: float) -> list[float]:
        x, y = stocks
        pi_x, pi_y = p.p_x * x - c_x, p.p_y * y - p.c_y
        E_x, E_y = p.r * (1 - x / p.K) - p.a * y, p.alpha * p.a * x - p.delta
        return [
            (p.rho + p.r * x / p.K) * pi_x / x - p.p_x * E_x - p.alpha * p.a * pi_y,
            p.rho * pi_y / y - p.p_y * E_y + p.a * pi_x,
        ]

    costs = np.linspace(12, 19.5, size)
    return np.transpose([fsolve(equations, [25, 10], args=(c,)) for c in costs])


CASES = [
    Case("Anticommons.nash()", _nash, _nash_loop, target=30),
    Case("Anticommons.optimum()", _optimum, _optimum_loop, target=30),
]

"""Sweeps of the fish war's equilibrium and optimum, against loops of ``fsolve``."""

from functools import partial

import numpy as np
from scipy.optimize import fsolve

from benchmarks.case import Case
from fishlib import FishWar


def _predation(size: int) -> np.ndarray:
    return np.linspace(-0.2, 0.2, size)


def _sweep(regime: str, size: int) -> np.ndarray:
    """The rates at ``size`` values of beta[0], with every check of the model."""
    return getattr(FishWar(beta=(_predation(size), 0.1)), regime)().rates


def _loop(regime: str, size: int) -> np.ndarray:
    """Solve for the coefficients of the value functions, from which the rates follow."""
    p = FishWar()
    (a_1, a_2), (n_1, n_2), b_2, d = p.alpha, p.n, p.beta[1], p.delta

    def owner(w: np.ndarray, b_1: float) -> list[float]:
        w_1, w_2 = w.tolist()
        return [1 + d * (a_1 * w_1 + b_2 * w_2) - w_1, 1 + d * (a_2 * w_2 + b_1 * w_1) - w_2]

    def fishers(w: np.ndarray, b_1: float) -> list[float]:
        own_1, own_2, cross_1, cross_2 = w.tolist()
        return [
            1 + d * (a_1 * own_1 + b_2 * cross_1) - own_1,
            1 + d * (a_2 * own_2 + b_1 * cross_2) - own_2,
            d * (b_1 * own_1 + a_2 * cross_1) - cross_1,
            d * (b_2 * own_2 + a_1 * cross_2) - cross_2,
        ]

    equations, start = (owner, [1, 1]) if regime == "optimum" else (fishers, [1, 1, 0, 0])
    own = np.array([fsolve(equations, start, args=(b,))[:2] for b in _predation(size).tolist()])
    rivals = 0 if regime == "optimum" else np.array([n_1, n_2]) - 1
    return 1 / (own + rivals).T


CASES = [
    Case(f"FishWar.{regime}()", partial(_sweep, regime), partial(_loop, regime), target=30)
    for regime in ("nash", "optimum")
]

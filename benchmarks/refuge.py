"""Sweeps of both regimes over the refuge's size, against loops of ``fsolve``."""

import numpy as np
from scipy.optimize import fsolve

from benchmarks.case import Case
from fishlib import Refuge

_P = Refuge()
_ODDS = _P.theta / (1 - _P.theta)
_A_X, _A_Y = (_P.rho / (1 - _P.theta) + delta for delta in (_P.delta_x, _P.delta_y))


def _nash(size: int) -> np.ndarray:
    return Refuge(r=np.linspace(0, 1, size)).nash().rates


def _optimum(size: int) -> np.ndarray:
    return Refuge(r=np.linspace(0, 1, size)).optimum().rates


def _nash_loop(size: int) -> np.ndarray:
    def equations(w: np.ndarray, B: float) -> list[float]:  # (40)-(41)
        return [
            (_A_X - _ODDS * w[0]) * (_A_Y + w[1]) + B,
            (_A_Y - _ODDS * w[1]) * (_A_X + w[0]) + B,
        ]

    loops = _P.b_x * _P.b_y * (1 - np.linspace(0, 1, size))
    return np.transpose([fsolve(equations, [0.8, 0.2], args=(B,)) for B in loops])


def _optimum_loop(size: int) -> np.ndarray:
    def equations(w: np.ndarray, b_x: float, b_y: float) -> list[float]:  # (23)-(25)
        ratio = (w[0] / w[1]) ** _P.theta
        return [_A_X - _ODDS * w[0] - b_y * ratio, _A_Y - _ODDS * w[1] + b_x / ratio]

    exposed = 1 - np.linspace(0, 1, size)
    terms = zip(_P.b_x * exposed**_P.theta, _P.b_y * exposed ** (1 - _P.theta), strict=True)
    return np.transpose([fsolve(equations, [0.5, 0.3], args=b) for b in terms])


CASES = [
    Case("Refuge.nash()", _nash, _nash_loop, target=30),
    Case("Refuge.optimum()", _optimum, _optimum_loop, target=30),
]

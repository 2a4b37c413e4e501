"""Sweeps of the two-period game, against a loop of ``fsolve`` on its first-order conditions."""

from functools import partial

import numpy as np
from scipy.optimize import fsolve

from benchmarks.case import Case
from fishlib import Yardstick


def _sweep(regime: str, size: int) -> np.ndarray:
    outcome = getattr(Yardstick(s=np.linspace(0, 3, size)), regime)()
    return np.vstack([outcome.h0, outcome.h1])


def _loop(k: int, size: int) -> np.ndarray:
    m = Yardstick()
    a, c, delta, p, high, low = m.a, m.c, m.delta, m.p, m.theta_h, m.theta_l
    growth, markup = 1 + m.alpha, a - m.theta0 * (1 - c * m.x0)
    unfished = growth * m.x0

    def conditions(h: np.ndarray, s: float) -> list[float]:
        h0, h_high, h_low = h.tolist()
        unit = 1 - c * (unfished - 2 * h0)
        leak = (2 - k) * delta * s / 2  # a Nash rival takes part of any fish that is left
        saving = p * high * (h_high - leak) + (1 - p) * low * (h_low - leak)
        return [
            markup - 2 * h0 - k * delta * (c * saving + delta * s * growth),
            a - 2 * h_high - high * unit - k * delta * s,
            a - 2 * h_low - low * unit - k * delta * s,
        ]

    return np.transpose([fsolve(conditions, [3, 3, 3], args=(s,)) for s in np.linspace(0, 3, size)])


CASES = [
    Case(f"Yardstick.{regime}()", partial(_sweep, regime), partial(_loop, k), target=30)
    for regime, k in (("nash", 1), ("optimum", 2))
]

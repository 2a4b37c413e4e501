"""Hybrid periods at fixed prices, against one call of ``solve_ivp`` for each period."""

from math import exp, log

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.case import Case
from fishlib import Switching

MODEL = Switching(gamma=(5, 9))  # Figure 2: a stable cycle, so that the two can be compared


def periods(size: int) -> np.ndarray:
    """Both stocks and the share after each of ``size`` periods, with every check of the model."""
    path = MODEL.simulate("hybrid", MODEL.s * np.arange(1, size + 1))
    return np.vstack([path.stocks, path.share])


def _loop(size: int) -> np.ndarray:
    (rho1, rho2), (k1, k2), (a1, a2), (g1, g2) = MODEL.rho, MODEL.k, MODEL.a, MODEL.gamma
    u1, u2, N = a1 / (2 * g1), a2 / (2 * g2), MODEL.N

    def field(t: float, y: np.ndarray, r: float) -> list[float | np.ndarray]:
        X1, X2 = exp(y[0]), exp(y[1])
        return [
            rho1 * (1 - X1 / k1) - N * r * u1,
            rho2 * (1 - X2 / k2) - N * (1 - r) * u2,
            a1 * u1 * X1 / 2,
            a2 * u2 * X2 / 2,
        ]

    x1, x2, r, rows = log(MODEL.X0[0]), log(MODEL.X0[1]), MODEL.r0, []
    for _ in range(size):
        run = solve_ivp(
            field, (0, MODEL.s), [x1, x2, 0, 0], "LSODA", args=(r,), rtol=1e-10, atol=1e-10
        )
        x1, x2, earned1, earned2 = run.y[:, -1].tolist()
        r = r * earned1 / (r * earned1 + (1 - r) * earned2)
        rows.append([exp(x1), exp(x2), r])
    return np.transpose(rows)


CASES = [Case("Switching.simulate('hybrid')", periods, _loop, target=200, size=100)]

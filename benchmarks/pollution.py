"""Sweeps of the polluted fishery, against loops of ``fsolve`` and of scipy's Riccati solver."""

import numpy as np
from scipy.linalg import solve_continuous_are
from scipy.optimize import fsolve

from benchmarks.case import Case
from fishlib import Pollution


def _damages(size: int) -> np.ndarray:
    return np.linspace(0.02, 0.2, size)


def nash(size: int) -> np.ndarray:
    """The Nash rule at ``size`` levels of damage, with every check of the model."""
    return Pollution(phi=_damages(size)).nash().rule


def optimum(size: int) -> np.ndarray:
    """The same for the joint optimum."""
    return Pollution(phi=_damages(size)).optimum().rule


def _nash_loop(size: int) -> np.ndarray:
    p = Pollution()
    a, b, n, k, rho, delta, lam, omega = p.a, p.b, p.n, p.k, p.rho, p.delta, p.lam, p.omega
    g = (2 * n - 1) / (2 * b)

    def equations(rule: np.ndarray, phi: float) -> list[float]:
        theta, eta, zeta = rule
        lead = n * a / (2 * b) + g * theta
        B, C = g * eta**2 / (rho - 2 * delta), lead * eta / (rho - delta)
        E, F = (lead * zeta - lam * C) / (rho + k), (g * eta * zeta - lam * B) / (rho + k - delta)
        D = (g * zeta**2 - phi - 2 * lam * F) / (rho + 2 * k)
        return [omega * E - a * C - theta, omega * F - a * B - eta, omega * D - a * F - zeta]

    return np.transpose([fsolve(equations, [-5, 0.33, -0.17], args=(f,)) for f in _damages(size)])


def _optimum_loop(size: int) -> np.ndarray:
    p = Pollution()
    A = np.array([[p.delta, -p.lam, 0], [0, -p.k, 0], [0, 0, 0]]) - p.rho / 2 * np.eye(3)
    B, s = p.n * np.array([[-p.a], [p.omega], [0]]), np.array([[0], [0], [-p.a / 2]])

    def rule(phi: float) -> np.ndarray:
        X = solve_continuous_are(A, B, np.diag([0, phi / 2, 0]), [[p.b]], s=s)
        return -2 * (X @ B)[[2, 0, 1], 0]

    return np.transpose([rule(phi) for phi in _damages(size)])


CASES = [
    Case("Pollution.nash()", nash, _nash_loop, target=30),
    Case("Pollution.optimum()", optimum, _optimum_loop, target=30),
]

"""Answers to the exercises on the anticommons."""

import numpy as np
from scipy.optimize import bisect, brentq

from fishlib.exercises._core import Answer
from fishlib.models.anticommons import Anticommons


def _extinction() -> Answer:
    model = Anticommons(c_x=18)

    def survives(n_x: float) -> int:
        return 1 if model.replace(n_x=n_x).nash().steady_state[1] > 0 else -1

    both = np.array([model.n_bar, bisect(survives, 1, 100, xtol=1e-8)])
    return Answer(
        both,
        hint="divide the effort that the prey can bear at x^N by one fisher's effort (15).",
        mistakes={
            "Those are whole numbers of fishers: give the thresholds themselves.": np.ceil(both),
            "Those are for c_x = 19: use 18.": 2 * both,
        },
    )


def _crossing() -> Answer:
    best = Anticommons().optimum().efforts[0]

    def crossing(n_y: float) -> float:
        return brentq(lambda n: Anticommons(n_x=n, n_y=n_y).nash().efforts[0] - best, 1, 9)

    n_x = crossing(3)
    stock = Anticommons(n_x=n_x).nash().steady_state[0]
    return Answer(
        [n_x, stock],
        hint="compare the whole fleet's effort with the owner's, and let n_x be fractional.",
        mistakes={
            "The second number is the owner's stock: give the Nash one.": [
                n_x,
                Anticommons().optimum().steady_state[0],
            ],
        },
    )


def _budget() -> Answer:
    best = Anticommons().optimum()

    def balanced(weights: np.ndarray | int) -> float:
        return brentq(lambda n: (Anticommons(n_x=n).subsidies() * weights).sum(), 1, 9)

    return Answer(
        balanced(best.steady_state * best.efforts),
        hint="a fleet receives its subsidy times its catch, and its catch is effort times stock.",
        mistakes={
            "There the two rates cancel: weight each by its fleet's catch.": balanced(1),
            "The subsidy is paid on the catch, not on the effort.": balanced(best.efforts),
            "That is n_x*, where the prey subsidy alone is zero.": balanced(np.array([1, 0])),
        },
    )


ANSWERS = {1: _extinction, 2: _crossing, 3: _budget}

"""Answers to the exercises on prey refuges. They use the stand-in parameters."""

from scipy.optimize import brentq

from fishlib.exercises._core import Answer
from fishlib.models.refuge import Refuge


def _full_refuge() -> Answer:
    model = Refuge(r=1)
    return Answer(
        model.nash().rates,
        hint="at r = 1 the quadratic factors, and psi = (1 - theta) / theta.",
        mistakes={
            "Those are the rates without a refuge: set r = 1.": Refuge().nash().rates,
            "Those maximise the steady yield: keep rho in a_x and a_y.": (
                model.replace(rho=1e-9).nash().rates
            ),
        },
    )


def _transfer() -> Answer:
    deal = Refuge().bargain(eta=0.25)
    return Answer(
        deal.transfer,
        hint="the payment must cover the predator fisher's loss and his share of the surplus.",
        mistakes={
            "That is his share of the surplus: he must be repaid his loss too.": deal.gains[1],
            "That only covers his loss: add his share of the surplus.": (
                deal.transfer - deal.gains[1]
            ),
            "The power 0.25 is the prey fisher's.": Refuge().bargain(eta=0.75).transfer,
        },
    )


def _break_even() -> Answer:
    def slope(rho: float) -> float:
        return float(Refuge(rho=rho, r=1e-6).surplus())

    def slope_with_cooperation(rho: float) -> float:
        return float(Refuge(rho=rho, r=1e-6).surplus(cooperative=True))

    return Answer(
        [brentq(slope, 0.05, 0.2), brentq(slope_with_cooperation, 0.01, 0.1)],
        hint="find the discount rate at which the surplus of a tiny refuge changes sign.",
    )


def _renegotiation() -> Answer:
    model = Refuge()
    first = model.best_refuge()
    x, y = model.replace(r=first).nash().path(2)
    return Answer(
        model.replace(x0=x, y0=y).best_refuge(),
        hint="follow the Nash path under the first refuge, and start a new model from there.",
        mistakes={"That is the first refuge: update x0 and y0.": first},
        tolerance=1e-3,
    )


ANSWERS = {1: _full_refuge, 2: _transfer, 3: _break_even, 4: _renegotiation}

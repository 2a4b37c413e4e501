"""Seven models of shared fisheries, one for each chapter of the book."""

from importlib import import_module
from typing import Any

from fishlib._errors import AssumptionError, AssumptionWarning

_MODULES = {
    "Anticommons": "anticommons",
    "FishWar": "fish_war",
    "Pollution": "pollution",
    "PredatorPrey": "predator_prey",
    "Refuge": "refuge",
    "Switching": "switching",
    "Yardstick": "yardstick",
}
__all__ = ["AssumptionError", "AssumptionWarning"]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(import_module(f"fishlib.models.{_MODULES[name]}"), name)

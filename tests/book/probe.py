"""Runs in a notebook's kernel after its last cell, and records what its explorers compute."""

import json
import random
from itertools import product

import numpy as np

from fishlib import AssumptionError
from fishlib.display import Explorer


def points(curve):
    x, y = np.ma.asarray(curve.x, dtype=float), np.ma.asarray(curve.y, dtype=float)
    hidden = np.ma.getmaskarray(x) | np.ma.getmaskarray(y)
    return [np.broadcast_to(axis.data, hidden.shape)[~hidden].tolist() for axis in (x, y)]


def evaluate(explorer, setting):
    try:
        curves, readout = explorer._call(setting)
    except AssumptionError as error:
        return {"setting": setting, "readout": str(error), "curves": None}
    return {"setting": setting, "readout": readout, "curves": [points(curve) for curve in curves]}


def describe(explorer):
    sizes = [len(control.values) for control in explorer._controls.values()]
    rng = random.Random(0)
    corners = product(*((0, size - 1) for size in sizes))
    sampled = [[rng.randrange(size) for size in sizes] for _ in range(4)]
    panels = [explorer._panels[curve.panel] for curve in explorer._curves]
    return {
        "texts": [control.texts for control in explorer._controls.values()],
        "axes": [[(p.xlim, p.xscale), (p.ylim, p.yscale)] for p in panels],
        "when_shown": {"readout": explorer._readout, "curves": list(map(points, explorer._curves))},
        "frames": [evaluate(explorer, s) for s in [explorer._start, *corners, *sampled]],
    }


def record(shown):
    with open("explorers.json", "w") as file:
        json.dump([describe(item) for item in shown.values() if isinstance(item, Explorer)], file)

"""One comparison: the library against a plain baseline that must give the same answer."""

import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from timeit import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

SWEEP = 10_000


class Row(NamedTuple):
    """A line of the report."""

    work: str
    result: str
    met: bool


def fastest(work: Callable[[], object], runs: int = 7) -> float:
    """The shortest of several timings, in seconds."""
    return min(repeat(work, number=1, repeat=runs))


def _cost(work: Callable[[], object]) -> tuple[float, int]:
    seconds = fastest(work, 25)
    tracemalloc.start()
    work()
    return seconds, tracemalloc.get_traced_memory()[1]


def _growth(small: Callable[[], object], large: Callable[[], object]) -> np.ndarray:
    """The large job's time and peak memory over the small one's: the median of five pairs.

    Each job gets a new process. Within one, the allocator may keep enough memory from earlier
    work to serve the small job but not the large one, and the ratio would measure that.
    """
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        costs = np.array(pool.map(_cost, [large, small] * 5, chunksize=1))
    return np.median(costs[::2] / costs[1::2], axis=0)


@dataclass(frozen=True)
class Case:
    """Both functions take the size of the job and return the same array of answers."""

    work: str
    ours: Callable[[int], ArrayLike]
    baseline: Callable[[int], ArrayLike]
    #: How many times faster than the baseline the library should be.
    target: float
    size: int = SWEEP
    rtol: float = 1e-6

    def check(self, size: int) -> None:
        """Raise unless both give the same answer."""
        ours, plain = np.asarray(self.ours(size)), np.asarray(self.baseline(size))
        np.testing.assert_allclose(ours, plain, rtol=self.rtol, equal_nan=False, err_msg=self.work)

    def measure(self) -> Row:
        """Time the library against the baseline, and against itself at ten times the size."""
        self.check(self.size)
        small, large = partial(self.ours, self.size), partial(self.ours, 10 * self.size)
        ours, plain = fastest(small, 25), fastest(partial(self.baseline, self.size), 2)
        time, memory = _growth(small, large)
        text = (
            f"{1e3 * ours:.2f} ms against {1e3 * plain:.0f} ms: {plain / ours:.0f}x "
            f"(target {self.target:g}); tenfold size: {time:.1f}x time, {memory:.1f}x memory"
        )
        return Row(self.work, text, plain / ours >= self.target and max(time, memory) <= 12)

"""One comparison: the library against a plain baseline that must give the same answer."""

from collections.abc import Callable
from dataclasses import dataclass
from timeit import repeat

import numpy as np
from numpy.typing import ArrayLike

SWEEP = 10_000


def fastest(work: Callable[[], object], runs: int = 7) -> float:
    """The shortest of several timings, in seconds."""
    return min(repeat(work, number=1, repeat=runs))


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

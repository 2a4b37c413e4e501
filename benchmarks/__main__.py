"""Print the benchmarks: ``python -m benchmarks [NAME ...]``. Exits 1 if a target is missed."""

import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module

from benchmarks.case import Case, fastest
from fishlib.claims import PAPERS

Row = tuple[str, bool]


def peak_memory(work: Callable[[], object]) -> int:
    """The most memory, in bytes, that ``work`` holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(case: Case) -> Row:
    """Time a case against its baseline, and against itself at ten times the size."""
    case.check(case.size)
    small, large = partial(case.ours, case.size), partial(case.ours, 10 * case.size)
    ours, plain = fastest(small, 25), fastest(partial(case.baseline, case.size), 2)
    time, memory = fastest(large) / ours, peak_memory(large) / peak_memory(small)
    text = (
        f"{case.work:<30}{1e3 * ours:7.2f} ms against {1e3 * plain:6.0f} ms:{plain / ours:6.0f}x "
        f"(target {case.target:g}). Tenfold size: {time:4.1f}x time, {memory:4.1f}x memory"
    )
    return text, plain / ours >= case.target and max(time, memory) <= 12


def rows(names: list[str]) -> Iterator[Row]:
    """Each benchmark's result, and whether it meets its target."""
    for name in names:
        yield from map(compare, import_module(f"benchmarks.{name}").CASES)


if __name__ == "__main__":
    missed = 0
    for text, met in rows(sys.argv[1:] or list(PAPERS)):
        print(f"{'ok' if met else 'MISSED':<7}{text}", flush=True)
        missed += not met
    sys.exit(1 if missed else 0)

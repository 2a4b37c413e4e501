"""The benchmarks compare like with like. Nothing here is timed."""

from importlib import import_module

import pytest

from fishlib.claims import PAPERS


@pytest.mark.parametrize("paper", PAPERS)
def test_the_library_and_the_baseline_agree(paper):
    cases = import_module(f"benchmarks.{paper}").CASES
    assert cases
    for case in cases:
        case.check(10)

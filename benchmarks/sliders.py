"""A slider move: Python's part of it in a notebook, and all of it on the site."""

import re
from collections.abc import Iterator
from io import BytesIO
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from benchmarks.case import Row, fastest
from fishlib import PredatorPrey
from fishlib.display import Curve, Explorer, Panel, Slider
from fishlib.display._panels import still
from tools.browser import CHROMIUM, HOW_TO_GET_IT, chromium, offline_page
from tools.notebooks import NOTEBOOKS, ROOT

_PANELS = [Panel("Time", name, (0, 60), (1e-12, 10), yscale="log") for name in ("Prey", "Predator")]

# For each explorer of a page, the median time from an input event to the finished layout.
_MOVES = """() => [...document.querySelectorAll('.explorer')].map(form => {
    form.scrollIntoView({behavior: 'instant'});
    const control = form.querySelector('input, select'), times = [];
    for (let i = 0; i < 41; i++) {
        const start = performance.now();
        control.value = i % (control.length ?? Number(control.max) + 1);
        control.dispatchEvent(new Event('input', {bubbles: true}));
        form.querySelector('[data-curve]').getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[20];
})"""


def _stocks(n_x: int) -> tuple[list[Curve], str]:
    model, t = PredatorPrey(n_x=n_x), np.linspace(0, 60, 100)
    paths = {"nash": model.nash().path(t), "optimum": model.optimum().path(t)}
    return [Curve(t, paths[name][i], name, name, i) for name in paths for i in (0, 1)], ""


def _new_figure(n_x: int) -> Figure:
    figure = still(_PANELS, _stocks(n_x)[0])
    figure.savefig(BytesIO(), format="png", dpi=100)
    return figure


def _in_a_notebook() -> Row:
    controls = {"n_x": Slider("Prey fishers", [1, 2, 3])}
    explorer = Explorer(_stocks, controls=controls, panels=_PANELS, alt="Stocks over time.")
    slider, _, output = explorer._widget.children

    slider.index = 1
    steps = re.findall(r"-?\d+", re.findall(r'data-curve="0" d="([^"]*)"', output.value)[0])
    drawn = np.array(steps, dtype=float).reshape(-1, 2).cumsum(axis=0) / 10_000 * [1, -1] + [0, 1]
    ax = _new_figure(2).axes[0]
    plotted = (ax.transData - ax.transAxes).transform(np.asarray(ax.lines[0].get_xydata())[:-1])
    np.testing.assert_allclose(drawn, plotted, atol=1e-4)

    indices = cycle([2, 0, 1])
    ours = fastest(lambda: setattr(slider, "index", next(indices)), 25)
    plain = fastest(lambda: _new_figure(2))
    text = f"{1e3 * ours:.1f} ms against {1e3 * plain:.0f} ms: {plain / ours:.0f}x (target 10)"
    return Row("Slider in a notebook", text, plain / ours >= 10)


def _on_the_site() -> Row:
    site = ROOT / "_build" / "html" / "chapters"
    if not CHROMIUM or not site.exists():
        return Row("Slider on the site", "Run `make book`." if CHROMIUM else HOW_TO_GET_IT, False)
    times = []
    with chromium() as browser:
        page = offline_page(browser, [])
        for path in NOTEBOOKS:
            page.goto((site / f"{path.stem}.html").as_uri())
            page.wait_for_function("!document.querySelector('.explorer:not(.ready)')")
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
            times += page.evaluate(_MOVES)
    text = f"{max(times):.1f} ms in the slowest of {len(times)} explorers (target 16)"
    return Row("Slider on the site", text, max(times) < 16)


def rows() -> Iterator[Row]:
    """Both measurements."""
    yield _in_a_notebook()
    yield _on_the_site()

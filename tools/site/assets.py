"""The files that let the site work with no network: MathJax, our script, the library's wheel."""

import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

# The package holds every MathJax component. A page needs these.
_MATHJAX = ("tex-chtml-full.js", "output/chtml/fonts/woff-v2/*")


def configure(app: Sphinx, config: Config) -> None:
    """Put the book's style, its script and the local MathJax into every page."""
    config.html_static_path = [*config.html_static_path, str(Path(__file__).parent / "static")]
    config.mathjax_path = f"mathjax/{_MATHJAX[0]}"
    app.add_css_file("book.css", priority=900)
    app.add_js_file("explorer.js", loading_method="defer")
    # Search fetches each page for its excerpt, which a browser refuses to do for local files.
    excerpts = "DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = location.protocol !== 'file:';"
    app.add_js_file(None, body=excerpts, priority=900)


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Leave out Thebe, which Jupyter Book adds to each page twice and this book does not use."""
    for kind in "script_files", "css_files":
        context[kind][:] = [file for file in context[kind] if "thebe" not in _described(file)]


def _described(asset: Any) -> str:
    """An asset's file name and, for an inline script, its text."""
    return f"{getattr(asset, 'filename', asset)} {getattr(asset, 'attributes', '')}"


def copy(app: Sphinx, error: Exception | None) -> None:
    """Copy MathJax into the finished site, and build the wheel that it offers to readers."""
    if error or app.builder.format != "html":
        return
    static = Path(app.outdir) / "_static"
    package = distribution("sphinx-mathjax-offline")
    mathjax = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    for source in (path for pattern in _MATHJAX for path in mathjax.glob(pattern)):
        target = static / "mathjax" / source.relative_to(mathjax)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    build = "import sys, flit_core.buildapi as api; api.build_wheel(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, static], cwd=app.srcdir, check=True)

"""Find, read and run the book's notebooks."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
CHAPTERS = ROOT / "chapters"
NOTEBOOKS = sorted(CHAPTERS.glob("*.ipynb"))


def read(path: Path) -> NotebookNode:
    """Read a notebook."""
    return nbformat.read(path, as_version=4)


def run(notebook: NotebookNode, folder: Path, output: str = "") -> NotebookNode:
    """Execute a notebook in ``folder``. ``output`` says how its explorers are shown."""
    client = NotebookClient(notebook, timeout=120, record_timing=False, store_widget_state=False)
    client.coalesce_streams = True
    return client.execute(cwd=str(folder), env=os.environ | {"FISHLIB_OUTPUT": output})


def heading(cell: NotebookNode) -> tuple[int, str] | None:
    """The level and text of the heading with which a cell starts, if it has one."""
    match = re.match(r"(#+) (.*)", cell.source) if cell.cell_type == "markdown" else None
    return (len(match[1]), match[2].strip()) if match else None


def solution_cells(notebook: NotebookNode) -> Iterator[NotebookNode]:
    """The cells from each heading "Solution" to the next heading of its level or above."""
    depth = 0
    for cell in notebook.cells:
        if found := heading(cell):
            level, text = found
            if text == "Solution":
                depth = level
            elif level <= depth:
                depth = 0
        if depth:
            yield cell

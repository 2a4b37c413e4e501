"""Write the notebooks without solutions or outputs: ``python -m tools.handouts FOLDER``."""

import re
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from tools.notebooks import CHAPTERS, NOTEBOOKS, read, solution_cells


def handout(path: Path) -> NotebookNode:
    """The notebook as a student gets it."""
    notebook = read(path)
    solutions = {cell.id for cell in solution_cells(notebook)}
    notebook.cells = [cell for cell in notebook.cells if cell.id not in solutions]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:  # the Markdown pages are not handed out, so links to them become text
            cell.source = re.sub(r"\[([^\]]+)\]\(\w+\.md[^)]*\)", r"\1", cell.source)
    return notebook


def write(folder: Path) -> None:
    """Write every handout into ``folder``."""
    if folder.resolve() == CHAPTERS:
        sys.exit(f"Handouts in {folder} would overwrite the chapters. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path in NOTEBOOKS:
        nbformat.write(handout(path), folder / path.name)
    print(f"Wrote {len(NOTEBOOKS)} handouts to {folder}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python -m tools.handouts FOLDER")
    write(Path(sys.argv[1]))

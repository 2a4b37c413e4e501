"""Give plain notebooks what a page needs: folded solutions, alt text and marked verdicts."""

from pathlib import Path

from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx
from sphinx.util import logging

from fishlib.claims import VERDICTS

_log = logging.getLogger(__name__)


def prepare(app: Sphinx, document: nodes.document) -> None:
    """Adjust one page as soon as it has been read."""
    html = app.builder.format == "html"
    for section in list(document.findall(nodes.section)):
        if section[0].astext() == "Solution":
            _fold(section, html)
    for cell in list(document.findall(has_hidden_code)):
        _join_hidden_code(cell)
    for image in document.findall(nodes.image):
        _describe(image, Path(app.env.relfn2path(image["uri"])[1]))
    for math in document.findall(nodes.math_block):
        if r"\tag" in math.astext():  # Sphinx would put it in `split`, where a tag is an error
            math["nowrap"] = True
            math[0] = nodes.Text(rf"\begin{{equation*}}{math.astext().strip()}\end{{equation*}}")
    for table in document.findall(nodes.table):
        if next(table.findall(nodes.entry)).astext() == "Claim":
            _mark_verdicts(table)


def _fold(section: nodes.section, html: bool) -> None:
    body = section.children[1:]
    if html:
        opening = nodes.raw(
            "", '<details class="solution"><summary>Solution</summary>', format="html"
        )
        body = [opening, *body, nodes.raw("", "</details>", format="html")]
    else:
        body = [nodes.rubric("", "Solution"), *body]
    section.replace_self(nodes.container("", *body))


def has_hidden_code(node: nodes.Node | None) -> bool:
    """Whether a node is a cell tagged ``hide-input``."""
    return isinstance(node, nodes.container) and "tag_hide-input" in node["classes"]


def _join_hidden_code(cell: nodes.container) -> None:
    """Put hidden cells that follow each other behind one "Show the code"."""
    following = cell.next_node(descend=False, siblings=True)
    if len(cell) == 1 and has_hidden_code(following):
        code, later = (next(part.findall(nodes.literal_block)) for part in (cell, following))
        later.rawsource = f"{code.astext()}\n\n\n{later.astext()}"
        later[:] = [nodes.Text(later.rawsource)]
        cell.parent.remove(cell)


def _describe(image: nodes.image, file: Path) -> None:
    """Take a figure's alt text from its PNG, where ``fishlib.display.show`` put it."""
    if not image.get("alt"):
        with Image.open(file) as png:
            image["alt"] = png.info.get("Description", "")
    if not image["alt"]:
        _log.warning("A figure has no alt text: display it with show(fig, alt).", location=image)


def _mark_verdicts(table: nodes.table) -> None:
    table["classes"].append("ledger")
    for row in table.findall(nodes.row):
        for mark in row[0].findall(nodes.emphasis):
            row["classes"] += [verdict for verdict in VERDICTS if verdict in mark.astext()]

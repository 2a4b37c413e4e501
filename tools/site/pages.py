"""Give plain notebooks what a page needs: folded solutions, alt text and sized tables."""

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
    for cell in list(document.findall(_has_hidden_code)):
        _join_hidden_code(cell)
    for image in document.findall(nodes.image):
        _describe(image, Path(app.env.relfn2path(image["uri"])[1]), html)
    for math in document.findall(nodes.math_block):
        if r"\tag" in math.astext():  # Sphinx would put it in `split`, where a tag is an error
            math["nowrap"] = True
            math[0] = nodes.Text(rf"\begin{{equation*}}{math.astext().strip()}\end{{equation*}}")
    for table in document.findall(nodes.table):
        if next(table.findall(nodes.entry)).astext() == "Claim":
            _mark_verdicts(table)
        if not html:
            _size_columns(table)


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


def _has_hidden_code(node: nodes.Node | None) -> bool:
    return isinstance(node, nodes.container) and "tag_hide-input" in node["classes"]


def _join_hidden_code(cell: nodes.container) -> None:
    """Put hidden cells that follow each other behind one "Show the code"."""
    following = cell.next_node(descend=False, siblings=True)
    if len(cell) == 1 and _has_hidden_code(following):
        code, later = (next(part.findall(nodes.literal_block)) for part in (cell, following))
        later.rawsource = f"{code.astext()}\n\n\n{later.astext()}"
        later[:] = [nodes.Text(later.rawsource)]
        cell.parent.remove(cell)


def _describe(image: nodes.image, file: Path, html: bool) -> None:
    """Take a figure's alt text from its PNG, where ``fishlib.display.show`` put it."""
    if not image.get("alt"):
        with Image.open(file) as png:
            image["alt"] = png.info.get("Description", "")
    if not image["alt"]:
        _log.warning("A figure has no alt text: display it with show(fig, alt).", location=image)
    if not html:
        image.attributes.pop("width", None)  # pixels mean nothing on paper


def _mark_verdicts(table: nodes.table) -> None:
    table["classes"].append("ledger")
    for row in table.findall(nodes.row):
        for mark in row[0].findall(nodes.emphasis):
            row["classes"] += [verdict for verdict in VERDICTS if verdict in mark.astext()]


def _size_columns(table: nodes.table) -> None:
    """Share the page's width by the length of the text, so that LaTeX wraps and breaks pages."""
    rows = [[len(entry.astext()) for entry in row.children] for row in table.findall(nodes.row)]
    longest = [max(column) for column in zip(*rows, strict=True)]
    if sum(longest) > 70:
        table["classes"] += ["colwidths-given", "longtable"]
        for spec, length in zip(table.findall(nodes.colspec), longest, strict=True):
            spec["colwidth"] = round(10 * (length + 4) ** 0.6)

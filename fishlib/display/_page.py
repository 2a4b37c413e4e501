"""An explorer as HTML for the site: form controls, and every frame that they can reach.

The site's ``explorer.js`` reads the frames from ``data-frames``, which is gzipped JSON in base 64:
``{"texts": [...], "frames": [[refused, readout, path, path, ...], ...]}``. Readouts and paths are
indices into ``texts``. Frames run over the controls' values with the last control fastest.
"""

import gzip
import json
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from html import escape
from itertools import product

from fishlib.display._controls import Choice, Control


def page_html(
    name: str,
    controls: Mapping[str, Control],
    frame: Callable[[Sequence[int]], tuple[list[str], str, bool]],
    start: str,
) -> str:
    """Evaluate ``frame`` at every setting, and wrap ``start``, the picture, in its controls."""
    texts: dict[str, int] = {}
    frames = []
    for setting in product(*(range(len(control.values)) for control in controls.values())):
        paths, readout, refused = frame(setting)
        frames.append([int(refused), *(texts.setdefault(t, len(texts)) for t in (readout, *paths))])
    payload = json.dumps({"texts": list(texts), "frames": frames}, separators=(",", ":"))
    packed = b64encode(gzip.compress(payload.encode(), compresslevel=6, mtime=0)).decode()
    fields = "".join(_field(f"{name}-{i}", control) for i, control in enumerate(controls.values()))
    return (
        f'<form class="explorer mathjax_ignore" autocomplete="off" data-frames="{packed}">'
        f'<div class="explorer-controls">{fields}<button type="reset">Reset</button></div>'
        f"{start}<noscript>The controls need JavaScript.</noscript></form>"
    )


def _field(name: str, control: Control) -> str:
    label = f'<label for="{name}">{escape(control.label)}</label>'
    if isinstance(control, Choice):
        options = "".join(
            f'<option value="{i}"{" selected" * (i == control.start)}>{escape(text)}</option>'
            for i, text in enumerate(control.texts)
        )
        return f'<div>{label}<select id="{name}">{options}</select></div>'
    return (
        f'<div>{label}<output for="{name}">{escape(control.texts[control.start])}</output>'
        f'<input id="{name}" type="range" min="0" max="{len(control.texts) - 1}" step="1" '
        f'value="{control.start}" data-texts="{escape(json.dumps(control.texts))}"></div>'
    )

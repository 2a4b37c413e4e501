"""The library's error and warning, and the message for a name that it does not know."""

from collections.abc import Iterable
from difflib import get_close_matches


class AssumptionError(ValueError):
    """A value lies outside a model's domain, or the model has no admissible solution there.

    The message names the assumption, the offending values and what would be admissible.
    """


class AssumptionWarning(UserWarning):
    """A result was computed, but from a value or a rule that deserves a second look."""


def unknown(kind: str, name: object, allowed: Iterable[str]) -> str:
    """Say that ``name`` is no known ``kind``, suggest the nearest and list them all."""
    names = {option.lower(): option for option in allowed}
    close = get_close_matches(str(name).lower(), names, n=1)
    guess = f" Did you mean {names[close[0]]!r}?" if close else ""
    return f"Unknown {kind} {name!r}.{guess} Choose from: {', '.join(names.values())}."

"""Recognises a column by its title, however a course spells it."""

from __future__ import annotations

import re
import unicodedata

import attrs

VECTORS = ("x", "g", "d")
QUANTITIES = ("x", "f", "g", "beta", "d", "alpha")
"""In the order in which a row is worked out."""

_SPELLINGS = {
    "k": "k|i|j|it|iter|iteration|iterate|#",
    "x": "x|point",
    "f": "f|fval|fun|objective",
    "g": "g|∇f?|nablaf?|grad(?:ient)?f?",
    "d": "d|p|dir|direction|searchdirection",
    "beta": "beta|β",
    "alpha": "alpha|α|lambda|λ|t|steplength|stepsize",
}
_STEP = r"(?:k(?P<shift>[-+]1)?)?"
_TITLE = re.compile(
    "(?:" + "|".join(f"(?P<{name}>{spelling})" for name, spelling in _SPELLINGS.items()) + ")"
    rf"(?P<early>\d{{1,4}})?{_STEP}(?:x(?:k(?P<inner>[-+]1)?|y|yz)?)?(?P<late>\d{{1,4}})?"
)
_PARTIAL = re.compile(r"(?:[∂d]f/[∂d]|[gdp])(?:x(\d{1,4})|([xyz]))k?")


@attrs.frozen
class Title:
    """What a column holds. `index` numbers a component, and `shift` is 1 for x_{k+1}."""

    quantity: str
    index: int | None = None
    shift: int = 0


def read_title(text: str) -> Title | None:
    """None for a column that is not marked, such as ‖g‖."""
    if len(text) > 60 or re.search(r"[²‖|]|\^\{?2", text):
        return None
    name = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    name = re.sub(r"\\(mathbf|boldsymbol|bm|vec|mathrm|left|right)|^[#%](?=.)", "", name)
    name = re.sub(r"[\s_^{}()\[\]$\\*`,.:'\"]", "", name).replace("partial", "∂")
    if re.fullmatch(r"fx1x2(x3)?", name):
        return Title("f")
    if re.fullmatch(r"[yz]k?", name):
        return Title(name[0])
    if name == "step":
        return Title("step")
    if partial := _PARTIAL.fullmatch(name):
        component = int(partial[1]) if partial[1] else "xyz".index(partial[2]) + 1
        return Title("d" if name[0] in "dp" and "/" not in name else "g", component)
    if not (match := _TITLE.fullmatch(name)):
        return None
    quantity = next(quantity for quantity in _SPELLINGS if match[quantity])
    index = match["early"] or match["late"]
    if index and quantity not in VECTORS:
        return None
    # Books disagree on the index of β and α, so the numbers decide which row they belong to.
    shift = 0 if quantity in ("beta", "alpha") else int(match["shift"] or match["inner"] or 0)
    return Title(quantity, int(index) if index else None, shift)


def read_titles(header: list[str], first_row: list[str]) -> list[Title | None]:
    """The titles of a table, with those settled that only the others or the numbers explain."""
    titles = [read_title(text) for text in header]
    named = {title.quantity for title in titles if title}
    from_zero = {title.quantity for title in titles if title and title.index == 0}
    x_cells = [cell for t, cell in zip(titles, first_row, strict=False) if t == Title("x")]
    coordinates = "y" in named and any(not re.search(r"[(\[;]|\d,? +\S", c) for c in x_cells)

    def settled(title: Title | None) -> Title | None:
        if title is None:
            return None
        if title.quantity == "step":
            return None if {"k", "alpha"} <= named else Title("alpha" if "k" in named else "k")
        if title.quantity in ("y", "z") or (coordinates and title == Title("x")):
            return Title("x", "xyz".index(title.quantity) + 1) if coordinates else None
        if title.index is not None and title.quantity in from_zero:
            return attrs.evolve(title, index=title.index + 1)
        return title

    return [settled(title) for title in titles]

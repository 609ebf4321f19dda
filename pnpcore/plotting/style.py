"""The shared look of figures, and text that is safe in their labels."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib.style

STYLE = Path(__file__).with_name("pnpcore.mplstyle")
_DASHES = ("-", "--", "-.", ":")


def styled() -> AbstractContextManager[None]:
    """Draw and save inside this; the user's own matplotlibrc is ignored."""
    return matplotlib.style.context(STYLE, after_reset=True)


def plain(name: object) -> str:
    """Keeps `$` from starting mathematics, and a leading `_` from hiding a legend entry."""
    text = str(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def line_style(index: int) -> dict[str, Any]:
    """Dashes as well as colours, since the lines of two ions often coincide."""
    return {"color": f"C{index}", "linestyle": _DASHES[index % len(_DASHES)]}

"""The shared look of figures, and text that is safe in their labels."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

STYLE = Path(__file__).with_name("pnpcore.mplstyle")
MARKERS = "os^Dv<>"  # so that no curve is told from another by colour alone
_DASHES = ("-", "--", "-.", ":")


def styled() -> AbstractContextManager[None]:
    """Draw and save inside this; the user's own matplotlibrc is ignored."""
    return matplotlib.style.context(STYLE, after_reset=True)


def save(figure: Figure, path: Path, extension: str) -> None:
    """Undated, so that the same figure gives the same file."""
    undated = {"metadata": {"CreationDate": None}} if extension == "pdf" else {}
    figure.savefig(path, format=extension, **undated)  # type: ignore[arg-type]
    figure.set_layout_engine("none")  # once is enough for all formats, and it is slow


def plain(name: object) -> str:
    """Keeps `$` from starting mathematics, and a leading `_` from hiding a legend entry."""
    text = str(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def line_style(index: int) -> dict[str, Any]:
    """Dashes as well as colours, since the lines of two ions often coincide."""
    return {"color": f"C{index}", "linestyle": _DASHES[index % len(_DASHES)]}

"""Drawing in the shared style, and saving."""

import gc
from collections.abc import Callable, Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, NullLocator
from numpy.typing import ArrayLike, NDArray

from pnpcore.toolkit.drawing import MARKERS, save, styled
from pnpcore.toolkit.results import replacing
from workflow.job import Job, current_job

__all__ = [
    "COLUMN",
    "MARKERS",
    "PAGE",
    "panels",
    "slope_guide",
    "tick_at",
    "title_each",
    "write_figures",
]

COLUMN, PAGE = 3.4, 7.0  # widths in inches


def write_figures(plot: Callable[[Job], Mapping[str, Figure]]) -> None:
    """Runs a script's function, which gives a figure for the name of each of the rule's outputs."""
    job = current_job()
    gc.disable()  # a figure is a great many small objects, and all live until the job ends
    with styled():
        figures = plot(job)
        job.require_outputs(figures)
        for figure in figures.values():
            lay_out(figure)
        for path in job.outputs:
            with replacing(path) as draft:
                save(figures[path.stem], draft, path.suffix[1:])
            _drop_layout_engine(figures[path.stem])


def lay_out(figure: Figure) -> None:
    """Once for all formats, and without the drawing that Matplotlib would add to it."""
    figure.set_dpi(rcParams["savefig.dpi"])
    FigureCanvasAgg(figure)  # whose renderer remembers the sizes of texts for the PNG
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    _drop_layout_engine(figure)


def _drop_layout_engine(figure: Figure) -> None:
    """A figure with any engine, even the one called `none`, is drawn twice for each file."""
    with rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)


def panels(
    rows: int, columns: int, width: float, height: float, **sharing: Any
) -> tuple[Figure, NDArray[Any]]:
    """A figure and its axes, by row and column."""
    figure = Figure(figsize=(width, height))
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def title_each(axes: NDArray[Any], titles: Sequence[str]) -> None:
    for panel, letter, title in zip(axes.flat, ascii_lowercase, titles, strict=False):
        panel.set_title(f"({letter}) {title}", loc="left")


def tick_at(axes: Axes, values: ArrayLike) -> None:
    """Marks the values themselves on a logarithmic x axis that spans about a decade."""
    ticks = np.unique(values)
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_minor_formatter(NullFormatter())


def slope_guide(axes: Axes, resolution: ArrayLike, last_error: float, order: int) -> None:
    """A line of the given order that ends a little below the last error."""
    ends = np.array([np.min(resolution), np.max(resolution)], dtype=float)
    guide = 0.5 * last_error * (ends[1] / ends) ** order
    axes.plot(ends, guide, color="0.5", linestyle=":", linewidth=0.9)
    middle = np.sqrt(ends.prod()), np.sqrt(guide.prod())
    axes.text(*middle, f"order {order}", color="0.35", ha="right", va="top", fontsize=7)

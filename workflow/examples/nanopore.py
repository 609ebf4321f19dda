"""The pore's current, and its anions at the two extreme voltages."""

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import edges
from workflow.present.examples import Sweeps, load
from workflow.present.figures import MARKERS, PAGE, panels, title_each


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("nanopore")
    figure, axes = panels(1, 3, PAGE, 2.8, width_ratios=[3, 1, 1])
    curves, *maps = axes[0]
    for marker, (wall, curve) in zip(MARKERS, points.groupby("wall [C m-2]"), strict=False):
        current, label = 1e12 * curve["current y_max [A]"], "charged" if wall else "uncharged"
        curves.plot(curve["bias [V]"], current, marker=marker, label=label)
    curves.set(xlabel="bias of the base against the tip (V)", ylabel="current (pA)")
    curves.grid()
    curves.legend()

    extremes = points[points["wall [C m-2]"] != 0].sort_values("bias [V]").iloc[[0, -1]]
    results = [load(file) for file in extremes["file"]]
    fields = [result.concentration.sel(species="Cl-") for result in results]
    norm = LogNorm(min(float(f.min()) for f in fields), max(float(f.max()) for f in fields))
    for panel, result, field in zip(maps, results, fields, strict=True):
        x, y = 1e9 * edges(result, "x"), 1e9 * edges(result, "y")
        mesh = panel.pcolormesh(x, y, field.T, norm=norm, rasterized=True)
        panel.set(xlabel="radius (nm)", xlim=(0, x[-1] / 2), facecolor="0.85")
    maps[0].set_ylabel("axial position (nm)")
    maps[1].tick_params(labelleft=False)
    figure.colorbar(mesh, ax=maps, label="Cl- (mM)")
    title_each(axes, ["Current", *(f"{bias:+g} V" for bias in extremes["bias [V]"])])
    return figure

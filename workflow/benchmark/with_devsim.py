"""The closed cell in DEVSIM: coupled Newton with sparse LU, on the corners of the same cells."""

import devsim
import numpy as np

from pnpcore.toolkit.results import Floats
from workflow.benchmark.cell import TimedRun, Timing
from workflow.benchmark.timing import Stopwatch
from workflow.benchmark.with_pnpcore import edges_of

_HERE = {"device": "cell", "region": "bulk"}
_IONS = {"cation": 1, "anion": -1}


def time(run: TimedRun, watch: Stopwatch) -> Timing:
    edges = edges_of(run)
    devsim.reset_devsim()
    _make_mesh(run, edges)
    for name in ("psi", *_IONS, *(f"old_{ion}" for ion in _IONS)):
        devsim.node_solution(name=name, **_HERE)
        devsim.set_node_value(name=name, value=float(name != "psi"), **_HERE)
        devsim.edge_from_node_model(node_model=name, **_HERE)
    _add_poisson(run, edges[1])
    _solve(run)
    for ion, q in _IONS.items():
        rise = f"({q}) * (psi@n1 - psi@n0)"
        flow = f"EdgeInverseLength * (B({rise}) * {ion}@n0 - B(-{rise}) * {ion}@n1)"
        _add_equation(ion, flow, f"({ion} - old_{ion}) / {run.step!r}", ["psi", ion], [ion])

    iterations = 0
    for _ in watch.laps(run.steps):
        for ion in _IONS:
            devsim.set_node_values(name=f"old_{ion}", init_from=ion, **_HERE)
        iterations += _solve(run)

    values = [devsim.get_node_model_values(name=name, **_HERE) for name in (*_IONS, "psi")]
    fields = np.reshape(values, [3] + [run.cells + 1] * run.axes)
    for axis in range(1, run.axes + 1):
        fields = (np.delete(fields, 0, axis) + np.delete(fields, -1, axis)) / 2
    return Timing(watch.seconds / run.steps, iterations / run.steps, fields)


def _make_mesh(run: TimedRun, edges: Floats) -> None:
    """An element is its dimension, the index of its group, and its nodes."""
    shape = [run.cells + 1] * run.axes
    node = np.arange(np.prod(shape)).reshape(shape)
    points = np.zeros((node.size, 3))
    points[:, : run.axes] = edges[np.indices(shape).reshape(run.axes, -1).T]
    if run.axes == 1:
        groups = [(0, node[:-1], node[1:]), (1, node[:1]), (2, node[-1:])]
    else:
        groups = [
            (0, node[:-1, :-1], node[1:, :-1], node[1:, 1:]),
            (0, node[:-1, :-1], node[1:, 1:], node[:-1, 1:]),
            (1, node[0, :-1], node[0, 1:]),
            (2, node[-1, :-1], node[-1, 1:]),
        ]
    elements = [
        np.stack(np.broadcast_arrays(len(corners) - 1, group, *corners), axis=-1).ravel()
        for group, *corners in groups
    ]
    devsim.create_gmsh_mesh(
        mesh="cell",
        coordinates=points.ravel().tolist(),
        elements=np.concatenate(elements).tolist(),
        physical_names=["bulk", "left", "right"],
    )
    devsim.add_gmsh_region(mesh="cell", gmsh_name="bulk", region="bulk", material="water")
    for side in ("left", "right"):
        devsim.add_gmsh_contact(
            mesh="cell", gmsh_name=side, name=side, region="bulk", material="metal"
        )
    devsim.finalize_mesh(mesh="cell")
    devsim.create_device(mesh="cell", device="cell")


def _add_poisson(run: TimedRun, wall_cell: float) -> None:
    charge = "anion - cation"
    if run.axes == 2:  # a node on a wall has half a cell's volume
        x, y = (np.array(devsim.get_node_model_values(name=axis, **_HERE)) for axis in "xy")
        density = -run.kappa * np.sin(np.pi * x) * np.isin(y, (y.min(), y.max())) * 2 / wall_cell
        devsim.node_solution(name="wall", **_HERE)
        devsim.set_node_values(name="wall", values=density.tolist(), **_HERE)
        charge += " - wall"
    flow = f"{run.kappa!r} * EdgeInverseLength * (psi@n0 - psi@n1)"
    _add_equation("psi", flow, charge, ["psi"], list(_IONS))
    for side, voltage in (("left", 0.0), ("right", run.voltage)):
        contact = {"device": "cell", "contact": side}
        devsim.contact_node_model(name=f"{side}_set", equation=f"psi - {voltage!r}", **contact)
        devsim.contact_node_model(name=f"{side}_set:psi", equation="1", **contact)
        devsim.contact_equation(name="psi_equation", node_model=f"{side}_set", **contact)


def _add_equation(
    unknown: str, flow: str, loss: str, in_flow: list[str], in_loss: list[str]
) -> None:
    """`div flow + loss = 0`, with the derivatives by the unknowns that stand in each."""
    edge, node = f"{unknown}_flow", f"{unknown}_loss"
    devsim.edge_model(name=edge, equation=flow, **_HERE)
    devsim.node_model(name=node, equation=loss, **_HERE)
    for name in (f"{variable}@n{end}" for variable in in_flow for end in (0, 1)):
        devsim.edge_model(name=f"{edge}:{name}", equation=f"diff({flow}, {name})", **_HERE)
    for name in in_loss:
        devsim.node_model(name=f"{node}:{name}", equation=f"diff({loss}, {name})", **_HERE)
    devsim.equation(
        name=f"{unknown}_equation", variable_name=unknown, edge_model=edge, node_model=node, **_HERE
    )


def _solve(run: TimedRun) -> int:
    outcome = devsim.solve(
        type="dc",
        absolute_error=run.peer_tolerance,
        relative_error=1e30,
        maximum_iterations=30,
        info=True,
    )
    if not outcome["converged"]:
        raise RuntimeError("DEVSIM's Newton iteration did not converge")
    return len(outcome["iterations"])

"""Planar problems built straight from arrays, so that the numerics are tested on their own."""

import numpy as np
from scipy import ndimage
from scipy.optimize import brentq

from pnpcore.analyses.transient import March
from pnpcore.discrete.problem import BoundaryFaces, Problem, Signal, Species, Walls
from pnpcore.settings import FixedStep, SolverSettings, Transient


def uniform(cells, length=1.0):
    return np.linspace(0, length, cells + 1)


def graded(cells, finest):
    """Geometric towards both ends of the unit interval."""
    powers = np.arange(cells // 2)
    ratio = brentq(lambda r: finest * (r**powers).sum() - 0.5, 1, (1 / finest) ** (1 / powers[-1]))
    widths = ratio**powers / (2 * (ratio**powers).sum())
    return np.concatenate([[0], np.cumsum([*widths, *widths[::-1]])])


def centres(edges):
    return np.meshgrid(*[(e[1:] + e[:-1]) / 2 for e in edges], indexing="ij")


def _signal(values):
    """`values` are numbers, arrays or functions of time; each is broadcast to its size."""

    def at(time):
        parts = [np.broadcast_to(v(time) if callable(v) else v, size) for v, size in values]
        return np.concatenate([np.zeros(0), *parts])

    if any(callable(value) for value, _ in values):
        return Signal(at, varies=True)
    return Signal.constant(at(0))


def make_problem(
    edges,
    sides,
    kappa=1.0,
    valence=(1, -1),
    initial=(1, 1),
    diffusivity=None,
    fixed_charge=0.0,
    solid=False,
    source=None,
):
    """`sides` maps names like x_min to `potential`, `stern`, `reservoir` or `charge`."""
    shape = tuple(len(e) - 1 for e in edges)
    widths = np.meshgrid(*map(np.diff, edges), indexing="ij")
    volume = np.prod(widths, axis=0)
    fluid = ~np.broadcast_to(solid, shape)
    kappa = np.broadcast_to(kappa, shape)
    diffusivity = [d * fluid for d in diffusivity or [1.0] * len(valence)]

    def face_weights(coefficient):
        weights = np.zeros((len(shape), *shape))
        for axis, width in enumerate(widths):
            with np.errstate(divide="ignore"):
                half = np.moveaxis(width**2 / (2 * coefficient * volume), axis, 0)
            np.moveaxis(weights[axis], axis, 0)[:-1] = 1 / (half[:-1] + half[1:])
        return weights.reshape(len(shape), -1)

    columns = {key: [] for key in ("cell", "axis", "side", "boundary", "half", "weight", "D", "c")}
    potentials, charges, areas, stern, diffusion = [], [], [], [], []
    for boundary, (name, data) in enumerate(sides.items()):
        axis, side = "xyz".index(name[0]), -1 if name.endswith("min") else 1
        cell = np.arange(volume.size).reshape(shape).take(0 if side < 0 else -1, axis).ravel()
        width = widths[axis].ravel()[cell]
        area = volume.ravel()[cell] / width
        half = 2 * kappa.ravel()[cell] * area / width
        weight = 1 / (1 / half + 1 / (data.get("stern", np.inf) * area))
        held = data.get("reservoir", [None] * len(valence))
        diffusion.append([2 * d.ravel()[cell] * area / width for d in diffusivity])
        rows = [row * (c is not None) for row, c in zip(diffusion[-1], held, strict=True)]
        stern.append(data.get("stern", 0.0) * area)
        ones = np.ones(len(cell), int)
        values = [cell, axis * ones, side * ones, boundary * ones, half]
        values += [weight * ("potential" in data), rows, [(c or 0.0) * ones for c in held]]
        for column, value in zip(columns.values(), values, strict=True):
            column.append(np.array(value))
        potentials.append((data.get("potential", 0.0), len(cell)))
        charges.append((data.get("charge", 0.0) * area, len(cell)))
        areas.append(area)
    *wall_arrays, wall_weights, held = (np.concatenate(c, axis=-1) for c in columns.values())

    def per_species(values):
        return np.array([(value * fluid).ravel() for value in values], float)

    made = source and Signal(lambda t: per_species(source(t)) * volume.ravel(), varies=True)
    stern = np.concatenate(stern)
    weights = np.array([face_weights(d) for d in diffusivity])
    return Problem(
        edges=tuple(edges),
        volume=volume.ravel(),
        fluid=fluid.ravel(),
        metal=np.zeros(volume.size, bool),
        field_weights=face_weights(kappa),
        fixed_charge=Signal.constant((fixed_charge * volume).ravel()),
        metal_potential=Signal.constant(np.zeros(0)),
        boundaries=tuple(sides),
        walls=Walls(*wall_arrays, _signal(potentials), _signal(charges), stern, 0 * stern),
        species=Species(
            tuple(f"ion{k}" for k in range(len(valence))),
            np.array(valence, float),
            per_species(initial),
            weights,
            wall_weights,
            held,
            made,
            np.concatenate(diffusion, axis=-1),
        ),
        boundary_faces=BoundaryFaces(wall_arrays[0], wall_arrays[3], np.concatenate(areas)),
    )


def electrodes(voltage, **right):
    return {"x_min": {"potential": voltage}, "x_max": {"potential": 0.0, **right}}


def march(problem, step, end, order=1, breaks=(), **settings):
    """All steps of a run; `step` is a size or a rule."""
    rule = FixedStep(step) if isinstance(step, int | float) else step
    plan = Transient(end, rule, order, (0.0, end), breaks)
    return list(March(problem, plan, SolverSettings(**settings)))


def series(steps, name):
    return np.array([getattr(step, name) for step in steps])


def assert_theorems(problem, steps):
    labels, count = ndimage.label(problem.fluid.reshape(problem.shape))
    for pocket in range(1, count + 1):
        amounts = series(steps, "concentration") @ (problem.volume * (labels.ravel() == pocket))
        assert np.abs(amounts / amounts[0] - 1).max() < 1e-13
    assert series(steps[1:], "concentration")[..., problem.fluid].min() > 0
    energy = series(steps, "free_energy")
    assert np.diff(energy).max() < 1e-14 * (np.abs(energy).max() + steps[0].amount.sum())
    assert energy[-1] < energy[0]

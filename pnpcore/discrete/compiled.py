"""Runs the `kernels` over a grid, in pieces that threads share. Importing this loads Numba."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete import kernels
from pnpcore.discrete.flux import Scheme
from pnpcore.discrete.partition import OneWay
from pnpcore.discrete.problem import Problem
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.threads import in_pieces, over


def face_rates(
    lattice: Lattice,
    scheme: Scheme,
    valence: Floats,
    weights: OneWay,
    potential: Floats,
    mirrored: bool,
) -> OneWay:
    """If `mirrored`, the backward rates are the forward ones of the species in reverse order."""
    up, down = weights
    forward = _on_faces(lattice, len(up))
    backward = forward[::-1] if mirrored else _on_faces(lattice, len(up))
    for k in range(len(up) // 2 if mirrored else len(up)):
        field = scheme.harmonic, valence[k], lattice.strides, potential
        over(kernels.face_rates, lattice.size, *field, up[k], down[k], forward[k], backward[k])
    return forward, backward


def conductances(
    lattice: Lattice, scheme: Scheme, valence: float, rates: OneWay, potential: Floats, c: Floats
) -> Floats:
    """Of one species."""
    values: Floats = _on_faces(lattice, 1)[0]
    field = scheme.harmonic, valence, lattice.strides, potential
    over(kernels.conductances, lattice.size, *field, *rates, c, values)
    return values


def response_gain(
    lattice: Lattice,
    scheme: Scheme,
    valence: Floats,
    rates: OneWay,
    potential: Floats,
    c: Floats,
    v: Floats,
) -> Floats:
    """`-q K v` of all species, which take turns while a piece's rates are in the cache."""
    (forward, backward), gain = rates, np.empty(c.shape)

    def fill(part: slice) -> None:
        for k, q in enumerate(valence):
            ion = scheme.harmonic, q, lattice.strides, potential, forward[k], backward[k], c[k]
            kernels.response_gain(*ion, v, gain[k], part.start, part.stop)

    in_pieces(fill, lattice.size)
    return gain


def charge(problem: Problem, concentration: Floats, given: Floats) -> Floats:
    cells = np.empty(len(given))
    terms = given, problem.species.valence, np.ascontiguousarray(concentration), problem.volume
    over(kernels.charge, len(cells), *terms, cells)
    return cells


def ion_energy(problem: Problem, concentration: Floats, potential: Floats) -> Floats:
    cells, species = np.empty(len(potential)), problem.species

    def fill(part: slice) -> None:
        cells[part], level = 0, np.empty(part.stop - part.start)
        for k, c in enumerate(concentration[:, part]):
            np.log(np.maximum(c, 1e-300, out=level), out=level)
            if species.energies is not None:
                level += species.energies.cells[k, part]
            place = potential[part], problem.volume[part], cells[part]
            kernels.add_ion_energy(level, species.valence[k], c, *place)

    in_pieces(fill, len(cells))
    return cells


def add_field_energy(
    lattice: Lattice, weights: Floats, fixed_charge: Floats, potential: Floats, cells: Floats
) -> None:
    terms = lattice.strides, weights, fixed_charge, potential, cells
    over(kernels.add_field_energy, len(cells), *terms)


def _on_faces(lattice: Lattice, species: int) -> Floats:
    """Unset, but for zeros above the last cells, where the kernels do not reach."""
    values = np.empty((species, len(lattice.shape), lattice.size))
    for axis, stride in enumerate(lattice.strides):
        values[:, axis, -stride:] = 0
    return values

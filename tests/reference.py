"""The scheme written out plainly, with sparse LU and a root finder, to check the solver against."""

import numpy as np
from scipy import sparse, special
from scipy.sparse.linalg import spsolve

BERNOULLI = {
    "scharfetter_gummel": lambda d: 1 / special.exprel(d),
    "harmonic_mean": lambda d: 2 * special.expit(-d),
}


def _faces(problem):
    cells = np.arange(problem.volume.size).reshape(problem.shape)
    for axis in range(cells.ndim):
        rows = np.moveaxis(cells, axis, 0)
        yield axis, rows[:-1].ravel(), rows[1:].ravel()


def _matrix(problem, diagonal, at_walls, rates):
    size, cell = problem.volume.size, problem.walls.cell
    entries = [(diagonal, np.arange(size), np.arange(size)), (at_walls, cell, cell)]
    for axis, i, j in _faces(problem):
        out, back = rates(axis, i, j)
        entries += [(out, i, i), (-out, j, i), (back, j, j), (-back, i, j)]
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csc_array((values, (rows, columns)), shape=(size, size))


def poisson_solve(problem, concentration, time):
    walls, weights = problem.walls, problem.field_weights
    matrix = _matrix(problem, 0 * problem.volume, walls.weight, lambda a, i, j: [weights[a, i]] * 2)
    charge = problem.volume * (problem.species.valence @ concentration)
    supplied = walls.weight * walls.potential.at(time) + walls.charge.at(time)
    np.add.at(charge, walls.cell, supplied)
    return spsolve(matrix, charge + problem.fixed_charge.at(time))


def transport_solve(problem, potential, before, dt, time, flux):
    species, walls, bernoulli = problem.species, problem.walls, BERNOULLI[flux]
    drop = (walls.potential.at(time) - potential[walls.cell]) * walls.weight / walls.half_cell
    after = []
    for k, q in enumerate(species.valence):

        def rates(axis, i, j, k=k, q=q):
            d, weight = q * (potential[j] - potential[i]), species.weights[k, axis, i]
            return weight * bernoulli(d), weight * bernoulli(-d)

        leak = species.wall_weights[k] * bernoulli(q * drop)
        rhs = problem.volume * before[k] / dt
        inflow = species.wall_weights[k] * bernoulli(-q * drop) * species.wall_concentration[k]
        np.add.at(rhs, walls.cell, inflow)
        after.append(spsolve(_matrix(problem, problem.volume / dt, leak, rates), rhs))
    return np.array(after)


def backward_euler(problem, dt, steps, flux):
    """Final concentrations and potential, by Anderson mixing of the plain alternation."""
    concentration = problem.species.initial
    potential = poisson_solve(problem, concentration, 0.0)
    for time in dt * np.arange(1, steps + 1):
        images, defects = [], []
        for _ in range(200):
            after = transport_solve(problem, potential, concentration, dt, time, flux)
            images.append(poisson_solve(problem, after, time))
            defects.append(images[-1] - potential)
            if np.abs(defects[-1]).max() < 1e-12:
                break
            mix = np.linalg.lstsq(np.diff(defects, axis=0).T, defects[-1])[0]
            potential = images[-1] - mix @ np.diff(images, axis=0)
        else:
            raise AssertionError("the reference did not converge")
        concentration = after
    return concentration, potential

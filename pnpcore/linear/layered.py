"""The inverse of a matrix whose coefficients vary along the first axis alone.

Sines and cosines along the other axes turn it into one tridiagonal matrix for each wave. A matrix
that is nearly of this kind is preconditioned by its mean over each layer of cells.
"""

from functools import reduce

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.jit import kernel
from pnpcore.linear.network import Network
from pnpcore.linear.threads import in_pieces, over
from pnpcore.linear.waves import Waves, waves

MOST_MISMATCH = 0.15  # beyond which a multigrid cycle removes more of an error
EXACT = 1e-9  # what the rounding of the weights and of the transforms may leave of an error
_MOST_SPREAD = 1e4  # rates over column sums: the factor by which a residual's rounding is amplified
_SINGLE_ROUNDING = 2.0**-22  # four roundings in single precision
_STRIP = 1280  # waves that a thread takes: shorter runs are slow to fetch
_RANGE = 1e12  # of the column sums about 1, that leaves single precision room for any residual


class Layered:
    def __init__(
        self,
        shape: tuple[int, ...],
        rates: tuple[Floats, Floats],
        excess: Floats,
        across: list[tuple[Waves, Floats]],
        mismatch: float,
    ) -> None:
        """The `rates` between the layers, their `excess`, and the weights `across` each."""
        self._shape, self._waves = shape, [basis for basis, _ in across]
        self._rates, self.mismatch = (np.append(rates[0], 0.0), np.append(rates[1], 0.0)), mismatch
        diagonal: Numbers = np.empty(shape)
        diagonal.T[...] = excess
        for axis, (basis, weight) in enumerate(across):
            factors = [np.ones(1)] * (len(shape) - 1)
            factors[axis] = basis.eigenvalues
            diagonal += reduce(np.multiply.outer, factors, weight)
        self._inverse_pivots = diagonal.reshape(shape[0], -1)
        _factorise(*self._rates, self._inverse_pivots)
        links = self._rates[0] + self._rates[1] + sum(weight for _, weight in across)
        self.rounding = self._rounding(links) if mismatch < EXACT else np.inf
        in_range = ((excess > 1 / _RANGE) & (excess < _RANGE)).all()
        moderate = in_range and (links < _MOST_SPREAD * excess).all()
        self.single = bool(moderate and mismatch >= EXACT)  # precision is enough for a correction
        if self.single:
            self._rates = self._rates[0].astype(np.float32), self._rates[1].astype(np.float32)
            self._inverse_pivots = self._inverse_pivots.astype(np.float32)

    def _rounding(self, links: Floats) -> float:
        """The relative error that single precision may leave, by Skeel's condition number."""
        if not ((links > 1 / _RANGE) & (links < _RANGE)).all():
            return np.inf
        longest = self._inverse_pivots[:, [self._inverse_pivots[0].argmax()]].copy()
        amplified = links[:, np.newaxis].copy()
        _substitute(*self._rates, longest, amplified, 0, 1)
        return _SINGLE_ROUNDING * float(amplified.max())

    def __call__(self, rhs: Floats) -> Floats:
        x = np.empty(len(rhs))
        self.solve(x, rhs)
        return x

    def solve(self, x: Numbers, rhs: Numbers | None = None) -> None:
        """In place, unless `rhs` is given."""
        grid, (layers, count) = x.reshape(self._shape), self._inverse_pivots.shape
        for axis, basis in enumerate(self._waves, start=1):
            basis.transform(grid, axis, back=False, source=rhs if axis == 1 else None)
        terms = *self._rates, self._inverse_pivots, x.reshape(layers, count)
        over(_substitute, count, *terms, weight=layers, grain=_STRIP)
        for axis, basis in enumerate(self._waves, start=1):
            basis.transform(grid, axis, back=True)


def layered(network: Network, index: int) -> Layered | None:
    """For one real matrix on a grid without solids; None if its layers are too uneven.

    The `mismatch` estimates the share of an error that one application leaves. An uneven weight
    counts once. An uneven drift adds up over the cells that diffusion reaches in the step.
    """
    lattice, shape = network.lattice, network.lattice.shape
    walls, leak = lattice.wall_cell, network.leak[index]
    stored = network.storage.copy()
    np.add.at(stored, walls, leak * (lattice.wall_axis == 0))
    excess, uneven = _layer_means(stored.reshape(shape))
    storage = network.storage.reshape(shape[0], -1)[:, 0]
    mismatch, means, across = float(uneven.max()), [], []
    for axis, count in enumerate(shape):
        faces = (slice(None),) * axis + (slice(-1),)
        forward, uneven = backward, other = _layer_means(
            network.forward[index, axis].reshape(shape)[faces]
        )
        if network.backward is not network.forward:
            backward, other = _layer_means(network.backward[index, axis].reshape(shape)[faces])
        weight, uneven = (forward + backward) / 2, np.maximum(uneven, other)
        if not weight.min() > 0:
            return None
        if axis == 0:
            means, length = [forward, backward], weight * (1 / weight).sum()
        else:
            uneven, length = uneven + np.abs(forward / weight - 1), np.array(count)
            held = []
            for side in (-1, 1):
                on_side = (lattice.wall_axis == axis) & (lattice.wall_side == side) & (leak != 0)
                held.append(bool(on_side.any()))
                if held[-1]:  # the whole side must then be half a cell from its values
                    if np.count_nonzero(on_side) != lattice.size // count:
                        return None
                    half_cell = 2 * weight[walls[on_side] // lattice.strides[0]]
                    uneven = np.maximum(uneven, np.abs(leak[on_side] / half_cell - 1).max())
            across.append((waves(count, (held[0], held[1])), weight))
        if network.backward is not network.forward:
            reach = np.sqrt(weight / (storage[: len(weight)] + weight / length**2))
            uneven *= 1 + 2 * reach
        mismatch = float(uneven.max(initial=mismatch))
        if not mismatch < MOST_MISMATCH:
            return None
    return Layered(shape, (means[0], means[1]), excess, across, mismatch)


def _layer_means(values: Floats) -> tuple[Floats, Floats]:
    """With the largest relative departure from each."""
    others = tuple(range(1, values.ndim))

    def summary(part: slice) -> list[Floats]:
        return [how(values[part], others) for how in (np.mean, np.min, np.max)]

    mean, least, most = np.hstack(in_pieces(summary, len(values), values[0].size))
    departure = np.maximum(most - mean, mean - least)
    return mean, departure / np.where(mean > 0, mean, 1)


@kernel()
def _factorise(forward: Floats, backward: Floats, table: Floats) -> None:
    """Turns column sums into inverse pivots, without subtraction; 0 for a pivot that is 0."""
    carried = np.zeros(table.shape[1])
    for layer in range(len(table)):
        row, onward, back = table[layer], forward[layer], backward[layer]
        for wave in range(len(row)):
            kept = row[wave] + carried[wave]
            row[wave] = 1 / (kept + onward) if kept + onward != 0 else 0.0
            carried[wave] = back * (kept * row[wave])


@kernel(fuse=True)
def _substitute(
    forward: Numbers, backward: Numbers, inverse: Numbers, x: Numbers, start: int, stop: int
) -> None:
    """Over views of the rows: indexed in two dimensions, the way back is not vectorised."""
    carried = np.zeros(stop - start, x.dtype)
    for layer in range(len(x)):
        row, pivots, rate = x[layer, start:stop], inverse[layer, start:stop], forward[layer]
        for wave in range(len(row)):
            row[wave] = value = (row[wave] + carried[wave]) * pivots[wave]
            carried[wave] = rate * value
    for layer in range(len(x) - 1, -1, -1):  # the last layer's rates are zero
        row, pivots, rate = x[layer, start:stop], inverse[layer, start:stop], backward[layer]
        for wave in range(len(row) - 1, -1, -1):  # one descending stream, which is fetched ahead
            row[wave] = carried[wave] = row[wave] + rate * pivots[wave] * carried[wave]

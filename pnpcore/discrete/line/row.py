"""A 1D problem with its two walls as the first and the last of its faces."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.partition import face_weights, wall_weights
from pnpcore.discrete.state import State
from pnpcore.linear.vectors import total

_TINY = np.array(1e-300)  # 0 log 0 is 0


def is_a_row(model: Model) -> bool:
    """In 1D, with one body of electrolyte, walls at the ends alone, and ions held at electrodes."""
    problem, walls, species = model.problem, model.problem.walls, model.problem.species
    if len(problem.shape) > 1 or len(problem.volume) < 2 or problem.metal.any():
        return False
    at_an_end = walls.cell == (walls.side > 0) * (len(problem.volume) - 1)
    holds_ions = np.abs(species.valence).dot(species.wall_weights) > 0
    one_body = model.transport.pockets.closed.shape[1] == 1
    return one_body and bool((at_an_end & ((walls.weight > 0) | ~holds_ions)).all())


class Ends:
    """The set potentials beyond the two ends of a row."""

    __slots__ = ("_above", "_below", "_cells", "values")

    def __init__(self, values: Floats) -> None:
        """They are the first and the last of the `values`; the rest is room to work in."""
        self.values, self._cells = values, values[1:-1]
        self._below, self._above = values[:-1], values[1:]

    def rise(self, potential: Floats) -> Floats:
        """(face,)"""
        self._cells[...] = potential
        return self._above - self._below


class Row:
    """Face `j` lies between the cells `j - 1` and `j`, and flows count towards the higher."""

    def __init__(self, model: Model) -> None:
        self.problem = problem = model.problem
        walls, species, self.volume = problem.walls, problem.species, problem.volume
        self.scheme, self.valence = model.transport.scheme, species.valence
        self.closed = np.flatnonzero(~species.wall_weights.any(axis=1)).tolist()  # species
        self.open = len(self.closed) < len(self.valence)
        self.initial_amounts = self.amounts(species.initial)
        # A copy for each species, as NumPy takes longer to broadcast than to multiply.
        self.volumes = np.tile(self.volume, (len(self.valence), 1))
        self._end = np.where(walls.side < 0, 0, -1)
        self.outermost = slice(None, None, len(self.volume) - 1)  # the first and the last cell
        self.boundaries = np.zeros((2, len(problem.boundaries)))  # 1 for that of either end
        self.boundaries[self._end, walls.boundary] = 1

        (up, down), (outward, inward) = (
            face_weights(problem),
            wall_weights(problem, species.wall_weights),
        )
        self.up = self._on_faces(np.where(walls.side < 0, inward, outward), up)
        self.down = self._on_faces(np.where(walls.side < 0, outward, inward), down)
        self.least_volume, self.fastest_face = float(self.volume.min()), float(self.up.max())
        self.field = self._on_faces(walls.weight, problem.field_weights)
        self.elastance = 1 / np.where(self.field > 0, self.field, np.inf)
        inner = np.ones(problem.field_weights.shape)
        # (species, face): the rise of q psi that the ions feel, for a unit rise of psi.
        self.felt = np.outer(self.valence, self._on_faces(model.transport.diffuse_share, inner))
        self.baths = np.zeros((len(self.valence), 2))
        self.baths[:, self._end] = species.wall_concentration
        self._data: tuple[Drive, Ends, Floats | None] | None = None  # the last, worked out

    def _on_faces(self, walls: Floats, faces: Floats) -> Floats:
        values = np.zeros((*walls.shape[:-1], len(self.volume) + 1))
        values[..., 1:-1], values[..., self._end] = faces[..., 0, :-1], walls
        return values

    def amounts(self, concentration: Floats) -> Floats:
        return total(concentration, self.volume)

    def with_baths(self, concentration: Floats) -> Floats:
        """With a reservoir's concentrations, or zero, beyond either end."""
        return np.concatenate([self.baths[:, :1], concentration, self.baths[:, 1:]], axis=1)

    def data(self, drive: Drive) -> tuple[Ends, Floats | None]:
        """The set potentials, and any given charge."""
        if self._data is not None:
            last, ends, charge = self._data
            if last.wall_charge is drive.wall_charge and last.fixed_charge is drive.fixed_charge:
                if last.wall_potential is not drive.wall_potential:
                    ends = Ends(self._at_ends(drive.wall_potential))
                    self._data = drive, ends, charge
                return ends, charge
        ends, charge = Ends(self._at_ends(drive.wall_potential)), None
        if drive.fixed_charge.any() or drive.wall_charge.any():
            charge = drive.fixed_charge + self._at_ends(drive.wall_charge, beyond=0)
        self._data = drive, ends, charge
        return ends, charge

    def _at_ends(self, values: Floats, beyond: int = 1) -> Floats:
        ends = np.zeros(len(self.volume) + 2 * beyond)
        ends[self._end] = values
        return ends

    def energy(self, state: State, drive: Drive) -> float:
        """As `free_energy` defines it."""
        concentration, potential, problem = state.concentration, state.potential, self.problem
        ends, given = self.data(drive)
        density = np.log(np.maximum(concentration, _TINY))
        if problem.species.energies is not None:
            density += problem.species.energies.cells
        held, rise = concentration * self.volumes, ends.rise(potential)
        charge, twice_the_field = self.valence.dot(held), (self.field * rise).dot(rise)
        if given is not None:
            charge += given
            twice_the_field -= drive.wall_charge.dot(drive.wall_charge / problem.walls.half_cell)
        ions = total(density.ravel(), held.ravel()) + total(charge, potential)
        return float(ions) - float(twice_the_field) / 2

"""The discrete free energy: the sum of the shares that each piece of physics has in it."""

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.linear import vectors


def free_energy(model: Model, concentration: Floats, potential: Floats, drive: Drive) -> float:
    """Entropy, plus the energy of the charges in the potential, minus that of the field.

    Where the potential solves Poisson's equation this is the usual sum of half of charge times
    potential, with its wall terms. It is also stationary in the potential there, so an error of
    the solver's tolerance in the potential enters only squared.
    """
    cells = model.transport.energy(concentration, potential)
    model.poisson.add_energy(cells, potential, drive)
    return float(vectors.total(cells) + model.poisson.wall_energy(potential, drive))

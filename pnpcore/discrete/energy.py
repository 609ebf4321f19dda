"""The discrete free energy."""

import numpy as np

from pnpcore.arrays import Floats, blocks
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model


def free_energy(model: Model, concentration: Floats, potential: Floats, drive: Drive) -> float:
    """Entropy, plus the energy of the charges in the potential, minus that of the field.

    Where the potential solves Poisson's equation this is the usual sum of half of charge times
    potential, with its wall terms. It is also stationary in the potential there, so an error of
    the solver's tolerance in the potential enters only squared.
    """
    problem, walls = model.problem, model.problem.walls
    cells = drive.fixed_charge * potential
    for part in blocks(len(cells)):
        density = np.log(np.maximum(concentration[:, part], 1e-300))  # 0 log 0 is 0
        density += model.transport.valence * potential[part]
        density *= concentration[:, part]
        cells[part] += density.sum(axis=0) * problem.volume[part]
    for axis, below, above in model.lattice.face_blocks:
        drop = potential[above] - potential[below]
        cells[below] -= 0.5 * problem.field_weights[axis, below] * drop * drop

    beside, charge = potential[walls.cell], drive.wall_charge
    charged = charge @ (beside + charge / (2 * walls.half_cell))
    electrodes = 0.5 * walls.weight @ (drive.wall_potential - beside) ** 2
    return float(cells.sum() + charged - electrodes)

"""A preconditioner for Newton's matrix that holds for any Debye length and any step.

The ions' part of the matrix acts like the Laplacian `C = dt sum q^2 K` on long waves and like
the diagonal `S = P sum q^2 c` on short ones. With constant coefficients, partial fractions give

    W^-1 = (R + C)^-1 + (R + S / theta)^-1 theta,    theta = C (R + C)^-1

exactly. The first term treats the electrolyte as a conductor, `theta` is the charge that this
draws into it, and the second term spreads that charge over a Debye length. Beside `S`, `theta` is
taken cell by cell, which leaves an M-matrix. On the right it must stay an operator: a charge in an
insulator draws ions too, and may deplete a layer that is far thicker than the insulator.

The conductor does not touch a blocking electrode, but faces it across the double layer. With `u`
the share of the electrode's potential that reaches each cell, that layer is the capacitance
`u S / theta`, which stands in for R's wall terms. Of a charge within it, the electrode takes `u`.
"""

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation
from pnpcore.linear.network import Network

_SLOWEST = 1e-3  # of the diffusion rate: stands in for 1/dt in a steady state
_LAG = 0.1  # relative change of the step or the ionic strength, after which it is built anew
_INSULATING = 1e-100  # theta where there are no ions
_MOST_PECLET = 1e3  # keeps a face whose conductance has underflowed in the matrix
_REACH_ACCURACY = 0.01
_TINY = 1e-300


class Screening:
    def __init__(self, model: Model, state: Linearisation, inverse_dt: complex) -> None:
        self._poisson, self._inverse_dt = model.poisson, inverse_dt
        self._concentration, self._valence = state.concentration, model.transport.valence
        field, lattice = model.poisson.matrix, model.lattice
        squared = self._valence**2
        inverse_dt = inverse_dt + _SLOWEST * model.stiffness.diffusion_rate

        conductance = np.abs(state.all_conductances())
        drift = _drift_rate(model, state.on_faces(state.flow), conductance)
        faces = (squared[:, :, None] * conductance / (inverse_dt + drift)).sum(axis=0)
        walls = (squared * np.abs(state.on_walls(state.conductance))).sum(axis=0)

        ionic = lattice.face_sums(faces, faces)
        theta = (ionic + _TINY) / (ionic + field.diagonal()[0] + _TINY)
        screening = model.transport.capacity * (squared[:, 0] @ np.abs(state.concentration))
        storage = np.where(np.abs(theta) > _INSULATING, screening / theta, 0)
        short = Network(lattice, field.forward, field.forward, storage, field.leak)
        self._short = model.solvers.invert(short)

        from_electrodes = field.excess.astype(storage.dtype)
        reach = np.abs(self._short.solve(from_electrodes, _REACH_ACCURACY)[0])
        self._screened, weights = 1 - reach, field.forward + faces
        leak = walls[np.newaxis] * model.transport.diffuse_share / inverse_dt
        self._long = model.solvers.invert(Network(lattice, weights, weights, storage * reach, leak))

    def suits(self, concentration: Floats, inverse_dt: complex) -> bool:
        """Whether the step and the ionic strength are still much as they were."""
        if abs(inverse_dt - self._inverse_dt) > _LAG * abs(inverse_dt):
            return False
        squared = self._valence[:, 0] ** 2
        then, now = squared @ self._concentration, squared @ concentration
        return bool((np.abs(now - then) <= _LAG * np.abs(then)).all())

    def __call__(self, charge: Numbers) -> Numbers:
        rhs = self._poisson.neutralised(charge)[np.newaxis]
        potential = self._long.approximate(rhs * self._screened)[0]
        drawn = rhs - self._poisson @ potential
        potential += self._short.approximate(drawn)[0]
        return self._poisson.gauged(potential)


def _drift_rate(model: Model, flow: Floats, conductance: Floats) -> Floats:
    """`u^2 / D` for ions that pass a face at speed `u`: they are gone before they can screen."""
    peclet = flow / (conductance + np.abs(flow) / _MOST_PECLET + _TINY)
    return peclet**2 * model.problem.species.weights / model.problem.volume

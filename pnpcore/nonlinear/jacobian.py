"""Newton's matrix `W = R + P sum q^2 A^-1 K`, which is only ever applied to vectors."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation, Response
from pnpcore.linear import krylov, vectors
from pnpcore.linear.direct import Direct
from pnpcore.linear.inverse import Inverse

Preconditioner = Callable[[Numbers], Numbers]

_LOOSEST = 0.2  # accuracy of a product: one multigrid cycle gives this much anyway
_BASIS_ENTRIES = 4e7  # that GMRES may keep: 320 MB
_FEWEST_VECTORS, _MOST_VECTORS = 20, 200  # that hard steps need, and that are worth orthogonalising
_RELAXATION_TIME = 0.1  # of L^2 / D: about 1 / pi^2, in which the longest wave relaxes
_MOST_CELL_TIMES = 1e9  # h^2 / D in a step, which leave the unshifted response seven digits


class Jacobian:
    def __init__(
        self, model: Model, state: Linearisation, inverse: Inverse, inverse_dt: complex
    ) -> None:
        self._model, self._state, self._inverse, self._inverse_dt = (
            model,
            state,
            inverse,
            inverse_dt,
        )
        self.coupling = model.stiffness.coupling(state.concentration, inverse_dt)

        # Each form of the response loses digits at one end of the range of steps. The shifted
        # one also makes an iterative solver work for the digits that then cancel.
        stiffness = model.stiffness
        spread = (
            float(stiffness.diffusivity.max()) / abs(inverse_dt) if inverse_dt else float("inf")
        )
        if isinstance(inverse, Direct):
            self._shift = spread > stiffness.finest * stiffness.length
        else:
            self._shift = spread > min(
                _RELAXATION_TIME * stiffness.length**2, _MOST_CELL_TIMES * stiffness.finest**2
            )
        self._cancellation = (
            min(1.0, spread / (_RELAXATION_TIME * stiffness.length**2)) if self._shift else 1.0
        )

    @cached_property
    def response(self) -> Response:
        return Response(self._state, self._inverse, self._inverse_dt, self._shift)

    def apply(self, v: Numbers, accuracy: float) -> Numbers:
        """`W v`, to a relative accuracy."""
        if (ions := self._ions_part(v, accuracy)) is None:
            return self._model.poisson @ v
        return vectors.apply(np.subtract, self._model.poisson @ v, ions, out=ions)

    def _ions_part(self, v: Numbers, accuracy: float) -> Numbers | None:
        """`R v - W v`, unless it is below that accuracy."""
        if self.coupling <= accuracy:
            return None
        return self.ionic_charge(v, accuracy / min(self.coupling, 1))

    def ionic_charge(self, v: Numbers, accuracy: float, wall_v: Floats | None = None) -> Numbers:
        accuracy = min(accuracy, _LOOSEST) * self._cancellation
        return self._model.poisson.ionic_charge(self.response.concentration(v, accuracy, wall_v))

    def solve(
        self, precondition: Preconditioner, preconditioned_rhs: Numbers, reduction: float
    ) -> krylov.Outcome:
        poisson = self._model.poisson
        inverts_r = precondition == poisson.approximate and not poisson.floating and poisson.exact

        def multiply(v: Numbers, accuracy: float) -> Numbers:
            if not inverts_r:
                return precondition(self.apply(v, accuracy))
            ions = self._ions_part(v, accuracy)
            return v.copy() if ions is None else vectors.apply(np.subtract, v, precondition(ions))

        method = krylov.gmres if self._model.settings.linear == "auto" else krylov.bicgstab
        limit = min(
            max(int(_BASIS_ENTRIES / self._model.lattice.size), _FEWEST_VECTORS), _MOST_VECTORS
        )
        return method(multiply, preconditioned_rhs, reduction, limit)

"""How the concentrations answer a small change `v` of the potential: `A dc = -q K v`.

K is the graph Laplacian with the face weights `-D T (B'(d) c_i + B'(-d) c_j)`. Newton's method and
the impedance both use it.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pnpcore.arrays import BLOCK, Floats, Mask, Numbers
from pnpcore.discrete.flux import conductance
from pnpcore.discrete.transport import Rates, Transport
from pnpcore.linear import vectors
from pnpcore.linear.inverse import Inverse
from pnpcore.linear.ledger import REFINED, Ledger, net_flow

_TINY = 1e-300

# What is wanted of a face, from its rise `d` and its two one-way flows.
FaceTerm = Callable[[Floats, Floats, Floats], Floats]


class Linearisation:
    """The terms that make up the derivatives of all flows with respect to the potential."""

    def __init__(self, transport: Transport, rates: Rates, concentration: Floats) -> None:
        self.transport, self.rates, self.concentration = transport, rates, concentration

    def on_faces(self, term: FaceTerm) -> Floats:
        rates, c = self.rates, self.concentration
        values = np.zeros(rates.forward.shape)
        for axis, below, above in self.transport.lattice.face_blocks:
            onward = rates.forward[:, axis, below] * c[:, below]
            back = rates.backward[:, axis, below] * c[:, above]
            rise = self.transport.valence * (rates.potential[above] - rates.potential[below])
            values[:, axis, below] = term(rise, onward, back)
        return values

    def face_conductances(self, k: int) -> Floats:
        """`on_faces(conductance)` of one species, compiled."""
        from pnpcore.discrete.compiled import conductances

        transport, rates = self.transport, self.rates
        ion = transport.scheme, transport.valence[k, 0], (rates.forward[k], rates.backward[k])
        return conductances(transport.lattice, *ion, rates.potential, self.concentration[k])

    def all_conductances(self) -> Floats:
        if not self.transport.lattice.compiled:
            return self.on_faces(self.conductance)
        return np.stack([self.face_conductances(k) for k in range(len(self.concentration))])

    def on_walls(self, term: FaceTerm) -> Floats:
        leaving = self.rates.leak * self.concentration[:, self.transport.lattice.wall_cell]
        return term(self.rates.wall_rise, leaving, self.rates.inflow)

    def conductance(self, rise: Floats, onward: Floats, back: Floats) -> Floats:
        """The weight of a face in K."""
        return conductance(self.transport.scheme.log_slope(rise), onward, back)

    def flow(self, rise: Floats, onward: Floats, back: Floats) -> Floats:
        return net_flow(onward, back)

    def excess_conductance(self, rise: Floats, onward: Floats, back: Floats) -> Floats:
        """The conductance less the onward flow, without their cancellation."""
        return self.transport.scheme.log_slope(rise) * net_flow(back, onward)


class Response:
    """Applies `-q A^-1 K`.

    With `boltzmann_shift` it solves for `dc + q c v` instead. That is the same in exact
    arithmetic, but its right-hand side holds net flows where `K v` holds large opposing ones, so
    it stays accurate over long steps and in deep double layers.
    """

    def __init__(
        self, state: Linearisation, inverse: Inverse, inverse_dt: complex, boltzmann_shift: bool
    ) -> None:
        self._state, self._inverse, self._inverse_dt = state, inverse, inverse_dt
        self._transport, self._shift = state.transport, boltzmann_shift
        self._to_electrode = self._to_wall = state.rates.leak  # zeros, in a closed cell
        if state.transport.open:
            conductance, share = state.on_walls(state.conductance), state.transport.diffuse_share
            self._to_electrode = self._to_wall = conductance * share
            if boltzmann_shift:
                self._to_wall = conductance * (share - 1) + state.on_walls(state.excess_conductance)

    def concentration(self, v: Numbers, accuracy: float, wall_v: Floats | None = None) -> Numbers:
        """`wall_v` is the change of the set potentials."""
        transport, c = self._transport, self._state.concentration
        change = self._unknown(v, accuracy, wall_v)
        if self._shift:
            change -= self._charge * v
        # A closed pocket keeps its amount, which a nearly singular matrix does not enforce well.
        surplus = transport.amounts(change) * self._per_closed_amount
        if surplus.shape[1] == 1 and change.shape[1] > BLOCK:
            for row, share, profile in zip(change, surplus[:, 0].tolist(), c, strict=True):
                vectors.add_multiples(row, [(-share, profile)], out=row)
        else:
            change -= c * transport.pockets.spread(surplus)
        return change

    def ionic_current(
        self, v: Numbers, accuracy: float, wall_v: Floats, through: Mask
    ) -> tuple[complex, float]:
        """The change of the current that ions carry in `through` these walls, and its error."""
        transport, state, valence = self._transport, self._state, self._transport.valence
        if not (valence * state.rates.leak)[:, through].any():
            return 0j, 0.0
        forward, backward = self._weights
        faces = np.zeros(forward.shape, v.dtype)
        for axis, below, above in transport.lattice.face_blocks:
            onward = forward[:, axis, below] * v[below]
            faces[:, axis, below] = valence * (onward - backward[:, axis, below] * v[above])
        matrix = transport.matrix(state.rates, self._inverse_dt)
        walls = valence * self._wall_flow(v, wall_v)
        ledger = Ledger(matrix, valence * self._storage(v), walls, faces)
        ledger.add(self._unknown(v, accuracy, wall_v))

        def current(at_walls: Numbers) -> complex:
            return complex(-(valence * at_walls)[:, through].sum())

        def goal(at_walls: Numbers) -> Floats:
            return np.array(REFINED * abs(current(at_walls)))

        opened = transport.pockets.spread(~transport.pockets.closed)
        error = ledger.refine(self._inverse, state.concentration, opened, goal).error
        return current(ledger.walls), float(np.abs(valence[:, 0]) @ error)

    @cached_property
    def _weights(self) -> tuple[Floats, Floats]:
        """Of `v` below and above each face."""
        state = self._state
        if not self._shift:
            return (both := state.all_conductances()), both
        forward = state.on_faces(state.excess_conductance)
        return forward, forward + state.on_faces(state.flow)

    @cached_property
    def _conductances(self) -> list[Floats]:
        return [self._state.face_conductances(k) for k in range(len(self._transport.valence))]

    @cached_property
    def _per_closed_amount(self) -> Floats:
        amounts = self._transport.amounts(self._state.concentration)
        inverse: Floats = self._transport.pockets.closed / np.where(amounts > _TINY, amounts, 1)
        return inverse

    @cached_property
    def _charge(self) -> Floats:
        return self._transport.valence * self._state.concentration

    @cached_property
    def _stored(self) -> Numbers:
        stored: Numbers = -self._transport.storage(self._inverse_dt) * self._state.concentration
        return stored

    def _wall_flow(self, v: Numbers, wall_v: Floats | None) -> Numbers:
        flow: Numbers = self._to_wall * v[self._transport.lattice.wall_cell]
        return flow if wall_v is None else flow - self._to_electrode * wall_v

    def _storage(self, v: Numbers) -> Numbers:
        c = self._state.concentration
        if not self._shift:
            return np.zeros(c.shape, v.dtype)
        stored: Numbers = self._stored * v
        return stored

    def _across_faces(self, v: Floats) -> Floats:
        """`-q K v` but for the walls, compiled. A large grid is faster without storing K."""
        from pnpcore.discrete.compiled import response_gain
        from pnpcore.linear.stencil import residual

        state, transport = self._state, self._transport
        lattice, valence = transport.lattice, transport.valence[:, 0]
        if vectors.is_long(v):
            ions = transport.scheme, valence, (state.rates.forward, state.rates.backward)
            return response_gain(lattice, *ions, state.rates.potential, state.concentration, v)
        gain, none = np.empty(state.concentration.shape), lattice.zeros
        for q, weights, row in zip(valence.tolist(), self._conductances, gain, strict=True):
            residual(weights, weights, none, lattice.strides, v, none, row, q)
        return gain

    def _unknown(self, v: Numbers, accuracy: float, wall_v: Floats | None) -> Numbers:
        transport, c, lattice = self._transport, self._state.concentration, self._transport.lattice
        if lattice.compiled and v.dtype == float and not self._shift:
            loss = self._across_faces(v)
            if transport.open:
                lattice.add_from_walls(loss, -transport.valence * self._wall_flow(v, wall_v))
        else:
            loss = self._storage(v)
            lattice.add_net_outflow(loss, *self._weights, v)
            if transport.open:
                lattice.add_from_walls(loss, self._wall_flow(v, wall_v))
            loss *= -transport.valence
        if not self._inverse_dt:  # a closed pocket stays in equilibrium
            loss *= ~transport.pockets.spread(transport.pockets.closed)
        return self._inverse.solve(loss, accuracy, like=c)

"""The closed cell in FiPy: segregated sweeps where they converge, and else coupled Newton."""

from collections.abc import Callable
from functools import reduce
from operator import and_
from typing import Any

import fipy
import numpy as np
from fipy.solvers import scipy as solvers
from scipy.special import exprel

from workflow.benchmark.cell import TimedRun, Timing
from workflow.benchmark.timing import Stopwatch
from workflow.benchmark.with_pnpcore import edges_of

_MOST_SWEEPS = 50
_VALENCES = (1, -1)


def time(run: TimedRun, watch: Stopwatch) -> Timing:
    cell = _Cell(run)
    sweep = cell.coupled_sweep() if run.is_stiff else cell.segregated_sweep()
    sweeps = 0
    for _ in watch.laps(run.steps):
        for c in cell.ions:
            c.updateOld()
        for _ in range(_MOST_SWEEPS):
            sweeps += 1
            before = cell.potential.value.copy()
            sweep()
            if np.abs(cell.potential.value - before).max() < run.peer_tolerance:
                break
        else:
            raise RuntimeError("FiPy's sweeps did not converge")
    fields = [v.value.reshape([run.cells] * run.axes).T for v in (*cell.ions, cell.potential)]
    return Timing(watch.seconds / run.steps, sweeps / run.steps, np.array(fields))


class _Cell:
    def __init__(self, run: TimedRun) -> None:
        edges = edges_of(run)
        # FiPy is faster on a mesh that it knows to be uniform.
        n, h = run.cells, np.diff(edges) if run.finest else 1 / run.cells
        mesh = fipy.Grid1D(nx=n, dx=h) if run.axes == 1 else fipy.Grid2D(nx=n, ny=n, dx=h, dy=h)
        self.run, self.mesh = run, mesh
        self.potential = fipy.CellVariable(mesh, value=0.0)
        self.potential.constrain(0, mesh.facesLeft)
        self.potential.constrain(run.voltage, mesh.facesRight)
        self.ions = [fipy.CellVariable(mesh, value=1.0, hasOld=True) for _ in _VALENCES]
        self.gradient = self.potential.faceGrad * mesh.interiorFaces
        self.fixed_charge = 0
        if run.axes == 2:
            x, y = mesh.cellCenters.value
            at_wall = (y < edges[1]) | (y > edges[-2])
            density = -run.kappa * np.sin(np.pi * x) * at_wall / edges[1]
            self.fixed_charge = fipy.CellVariable(mesh, value=density)
        charge = self.ions[0] - self.ions[1] + self.fixed_charge
        self.poisson = fipy.DiffusionTerm(run.kappa, var=self.potential) + charge == 0
        self.direct = solvers.LinearLUSolver(tolerance=1e-14, iterations=1)
        self.poisson.solve(solver=self.direct)

    def segregated_sweep(self) -> Callable[[], None]:
        transport = [
            fipy.TransientTerm(var=c) == self._gain(q, c)
            for q, c in zip(_VALENCES, self.ions, strict=True)
        ]
        for_field = for_ions = self.direct
        if self.run.axes == 2:  # every sweep refines the last, so each solve can be rough
            rough = {"tolerance": 1e-3, "criterion": "initial", "iterations": 5000, "precon": None}
            for_field = solvers.LinearCGSolver(**rough)
            for_ions = solvers.LinearBicgstabSolver(**rough)

        def sweep() -> None:
            for equation in transport:
                equation.solve(dt=self.run.step, solver=for_ions)
            self.poisson.solve(solver=for_field)

        return sweep

    def coupled_sweep(self) -> Callable[[], None]:
        """With the exact derivative of the Scharfetter-Gummel flux, so that it is Newton's."""
        pulls = [fipy.FaceVariable(self.mesh, value=0.0) for _ in _VALENCES]
        species = list(zip(_VALENCES, self.ions, pulls, strict=True))
        poisson = fipy.DiffusionTerm(self.run.kappa, var=self.potential) + self.fixed_charge
        transport = []
        for q, c, pull in species:
            # This is q c. FiPy would take an implicit source of the wrong sign explicitly.
            poisson += fipy.TransientTerm(q * self.run.step, var=c) + q * c.old
            change = (
                fipy.DiffusionTerm(pull, var=self.potential) - (pull * self.gradient).divergence
            )
            transport.append(fipy.TransientTerm(var=c) == self._gain(q, c) + change)
        system = reduce(and_, [*transport, poisson == 0])
        near, far = self.mesh.faceCellIDs.filled(0)
        solver = solvers.LinearLUSolver(tolerance=1e-14, criterion="initial", iterations=1)

        def sweep() -> None:
            for q, c, pull in species:
                share = _near_share(q * (self.potential.value[far] - self.potential.value[near]))
                on_faces = share * c.value[near] + (1 - share) * c.value[far]
                pull.value = q * on_faces * self.mesh.interiorFaces.value
            system.solve(dt=self.run.step, solver=solver)

        return sweep

    def _gain(self, valence: int, c: Any) -> Any:
        drift = fipy.ExponentialConvectionTerm(valence * self.gradient, var=c)
        return fipy.DiffusionTerm(1.0, var=c) + drift


def _near_share(rise: Any) -> Any:
    """Minus the derivative of the Bernoulli function."""
    is_small = np.abs(rise) < 1e-4
    safe = np.where(is_small, 1.0, rise)
    bernoulli = 1 / exprel(safe)
    return np.where(is_small, 0.5 - rise / 6, bernoulli * (1 - (1 - bernoulli) / safe))

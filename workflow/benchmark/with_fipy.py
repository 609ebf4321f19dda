"""The closed cell in FiPy: segregated sweeps, with the solvers that proved fastest."""

from time import perf_counter

import fipy
import numpy as np
from fipy.solvers import scipy as solvers

from workflow.benchmark.runs import TOLERANCE, TimedRun, Timing

_MOST_SWEEPS = 50


def time(run: TimedRun) -> Timing:
    n, h = run.cells, 1 / run.cells
    mesh = fipy.Grid1D(nx=n, dx=h) if run.axes == 1 else fipy.Grid2D(nx=n, ny=n, dx=h, dy=h)
    potential = fipy.CellVariable(mesh, value=0.0)
    potential.constrain(0, mesh.facesLeft)
    potential.constrain(run.voltage, mesh.facesRight)
    ions = [fipy.CellVariable(mesh, value=1.0, hasOld=True) for _ in range(2)]
    charge = ions[0] - ions[1]
    if run.axes == 2:
        x, y = mesh.cellCenters.value
        on_walls = -run.kappa * np.sin(np.pi * x) * ((y < h) | (y > 1 - h)) / h
        charge += fipy.CellVariable(mesh, value=on_walls)
    poisson = fipy.DiffusionTerm(run.kappa, var=potential) + charge == 0
    gradient = potential.faceGrad * mesh.interiorFaces
    transport = [
        fipy.TransientTerm(var=c)
        == fipy.DiffusionTerm(1.0, var=c) + fipy.ExponentialConvectionTerm(q * gradient, var=c)
        for q, c in zip((1, -1), ions, strict=True)
    ]

    for_field = for_ions = solvers.LinearLUSolver(tolerance=1e-14, iterations=1)
    poisson.solve(solver=for_field)
    if run.axes == 2:  # every sweep refines the last, so each solve can be rough
        rough = {"tolerance": 1e-3, "criterion": "initial", "iterations": 5000, "precon": None}
        for_field, for_ions = solvers.LinearCGSolver(**rough), solvers.LinearBicgstabSolver(**rough)

    def sweep() -> float:
        before = potential.value.copy()
        for equation in transport:
            equation.solve(dt=run.step, solver=for_ions)
        poisson.solve(solver=for_field)
        return float(np.abs(potential.value - before).max())

    sweeps, start = 0, perf_counter()
    for _ in range(run.steps):
        for c in ions:
            c.updateOld()
        for _ in range(_MOST_SWEEPS):
            sweeps += 1
            if sweep() < TOLERANCE:
                break
        else:
            raise RuntimeError("FiPy's sweeps did not converge")
    seconds = perf_counter() - start
    fields = np.array([v.value.reshape([n] * run.axes).T for v in (*ions, potential)])
    return Timing(seconds / run.steps, sweeps / run.steps, fields)

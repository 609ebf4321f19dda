"""A problem together with its operators and the linear solvers that serve them."""

from pnpcore.discrete.flux import SCHEMES
from pnpcore.discrete.materials import Materials
from pnpcore.discrete.poisson import Poisson
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.stiffness import Stiffness
from pnpcore.discrete.transport import Transport
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.solvers import BicgstabIlu, LinearSolvers, Tuned
from pnpcore.settings import WIDEST_BAND_WARM, SolverSettings


class Model:
    def __init__(
        self, problem: Problem, settings: SolverSettings, widest_band: int = WIDEST_BAND_WARM
    ) -> None:
        walls = problem.walls
        self.problem, self.settings = problem, settings
        self.lattice = Lattice(problem.shape, walls.cell, walls.axis, walls.side)
        is_wide = self.lattice.bandwidth > widest_band  # elimination does not mind barriers
        materials = Materials(problem)
        passable = materials.open_faces(self.lattice) if is_wide else None
        self.solvers: LinearSolvers = (
            Tuned(self.lattice, problem.edges, widest_band, passable)
            if settings.linear == "auto"
            else BicgstabIlu()
        )
        self.poisson = Poisson(problem, self.lattice, self.solvers)
        self.transport = Transport(problem, self.lattice, self.solvers, SCHEMES[settings.flux])
        self.stiffness = Stiffness.of(problem, materials)

"""A conservative, positive and energy-dissipating Poisson-Nernst-Planck solver."""

from pnpcore.errors import CaseError, ConvergenceError

__all__ = ["CaseError", "ConvergenceError"]

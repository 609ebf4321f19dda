"""The SI values of the solver's units."""

from dataclasses import dataclass

import numpy as np

from pnpcore.case.description.kinds import PERMITTIVITY, Kind
from pnpcore.case.description.schema import Spec
from pnpcore.case.text import units
from pnpcore.case.text.formula.evaluation import Variables, evaluate
from pnpcore.geometry.grid import RADIAL_POWER


def length_scale(spec: Spec) -> float:
    """The unit of every grid. It is known before the other scales, which are read off a grid."""
    longest = max(axis.ends[1] - axis.ends[0] for axis in spec.axes)
    return units.tidy(longest) if spec.physical else 1.0


def thermal_voltage(spec: Spec) -> float:
    return units.GAS_CONSTANT * spec.temperature / units.FARADAY


def standard_concentration(spec: Spec) -> float:
    """1 M, to which formal potentials refer."""
    return 1e3 if spec.physical else 1.0


def section_scale(spec: Spec) -> float:
    """The unit of `area` or `depth`. A constant one then changes no number in the solver."""
    if not (spec.physical and spec.area):
        return (spec.physical and spec.depth) or 1.0
    areas = evaluate(spec.area.tree, Variables({"x": np.linspace(*spec.axes[0].ends, 33)}))
    return float(np.max(areas, where=np.isfinite(areas), initial=0)) or 1.0


@dataclass(frozen=True)
class Scales:
    """All are 1 in a dimensionless case. Totals are per unit area or depth where the cell is."""

    length: float = 1.0
    time: float = 1.0
    potential: float = 1.0
    concentration: float = 1.0
    volume: float = 1.0
    amount: float = 1.0
    charge: float = 1.0
    energy: float = 1.0
    permittivity: float = 1.0  # the relative permittivity for which kappa is 1

    @classmethod
    def of(cls, spec: Spec, concentration: float, diffusivity: float) -> "Scales":
        if not spec.physical:
            return cls()
        length, potential = length_scale(spec), thermal_voltage(spec)
        volume = length ** (len(spec.axes) + RADIAL_POWER[spec.geometry]) * section_scale(spec)
        charge_density = units.FARADAY * concentration
        return cls(
            length=length,
            time=length**2 / diffusivity,
            potential=potential,
            concentration=concentration,
            volume=volume,
            amount=concentration * volume,
            charge=charge_density * volume,
            energy=charge_density * volume * potential,
            permittivity=charge_density * length**2 / (potential * units.VACUUM_PERMITTIVITY),
        )

    @property
    def current(self) -> float:
        return self.charge / self.time

    def unit(self, kind: Kind) -> float:
        if kind is PERMITTIVITY:
            return self.permittivity
        powers, amount = kind.dimension, self.concentration * self.length**3
        charge = amount * self.charge / self.amount
        return float(
            amount**powers.mol
            * charge**powers.C
            * self.potential**powers.V
            * self.length**powers.m
            * self.time**powers.s
        )

"""The SI values of the solver's units."""

from dataclasses import dataclass

from pnpcore.case.description.kinds import PERMITTIVITY, Kind
from pnpcore.case.description.schema import Spec
from pnpcore.case.text import units
from pnpcore.geometry.grid import RADIAL_POWER


def length_scale(spec: Spec) -> float:
    """The unit of every grid. It is known before the other scales, which are read off a grid."""
    longest = max(axis.ends[1] - axis.ends[0] for axis in spec.axes)
    return units.tidy(longest) if spec.physical else 1.0


def thermal_voltage(spec: Spec) -> float:
    return units.GAS_CONSTANT * spec.temperature / units.FARADAY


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
        volume = length ** (len(spec.axes) + RADIAL_POWER[spec.geometry])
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

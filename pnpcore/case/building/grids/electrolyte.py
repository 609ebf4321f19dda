"""How thin a double layer gets, by the theory of Gouy, Chapman and Stern."""

import math
from dataclasses import dataclass

from pnpcore.arrays import Floats


@dataclass(frozen=True)
class Electrolyte:
    kappa: float
    ions: tuple[tuple[float, float], ...]  # valence and concentration

    @classmethod
    def of(cls, kappa: float, valence: Floats, concentration: Floats) -> "Electrolyte":
        return cls(float(kappa), tuple(zip(valence.tolist(), concentration.tolist(), strict=True)))

    @property
    def debye_length(self) -> float:
        return self.thickness(field=0.0)

    def thickness(self, field: float) -> float:
        """The screening length at a wall with this field, where counter-ions have piled up."""
        valence = max((abs(q) for q, c in self.ions if c), default=0)
        strength = sum(q * q * c for q, c in self.ions) / self.kappa
        inverse = math.hypot(math.sqrt(strength), valence * field / math.sqrt(2))
        return 1 / inverse if inverse else math.inf

    def neutralising(self, *fixed_charges: float) -> "Electrolyte":
        """With the counter-ions that fixed charge draws in."""
        ions = (
            (q, c + max(0, *(-charge / q for charge in fixed_charges)) if q else c)
            for q, c in self.ions
        )
        return Electrolyte(self.kappa, tuple(ions))

    def field(self, drop: float, stern: float = math.inf) -> float:
        """At a wall whose potential exceeds the bulk's by `drop`, Stern layer included."""
        lower, upper = 0.0, 1.0  # the diffuse layer's share of the drop
        for _ in range(0 if math.isinf(stern) else 20):
            share = (lower + upper) / 2
            short = self.kappa * self._grahame(share * drop) < stern * (1 - share) * abs(drop)
            lower, upper = (share, upper) if short else (lower, share)
        return self._grahame(upper * drop)

    def _grahame(self, drop: float) -> float:
        # The linear terms cancel in a neutral bulk, and keep the sum positive in any other.
        energies = ((c, min(-q * drop, 200)) for q, c in self.ions)
        pressure = sum(c * (math.expm1(energy) - energy) for c, energy in energies)
        return math.sqrt(2 * max(pressure, 0) / self.kappa)

"""The SI value and the unit of each kind of quantity in a case's result."""

from collections.abc import Callable
from typing import NamedTuple

from pnpcore.case import Case
from pnpcore.output.units import show

Show = Callable[..., str]  # a solver's number, its kind, and perhaps digits -> text with a unit


class Quantity(NamedTuple):
    scale: float  # multiplies the solver's number
    units: str  # as UDUNITS spells them


def of(case: Case) -> dict[str, Quantity]:
    scales = case.scales
    missing = case.missing_axes
    per = _metres(-missing)  # totals are per metre of each axis that the grid leaves out
    current = scales.current
    table = {
        "count": (1.0, "1"),
        "ratio": (1.0, "1"),
        "length": (scales.length, "m"),
        "time": (scales.time, "s"),
        "frequency": (1 / scales.time, "Hz"),
        "speed": (scales.length / scales.time, "m s-1"),
        "potential": (scales.potential, "V"),
        "concentration": (scales.concentration, "mol m-3"),
        "volume": (scales.volume, _metres(3 - missing)),
        "amount": (scales.amount, f"mol {per}"),
        "flow": (scales.amount / scales.time, f"mol {per} s-1"),
        "charge": (scales.charge, f"C {per}"),
        "capacitance": (scales.charge / scales.potential, f"F {per}"),
        "current": (current, f"A {per}"),
        "energy": (scales.energy, f"J {per}"),
        "impedance": (scales.potential / current, f"ohm {_metres(missing)}"),
    }
    return {
        name: Quantity(scale, " ".join(units.split()) if case.physical else "1")
        for name, (scale, units) in table.items()
    }


def shown_in(case: Case) -> Show:
    kinds = of(case)
    return lambda value, kind, digits=4: show(value * kinds[kind].scale, kinds[kind].units, digits)


def _metres(power: int) -> str:
    return {0: "", 1: "m"}.get(power, f"m{power}")

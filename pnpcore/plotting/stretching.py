"""An axis of a map that gives more room to its finest cells, to show the double layers."""

import math
from typing import NamedTuple, Self

import numpy as np
from matplotlib.axes import Axes

from pnpcore.arrays import Floats

_HAIRLINE = 0.002  # of an axis: a cell thinner than this is thinner than a pixel
# The room that a tick's label takes, as a share of the axis: across, it goes by the characters.
_CHARACTER, _LINE = 0.042, 0.11
_NEAR = 0.015  # of the axis: a tick this close to a feature marks it


class Stretch(NamedTuple):
    faces: Floats
    places: Floats  # where they are drawn, from 0 to 1
    is_even: bool

    @classmethod
    def of(cls, faces: Floats) -> Self:
        """Half of a steeply graded axis is shared equally among its cells."""
        widths, even = np.diff(faces), (faces - faces[0]) / np.ptp(faces)
        if widths.min() >= min(_HAIRLINE * widths.sum(), widths.max() / 10):
            return cls(faces, even, True)
        return cls(faces, (even + np.linspace(0, 1, len(faces))) / 2, False)

    def place(self, position: Floats | float) -> Floats:
        return np.asarray(np.interp(position, self.faces, self.places))

    def position(self, place: Floats | float) -> Floats:
        return np.asarray(np.interp(place, self.places, self.faces))

    def apply(self, panel: Axes, axis: str) -> None:
        if not self.is_even:
            getattr(panel, f"set_{axis}scale")("function", functions=(self.place, self.position))
            ruler, ticks = getattr(panel, f"{axis}axis"), self.ticks(across=axis == "x")
            ruler.set_ticks(ticks, [_label(tick) for tick in ticks])
            ruler.set_label_text(f"{ruler.get_label_text()}, stretched")
        getattr(panel, f"set_{axis}lim")(self.faces[0], self.faces[-1])

    def ticks(self, across: bool) -> list[float]:
        """At the features, which are where the cells are finest; then the roundest that fit."""
        widths = np.diff(self.faces)
        padded = np.pad(widths, 1, constant_values=np.inf)
        is_fine = (widths <= padded[:-2]) & (widths <= padded[2:]) & (widths < widths.max() / 10)
        finest = sorted(np.flatnonzero(is_fine), key=lambda cell: widths[cell])
        features = [self._roundest(self.places[cell])[1] for cell in finest]
        others = sorted({self._roundest(place) for place in np.linspace(0, 1, 101)})
        ticks: list[float] = []
        for tick in (*features, *(tick for _, tick in others)):
            if all(self._are_apart(tick, other, across) for other in ticks):
                ticks.append(tick)
        return sorted(ticks)

    def _roundest(self, place: float) -> tuple[float, float]:
        """The roundest number that is drawn near `place`, after its rank: low is round."""
        low, high = (float(self.position(place + side * _NEAR)) for side in (-1, 1))
        slack = 1e-12 * np.abs(self.faces).max()
        top = math.ceil(math.log10(np.abs(self.faces).max())) + 1
        for power in range(top, top - 16, -1):
            for step in (10.0**power, 10.0**power / 2):
                tick = math.ceil((low - slack) / step) * step
                if tick <= high + slack:
                    return -step, float(f"{tick:.14g}")
        return 0, low

    def _are_apart(self, one: float, other: float, across: bool) -> bool:
        characters = (len(_label(one)) + len(_label(other))) / 2 + 1.5
        room = _CHARACTER * characters if across else _LINE
        return bool(abs(self.place(one) - self.place(other)) >= room)


def _label(tick: float) -> str:
    return f"{tick:z.12g}".replace("-", "\N{MINUS SIGN}")

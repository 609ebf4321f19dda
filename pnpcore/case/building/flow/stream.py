"""A case's velocity, judged once for all of its grids."""

import numpy as np

from pnpcore.case.building.flow.field import KEY, Field
from pnpcore.case.building.flow.modes import Mode, split
from pnpcore.case.building.flow.verdict import Size, Verdict
from pnpcore.case.building.regions import Regions
from pnpcore.case.report import Fault, Report

_FULL_CHECKS, _OUTLET_CHECKS = 12, 200  # times at which a velocity is judged before the run


class Stream:
    def __init__(self, probe: Regions, report: Report) -> None:
        """Raises `CaseError` if the velocity is refused."""
        self.field, self._verdict = Field.of(probe.sampler), Verdict(probe)
        self.modes: list[Mode] = []
        with report.collecting(KEY), np.errstate(all="ignore"):
            moments = self.field.moments(_FULL_CHECKS)
            self._size = Size(*np.max([self._verdict.size(now) for now in moments], axis=0))
            if len(self.field.trees) == 1:
                self._warn_of_walls(moments, report)
            modes = split(self.field)
            if self.field.varies and modes and all(self._is_sound(mode) for mode in modes):
                self.modes = modes
            elif faults := next(filter(None, map(self._faults, moments)), None):
                for fault in faults:
                    report.add(fault.key, str(fault))
            elif not self.field.varies:
                self.modes = modes
            for now in self.field.moments(_OUTLET_CHECKS):
                self.require_outflow(now.time or 0.0)
        report.raise_if_any()

    def require_sound(self, time: float) -> None:
        """For a time that may not have been judged before the run. Raises `Fault`."""
        for fault in self._faults(self.field.at(time)):
            raise fault

    def require_outflow(self, time: float) -> None:
        """Likewise, for the outlets."""
        for fault in self._verdict.backflow(self.field.at(time), self._size):
            raise fault

    def _faults(self, field: Field, size: Size | None = None) -> list[Fault]:
        one_axis = len(field.trees) == 1
        return [] if one_axis else list(self._verdict.faults(field, size or self._size))

    def _is_sound(self, mode: Mode) -> bool:
        try:
            return not self._faults(mode.pattern, self._verdict.size(mode.pattern))
        except Fault:
            return False

    def _warn_of_walls(self, moments: list[Field], report: Report) -> None:
        crossed = (self._verdict.crossed_walls(now, self._size) for now in reversed(moments))
        for what, found in dict(pair for pairs in crossed for pair in pairs).items():
            report.warn(
                f"the velocity meets {what} with {found}, but no liquid passes there; it leaves or "
                "joins sideways in the last cell. A 'reservoir' or an 'outlet' lets it through"
            )

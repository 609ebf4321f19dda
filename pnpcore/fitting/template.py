"""The case as its author wrote it, into which data and trial values are put."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from pnpcore.case import Case, load_case
from pnpcore.case.description.document import Source
from pnpcore.case.description.rules import is_physical, section
from pnpcore.case.report import Fault, Report, suggest
from pnpcore.case.text import parse_yaml, read_document
from pnpcore.case.text.formula.scope import Scope, Term
from pnpcore.case.text.formula.tree import Number
from pnpcore.errors import CaseError
from pnpcore.reading import is_netcdf, open_result

Written = dict[str, Any]


@dataclass(frozen=True)
class Template:
    """It need not run as it is: the data may supply its analysis."""

    written: Written
    file: Path | None = None

    @classmethod
    def of(cls, source: Case | Source, settings: Mapping[str, Any]) -> "Template":
        file = None
        if isinstance(source, Case):
            written = parse_yaml(source.as_yaml())
        elif isinstance(source, Mapping):
            written = copy.deepcopy(dict(source))
        elif not isinstance(source, str | PathLike):
            raise TypeError("fit takes a case, as in fit('cell.yaml', 'cv.csv', ['D'])")
        elif is_netcdf(Path(source)):
            with open_result(source) as result:
                written = parse_yaml(str(result.attrs["case"]))
        else:
            written, file = read_document(Path(source))[0], Path(source)
        parameters = section(written, "parameters")
        for name in settings.keys() - parameters.keys():
            raise CaseError(f"cannot set unknown parameter '{name}'; {suggest(name, parameters)}")
        parameters.update(settings)
        if file and isinstance(named := written.get("start_from"), str):
            place, key = (parameters, named) if named in parameters else (written, "start_from")
            place[key] = str((file.parent / str(place[key])).absolute())
        return cls(written, file)

    @property
    def physical(self) -> bool:
        return is_physical(self.written)

    def term(self, value: object) -> Term | None:
        """None for a faulty value, which loading the case then reports."""
        try:
            return self._scope.read(value)
        except Fault:
            return None

    def constant(self, value: object) -> float | None:
        term = self.term(value)
        return float(term.tree.value) if term and isinstance(term.tree, Number) else None

    def load(self, written: Written) -> Case:
        """Faults that are the file's own get their lines in it."""
        try:
            return load_case(written)
        except CaseError as error:
            if self.file is None:
                raise
            faults = str(error).splitlines()
        try:
            load_case(self.file)
            own = []
        except CaseError as error:
            own = str(error).splitlines()
        located = (next((o for o in own if o.endswith(f)), f"{self.file}: {f}") for f in faults)
        raise CaseError("\n".join(located))

    def electrode(self, named: str | None) -> tuple[str, str]:
        """The group and the name of the electrode that the data were measured at."""
        electrodes = {
            (group, str(name)): keys
            for group in ("boundaries", "solids")
            for name, keys in section(self.written, group).items()
            if isinstance(keys, dict) and keys.keys() & {"potential", "current"}
        }
        names = [name for _, name in electrodes]
        if not names:
            self.load(self.written)
            raise CaseError("the case has no electrode; give one a 'potential' or a 'current'")
        if named is None and (named := section(self.written, "impedance").get("boundary")):
            parameters = section(self.written, "parameters")
            named = str(named if named in names else parameters.get(str(named), named))
        if named is not None:
            if named not in names:
                raise CaseError(f"the case has no electrode '{named}'; {suggest(named, names)}")
            return list(electrodes)[names.index(named)]
        for is_working in self._marks_of_a_working_electrode():
            electrodes = {
                k: keys for k, keys in electrodes.items() if is_working(keys)
            } or electrodes
        if len(electrodes) > 1:
            choices = " or ".join(name for _, name in electrodes)
            raise CaseError(f"the data could be those of {choices}; say which with --boundary")
        return next(iter(electrodes))

    def _marks_of_a_working_electrode(self) -> list[Callable[[Written], object]]:
        """The most telling first."""

        def drive(keys: Written) -> object:
            return keys.get("current", keys.get("potential"))

        return [
            lambda keys: (term := self.term(drive(keys))) and "t" in term.tree.names,
            lambda keys: self.constant(drive(keys)) != 0,
            lambda keys: not keys.get("reservoir"),
            lambda keys: keys.get("reactions"),
        ]

    @cached_property
    def _scope(self) -> Scope:
        scope = Scope(self.physical, "xyz")
        scope.define(section(self.written, "parameters"), Report())
        return scope


def typed(value: float, units: str) -> str | float:
    """As a case file has it: `1e-09 m^2/s` for the units `m2 s-1`."""
    if units in ("", "1"):
        return float(value)
    above, below = list[str](), list[str]()
    for word in units.split():
        symbol = word.rstrip("-.0123456789")
        power = float(word[len(symbol) :] or 1)
        (above if power > 0 else below).append(symbol + f"^{abs(power):g}" * (abs(power) != 1))
    return f"{float(value)!r} {'/'.join(['*'.join(above), *below])}"

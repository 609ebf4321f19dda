"""What a study declares in its `plan.py`, and the registry that finds every study."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, Generic, TypeVar

from pnpcore.toolkit.documents import Section
from workflow.paths import ROOT
from workflow.plan.solves import Solve

S = TypeVar("S", bound=Section)


@dataclass(frozen=True)
class Study(Generic[S]):
    """Each table and figure has its caption in `captions/NAME.rst`."""

    title: str  # its heading in the report; studies are listed in the order of these
    settings: type[S]  # the schema of its section of the configuration
    solves: Callable[[S], dict[str, Solve]]  # by the name of their file, without `.nc`
    tables: tuple[str, ...] = ()  # what `tabulate` in `tables.py` returns
    figures: tuple[str, ...] = ()  # what `plot` in `figures.py` returns
    sheets: tuple[str, ...] = ()  # where the verdicts go that `tabulate` returns as `claims`
    figure_data: tuple[str, ...] = ()  # further tables, which only the figures read
    reads: tuple[str, ...] = ()  # other files that its tables and figures need


@cache
def registry() -> dict[str, Study[Any]]:
    """Every study, by the name of its folder."""
    names = [plan.parent.name for plan in ROOT.glob("workflow/studies/*/plan.py")]
    found = {name: import_module(f"workflow.studies.{name}.plan").STUDY for name in names}
    return dict(sorted(found.items(), key=lambda item: item[1].title))


def sheets() -> dict[str, list[str]]:
    """Each sheet of verdicts with the studies that report to it, its namesake first."""
    reporters: dict[str, list[str]] = {}
    for name, study in registry().items():
        for sheet in study.sheets:
            names = reporters.setdefault(sheet, [])
            names.insert(0 if name == sheet else len(names), name)
    return reporters

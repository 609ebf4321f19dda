"""From a case file to what the solver needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from pnpcore.arrays import Floats
from pnpcore.case.building.assembly import assemble
from pnpcore.case.building.flow.stream import Stream
from pnpcore.case.building.grids.automatic import automatic_edges, narrowest
from pnpcore.case.building.grids.axes import build_grid
from pnpcore.case.building.grids.features import Features
from pnpcore.case.building.grids.layers import double_layers
from pnpcore.case.building.grids.resolution import unresolved_layers
from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.memory import require_memory
from pnpcore.case.building.method import block_size, solver_settings
from pnpcore.case.building.plausibility import (
    TOO_CONCENTRATED,
    concentrated_species,
    implausibilities,
)
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.building.scales import Scales
from pnpcore.case.building.state.earlier import Earlier
from pnpcore.case.building.state.neutralising import as_neutral_as, floats, require_neutrality
from pnpcore.case.building.state.settling import settled
from pnpcore.case.building.timing import plan_analysis
from pnpcore.case.building.typical import Characteristic, characteristic, scales_of
from pnpcore.case.description.document import Document, Parameter, Source, read_case
from pnpcore.case.description.known_ions import FilledIn
from pnpcore.case.description.schema import AXES, Spec, StepRule
from pnpcore.case.report import Fault, Report
from pnpcore.discrete.problem import Problem
from pnpcore.geometry.grid import Geometry
from pnpcore.settings import Analysis, SolverSettings


class Outline(NamedTuple):
    """Enough to estimate a run's cost. The times in `analysis` are in the case's own units."""

    shape: tuple[int, ...]
    species_count: int
    analysis: Analysis
    accuracy: float | None
    block: int


class AxisRule(NamedTuple):
    """What another grid for the same case has to respect, in units of the length scale."""

    automatic: bool  # refinement may change its cells
    narrowest: float
    anchors: Floats  # positions that need an edge
    curved: bool  # some region's outline may be a staircase along it


@dataclass(frozen=True, eq=False)
class Case:
    """One run, validated and scaled. `load_case` makes it and `solve` runs it."""

    physical: bool
    geometry: Geometry
    species: tuple[str, ...]
    shape: tuple[int, ...]
    parameters: Mapping[str, Parameter]
    start_from: Path | None
    warnings: tuple[str, ...]
    accuracy: float | None  # the relative error wanted; None if unchecked
    characteristic: Characteristic = field(repr=False)
    scales: Scales = field(repr=False)
    analysis: Analysis = field(repr=False)
    solver: SolverSettings = field(repr=False)
    problem: Problem = field(repr=False)
    _document: Document = field(repr=False)
    _features: Features = field(repr=False)
    _stream: Stream | None = field(repr=False)
    _earlier: Earlier | None = field(repr=False)

    @property
    def even(self) -> bool:
        """Whether the grid is uniform, and has no solids."""
        return _is_even(self._document.spec)

    @property
    def automatic_axes(self) -> tuple[bool, ...]:
        return tuple(axis.count is None for axis in self._document.spec.axes)

    @property
    def automatic_steps(self) -> bool:
        """Error control with no `tolerance`, which refinement may then choose."""
        transient = self._document.spec.transient
        rule = transient and transient.step
        return isinstance(rule, StepRule) and rule.is_automatic

    @property
    def filled_in(self) -> tuple[FilledIn, ...]:
        """The valences and diffusivities that were taken from the names of species."""
        return self._document.filled_in

    @property
    def missing_axes(self) -> int:
        """Totals are per metre of each axis that the grid, `area` and `depth` leave out."""
        return self._document.spec.missing_axes

    @property
    def block(self) -> int:
        """The number of equations in a cell if the method is `coupled`, and else 0."""
        return block_size(self._document.spec, self.solver.method == "coupled")

    def axis_rules(self) -> list[AxisRule]:
        features, unit = self._features, self.scales.length
        return [
            AxisRule(axis.count is None, narrowest(axis, unit), at, name in features.curved_axes)
            for name, axis, at in zip(AXES, features.spec.axes, features.anchors, strict=False)
        ]

    def on_grid(self, edges: Sequence[Floats]) -> "Case":
        """The same case in the same units, on other cells. Raises `CaseError` if they fail it."""
        document = self._document
        report = Report(document.report.file, document.report.lines)
        with report.collecting(("start_from",)):
            sampler = self._features.sampler
            regions = Regions(sampler.grid(edges), sampler, report)
            problem = _problem(regions, self.scales, self._stream, self._earlier, report)
            problem = as_neutral_as(self.problem, problem)
            require_neutrality(problem)
            return replace(
                self, shape=problem.shape, problem=problem, solver=solver_settings(regions)
            )
        raise report.error()

    def as_yaml(self) -> str:
        """The case with its parameters as they were set; it can be run from any directory."""
        return self._document.as_yaml()


def load_case(source: Source, parameters: Mapping[str, Any] | None = None) -> Case:
    """Read a case from a path or a mapping, with `parameters` replacing its own.

    Raises `CaseError`, which lists every fault found.
    """
    document = read_case(source, parameters)
    with document.report.collecting(("start_from",)):
        return _build(document)
    raise document.report.error()


def outline_case(source: Source, parameters: Mapping[str, Any] | None = None) -> Outline:
    """Builds no fields, and does not open `start_from`."""
    document = read_case(source, parameters)
    spec, report = document.spec, document.report
    with report.collecting():
        shape = _shape(spec, automatic_edges(Features(Sampler(spec)), report))
        analysis = plan_analysis(spec, 1, report)
    report.raise_if_any()
    return Outline(shape, len(spec.species), analysis, spec.accuracy, block_size(spec))


def start_from_path(source: Source, parameters: Mapping[str, Any] | None = None) -> Path | None:
    """The absolute path of the result that a case continues, whether it exists yet or not."""
    return read_case(source, parameters).start_from


def implausible_concentrations(case: Case, highest: Floats) -> list[str]:
    """The warning, if any, for a solution whose species reach `highest` in the solver's units.

    There is none if `case.warnings` has foreseen it.
    """
    if not case.physical or any(TOO_CONCENTRATED in warning for warning in case.warnings):
        return []
    return concentrated_species(case._document.spec, highest * case.scales.concentration)


def _shape(spec: Spec, automatic: dict[int, Floats]) -> tuple[int, ...]:
    return tuple(axis.count or len(automatic[i]) - 1 for i, axis in enumerate(spec.axes))


def _is_even(spec: Spec) -> bool:
    return not spec.solids and all(
        axis.cells and not (axis.finest or axis.at) for axis in spec.axes
    )


def _build(document: Document) -> Case:
    spec, report = document.spec, document.report
    sampler = Sampler(spec)
    features = Features(sampler)
    earlier = Earlier.read(document.start_from, sampler) if document.start_from else None
    automatic = earlier.adopted_edges() if earlier else automatic_edges(features, report)
    shape, plan = _shape(spec, automatic), plan_analysis(spec, 1, report)
    require_memory(shape, len(spec.species), plan, block_size(spec), _is_even(spec))

    regions = Regions(build_grid(sampler, automatic, report), sampler, report)
    stream = Stream(_probe(features, regions), report) if spec.velocity else None
    scales = scales_of(regions)
    problem = _problem(regions, scales, stream, earlier, report)
    if earlier and floats(problem):
        as_saved = _problem(earlier.regions, scales, stream, earlier, report)
        require_neutrality(as_saved)
        problem = as_neutral_as(as_saved, problem)
    require_neutrality(problem)

    survey = Survey(regions)
    layers = double_layers(survey)
    return Case(
        physical=spec.physical,
        geometry=spec.geometry,
        species=tuple(spec.species),
        shape=problem.shape,
        parameters=document.parameters,
        start_from=document.start_from,
        warnings=(
            *report.warnings,
            *implausibilities(survey, layers, problem, scales),
            *unresolved_layers(layers, regions),
        ),
        accuracy=spec.accuracy,
        characteristic=characteristic(survey),
        scales=scales,
        analysis=plan_analysis(spec, scales.time, report),
        solver=solver_settings(regions),
        problem=problem,
        _document=document,
        _features=features,
        _stream=stream,
        _earlier=earlier,
    )


def _probe(features: Features, regions: Regions) -> Regions:
    """The case's own grid stands in where there are too many features to probe."""
    try:
        return Regions(features.probe, features.sampler, Report())
    except Fault:
        return regions


def _problem(
    regions: Regions, scales: Scales, stream: Stream | None, earlier: Earlier | None, report: Report
) -> Problem:
    problem = assemble(regions, scales, stream, report)
    if earlier:
        initial = earlier.on(regions) / scales.concentration
        problem = replace(problem, species=replace(problem.species, initial=initial))
    return settled(problem, regions, scales, report)

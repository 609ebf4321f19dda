"""Problems with known answers, on default settings: is the error what the run says it is?"""

from typing import Annotated

from pydantic import AfterValidator, Field

from pnpcore.toolkit.documents import Fault, Section, read_yaml, suggest
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Positive
from workflow.studies.accuracy.problems import PROBLEMS


def _is_known(name: str) -> str:
    if name not in PROBLEMS:
        raise Fault(f"is no problem of this study; {suggest(name, PROBLEMS)}")
    return name


Target = Annotated[Positive, Field(lt=1)]


class Accuracy(Section):
    target: Target
    target_in_1d: Target  # the problems with one axis run at this too
    only: list[Annotated[str, AfterValidator(_is_known)]]  # all of them, if empty


def runs_of(name: str, settings: Accuracy) -> list[Run]:
    """Without any cells or steps that the case file chose."""
    problem = PROBLEMS[name]
    case = read_yaml(problem.file)
    grid = {key: {end: axis[end] for end in ("from", "to")} for key, axis in case["grid"].items()}
    changes: dict[str, object] = {"grid": grid}
    if "transient" in case:
        changes["transient.step"] = {}
    targets = [settings.target, settings.target_in_1d] if len(grid) == 1 else [settings.target]
    return [
        Run(
            problem.file,
            problem.parameters,
            changes | {"accuracy": target},
            {"problem": name, "accuracy": target},
        )
        for target in dict.fromkeys(targets)
    ]


def solves(settings: Accuracy) -> dict[str, Solve]:
    """A job for each kind of problem, so that they spread over the cores."""
    by_kind: dict[str, list[Run]] = {}
    for name, problem in PROBLEMS.items():
        if name in (settings.only or PROBLEMS):
            file = problem.kind.replace("'s", "").replace(" ", "_")
            by_kind.setdefault(file, []).extend(runs_of(name, settings))
    return {file: Solve("batch", runs) for file, runs in by_kind.items()}


STUDY = Study(
    title="8 Accuracy",
    settings=Accuracy,
    solves=solves,
    tables=("true_and_estimated",),
    figures=("estimated_against_true",),
    sheets=("targets",),
)

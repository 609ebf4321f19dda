"""Problems with a known answer, which a study solves on default settings."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from pydantic import AfterValidator

from pnpcore.toolkit.documents import Fault, suggest
from workflow.plan.solves import Run, Solve


@dataclass(frozen=True)
class Problem:
    """Runs that share a label `series` make one curve of its panel."""

    title: str
    runs: Sequence[Run]
    x: tuple[str, str]  # a name, and its SI unit as a result spells it
    y: tuple[str, str]  # likewise, of the quantity that is judged
    log: str = ""  # the axes that are logarithmic
    file: str = "checks"  # a slow problem has its own, and so a job of its own


def one_of(problems: Collection[str]) -> AfterValidator:
    def known(name: str) -> str:
        if name not in problems:
            raise Fault(f"is no problem of this study; {suggest(name, problems)}")
        return name

    return AfterValidator(known)


def batches(
    problems: Mapping[str, Problem], only: Sequence[str], further: Sequence[Run]
) -> dict[str, Solve]:
    """The problems in `only`, or all if it is empty, with the study's further runs."""
    files = {Problem.file: list(further)}
    for name in dict.fromkeys(only or problems):
        runs = [replace(r, labels=r.labels | {"problem": name}) for r in problems[name].runs]
        files.setdefault(problems[name].file, []).extend(runs)
    return {file: Solve("batch", runs, optional=True) for file, runs in files.items()}

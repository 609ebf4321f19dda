"""One point of a sweep: whether its file is up to date, and making it so."""

import logging
from pathlib import Path
from typing import NamedTuple, Self

from pnpcore import provenance
from pnpcore.case import load_case
from pnpcore.case.description.document import Source, read_case
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.linear.threads import using
from pnpcore.reading import open_result
from pnpcore.run.on_disk import solve_to_file

_CHECKPOINT_SECONDS = 60.0


class Task(NamedTuple):
    source: Source
    parameters: dict[str, str]
    output: Path
    made_by: str
    case_text: str = ""  # as a result stores it; empty if these values make no case
    start_from: Path | None = None
    threads: int = 1

    def with_its_case(self) -> Self:
        try:
            document = read_case(self.source, self.parameters)
        except CaseError:
            return self  # solving it reports the fault
        return self._replace(case_text=document.as_yaml(), start_from=document.start_from)

    def why_outdated(self) -> str:
        """Of an output that exists; empty if it is what solving would give."""
        try:
            with open_result(self.output) as result:
                attributes = result.attrs
        except CaseError:
            return "the file is damaged"
        if attributes["case"] != self.case_text:
            return "the case has changed"
        if attributes.get("pnpcore_source") != provenance.source_digest():
            return "the solver has changed"
        start = self.start_from
        if start and start.exists() and start.stat().st_mtime_ns > self.output.stat().st_mtime_ns:
            return f"{start.name} has changed"
        return ""

    def solve(self) -> str:
        """Why it failed, or else nothing."""
        rounds = logging.getLogger("pnpcore.run")  # its lines would not say of which point
        level = rounds.level
        rounds.setLevel(logging.WARNING)
        try:
            case = load_case(self.source, self.parameters)
            if case.as_yaml() != self.case_text:
                return "the case file was edited during the sweep; repeat the command"
            with using(self.threads):
                solve_to_file(
                    case,
                    self.output,
                    checkpoint_every=_CHECKPOINT_SECONDS,
                    made_by=self.made_by,
                    on_progress=lambda *_: None,
                )
        except Exception as error:  # whatever befalls one point, the others go on
            expected = isinstance(error, CaseError | ConvergenceError)
            cause = str(error) if expected else f"{type(error).__name__}: {error}"
            return "\n".join([cause, *getattr(error, "__notes__", ())])
        finally:
            rounds.setLevel(level)
        return ""

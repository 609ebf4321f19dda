"""The solves of one run, by name. One that the store already holds is not made again."""

from collections.abc import Generator, Sequence
from typing import Any

from pnpcore.accuracy.roughness import Roughness
from pnpcore.case import AxisRule, Case
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.output.record import Record
from pnpcore.run.computation import Computation, SavedArrays
from pnpcore.run.store import Store


class Solves:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._notes: dict[str, dict[str, Any]] = store.notes.setdefault("solves", {})
        self._name = ""
        self.latest: Computation | None = None

    def run(
        self, name: str, case: Case, rules: Sequence[AxisRule] = ()
    ) -> Generator[float, None, Computation]:
        """Yields the fraction done. With `rules`, it notes the roughness along automatic axes."""
        note = self._notes.setdefault(name, {"seconds": 0.0, "done": False, "roughness": []})
        if "failure" in note:
            raise ConvergenceError(note["failure"])
        stopped, state = self._store.resume or (None, None)
        solve = Computation(
            Record(case, self._store.streams(name)),
            state if stopped == name and state else None,
            note["seconds"],
            Roughness(case, rules, note["roughness"]) if rules else None,
        )
        if note["done"]:
            return solve
        is_first = self.latest is None
        self._name, self.latest, self._store.resume = name, solve, None
        try:
            if not is_first:
                yield 0.0  # so that a long steady solve is announced, and what came before is kept
            yield from solve
            note["done"], solve.state = True, dict  # which frees the solver's matrices
        except (ConvergenceError, CaseError) as error:
            note["failure"] = str(error)  # its rows are of no use, and it would only fail again
            raise
        finally:
            self.checkpoint()
        return solve

    def checkpoint(self) -> tuple[str, SavedArrays]:
        """Brings the store's notes up to date, and gives the state of the solve in hand."""
        if (solve := self.latest) is None:  # the store held them all
            return "", {}
        note = self._notes[self._name]
        note["seconds"] = solve.seconds
        if solve.roughness is not None:
            note["roughness"] = [values.tolist() for values in solve.roughness.by_axis]
        return self._name, {} if note["done"] else solve.state()

    def release(self, kept_round: int) -> None:
        """Frees the rows of all other rounds. The time that they took still counts."""
        for name, note in self._notes.items():
            if int(name.partition("-")[0]) != kept_round and not note.get("released"):
                note.update(released=True, roughness=[])
                self._store.release(name)

    @property
    def seconds(self) -> list[float]:
        return [note["seconds"] for note in self._notes.values()]

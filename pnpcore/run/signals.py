"""SIGTERM and Ctrl-C, put off until the run can be checkpointed."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread


class Stopped(BaseException):
    def __init__(self, by: int) -> None:
        self.by = signal.Signals(by)
        super().__init__(f"stopped by {self.by.name}")


class StopRequest:
    def __init__(self) -> None:
        self.by: int | None = None
        self.can_wait = False  # until there is something to checkpoint, waiting gains nothing

    def receive(self, number: int, _frame: object) -> None:
        # Schedulers repeat SIGTERM, so only a repeated Ctrl-C means "now".
        if not self.can_wait or number == self.by == signal.SIGINT:
            raise Stopped(number)
        self.by = self.by or number


@contextmanager
def stop_requests() -> Iterator[StopRequest]:
    request = StopRequest()
    numbers = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    before = {number: signal.signal(number, request.receive) for number in numbers}
    try:
        yield request
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

"""The two ways in which a run can fail."""


class CaseError(ValueError):
    """The input is invalid; the message names the key and the fix."""


class ConvergenceError(RuntimeError):
    """The solver gave up; the message gives the time, the residual history and what to try."""

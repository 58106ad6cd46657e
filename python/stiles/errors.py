"""How faults in a run's files are told."""
import warnings


class RunError(ValueError):
    """The run lacks what was asked for, or its files cannot be understood."""


class RunWarning(UserWarning):
    """Something is damaged or missing, and the result does without it."""


def warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=3)

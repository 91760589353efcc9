"""Warnings that point at the user's own line."""
import inspect
import warnings

# Python shows a warning once for each line, so one that pointed into these would be hidden from a second caller.
LIBRARIES = ("glissade", "scipy")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in LIBRARIES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, level)

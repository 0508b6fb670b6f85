"""The errors that bapray raises on purpose. The command line prints them without a traceback."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class BaprayError(Exception):
    """Work could not be done, for a reason that the message gives. Exit code 1.

    Catch it to catch every error that bapray raises on purpose.

    Example:
        >>> issubclass(InputError, BaprayError) and issubclass(DeadlockError, BaprayError)
        True
    """


class InputError(BaprayError, ValueError):
    """A file, flag or argument is wrong; the message names it and the mend. Exit code 2.

    Example:
        >>> try:
        ...     load_run("nowhere")
        ... except InputError as error:
        ...     print(error)
        nowhere: is not a run folder...
    """


class FieldError(InputError):
    """Bad input at a known place in a job, so that a reader of files can add the line or cell."""

    def __init__(self, path: tuple[str | int, ...], problem: str) -> None:
        super().__init__(path, problem)
        self.path = path
        self.problem = problem

    def __str__(self) -> str:
        return f"{dotted(self.path)}: {self.problem}" if self.path else self.problem


class DeadlockError(BaprayError):
    """The line locked up: every machine of `stations` waits for another of them.

    Example:
        >>> loop = {"name": "oven", "arrivals": 2, "service": 1, "next": {"oven": 0.5, "exit": 0.5}}
        >>> try:
        ...     evaluate(Model(stations=[loop]))
        ... except DeadlockError as error:
        ...     print(error.stations)
        ('oven',)
    """

    def __init__(self, stations: Sequence[str], mend: str = "") -> None:
        super().__init__(tuple(stations), mend)
        self.stations, self._mend = tuple(stations), mend

    def __str__(self) -> str:
        names = ", ".join(self.stations)
        return f"deadlock at {names}: each waits for another of them. {self._mend}".rstrip()


def dotted(path: Iterable[str | int]) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(
        "."
    )


def suggest(word: object, choices: Iterable[str]) -> str:
    """The mend for an unknown word: the nearest choice, or else the first few."""
    known = list(choices)
    typed = str(word).casefold()
    holding_it = [choice for choice in known if typed in choice.casefold().split()]
    if close := holding_it or get_close_matches(str(word), known, n=1):
        return f"did you mean {close[0]!r}?"
    return f"use one of: {', '.join(known[:16])}{', ...' if len(known) > 16 else ''}"

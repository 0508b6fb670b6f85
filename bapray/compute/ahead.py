"""Computing ahead: the CPUs that fall idle at the end of a step measure what will probably be asked next.

A value depends on its design and replication alone, so a right guess only saves time, and a wrong one is thrown away.
"""

from collections.abc import Iterator

import numpy as np

from bapray.compute.orders import Order, Piece
from bapray.compute.task_size import Span
from bapray.compute.workers import Done, Task
from bapray.errors import BaprayError
from bapray.numerics.arrays import Ints
from bapray.numerics.rows import row_keys

_MEMORY = 0.75  # the weight that earlier guesses keep in the share that was right
_WORTH_GUESSING = 0.3  # a wrong guess holds up real work, by about half of what a right one gains
_STEPS_BETWEEN_TRIALS = 12
_RELIABLE = 0.6
_PAUSE_SECONDS = 0.09  # about, from a step's last task to the next one's first


class Ahead:
    def __init__(self) -> None:
        self._guessed: dict[Task, Done | None] = {}
        self._share_right, self._steps_without = 1.0, 0

    @property
    def is_worthwhile(self) -> bool:
        return self._share_right >= _WORTH_GUESSING or self._steps_without >= _STEPS_BETWEEN_TRIALS

    @property
    def span_before_a_guess(self) -> Span:
        """Tasks need not end together if a right guess follows them, and longer ones leave time to make it."""
        return Span(shortest=_PAUSE_SECONDS) if self._share_right >= _RELIABLE else Span()

    @property
    def span_of_a_guess(self) -> Span:
        seconds = _PAUSE_SECONDS * (2 if self._share_right >= _RELIABLE else 1)
        return Span(seconds, seconds)

    def expect(self, tasks: list[Task]) -> None:
        for task in tasks:
            task.is_guess, self._guessed[task] = True, None

    def keep(self, done: Done) -> None:
        if isinstance(done.result, BaprayError):
            del self._guessed[done.task]
        else:
            self._guessed[done.task] = done

    def claim(self, order: Order, covered: Ints) -> dict[Task, Done | None]:
        """The guesses that serve the order become its tasks, and add to its replications `covered` by design."""
        guessed, self._guessed = self._guessed, {}
        self._steps_without = 0 if guessed else self._steps_without + 1
        if not guessed:
            return {}
        offered = sum(task.label.size for task in guessed)
        claimed = {task: guessed[task] for task in _matched(list(guessed), order, covered)}
        share_right = sum(task.label.size for task in claimed) / offered
        self._share_right = _MEMORY * self._share_right + (1 - _MEMORY) * share_right
        return claimed

    def forget(self) -> None:
        self._guessed = {}


def _matched(tasks: list[Task], order: Order, covered: Ints) -> Iterator[Task]:
    guess: Order = tasks[0].label.order
    if (guess.engine.setup.key, guess.first) != (order.engine.setup.key, order.first):
        return
    row_of = {key: row for row, key in enumerate(row_keys(order.designs))}
    rows_in_order = np.array([row_of.get(key, -1) for key in row_keys(guess.designs)])
    for task in tasks:
        piece: Piece = task.label
        rows, start = rows_in_order[piece.rows], piece.columns.start
        columns = range(start, min(piece.columns.stop, order.values.shape[1]))
        used = np.flatnonzero((rows >= 0) & (covered[rows] == start))
        if len(used) and columns:
            covered[rows[used]] = columns.stop
            task.label, task.is_guess = Piece(order, rows[used], columns, piece.work, used), False
            yield task

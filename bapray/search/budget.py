"""Keeping count of what a search has asked for."""

import numpy as np

from bapray.numerics.arrays import Ints
from bapray.numerics.rows import row_keys
from bapray.search.goals import Scores
from bapray.search.method import Ask, Dialogue, Guess, Problem

_SECONDS_PER_ASK = 0.01  # the driver's own work, which matters for the quickest engines
_WORK_SHARE = 0.15  # of the seconds allowed
WIDE_EFFORT = 4  # from here on `auto` makes a few wide asks; with less, many narrow ones find more
_MOST_CELLS = 2**21  # designs times replications in one ask; the cache keeps them all in memory
_MOST_REPLICATIONS = 2**14  # of a design in a search, which leaves under 1 % of the noise


class Budget:
    """Asks on a method's behalf, and tells it how much of its means are used, by nominal cost alone."""

    def __init__(self, problem: Problem, seconds: float, effort: float = 1) -> None:
        self.problem, self.effort = problem, effort
        self._seconds, self._spent, self._replications = seconds, 0.0, 0
        self._known: dict[bytes, int] = {}
        self.cut_by: str | None = None  # the budget that has ended a stage early
        # How far the search has come to an end of its own, for whoever waits for it.
        self.converged = 0.0

    def _shares_used(self) -> dict[str, float]:
        return {
            "effort": self._spent / self._seconds,
            "max_replications": self._replications / self.problem.max_replications,
            "max_evaluations": len(self._known) / self.problem.max_evaluations,
        }

    @property
    def used(self) -> float:
        """The share used of whichever means is scarcest."""
        return max(self._shares_used().values())

    def lasts_until(self, share: float) -> bool:
        """For a stage that would go on. A no is noted, unless it only moves its own means on to the next stage."""
        if self.used >= share and (share >= 1 or self._scarcest != "effort"):
            self.note_cut()
        return self.used < share

    @property
    def _scarcest(self) -> str:
        shares = self._shares_used()
        return max(shares, key=shares.__getitem__)

    def note_cut(self) -> None:
        self.cut_by = self._scarcest

    def share(self, designs: float, replications: int) -> float:
        """The share of the means that so many new designs would take."""
        return max(
            self.share_of_top_up(designs, replications), designs / self.problem.max_evaluations
        )

    def share_of_top_up(
        self, designs: float, replications: int, variants: int | None = None
    ) -> float:
        """Likewise for further replications of designs that are known."""
        seconds = self.problem.seconds(designs, replications, variants)
        return max(seconds / self._seconds, designs * replications / self.problem.max_replications)

    def used_after(self, genes: Ints, replications: int) -> float:
        """The share that would be used once these designs have had so many more replications."""
        variants = self.problem.space.count_variants(genes)
        return self.used + self.share_of_top_up(len(genes), replications, variants)

    def share_for_each(self, replications: int) -> float:
        """The share that one more new design in a batch would take."""
        return self.share(2, replications) - self.share(1, replications) or self.share(
            1, replications
        )

    @property
    def is_wide(self) -> bool:
        return self.effort >= WIDE_EFFORT

    @property
    def width(self) -> float:
        """1 at the least effort that asks widely, and in proportion beyond."""
        return max(self.effort / WIDE_EFFORT, 1)

    def replications_for(self, designs: int, share: float) -> int:
        """As many as that share of the means gives to so many designs, in whole lanes; the job's at least."""
        problem = self.problem
        affordable = share / self.share_of_top_up(designs, 1)
        most = int(min(affordable, _MOST_CELLS / designs, _MOST_REPLICATIONS))
        return max(most - most % problem.lanes, problem.replications)

    @property
    def has_worked(self) -> bool:
        """Until then a search is so quick that it may as well go on after the smallest gains."""
        return self._spent >= _WORK_SHARE * self._seconds

    @property
    def short_run(self) -> int:
        """Replications for a first look."""
        problem = self.problem
        return min(problem.replications, max(problem.lanes, problem.replications // 4, 2))

    def measure(
        self, genes: Ints, replications: int, guess_next: Guess | None = None
    ) -> Dialogue[Scores]:
        keys = row_keys(genes)
        added = np.maximum(replications - np.array([self._known.get(key, 0) for key in keys]), 0)
        self._known.update(
            (key, replications) for key, more in zip(keys, added, strict=True) if more
        )
        self._replications += int(added.sum())
        variants = self.problem.space.count_variants(genes[added > 0])
        shared = self.problem.seconds_shared * int(added.max()) * variants
        self._spent += _SECONDS_PER_ASK + shared + self.problem.seconds_each * int(added.sum())
        done = max(self.used, self.converged)
        return (yield Ask(genes, replications, done=done, guess_next=guess_next))

    def read_pressure(self, genes: Ints, replications: int) -> Dialogue[Scores]:
        problem = self.problem
        # Idle lanes cost all but their draws, so half of them might as well be used.
        replications = max(replications, problem.lanes // 2)
        if not self.is_wide:
            replications = min(replications, problem.replications)
        self._replications += len(genes) * replications
        paid_for = max(replications, problem.lanes / 2)
        self._spent += _SECONDS_PER_ASK + len(genes) * paid_for * problem.seconds_probe
        return (yield Ask(genes, replications, pressure=True, done=self.used))

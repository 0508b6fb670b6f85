"""The designs that a search may propose.

Methods see only genes: one integer for each decision that may change, which says how far up its ladder it is.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from bapray.model.decisions import Decisions
from bapray.model.network import Model
from bapray.numerics.arrays import Bools, Floats, Ints
from bapray.numerics.rows import distinct
from bapray.search.vary import Ladder

_COUNTLESS = 10**12
_MOST_COUNTING_STEPS, _MOST_COUNTED_SPARE = 2e7, 4e6  # more would take noticeable time and memory
_BISECTIONS = 90  # narrow any range down to a float's last digit


@dataclass(frozen=True)
class Group:
    """Genes that share a total: all searched buffers, all searched servers, or one key of `vary`."""

    genes: slice
    low: Ints
    high: Ints
    least: int  # the smallest total allowed
    most: int
    key: tuple[str, ...]  # where the job asks for it, under `search`
    is_addition: bool = False  # to today's line, which has every gene at its lowest

    @property
    def is_fixed(self) -> bool:
        return self.least == self.most

    def count(self) -> float:
        spans, spare = (self.high - self.low).tolist(), self.most - int(self.low.sum())
        if not self.is_fixed and spare == sum(spans):
            return float(min(math.prod(span + 1 for span in spans), _COUNTLESS))
        if spare * len(spans) > _MOST_COUNTING_STEPS or spare > _MOST_COUNTED_SPARE:
            return _COUNTLESS
        ways = np.zeros(spare + 1, np.int64)  # by places spent so far
        ways[0] = 1
        for span in spans:
            ways = ways.cumsum()
            ways[span + 1 :] -= ways[: max(spare - span, 0)].copy()
            ways = ways.clip(max=_COUNTLESS)
        return float(ways[-1] if self.is_fixed else ways.sum())

    def window(
        self, spent: Ints, gene: Ints | int, low_after: Ints | int, high_after: Ints | int
    ) -> tuple[Ints, Ints]:
        """The values open to a gene, given what is spent and the bounds' sums over the genes still to come."""
        lowest = np.maximum(self.low[gene], self.least - spent - high_after)
        return lowest, np.minimum(self.high[gene], self.most - spent - low_after)

    def spread(self, total: int, weights: Floats) -> Ints:
        """Share out a total in proportion to the weights, as nearly as the bounds allow."""
        total, weights = (
            min(max(total, self.least), self.most),
            np.maximum(weights / weights.max(), 1e-9),
        )
        below, above = 0.0, 1e9 * (total + 1)
        for _ in range(_BISECTIONS):
            level = (below + above) / 2
            enough = np.minimum(np.maximum(level * weights, self.low), self.high).sum() >= total
            below, above = (below, level) if enough else (level, above)
        wanted = np.clip(below * weights, self.low, self.high)
        values = np.floor(wanted).astype(np.int64)
        by_remainder = np.argsort(np.where(values < self.high, values - wanted, 1), kind="stable")
        values[by_remainder[: total - values.sum()]] += 1
        return np.asarray(values)


@dataclass(frozen=True)
class Space:
    decisions: Decisions  # those without a gene stay as they are today
    ladders: tuple[Ladder, ...]  # one for each gene
    groups: tuple[Group, ...]

    @cached_property
    def columns(self) -> Ints:
        """Where each gene goes in a design."""
        return np.array([self.decisions.column(ladder.decision) for ladder in self.ladders])

    @cached_property
    def kinds(self) -> list[str]:
        return [ladder.decision.kind for ladder in self.ladders]

    @cached_property
    def stations(self) -> Ints:
        """For each gene. A value of the whole stands with the first."""
        return np.array([ladder.decision.place.station or 0 for ladder in self.ladders])

    @cached_property
    def buffers(self) -> Ints:
        """For each gene, the buffer that it sizes; 0 for the other kinds."""
        sized = [ladder.decision for ladder in self.ladders]
        return np.array([self.decisions.number(x) * (x.kind == "buffers") for x in sized])

    @cached_property
    def _of_vary(self) -> list[tuple[int, Sequence[int]]]:
        """The genes that are not their own entries, with their rungs."""
        return [
            (gene, ladder.rungs) for gene, ladder in enumerate(self.ladders) if ladder.decision.key
        ]

    @cached_property
    def variants(self) -> float:
        """How many different models its designs have."""
        of_values = [group for group in self.groups if self.kinds[group.genes.start] == "values"]
        return min(math.prod(group.count() for group in of_values), _COUNTLESS)

    def most_variants(self, designs: float) -> float:
        """That so many designs can have."""
        return max(min(designs, self.variants), 1)

    def count_variants(self, genes: Ints) -> int:
        return 1 if self.variants == 1 else self.decisions.count_variants(self.designs(genes))

    @cached_property
    def low(self) -> Ints:
        return np.concatenate([group.low for group in self.groups])

    @cached_property
    def high(self) -> Ints:
        return np.concatenate([group.high for group in self.groups])

    @cached_property
    def size(self) -> float:
        count = math.prod(group.count() for group in self.groups)
        return math.inf if count >= _COUNTLESS else count

    def designs(self, genes: Ints) -> Ints:
        designs = np.tile(self.decisions.today, (len(genes), 1))
        designs[:, self.columns] = genes
        for gene, rungs in self._of_vary:
            designs[:, self.columns[gene]] = _entries(rungs, genes[:, gene])
        return designs

    def genes_of(self, designs: Ints) -> Ints:
        """The inverse of `designs`. An entry that is on no rung gives a gene that is not allowed."""
        genes = designs[:, self.columns].astype(np.int64)
        for gene, rungs in self._of_vary:
            genes[:, gene] = [rungs.index(x) if x in rungs else -1 for x in genes[:, gene].tolist()]
        return genes

    @cached_property
    def today(self) -> Ints | None:
        """The genes of today's line, if the search allows it."""
        genes = self.genes_of(self.decisions.today[None])
        return genes[0] if self.allows(genes)[0] else None

    def with_today(self, genes: Ints) -> Ints:
        """The rows, led by today's if it is allowed."""
        return genes if self.today is None else distinct(np.vstack([self.today, genes]))

    @cached_property
    def addition(self) -> Group | None:
        """The group that adds to today's line; of several, the machines."""
        adding = [
            group for group in self.groups if group.is_addition and group.most > group.low.sum()
        ]
        return max(adding, key=lambda group: group.key == ("servers",), default=None)

    def lines_at_both_ends(self, genes: Ints) -> list[Model]:
        """With the buffers and servers of `genes`, and the values at their highest rungs, then their lowest."""
        is_value = np.array(self.kinds) == "values"
        ends = distinct(np.where(is_value, self.extremes()[::-1], genes))
        return [self.decisions.model_of(design) for design in self.designs(ends)]

    def with_every_option(self) -> Ints:
        """Large designs, among which every listed option occurs."""
        listed = [gene for gene, rungs in self._of_vary if not isinstance(rungs, range)]
        genes = np.tile(self.at_level(1), (self.high[listed].max(initial=-1) + 1, 1))
        genes[:, listed] = np.minimum(np.arange(len(genes))[:, None], self.high[listed])
        return genes

    def reaches(self, genes: Ints) -> Floats:
        """By row and group, the size of its genes, by which a search scales its steps.

        Places and machines are as large as they are. A value has no natural zero, so its range counts.
        """
        columns = []
        for group in self.groups:
            if self.kinds[group.genes.start] == "values" and not group.is_fixed:
                columns.append(np.full(len(genes), (group.high - group.low).mean() / 2))
            else:
                columns.append((genes[:, group.genes] - group.low).mean(axis=1))
        return np.column_stack(columns)

    @cached_property
    def group_of(self) -> Ints:
        """For each gene, its group's number."""
        return np.repeat(np.arange(len(self.groups)), [len(group.low) for group in self.groups])

    def allows(self, genes: Ints) -> Bools:
        allowed = ((genes >= self.low) & (genes <= self.high)).all(axis=1)
        for group in self.groups:
            totals = genes[:, group.genes].sum(axis=1)
            allowed &= (totals >= group.least) & (totals <= group.most)
        return np.asarray(allowed)

    def allowed(self, genes: Ints) -> Ints:
        return np.asarray(genes[self.allows(genes)])

    def at_level(self, level: float, weights: Floats | None = None) -> Ints:
        """The design whose totals lie at `level` between the least (0) and the most (1), spread by weight."""
        weights = np.ones(len(self.columns)) if weights is None else weights
        return np.concatenate(
            [
                g.spread(round(g.least + level * (g.most - g.least)), weights[g.genes])
                for g in self.groups
            ]
        )

    def extremes(self) -> Ints:
        return np.array([self.at_level(0), self.at_level(1)])

    def repair(self, genes: Ints, rng: Generator) -> Ints:
        """The rows, brought within bounds and totals by random single steps."""
        # It runs for each child of `ea`, where `np.clip` would take most of the time.
        genes = np.minimum(np.maximum(genes, self.low), self.high).astype(np.int64)
        for group in self.groups:
            values = genes[:, group.genes]
            for row, total in zip(values, values.sum(axis=1).tolist(), strict=True):
                if total < group.least:
                    row += _random_steps(group.high - row, group.least - total, rng)
                elif total > group.most:
                    row -= _random_steps(row - group.low, total - group.most, rng)
        return genes

    def sample(self, count: int, rng: Generator) -> Ints:
        parts = []
        for group in self.groups:
            if group.most == group.high.sum():
                parts.append(rng.integers(group.low, group.high + 1, (count, len(group.low))))
            else:  # uniform over the ways to share out the total, with one more bin for what may stay unspent
                shares = rng.dirichlet(np.ones(len(group.low) + (not group.is_fixed)), count)
                spent = rng.multinomial(group.most - int(group.low.sum()), shares)
                parts.append(group.low + spent[:, : len(group.low)])
        return self.repair(np.concatenate(parts, axis=1), rng)

    def everything(self, batch: int) -> Iterator[Ints]:
        """All designs in lexicographic order, at most `batch` at a time."""
        slots = [(group, gene) for group in self.groups for gene in range(len(group.low))]
        pending: list[Ints] = [np.zeros((1, 0), np.int64)]
        while pending:
            prefixes = pending.pop()
            if prefixes.shape[1] == len(slots):
                yield from np.split(prefixes, range(batch, len(prefixes), batch))
                continue
            group, gene = slots[prefixes.shape[1]]
            spent = prefixes[:, group.genes.start :].sum(axis=1)
            lowest, highest = group.window(
                spent, gene, group.low[gene + 1 :].sum(), group.high[gene + 1 :].sum()
            )
            choices = highest - lowest + 1
            if choices.sum() > 4 * batch and len(prefixes) > 1:
                pending += np.array_split(prefixes, 2)[::-1]
                continue
            values = np.arange(choices.sum()) + np.repeat(
                lowest - (choices.cumsum() - choices), choices
            )
            pending.append(np.column_stack([np.repeat(prefixes, choices, axis=0), values]))


def _random_steps(room: Ints, steps: int, rng: Generator) -> Ints:
    """How many of them each gene takes."""
    return rng.multivariate_hypergeometric(np.minimum(room, steps), steps)


def _entries(rungs: Sequence[int], genes: Ints) -> Ints:
    if isinstance(rungs, range):  # which may be too long to spell out
        return rungs.start + rungs.step * genes
    return np.asarray(np.array(rungs)[genes])

"""How the objective and the margin respond to each gene near a design, and the moves that this recommends.

Two probes of a gene give a parabola. The parabolas of all genes add up to a model whose best move has a closed form,
so one batch of probes tells how far each gene should go, and not only which way.
"""

from dataclasses import dataclass

import numpy as np

from bapray.numerics.arrays import TINY, Floats, Ints
from bapray.search.goals import Fitness
from bapray.search.space import Group, Space

_STRIDES_TRIED = np.array([1, -1, 2, -2])  # the first two that the bounds allow
_REACH = 2  # strides; further out a parabola says little
# Of the model's own move. It ignores how genes act together, so it may be too timid or too bold.
_BOLDNESS = (0.3, 3.0)
_LEAST_BEND = 0.1  # of the typical one; noise may make a gene look flat, or bent the wrong way
_PRICE_RANGE = 6.0  # of a margin's price, in logarithms, to both sides of the typical one
_BISECTIONS = 24
_OBJECTIVE, _MARGIN = 0, 1


@dataclass(frozen=True)
class Probes:
    """Up to two designs for each gene. Where a total binds, the group's pivot gene makes up for the others."""

    space: Space
    centre: Ints
    strides: Ints
    offsets: Ints  # by gene and probe; 0 for one that the bounds do not allow
    pivots: Ints  # for each gene; itself, if it moves alone

    @classmethod
    def around(cls, space: Space, centre: Ints, strides: Ints) -> "Probes":
        pivots = np.concatenate([_pivots(group, centre, strides) for group in space.groups])
        rise, fall = space.high - centre, centre - space.low
        is_alone = pivots == np.arange(len(centre))
        most_rise = np.where(is_alone, rise, np.minimum(rise, fall[pivots]))
        most_fall = np.where(is_alone, fall, np.minimum(fall, rise[pivots]))
        tried = np.clip(strides[:, None] * _STRIDES_TRIED, -most_fall[:, None], most_rise[:, None])
        is_allowed = space.allows(_moved(centre, tried, pivots)).reshape(tried.shape)
        offsets = np.zeros((len(centre), 2), np.int64)
        for gene, own in enumerate((tried * is_allowed).tolist()):
            chosen = [offset for offset in dict.fromkeys(own) if offset][:2]
            offsets[gene, : len(chosen)] = chosen
        return cls(space, centre, strides, offsets, pivots)

    @property
    def genes(self) -> Ints:
        """The centre comes first."""
        probes = _moved(self.centre, self.offsets, self.pivots)
        return np.vstack([self.centre, probes[self.offsets.ravel() != 0]])


def _pivots(group: Group, centre: Ints, strides: Ints) -> Ints:
    values, own = centre[group.genes], np.arange(group.genes.start, group.genes.stop)
    has_total = group.most < group.high.sum()
    if not has_total or values.sum() + strides[group.genes].max() <= group.most:
        return own
    fall, rise = values - group.low, group.high - values
    roomiest = np.lexsort((fall, np.minimum(fall, rise)))[-1]
    return np.full(len(own), own[roomiest])


def _moved(centre: Ints, offsets: Ints, pivots: Ints) -> Ints:
    """A design for each of the offsets, gene by gene."""
    units = np.eye(len(centre), dtype=np.int64)
    directions = units - units[pivots] * (pivots != np.arange(len(centre)))[:, None]
    moves = offsets[:, :, None] * directions[:, None]
    return np.asarray(centre + moves.reshape(-1, len(centre)))


class Response:
    """`slopes` and `bends` are the parabolas' coefficients: for the objective and the margin, and by gene."""

    def __init__(self, probes: Probes, probed: Fitness) -> None:
        """`probed` has the rows of `probes.genes`, and the centre must be measurable."""
        self.space, self.centre, self.strides = probes.space, probes.centre, probes.strides
        self.margin = float(probed.margin[0])
        results = np.stack([probed.values[:, 0], probed.margin])
        changes = np.full((2, *probes.offsets.shape), np.nan)
        changes[:, probes.offsets != 0] = results[:, 1:] - results[:, :1]
        is_known = np.isfinite(changes).all(axis=0)
        self.slopes, self.bends = _parabolas(probes.offsets * is_known, changes)
        has_pivot = probes.pivots != np.arange(len(self.centre))
        self.slopes = self.slopes + has_pivot * self.slopes[:, probes.pivots]
        is_pivot = np.isin(np.arange(len(self.centre)), probes.pivots[has_pivot])
        is_unprobed = ~is_known.any(axis=1)
        if (is_pivot & is_unprobed).any():
            self.bends[:, is_pivot & is_unprobed] = np.median(self.bends, axis=1, keepdims=True)
        # No gene goes where its probe could not be measured, as in a deadlock.
        failed = probes.offsets * ~is_known
        reach = _REACH * self.strides * (is_pivot | ~is_unprobed)
        self._most = np.minimum(reach, self.space.high - self.centre) * ~(failed > 0).any(axis=1)
        self._least = -np.minimum(reach, self.centre - self.space.low) * ~(failed < 0).any(axis=1)

    @property
    def swings(self) -> Floats:
        """Of the objective and the margin, if every gene took a stride the same way."""
        return np.asarray(abs(self.slopes) @ self.strides)

    @property
    def price(self) -> float:
        """What a margin typically costs in the objective; 0 without limits."""
        objective, margin = self.swings.tolist()
        return (objective or 1.0) / margin if margin else 0.0

    def recommend(self, margins: Floats, rng: np.random.Generator) -> Ints:
        """For each margin, the best design that should have it. They differ in boldness and in rounding."""
        count = len(margins)
        timid, bold = np.log(_BOLDNESS)
        boldness = np.exp(rng.uniform(timid, bold, (count, 1)))
        dither = rng.random((count, 1)) * rng.uniform(-0.5, 0.5, (count, len(self.centre)))
        lowest, highest = np.full(count, -_PRICE_RANGE), np.full(count, _PRICE_RANGE)
        for _ in range(_BISECTIONS if self.price else 0):
            middle = (lowest + highest) / 2
            moves = self._best_moves(self.price * np.exp(middle), boldness, dither)
            gains = moves @ self.slopes[_MARGIN] + moves**2 @ self.bends[_MARGIN]
            is_met = self.margin + gains >= margins
            lowest, highest = np.where(is_met, lowest, middle), np.where(is_met, middle, highest)
        moves = self._best_moves(self.price * np.exp(highest), boldness, dither)
        return self.space.allowed(self.centre + moves)

    def _best_moves(self, prices: Floats, boldness: Floats, dither: Floats) -> Ints:
        """By price, what lowers the objective most once the margin is paid for."""
        slopes = self.slopes[_OBJECTIVE] - prices[:, None] * self.slopes[_MARGIN]
        bends = self.bends[_OBJECTIVE] - prices[:, None] * self.bends[_MARGIN]
        typical = (abs(bends) * self.strides**2).mean(axis=1, keepdims=True)
        if not typical.all():  # straight lines, as where every gene has two values
            typical = typical + abs(slopes).mean(axis=1, keepdims=True) + TINY
        paces = boldness / (2 * np.maximum(bends, _LEAST_BEND * typical / self.strides**2))
        wanted = dither - paces * slopes
        return np.hstack([self._within_total(group, wanted, paces) for group in self.space.groups])

    def _within_total(self, group: Group, wanted: Floats, paces: Floats) -> Ints:
        """Whole moves of a group's genes. Where they would break its total, all pay the toll that just keeps it."""
        wanted, paces = wanted[:, group.genes], paces[:, group.genes]
        least, most = self._least[group.genes], self._most[group.genes]

        def moves_at(toll: Floats) -> Ints:
            return np.asarray(np.rint(wanted - toll * paces).clip(least, most), np.int64)

        moves, spent = moves_at(np.zeros(1)), self.centre[group.genes].sum()
        totals = moves.sum(axis=1, keepdims=True)
        allowed = totals.clip(group.least - spent, group.most - spent)
        if (totals == allowed).all():
            return moves
        highest = ((abs(wanted) + most - least + 1) / paces).max(axis=1, keepdims=True)
        lowest = -highest
        for _ in range(_BISECTIONS):
            middle = (lowest + highest) / 2
            fits = moves_at(middle).sum(axis=1, keepdims=True) <= allowed
            lowest, highest = np.where(fits, lowest, middle), np.where(fits, middle, highest)
        return np.where(totals == allowed, moves, moves_at(highest))


def _parabolas(offsets: Ints, changes: Floats) -> tuple[Floats, Floats]:
    """Through the centre and a gene's two probes; a straight line if it has only one."""
    is_known = offsets != 0
    chords = np.where(is_known, changes, 0) / np.where(is_known, offsets, 1)
    has_both = is_known.all(axis=1)
    widths = np.where(has_both, offsets[:, 0] - offsets[:, 1], 1)
    bends = has_both * (chords[..., 0] - chords[..., 1]) / widths
    slopes = np.where(has_both, chords[..., 0] - bends * offsets[:, 0], chords.sum(axis=2))
    return slopes, bends

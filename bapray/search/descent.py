"""Local search for one objective, with more replications as the differences get smaller."""

from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.intervals import half_width
from bapray.numerics.rows import distinct
from bapray.search.budget import Budget
from bapray.search.goals import Fitness, Scores
from bapray.search.method import Ask, Dialogue, Novelty
from bapray.search.selection import compare
from bapray.search.space import Group, Space

FEW_GENES = 7  # up to here every transfer between two genes is tried
_SCATTER = 24  # designs two moves away, which look over a ridge
_FIRST_STEP_SHARE = 1 / 4  # of the genes' size
_FLAT_STEP_CUT = 8  # where a coarse step changes nothing that matters, the next is so much finer
_FINEST_AT_A_LIMIT = 0.01  # of the total; noise hides where a limit lies more closely than that
_MANY_PLACES = 16  # from here on a gain too small to matter is not followed place by place
_CLOSER_LOOK = 4  # times the replications, which halves the noise
_SIFTING_ERROR = 0.02  # the chance of dropping a better neighbour; a later look may still find it
_MOST_COMBINATIONS = 10  # sizes tried in one look, from one gene to half of them
_MOST_OVERDRAWN = 1.1  # of the means, by a last round of probes


class Look(NamedTuple):
    """What a look around a design has shown."""

    best: Ints
    is_settled: bool  # no design in sight is more than the indifference zone better than `best`
    is_flat: bool = False  # nor is `best` so much better than the design in the centre
    is_level: bool = False  # all have the very same values, as where no buffer ever fills


def descend(
    budget: Budget,
    centre: Ints,
    rng: np.random.Generator,
    replications: int,
    step: int | None = None,
    looks_closer: bool = True,
) -> Dialogue[Ints]:
    """From coarse steps to single places, unless coarse ones make no difference that matters. Gives its end."""
    problem, space = budget.problem, budget.problem.space
    is_noisy_edge = problem.is_random and bool(problem.goals.limits)
    finest = max(1, int(_FINEST_AT_A_LIMIT * centre.sum())) if is_noisy_edge else 1
    first_step = step = max(
        step or int(_FIRST_STEP_SHARE * space.reaches(centre[None]).max()), finest
    )
    visited = Novelty()
    while budget.lasts_until(1):
        halvings = first_step.bit_length() - step.bit_length()
        budget.converged = (halvings + 1) / (first_step.bit_length() + 2)
        visited.admit(centre[None])
        if len(centre) <= FEW_GENES:
            look = yield from _best_neighbour(budget, centre, step, replications, rng)
        else:
            look = yield from _best_combination(budget, centre, step, replications)
        is_new = visited.unseen(look.best[None])[0]
        centre = look.best if is_new else centre
        has_looked_closer = is_noisy_edge and replications > problem.replications
        if look.is_level and step > 1:
            break
        if look.is_flat and step > 1:
            step //= _FLAT_STEP_CUT if step >= _FLAT_STEP_CUT else 2
        elif look.is_flat and centre.max() >= _MANY_PLACES:
            break
        elif is_new:
            continue
        elif step > finest:
            step = max(step // 2, finest)
        elif look.is_settled or has_looked_closer or not (problem.is_random and looks_closer):
            break
        else:
            replications, visited = _CLOSER_LOOK * replications, Novelty()
            # The limit may now lie some way off.
            step = min(_CLOSER_LOOK * finest, first_step) if finest > 1 else 1
    return centre


def _strides(space: Space, centre: Ints, step: int) -> Ints:
    """For each gene. The group with the largest genes takes the whole step, and others their share of it."""
    reaches = space.reaches(centre[None])[0]
    shares = reaches / reaches.max() if reaches.max() else np.ones(len(reaches))
    return np.asarray(np.maximum(np.round(step * shares), 1).astype(np.int64)[space.group_of])


def random_moves(space: Space, genes: Ints, rng: np.random.Generator) -> Ints:
    """For each row a random transfer of one or, where the total is free, sometimes a rise or a cut."""
    moves, rows = np.zeros_like(genes), np.arange(len(genes))
    taker = rng.integers(genes.shape[1], size=len(genes))
    _, cut, rise = range(3)  # the first kind is a transfer
    for group in space.groups:
        mine = rows[(taker >= group.genes.start) & (taker < group.genes.stop)]
        kind = np.zeros(len(mine)) if group.is_fixed else rng.integers(3, size=len(mine))
        giver = rng.integers(group.genes.start, group.genes.stop, len(mine))
        moves[mine, taker[mine]] += kind != cut
        moves[mine, giver] -= kind != rise
    return moves


def neighbours(space: Space, centre: Ints, step: int) -> Ints:
    """The centre, then every allowed transfer, rise and cut."""
    moves = [0 * centre]
    for group in space.groups:
        units = np.diag(_strides(space, centre, step))[group.genes]
        moves += [*(taker - giver for taker, giver in permutations(units, 2)), *units, *-units]
    return space.allowed(centre + np.array(moves))


def _best_neighbour(
    budget: Budget, centre: Ints, step: int, most: int, rng: np.random.Generator
) -> Dialogue[Look]:
    problem, space = budget.problem, budget.problem.space
    genes = neighbours(space, centre, step)
    look = yield from sift(budget, genes, most)
    if step > 1 or most < problem.replications or (look.best != centre).any():
        return look
    scatter = np.tile(centre, (_SCATTER, 1))
    for _ in range(2):
        scatter = scatter + random_moves(space, scatter, rng)
    return (
        yield from sift(budget, distinct(np.concatenate([genes, space.allowed(scatter)])), most)
    )


def sift(budget: Budget, genes: Ints, most: int) -> Dialogue[Look]:
    """Double the replications up to `most`, dropping poor designs on paired differences. The first stays in."""
    problem, offered = budget.problem, len(genes)

    def after(scores: Scores) -> Ask | Look:
        """A closer look at the designs in doubt, or else the outcome."""
        genes, leader = scores.genes, scores.fitness.order()[0]
        if not problem.is_random or problem.goals.limits or replications < 2:
            return Look(genes[leader], not problem.is_random)
        standing = compare(scores, _SIFTING_ERROR)
        in_doubt = standing.contenders & (standing.advantage > problem.indifference)
        settled = not in_doubt.any() and replications >= problem.replications
        in_doubt[[0, leader]] = True
        affordable = budget.used_after(genes[in_doubt], replications) <= 1
        if not settled and replications < most and affordable:
            return Ask(genes[in_doubt], min(2 * replications, most))
        first, best = scores.fitness.values[[0, leader], 0].tolist()
        is_flat = settled and first - best <= problem.indifference * abs(best) / 2
        are_all_equal = bool((scores.objectives == scores.objectives[:1]).all())
        is_level = len(genes) == offered > 1 and are_all_equal
        return Look(genes[leader], settled or not affordable, is_flat, is_level)

    def guess_next(scores: Scores) -> Ask | None:
        return step if isinstance(step := after(scores), Ask) else None

    step: Ask | Look = Ask(genes, most if problem.goals.limits else min(budget.short_run, most))
    while isinstance(step, Ask):
        replications = step.replications or most
        step = after((yield from budget.measure(step.genes, replications, guess_next)))
    return step


def _best_combination(budget: Budget, centre: Ints, step: int, replications: int) -> Dialogue[Look]:
    """Probe each gene up and down, then try the most promising rises and cuts together."""
    problem, space = budget.problem, budget.problem.space
    strides = _strides(space, centre, step)
    # By gene, then up or down.
    probes = np.concatenate(
        [_probes(group, centre, int(strides[group.genes.start])) for group in space.groups]
    )
    allowed = space.allows(probes)
    if budget.used_after(probes[allowed], replications) > _MOST_OVERDRAWN:
        budget.note_cut()
        return Look(centre, True)
    probed = (
        yield from budget.measure(np.concatenate([centre[None], probes[allowed]]), replications)
    ).fitness
    gains = np.full(len(probes), -np.inf)
    gains[allowed] = _gains(probed)
    moves = [_combinations(group, gains.reshape(-1, 2)) for group in space.groups]
    combined = space.allowed(centre + np.concatenate([*moves, *_together(space, gains)]) * strides)
    genes = distinct(np.concatenate([centre[None], probed.genes[probed.order()[:1]], combined]))
    scores = yield from budget.measure(genes, replications)
    winner = int(scores.fitness.order()[0])
    if problem.is_random and not problem.goals.limits and replications > 1:
        rise = scores.objectives[:1, :, 0] - scores.objectives[winner : winner + 1, :, 0]
        doubt = half_width(rise)[0]
        if rise.mean() <= doubt:  # a gain within the noise is a fit to these replications
            negligible = problem.indifference * abs(scores.fitness.values[0, 0]) / 2
            return Look(centre, bool(0 < doubt <= negligible))
    return Look(genes[winner], False)


def _together(space: Space, gains: Floats) -> list[Ints]:
    """Every gain at once, of the genes that no total binds, so that many small groups need few looks."""
    is_free = np.array(
        [group.most == group.high.sum() and not group.is_fixed for group in space.groups]
    )
    if is_free.sum() < 2:
        return []
    up, down = gains.reshape(-1, 2).T
    move = np.where(up > down, 1, -1) * (np.maximum(up, down) > 0) * is_free[space.group_of]
    return [move[None]]


def _probes(group: Group, centre: Ints, step: int) -> Ints:
    """Each gene raised and cut. If the total cannot follow, the gene with the most room both ways makes it up."""
    units = np.eye(len(centre), dtype=np.int64)[group.genes] * step
    values = centre[group.genes]
    room = np.minimum(values - group.low, group.high - values)
    roomiest = np.argmax(room)
    moves = np.stack([units, -units], axis=1)
    for side, sign in enumerate((1, -1)):
        if not group.least <= values.sum() + sign * step <= group.most:
            pivot = roomiest if room[roomiest] >= step else np.argmax(sign * values)
            moves[:, side] -= sign * units[pivot]
    return np.asarray(centre + moves.reshape(-1, len(centre)))


def _gains(probed: Fitness) -> Floats:
    """Each probe's gain over the first design, with the margin priced at its typical cost in the objective."""
    with np.errstate(invalid="ignore"):
        saved, eased = (
            probed.values[0, 0] - probed.values[1:, 0],
            probed.margin[1:] - probed.margin[0],
        )
        usable = np.isfinite(saved) & np.isfinite(eased)
        moved = abs(eased[usable]).sum()
        price = (abs(saved[usable]).sum() or 1.0) / moved if moved else 0.0
        return np.where(usable, saved + price * eased, -np.inf)


def _best_first(gains: Floats) -> Ints:
    """The genes that could be probed."""
    order = np.argsort(-gains, kind="stable")
    return np.asarray(order[np.isfinite(gains[order])])


def _combinations(group: Group, gains: Floats) -> Ints:
    """The best few rises with the best few cuts, for many sizes of `few`."""
    size = len(group.low)
    rises, cuts = map(_best_first, gains[group.genes].T)
    sizes_of_few = np.geomspace(1, max(size // 2, 1), min(_MOST_COMBINATIONS, 2 + size // 4))
    counts = np.unique(sizes_of_few.round().astype(int)).tolist()
    pairs = list(zip(counts, counts, strict=True))
    if not group.is_fixed:
        pairs += [*product([0, *counts], repeat=2), *((count, count + 1) for count in counts)]
    moves = np.zeros((len(pairs), len(gains)), np.int64)
    for move, (raised, cut) in zip(moves, pairs, strict=True):
        takers = rises[:raised]
        move[group.genes.start + takers] += 1
        move[group.genes.start + cuts[~np.isin(cuts, takers)][:cut]] -= 1
    return moves

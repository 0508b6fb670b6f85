"""Markov chains of small plants, written from the rules alone. They share no code with bapray.

Every station is one machine with exponential times, and fails only while it works.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve

EXIT, MAIN = "exit", "main"


@dataclass(frozen=True)
class Machine:
    rate: float
    next: str | list | dict = EXIT  # a list is tried in order; a mapping gives shares
    places: int | dict = 0  # by input, if `needs` names any
    needs: int | dict = 1
    batch: int = 1
    failure: tuple | None = None  # the rates of failing and of being repaired

    def choices(self):
        """Pairs of the stations that a finished part may go to, and the chance of that."""
        if isinstance(self.next, dict):
            return [((target,), share) for target, share in self.next.items()]
        return [(tuple(self.next) if isinstance(self.next, list) else (self.next,), 1)]


class Pallets(NamedTuple):
    count: int
    first: str
    last: str
    places: int | None = None


class State(NamedTuple):
    stock: tuple = ()  # pairs of an input and its parts, those on a machine that still fills included
    working: frozenset = frozenset()
    finished: tuple = ()  # for each part, its station and its targets; the longest blocked first
    down: tuple = ()  # in the order of failing, so the first ones have the fitters
    free_pallets: int = 0


@dataclass(frozen=True)
class Plant:
    machines: dict
    pallets: Pallets | None = None
    fitters: int | None = None
    exchange: bool = False

    def input_of(self, origin, target):
        needs = self.machines[target].needs
        return target, origin if isinstance(needs, dict) and origin in needs else MAIN

    @cached_property
    def inputs(self):
        """By station and input: its places, and the parts that one operation takes from it."""
        found = {name: {} for name in self.machines}
        for origin, machine in self.machines.items():
            for name in {name for targets, _ in machine.choices() for name in targets} - {EXIT}:
                key, target = self.input_of(origin, name), self.machines[name]
                places, needs = (
                    value.get(key[1], default) if isinstance(value, dict) else value
                    for value, default in ((target.places, 0), (target.needs, 1))
                )
                found[name][key] = places, needs * target.batch
        return found

    def moves(self, state):
        """Pairs of a rate and the state that follows."""
        for name in sorted(state.working - set(state.down)):
            machine = self.machines[name]
            for targets, share in machine.choices():
                finished = state.finished + ((name, targets),) * machine.batch
                after = state._replace(working=state.working - {name}, finished=finished)
                yield machine.rate * share, Floor(self, after).settled()
            if machine.failure:
                yield machine.failure[0], state._replace(down=(*state.down, name))
        for name in state.down[: self.fitters]:
            still_down = tuple(other for other in state.down if other != name)
            yield self.machines[name].failure[1], state._replace(down=still_down)

    @cached_property
    def chances(self):
        """Of each state in the long run."""
        empty = State(free_pallets=self.pallets.count if self.pallets else 0)
        states = [Floor(self, empty).settled()]
        numbers, entries = {states[0]: 0}, []
        for origin, state in enumerate(states):  # which grow as they are found
            moves = list(self.moves(state))
            assert moves, f"a deadlock: {state}"
            for rate, after in moves:
                if after not in numbers:
                    numbers[after] = len(states)
                    states.append(after)
                entries += [(numbers[after], origin, rate), (origin, origin, -rate)]
        # The balance equations are one too many, so the first also says that the chances add up to 1.
        entries += [(0, number, 1) for number in range(len(states))]
        rows, columns, rates = zip(*entries, strict=True)
        matrix = coo_array((np.array(rates, float), (rows, columns))).tocsc()
        chances = spsolve(matrix, np.eye(1, len(states))[0])
        return dict(zip(states, chances.tolist(), strict=True))

    def share(self, holds):
        return sum(chance for state, chance in self.chances.items() if holds(state))

    def busy(self, name):
        return self.share(lambda state: name in state.working and name not in state.down)

    def waiting(self, name):
        """For a fitter."""
        return self.share(lambda state: name in state.down[self.fitters :])

    @property
    def throughput(self):
        return sum(
            self.busy(name) * machine.rate * machine.batch * share
            for name, machine in self.machines.items()
            for targets, share in machine.choices()
            if targets == (EXIT,)
        )

    def as_model(self):
        """The same plant in the words of a job file."""

        def exponential(rate):
            return {"dist": "exponential", "rate": rate}

        model = {"stations": [], "deadlock": "exchange" if self.exchange else "stop"}
        for name, machine in self.machines.items():
            station = {"name": name, "service": exponential(machine.rate), "buffer": machine.places}
            station |= {"next": machine.next, "needs": machine.needs, "batch": machine.batch}
            if machine.failure:
                uptime, repair = map(exponential, machine.failure)
                crew = self.fitters and "fitters"
                station["failure"] = {"uptime": uptime, "repair": repair, "crew": crew}
            model["stations"].append(station)
        if self.fitters:
            model["crews"] = {"fitters": self.fitters}
        if self.pallets:
            keys = ("count", "from", "to", "places")
            model["loops"] = {"pallets": dict(zip(keys, self.pallets, strict=True))}
        return model


class Floor:
    """A state while parts move, which takes no time."""

    def __init__(self, plant, state):
        self.plant, self.pallets, self.down = plant, plant.pallets, state.down
        self.stock, self.working = Counter(dict(state.stock)), set(state.working)
        self.finished, self.free_pallets = list(state.finished), state.free_pallets

    def settled(self):
        while self.start_one() or self.pass_one_on() or (self.plant.exchange and self.swap()):
            pass
        stock = tuple(sorted((+self.stock).items()))
        working, finished = frozenset(self.working), tuple(self.finished)
        return State(stock, working, finished, self.down, self.free_pallets)

    def is_empty(self, name):
        return name not in self.working and all(name != origin for origin, _ in self.finished)

    def start_one(self):
        for name, inputs in self.plant.inputs.items():
            takes_pallets = self.pallets and name == self.pallets.first
            pallets = self.plant.machines[name].batch if takes_pallets else 0
            has_parts = all(self.stock[key] >= load for key, (_, load) in inputs.items())
            if has_parts and self.free_pallets >= pallets and self.is_empty(name):
                self.stock.subtract({key: load for key, (_, load) in inputs.items()})
                self.free_pallets -= pallets
                self.working.add(name)
                return True
        return False

    def has_room(self, origin, target):
        if self.frees_a_pallet(origin) and self.free_pallets >= (self.pallets.places or np.inf):
            return False
        if target == EXIT:
            return True
        key = self.plant.input_of(origin, target)
        places, load = self.plant.inputs[target][key]
        return self.stock[key] < places + load * self.is_empty(target)

    def frees_a_pallet(self, name):
        return self.pallets is not None and name == self.pallets.last

    def move(self, origin, targets, target):
        self.finished.remove((origin, targets))
        self.free_pallets += self.frees_a_pallet(origin)
        if target != EXIT:
            self.stock[self.plant.input_of(origin, target)] += 1

    def pass_one_on(self):
        for origin, targets in self.finished:
            for target in targets:
                if self.has_room(origin, target):
                    self.move(origin, targets, target)
                    return True
        return False

    def swap(self):
        """Moves all parts of a circle of blocked machines. Each must hold one part, with one target."""
        waits_for = {origin: targets[0] for origin, targets in self.finished}
        for first in waits_for:
            circle = [first]
            while (target := waits_for.get(circle[-1])) and target not in circle:
                circle.append(target)
            if target == first:
                for origin in circle:
                    self.move(origin, (waits_for[origin],), waits_for[origin])
                return True
        return False


def line(rates, places, batches=None, failure=None, **shared):
    """Stations m1, m2 and so on in series. `places` start at the second."""
    names = [f"m{number + 1}" for number in range(len(rates))]
    columns = rates, [*names[1:], EXIT], [0, *places], batches or [1] * len(rates)
    machines = [
        Machine(rate, target, room, batch=batch, failure=failure)
        for rate, target, room, batch in zip(*columns, strict=True)
    ]
    return Plant(dict(zip(names, machines, strict=True)), **shared)

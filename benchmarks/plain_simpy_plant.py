"""A plant as one would write it in SimPy: a process for each machine, Stores for buffers and Resources for crews.

It keeps no statistics but the count of finished parts, so that the comparison flatters SimPy if anything. A part is
just its product's name. Times other than fixed, exponential, lognormal, normal and uniform ones become gamma times.
With `deadlock: exchange`, a circle may hold no batch, assembly or list of routes.
"""

import math
import random
from functools import partial
from itertools import cycle, repeat

import simpy

from bapray.model.network import OUT


def sampler(time, rng):
    mean, variance = time.moments()
    if not variance:
        return repeat(mean).__next__
    if time.dist == "exponential":
        return partial(rng.expovariate, 1 / mean)
    if time.dist == "lognormal":
        square = math.log1p(variance / mean**2)
        return partial(rng.lognormvariate, math.log(mean) - square / 2, math.sqrt(square))
    if time.dist == "normal":
        return lambda: max(rng.gauss(mean, math.sqrt(variance)), 0)
    if time.dist == "uniform":
        return partial(rng.uniform, mean - math.sqrt(3 * variance), mean + math.sqrt(3 * variance))
    return partial(rng.gammavariate, mean**2 / variance, variance / mean)


def open_hours(shift, since=0):
    """Without end, from the period in which `since` lies."""
    offset, windows = since - since % shift.period, shift.windows
    while True:
        yield from ((offset + start, offset + end) for start, end in windows)
        offset += shift.period


def delay_on(shift, now, time):
    """How long it takes until so much open time has passed."""
    for start, end in open_hours(shift, now):
        if time <= end - max(start, now):
            return max(start - now, 0) + time
        time -= max(end - max(start, now), 0)
    raise AssertionError("the hours never end")


class Buffer(simpy.Store):
    """A Store that may have no places, or be a conveyor. It also serves as a return track for pallets."""

    def __init__(self, env, places, transit=0, shift=None):
        super().__init__(env)
        self.env, self.places, self.transit, self.shift = env, places, transit, shift
        self.moving, self.freed = 0, None

    def has_room(self):
        return len(self.items) < self.places + (0 if self.transit else len(self.get_queue))

    def has_part(self):
        return len(self.items) > self.moving or (self.put_queue and not self.places)

    def next_room(self):
        self.freed = self.freed or self.env.event()
        return self.freed

    def take(self):
        request = self.get()
        if not self.places:
            self._trigger_put(None)
            self._tell_of_room()
        return request

    def force(self, part):
        self._enter(part)
        self._trigger_get(None)

    def _enter(self, part):
        self.items.append(part)
        if self.transit:
            self.moving += 1
            time = delay_on(self.shift, self.env.now, self.transit) if self.shift else self.transit
            self.env.timeout(time).callbacks.append(self._arrive)

    def _arrive(self, _):
        self.moving -= 1
        self._trigger_get(None)

    def _tell_of_room(self):
        if self.freed:
            self.freed.succeed()
            self.freed = None

    def _do_put(self, event):
        if self.has_room():
            self._enter(event.item)
            event.succeed()
        return event.triggered

    def _do_get(self, event):
        if len(self.items) > self.moving:
            event.succeed(self.items.pop(0))
            self._tell_of_room()
        return event.triggered


class Activity:
    """Time that passes unless a shift's end or a calendar stop halts it. Halted, it lets its person go."""

    def __init__(self, env):
        self.env, self.halts, self.resumed, self.process = env, 0, env.event(), None

    def halt(self):
        self.halts += 1
        if self.process:
            self.process.interrupt()
            self.process = None

    def resume(self):
        self.halts -= 1
        if not self.halts:
            self.resumed.succeed()
            self.resumed = self.env.event()

    def spend(self, time, crew=None):
        env = self.env
        while time > 1e-9:
            while self.halts:
                yield self.resumed
            self.process, started = env.active_process, math.inf
            request = crew and crew.request()
            try:
                if request:
                    yield request
                started = env.now
                yield env.timeout(time)
                time = 0
            except simpy.Interrupt:
                time -= max(env.now - started, 0)
            self.process = None
            if request:
                request.cancel()
                crew.release(request)


class Stop:
    def __init__(self, failure, plant):
        self.uptime, self.repair = (sampler(x, plant.rng) for x in (failure.uptime, failure.repair))
        self.crew, self.left = plant.crews.get(failure.crew), self.uptime()


class Machine:
    def __init__(self, plant, index):
        self.plant, self.index, self.env = plant, index, plant.env
        self.station = station = plant.model.stations[index]
        self.operator, self.blocked = plant.crews.get(station.operator), None
        self.wear, self.cycles, calendar = (
            [Stop(failure, plant) for failure in station.stops if failure.clock == clock]
            for clock in ("busy", "cycles", "calendar")
        )
        self.working, self.servicing = Activity(self.env), Activity(self.env)
        clocks = [Activity(self.env) for _ in calendar]
        self.activities = [self.working, self.servicing, *clocks]
        for stop, clock in zip(calendar, clocks, strict=True):
            self.env.process(self.stop_by_calendar(stop, clock))
        self.is_simple = not (self.operator or calendar or station.shift)
        self.env.process(self.run())

    def run(self):
        plant, station, env, rng = self.plant, self.station, self.env, self.plant.rng
        service = sampler(station.service, rng)
        services = {name: sampler(time, rng) for name, time in station.by_product.items()}
        setup = station.setup and sampler(station.setup, rng)
        load, leave = plant.loader(self.index), plant.unloader(self)
        wear, cycles, rework, last, servicing = self.wear, self.cycles, station.rework, None, None
        while True:
            parts = yield from load()
            product = parts[0]
            while True:
                if servicing:
                    servicing = yield servicing
                time, setting_up = services.get(product, service)(), 0
                if setup and product != last:
                    setting_up, last = 0 if last is None else setup(), product
                fails = False
                for stop in wear:
                    stop.left -= time
                    fails = fails or stop.left < 0
                if fails:
                    yield from self.work_with_stops(time, setting_up)
                elif self.is_simple:
                    yield env.timeout(setting_up + time)
                else:
                    yield from self.working.spend(setting_up + time, self.operator)
                for stop in cycles:
                    stop.left -= 1
                    if stop.left <= 0:
                        stop.left = stop.uptime()
                        servicing = env.process(self.service_after(servicing, stop))
                if not (rework and rng.random() < rework):
                    break
            for part in parts:
                yield from leave(part)

    def work_with_stops(self, time, setting_up):
        """Each stop's `left` counts from the end of the work."""
        while (stop := min(self.wear, key=lambda stop: stop.left)).left < 0:
            yield from self.working.spend(setting_up + time + stop.left, self.operator)
            yield from self.working.spend(stop.repair(), stop.crew)
            time, setting_up = -stop.left, 0
            stop.left += stop.uptime()
        yield from self.working.spend(time, self.operator)

    def service_after(self, earlier, stop):
        """In a process of its own, since the machine meanwhile hands on its part and takes the next."""
        if earlier:
            yield earlier
        yield from self.servicing.spend(stop.repair(), stop.crew)

    def stop_by_calendar(self, stop, clock):
        others = [activity for activity in self.activities if activity is not clock]
        while True:
            yield from clock.spend(stop.uptime())
            for activity in others:
                activity.halt()
            yield from clock.spend(stop.repair(), stop.crew)
            for activity in others:
                activity.resume()


class Plant:
    def __init__(self, model, seed):
        self.model, self.env, self.rng = model, simpy.Environment(), random.Random(seed)
        self.finished, env = 0, self.env
        self.crews = {name: simpy.Resource(env, size) for name, size in model.crews.items()}
        self.buffers = [
            Buffer(
                env,
                math.inf if each.places == "unlimited" else each.places,
                each.transit_with(each.places),
                model.shifts.get(model.stations[each.station].shift),
            )
            for each in model.buffers
        ]
        self.tracks = []
        for circuit in model.circuits:
            track = Buffer(env, circuit.loop.places or math.inf, circuit.loop.return_time)
            track.items += [None] * circuit.loop.count
            self.tracks.append((circuit, track))
        self.releases = [self.lots() for _ in model.stations]
        self.turns = [cycle(range(len(routes))) for routes in model.routes]
        self.machines = [
            [Machine(self, index) for _ in range(servers)]
            for index, servers in enumerate(model.servers)
        ]
        for index, station in enumerate(model.stations):
            if station.shift:
                env.process(self.keep_hours(model.shifts[station.shift], self.machines[index]))
        for index, gap in model.feeds.items():
            env.process(self.arrivals(index, sampler(gap, self.rng)))

    def lots(self):
        products = self.model.products
        weights = [product.share / product.lot for product in products.values()]
        while products:
            (name,) = self.rng.choices(list(products), weights)
            yield from repeat(name, products[name].lot)
        yield from repeat("part")

    def arrivals(self, index, gap):
        for part in self.releases[index]:
            yield self.env.timeout(gap())
            if self.buffers[index].has_room():
                self.buffers[index].force(part)

    def keep_hours(self, shift, machines):
        activities = [activity for machine in machines for activity in machine.activities]
        for start, end in open_hours(shift):
            for activity in activities:
                activity.halt()
            yield self.env.timeout(max(start - self.env.now, 0))
            for activity in activities:
                activity.resume()
            yield self.env.timeout(end - start)

    def loader(self, index):
        """A generator function that fills a machine, and returns the parts that it will hand on."""
        model, batch, release = self.model, self.model.stations[index].batch, self.releases[index]
        main, needs = self.buffers[index], model.buffers[index].needs
        wanted = [
            self.buffers[each]
            for each in model.inputs[index]
            for _ in range(model.buffers[each].needs * batch)
        ]
        pallets = [track for circuit, track in self.tracks if circuit.first == index] * batch
        is_saturated = model.saturated[index]

        def load():
            if is_saturated and not main.has_part():
                parts = [next(release) for _ in range(batch * needs)][::needs]
            elif len(wanted) == 1:
                parts = [(yield main.take())]
            else:  # asking for all at once lets them come as they are ready, to one machine at a time
                parts = []
                for request in [buffer.take() for buffer in wanted]:
                    parts.append((yield request))
                parts = parts[: batch * needs : needs]
            for track in pallets:
                yield track.take()
            return parts

        return load

    def unloader(self, machine):
        """A generator function that hands on one finished part."""
        model, index, rng, scrap = self.model, machine.index, self.rng, machine.station.scrap
        targets, shares = zip(*model.routes[index].items(), strict=True)
        ways = [
            None if target == OUT else self.buffers[model.buffer_between(index, target)]
            for target in targets
        ]
        rule = machine.station.route if isinstance(machine.station.next, tuple) else None
        on_loops = [pair for pair in self.tracks if index in pair[0].carried]
        ending = [track for circuit, track in on_loops if circuit.last == index]
        freed, freed_by_scrap = (
            [track for loop, track in on_loops for _ in range(loop.freed_by(index, is_scrapped))]
            for is_scrapped in (False, True)
        )
        station_of = dict(zip(ways, targets, strict=True))
        may_swap = model.deadlock == "exchange"

        def leave(part):
            if scrap and rng.random() < scrap:
                for track in freed_by_scrap:
                    track.force(None)
                return
            for track in ending:
                while not track.has_room():
                    yield track.next_room()
            if len(ways) == 1:
                way = ways[0]
            elif rule is None:
                (way,) = rng.choices(ways, shares)
            elif rule == "in_turn":
                way = ways[next(self.turns[index])]
            else:
                while not (free := [way for way in ways if way.has_room()]):
                    yield self.env.any_of([way.next_room() for way in ways])
                way = free[0] if rule == "first_free" else min(free, key=queue_length)
            if way is None:
                self.finished += 1
            else:
                request = way.put(part)
                if may_swap and not request.triggered:
                    machine.blocked = request, station_of[way]
                    self.swap_if_locked(index)
                yield request
            for track in freed:
                track.force(None)

        return leave

    def swap_if_locked(self, first):
        def circle_from(index, seen):
            waits = [machine.blocked for machine in self.machines[index]]
            if index in seen or any(wait is None or wait[0].triggered for wait in waits):
                return None
            for request, target in waits:
                rest = [] if target == first else circle_from(target, {*seen, index})
                if rest is not None:
                    return [request, *rest]
            return None

        for request in circle_from(first, set()) or ():
            request.cancel()
            request.resource.force(request.item)
            request.succeed()


def queue_length(buffer):
    return len(buffer.items) - len(buffer.get_queue)


def finished_parts(model, horizon, seed, warmup=0):
    """Between the warm-up and the horizon."""
    plant = Plant(model, seed)
    if warmup:
        plant.env.run(warmup)
    earlier = plant.finished
    plant.env.run(horizon)
    return plant.finished - earlier

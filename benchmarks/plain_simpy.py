"""A saturated exponential line as one would write it in SimPy: a process for each machine, a Store for each buffer.

It keeps no statistics but the count of finished parts, so that the comparison flatters SimPy if anything.
"""

import random

import simpy


def finished_parts(rates, buffers, horizon, seed):
    env, draw = simpy.Environment(), random.Random(seed).expovariate
    stores = [None, *(simpy.Store(env, capacity=places) for places in buffers), None]
    finished = 0

    def machine(rate, before, after):
        nonlocal finished
        while True:
            if before is not None:
                yield before.get()
            yield env.timeout(draw(rate))
            if after is not None:
                yield after.put(1)
            else:
                finished += 1

    for index, rate in enumerate(rates):
        env.process(machine(rate, stores[index], stores[index + 1]))
    env.run(horizon)
    return finished

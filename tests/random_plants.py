"""Seeded random plants, with whole and half times so that many events tie."""

from random import Random

from bapray import Model
from bapray.model.features import is_plant
from bapray.model.locks import lockable_stations

TIMES = [
    1,
    0.5,
    2,
    {"dist": "exponential", "mean": 1},
    {"dist": "gamma", "mean": 0.7, "cv": 0.5},
    {"dist": "empirical", "values": [0, 1, 3]},
]
UPTIMES = [3, 4.5, 9, {"dist": "exponential", "mean": 7}, {"dist": "poisson", "mean": 3}]
SHIFTS = {
    "days": {"period": 12, "open": [[1, 5], [5.5, 10]]},
    "nights": {"period": 8, "open": [[5, 2]]},
}
PRODUCTS = {
    "A": {"share": 0.5, "lot": 3},
    "B": {"share": 0.3, "lot": 1},
    "C": {"share": 0.2, "lot": 2},
}


def random_plant(seed, as_tree=False):
    """`as_tree` keeps to the features that are maxima and sums."""
    rng = Random(seed)
    while True:
        try:
            model = Model(**_draft(rng, as_tree))
        except ValueError:  # such as a loop that parts can leave
            continue
        can_lock = lockable_stations(model).any()
        if is_plant(model) and (not can_lock or rng.random() < 0.2):
            return model


def _draft(rng, as_tree):
    names = [f"s{index}" for index in range(rng.randint(1, 6))]
    has_products = rng.random() < 0.5
    rows = [_station(rng, name, has_products, as_tree) for name in names]
    for index, row in enumerate(rows):
        row |= _route(rng, names, index, as_tree)
    for row in rows:
        feeders = [other["name"] for other in rows if row["name"] in _targets(other)]
        row |= _inputs(rng, feeders, as_tree)
    loops = {}
    for name in ("pallets", "cards")[: rng.choice([0, 1, 1, 2])]:
        first, last = sorted(rng.choices(names, k=2))
        loops[name] = {"from": first, "to": last, "count": rng.randint(1, 12)}
        loops[name] |= {"return_time": rng.choice([0, 0, 1, 2.5])}
        loops[name] |= {"places": rng.choice([None, None, 20] if as_tree else [None, 2, 4])}
    plant = {"stations": rows, "loops": loops, "products": PRODUCTS if has_products else {}}
    if as_tree:
        return plant
    crews = {"fitters": rng.randint(1, 2), "operators": rng.randint(1, 3)}
    return plant | {"crews": crews, "shifts": SHIFTS, "deadlock": rng.choice(["stop", "exchange"])}


def _station(rng, name, has_products, as_tree):
    def sometimes(*values):
        return None if as_tree else rng.choice([None, None, *values])

    stops = [
        {
            "uptime": rng.choice(UPTIMES),
            "repair": rng.choice(TIMES),
            "clock": rng.choice(["busy", "calendar", "cycles"]),
            "crew": sometimes("fitters", "fitters", "operators"),
        }
        for _ in range(rng.choice([0, 0, 1, 2, 3]))
    ]
    row = {
        "name": name,
        "service": rng.choice(TIMES),
        "servers": rng.choice([1, 1, 1, 2, 3]),
        "batch": rng.choice([1, 1, 1, 2, 3]),
        "failure": stops,
        "rework": rng.choice([0, 0, 0.3]),
        "scrap": rng.choice([0, 0, 0.2]),
        "operator": sometimes("operators"),
        "shift": sometimes(None, "days", "nights"),
    }
    if as_tree and row["servers"] > 1:
        row |= {"servers": 1} if has_products else {"failure": [], "batch": 1, "scrap": 0}
    if has_products:
        row["setup"] = rng.choice([None, *TIMES])
        row["by_product"] = {
            x: rng.choice(TIMES) for x in rng.sample(list(PRODUCTS), rng.randint(0, 2))
        }
    return row


def _route(rng, names, index, as_tree):
    later = names[index + 1 :]
    onward = rng.choice(later[:2]) if later else "exit"
    other, kind = rng.choice(names), rng.random()
    if as_tree or other == onward or kind < 0.55:
        return {"next": onward}
    if kind < 0.75 or not later:
        return {"next": {onward: 0.7, other: 0.3}}
    route = rng.choice(["first_free", "shortest_queue", "in_turn"])
    return {"next": [onward, other], "route": route}


def _targets(row):
    return [row["next"]] if isinstance(row["next"], str) else list(row["next"])


def _inputs(rng, feeders, as_tree):
    named = feeders[rng.randint(0, 1) :] if as_tree else [x for x in feeders if rng.random() < 0.3]
    inputs = {"needs": {x: rng.choice([1, 1, 2]) for x in named} or rng.choice([1, 1, 1, 2])}
    if not as_tree and rng.random() < 0.25:
        inputs["arrivals"] = rng.choice(["unlimited", *TIMES])
    inputs["buffer"] = rng.choice([0, 0, 1, 2, 5, "unlimited"])
    if feeders and inputs["buffer"] and rng.random() < 0.4:
        inputs["transit"] = rng.choice([0.5, 1, 3])
        inputs["transit_per_place"] = 0 if inputs["buffer"] == "unlimited" else rng.choice([0, 0.5])
    if named and rng.random() < 0.5 and "transit" not in inputs:
        inputs["buffer"] = {x: rng.choice([0, 1, 4]) for x in named}
    return inputs

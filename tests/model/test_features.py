import pytest
from lines import breakdowns, exponential

from bapray import Failure, InputError, Job, Model, Station, evaluate
from bapray.engines.simulator import Simulator
from bapray.model.features import OF_A_PLANT, Feature, used_features

ERLANG = {"dist": "erlang", "phases": 2, "mean": 1}
# Every engine takes these.
BASIC = {"name", "servers", "buffer", "buffer_cost", "server_cost", "stations", "time_unit"}
CREW = {"crews": {"x": 1}}
USES = [
    ({"service": ERLANG}, {Feature.ERLANG_SERVICE}),
    ({"service": exponential(1) | {"shift": 1}}, {Feature.GENERAL_SERVICE}),
    ({"arrivals": exponential(1)}, {Feature.ARRIVALS, Feature.ROUTES}),
    ({"arrivals": ERLANG}, {Feature.ARRIVALS, Feature.ERLANG_ARRIVALS, Feature.ROUTES}),
    ({"arrivals": 2}, {Feature.ARRIVALS, Feature.GENERAL_ARRIVALS, Feature.ROUTES}),
    ({"failure": breakdowns()}, {Feature.FAILURES}),
    ({"failure": breakdowns(clock="calendar")}, {Feature.FAILURES, Feature.CALENDAR_FAILURES}),
    ({"failure": breakdowns(clock="cycles")}, {Feature.FAILURES, Feature.CYCLE_FAILURES}),
    ({"failure": breakdowns() | {"repair": 2}}, {Feature.FAILURES, Feature.GENERAL_FAILURES}),
    ({"rework": 0.1}, {Feature.REWORK}),
    ({"scrap": 0.1}, {Feature.SCRAP}),
    ({"next": {"b": 0.5, "exit": 0.5}}, {Feature.LOOPS, Feature.ROUTES}),
    ({"transit": 1, "buffer": 1}, {Feature.TRANSIT}),
    ({"transit_per_place": 1, "buffer": 1}, {Feature.TRANSIT}),
    ({"needs": 2}, {Feature.ASSEMBLY}),
    ({"needs": {"a": 1}}, {Feature.ASSEMBLY}),
    ({"batch": 2}, {Feature.BATCHES}),
    ({"failure": [breakdowns()]}, {Feature.FAILURES}),
    ({"failure": [breakdowns(), breakdowns()]}, {Feature.FAILURES, Feature.SEVERAL_STOPS}),
    ({"failure": breakdowns() | {"crew": "x"}} | CREW, {Feature.FAILURES, Feature.CREWS}),
    ({"operator": "x"} | CREW, {Feature.CREWS}),
    ({"loops": {"x": {"count": 2, "from": "a", "to": "b"}}}, {Feature.PALLETS}),
    ({"products": {"x": 1}, "setup": 1, "by_product": {"x": 2}}, {Feature.PRODUCTS}),
    ({"shift": "x", "shifts": {"x": {"period": 2, "open": [[0, 1]]}}}, {Feature.SHIFTS}),
    (
        {"next": {"b": 0.5, "exit": 0.5}, "deadlock": "exchange"},
        {Feature.LOOPS, Feature.ROUTES, Feature.EXCHANGE},
    ),
    ({"route": "in_turn", "next": ["c", "d"]}, {Feature.ROUTES, Feature.CHOICE_OF_ROUTE}),
    ({"transit": 0, "needs": 1, "batch": 1, "deadlock": "exchange"} | CREW, set()),
]


def model_with(keys):
    """At its second station, or beside its stations."""
    beside = {key: value for key, value in keys.items() if key in Model.model_fields}
    first = {"name": "a", "service": exponential(1), "next": "b"}
    second = {"name": "b", "service": exponential(1), "next": "exit"}
    second |= {key: value for key, value in keys.items() if key not in beside}
    branches = second["next"] if isinstance(second["next"], list) else []
    others = [{"name": name, "service": exponential(1), "next": "exit"} for name in branches]
    return Model(stations=[first, second, *others], **beside)


@pytest.mark.parametrize(("keys", "features"), USES)
def test_a_model_names_what_it_uses(keys, features):
    assert used_features(model_with(keys)) == {Feature.ENDLESS_SUPPLY, *features}


def test_every_key_of_a_model_is_basic_or_shows_as_a_feature():
    """A new key needs a row in USES, or engines that have never heard of it would ignore it."""
    failures = [keys["failure"] for keys, _ in USES if isinstance(keys.get("failure"), dict)]
    shown = {key for keys, _ in USES for key in keys}.union(*failures)
    assert {key for kind in (Model, Station, Failure) for key in kind.model_fields} == BASIC | shown
    assert {Feature.ENDLESS_SUPPLY}.union(*(features for _, features in USES)) == set(Feature)


@pytest.mark.parametrize("engine", ["exact", "gem", "flow", "metamodel"])
@pytest.mark.parametrize(("keys", "features"), [use for use in USES if use[1] & OF_A_PLANT])
def test_the_other_engines_refuse_a_plant_by_its_feature(engine, keys, features):
    (feature,) = features & OF_A_PLANT
    with pytest.raises(
        InputError, match=f"{engine} cannot model {feature.value}.*`engine: simulation`"
    ):
        evaluate(Job(model=model_with(keys), evaluation={"engine": engine}))


def test_the_simulators_support_every_feature():
    assert Simulator.supports == set(Feature)

"""A plant's drawing, judged by its SVG."""

import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from example_plant import design_of, plant_job
from lines import ROOT, series

import bapray
from bapray.views.drawing.layout import layout_of
from bapray.views.drawing.look import Look
from bapray.views.drawing.picture import draw_design, draw_line, draw_result


def drawn(model):
    places = {model.buffer_names[x]: model.buffers[x].places for x in model.buffered}
    servers = dict(zip(model.names, model.servers, strict=True))
    return ElementTree.fromstring(draw_design(model, places, servers, None))


def texts_by_title(svg):
    titled = (x for x in svg.iterfind(".//{*}g") if x.find("{*}title") is not None)
    return {
        x.findtext("{*}title"): [y.text for y in x.findall("{*}text") if y.text] for x in titled
    }


def rectangles(svg):
    """Left, top, right and bottom of each station's box and buffers."""
    for station in svg.iterfind("{*}g[{*}title]"):
        sizes = (
            [float(x.get(key)) for key in ("x", "y", "width", "height")]
            for x in station.iterfind(".//{*}rect")
        )
        yield [(x, y, x + width, y + height) for x, y, width, height in sizes]


def wires(svg):
    for path in svg.iterfind("{*}path[@class='wire']"):
        yield np.array(re.findall(r"-?[\d.]+", path.get("d")), float).reshape(-1, 2)


def overlap(one, other):
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def assert_tidy(model):
    svg = drawn(model)
    stations, all_wires = list(rectangles(svg)), list(wires(svg))
    assert len(stations) == len(model.stations)
    assert len(all_wires) == sum(map(len, model.predecessors)) + len(model.loops)
    for one, other in combinations(stations, 2):
        assert not any(overlap(a, b) for a in one for b in other)
    boxes = [box for station in stations for box in station]
    width, height = map(float, svg.get("viewBox").split()[2:])
    for points in all_wires:
        assert (points > 0).all() and (points < [width, height]).all()
        for ends in pairwise(points):
            stretch = [*np.min(ends, axis=0), *np.max(ends, axis=0)]
            assert not any(overlap(stretch, box) for box in boxes)
    return width, height


def random_plant(seed):
    """With feeders, branches, separate lines and routes that lead back."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 36))
    stations = [{"name": f"s{x}", "service": 1, "buffer": 2, "batch": 2} for x in range(count)]
    for index, station in enumerate(stations):
        ahead = index + rng.choice([1, 1, 1, 2, 3, 9], rng.choice([1, 1, 1, 2, 3]))
        targets = sorted({f"s{x}" for x in ahead if x < count}) or ["exit"]
        station["next"] = targets
    for index, station in enumerate(stations):
        feeders = [x["name"] for x in stations[:index] if station["name"] in x["next"]]
        if not feeders:
            station["arrivals"] = "unlimited"
        elif rng.random() < 0.5:
            station["needs"] = dict.fromkeys(feeders[int(rng.integers(2)) :], 2) or 1
    for index, station in enumerate(stations):
        earlier = stations[rng.integers(index + 1)]
        if len(station["next"]) == 1 and "needs" not in earlier and rng.random() < 0.15:
            station["next"] = {station["next"][0]: 0.9, earlier["name"]: 0.1}
    return bapray.Model(stations=[stations[x] for x in rng.permutation(count)])


@pytest.mark.parametrize("seed", range(30))
def test_no_arrow_runs_through_a_box(seed):
    assert_tidy(random_plant(seed))


@pytest.mark.parametrize("ends", [(0, 0), (0, 11), (2, 6), (4, 5), (1, 3)])
def test_nor_does_the_way_back_of_a_loop(ends):
    line = series([1] * 12, [2] * 11)
    first, last = (line.names[index] for index in ends)
    cards = {"count": 5, "from": first, "to": last}
    assert_tidy(line.replace(loops={"cards": cards, "carts": cards | {"from": "m1"}}))


def test_forty_stations_fit_a_page_with_each_feeder_beside_its_join():
    model = bapray.load_job(ROOT / "jobs" / "body-shop.yaml").model
    width, height = assert_tidy(model)
    assert width < 1050 and height < 1.6 * width
    layout = layout_of(model)
    bands = [layout.bands[cell.row] for cell in layout.cells]
    fitted = [buffer for buffer in model.buffers if not buffer.is_main]
    assert fitted and all(bands[x.origins[0]] == bands[x.station] for x in fitted)


def test_each_feature_is_shown_with_the_designs_own_values():
    job = plant_job(search={"vary": {"loops.pallets.count": {"min": 4, "max": 20}}})
    design = design_of(job, buffers={"marry from wheels": 50}, values={"loops.pallets.count": 14})
    svg = ElementTree.fromstring(draw_result(job, design))
    texts = texts_by_title(svg)
    assert texts["marry from wheels"] == ["\u00d72", "50"] and texts["marry from main"] == ["4"]
    assert texts["oven"] == ["90 s", "30"] and texts["pallets"] == ["14"]
    remarks = {"batch of 24", "set-up 10 min", "run by packers", "shift: days", "to first free"}
    key = {"choice of route", "pallets: 14, back from marry to load"}
    assert remarks | key <= {x.text for x in svg.iterfind(".//{*}text")}
    assert len(svg.findall("{*}path[@stroke-dasharray]")) == 1


def test_a_conveyor_that_grows_takes_longer():
    line = series([1, 1], [2])
    line = line.replace(stations=[line.stations[0], line.stations[1].replace(transit_per_place=3)])
    assert ">21<" in draw_design(line, {"m2": 7}, {"m1": 1, "m2": 1}, None)


def test_a_live_assembly_shows_the_sum_of_its_buffers_as_a_sum():
    job = plant_job()
    looks = dict.fromkeys(job.model.names, Look("busy", queue=9))
    svg = ElementTree.fromstring(draw_line(job.model, design_of(job).buffers, looks))
    texts = texts_by_title(svg)
    assert "9/30" in texts["oven"] and texts["marry from main"] == ["4"]
    assert "marry; 9 in its buffers" in texts


def test_names_stay_text():
    name = '<b a="&">'
    model = bapray.Model(
        crews={name: 1},
        loops={f"{name}s": {"count": 2, "from": name, "to": "b"}},
        shifts={name: {"period": 2, "open": [[0, 1]]}},
        stations=[
            {"name": name, "service": 1, "operator": name, "shift": name},
            {"name": "b", "service": 1, "needs": {name: 2}},
        ],
    )
    svg = drawn(model)
    assert svg.find(".//{*}b") is None and f"b from {name}" in texts_by_title(svg)

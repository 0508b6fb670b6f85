"""A plant in tables and sentences."""

import pytest
from example_plant import design_of, plant_job, summary_of
from lines import ROOT, series

import bapray
from bapray.model.paths import Place
from bapray.results.records import Estimate, Lever
from bapray.views import figures, levers, notebook, tabulation, wording
from bapray.views.as_read import tables_of
from bapray.views.ceiling import ceiling_sentence
from bapray.views.checked_job import print_job
from bapray.views.instruction import instruction
from bapray.views.nouns import amount_at, amount_of

COUNTS = {"loops.pallets.count": {"min": 4, "max": 20}, "crews.fitters": {"min": 1, "max": 3}}


def test_every_key_is_shown_as_it_was_read():
    tables = tables_of(plant_job().model)
    assert tables["Stations"][1][-1] == "first_free:\nold mill\nnew mill"
    assert tables["Assemblies and conveyors"][2:4] == [
        ["marry from wheels", "wheels", "600", "2", "-", "-"],
        ["oven", "marry", "30", "1", "90 s", "5%"],
    ]
    # 0.6 * 70 + 0.4 * 85, and 600 for the 48 % of lots of 20 that change the product
    assert tables["Operations"][1][:5] == ["new mill", "-", "B 85 s", "10 min", "90.4 s"]
    assert [row[1:5] for row in tables["Stops"][1:]] == [
        ["3 h", "12 min", "busy", "fitters"],
        ["200 cycles", "2 min", "cycles", "-"],
    ]
    assert tables["Crews"][2] == ["packers", "2", "pack", "-", "24%"]
    assert tables["Loops"][1] == ["pallets", "12", "load", "marry", "24%"]
    assert tables["Products"][1:] == [["A", "60%", "20"], ["B", "40%", "20"]]
    assert tables["Shifts"][1] == ["days", "24 h", "6 to 14 h\n14.5 to 22 h", "64.6%", "wheels"]
    assert list(tables_of(series([1, 1]))) == [""]


def test_forty_stations_are_checked_within_100_columns(capsys):
    print_job(bapray.load_job(ROOT / "jobs" / "body-shop.yaml"), {}, None, None, None, [])
    assert max(map(len, capsys.readouterr().out.splitlines())) <= 100


def test_the_instruction_counts_pallets_and_people_and_names_each_buffer():
    job = plant_job(search={"buffers": {"add": 5}, "vary": COUNTS | {"oven.batch": [12, 24]}})
    values = {"loops.pallets.count": 14, "crews.fitters": 2, "oven.batch": 12}
    best = design_of(job, values=values, buffers={"marry from wheels": 605})
    assert instruction(job, best) == (
        "Use 14 pallets and 2 fitters; add 5 buffer places before marry from wheels; "
        "set oven.batch to 12."
    )
    assert wording.choices(job, design_of(job))[-3:] == ["12 pallets", "1 fitter", "oven.batch 24"]


@pytest.mark.parametrize(
    ("section", "name", "count", "words"),
    [
        ("loops", "skids", 1, "1 skid"),
        ("loops", "boxes", 3, "3 boxes"),
        ("loops", "boxes", 1, "1 pallet in boxes"),
        ("loops", "loop 2", 9, "9 pallets in loop 2"),
        ("crews", "maintenance", 2, "2 people in maintenance"),
        ("crews", "logistics", 1, "1 person in logistics"),
        ("crews", "press", 2, "2 people in press"),
    ],
)
def test_only_a_plural_is_used_as_a_noun(section, name, count, words):
    assert amount_of(section, name, count) == words
    assert amount_at(Place(None, ("loops", name, "places")), count) is None


def test_tables_list_each_buffer_of_an_assembly():
    job = plant_job(search={"buffers": {"add": 5}, "servers": {"add": 1}})
    designs = {"Today": design_of(job), "Proposal": design_of(job, buffers={"marry from main": 9})}
    assert tabulation.by_station(job, designs)[5:8] == [
        ["marry", "-", "-", "1", "1", "-", ""],
        ["marry from main", "4", "9", "-", "-", "+5", "-"],
        ["marry from wheels", "600", "600", "-", "-", "", "-"],
    ]
    only_buffers = tabulation.by_station(plant_job(search={"buffers": {"add": 5}}), designs)
    assert [row[0] for row in only_buffers[4:7]] == [
        "wheels",
        "marry from main",
        "marry from wheels",
    ]
    assert "<td>marry from wheels</td><td>600</td>" in notebook.design_html(designs["Today"])


def test_only_the_states_that_were_measured_are_shown():
    plain = {"busy": 0.5, "blocked": 0.1, "starved": 0.1, "down": 0.1, "mean_queue": 1}
    for stations, more in (({"saw": plain}, []), ({"saw": plain | {"off": 0.2}}, ["off"])):
        assert tabulation.states(stations)[0][5:] == [*more, "mean_queue"]
        assert [x["name"] for x in figures.states_figure(stations, None)["data"]][4:] == more
        assert ("outside its shift" in wording.about_states(stations)) == bool(more)


def test_levers_of_the_whole_and_of_a_buffer_are_no_stations():
    def lever(station, change, added):
        gain = Estimate(mean=1e-4, half_width=1e-5)
        return Lever(station=station, change=change, added=added, gain=gain, engine="simulation")

    job = plant_job()
    tried = [
        lever("pallets", "pallet", 3),
        lever("fitters", "person", 1),
        lever("marry from wheels", "room", 600),
        lever("marry", "cycle", None),
    ]
    summary = summary_of(design_of(job), levers=tried)
    assert [row[0] for row in levers.best_of_each(job, summary)[1:4]] == [
        "3 more pallets",
        "1 more fitter",
        "600 more places before marry from wheels",
    ]
    assert [row[0] for row in levers.by_station(job, summary)[1:]] == ["marry from wheels", "marry"]
    assert len(levers.shared(job, summary)) == 3 and levers.chart(job, summary)
    assert "The 1 busiest of 7" in levers.explanation(job, summary)


def ceiling_of(model, today):
    job = bapray.Job(model=model)
    return ceiling_sentence(job, summary_of(design_of(job, today)))


def test_the_ceiling_names_what_is_scarce():
    line = series([1, 0.5, 1], [3, 3])
    plain = (
        "With today's machines, no buffers could ever give more than 0.5: "
        "the pace of m2, and 25 % more than today."
    )
    assert ceiling_of(line, 0.4) == plain

    def with_pallets(count):
        return line.replace(loops={"skids": {"count": count, "from": "m1", "to": "m3"}})

    caveat = f"{plain} That leaves out waiting for pallets, so it may be out of reach."
    assert ceiling_of(with_pallets(9), 0.4) == caveat
    scarce = f"{caveat} That pace would take about 100 % of the skids."
    assert ceiling_of(with_pallets(2), 0.4) == scarce
    too_few = f"{plain} But the loop 'skids' allows only about 0.25, whatever the buffers."
    assert ceiling_of(with_pallets(1), 0.4) == too_few


def test_the_ceiling_is_not_blamed_on_a_feeder_that_has_time_to_spare():
    stations = [
        {"name": "body", "service": 1, "arrivals": 4, "buffer": 5, "next": "fit"},
        {"name": "bolts", "service": 1, "next": "fit"},
        {"name": "fit", "service": 1, "needs": {"bolts": 2}, "buffer": 2, "next": "exit"},
    ]
    assert "0.25: all that arrives" in ceiling_of(bapray.Model(stations=stations), 0.2)


def test_branches_that_could_make_more_than_is_used_do_not_make_a_crew_look_scarce():
    mill = {"service": 1, "operator": "millers", "next": "wash"}
    stations = [
        {"name": "saw", "service": 0.1, "next": ["left", "right"]},
        {"name": "left", **mill},
        {"name": "right", **mill},
        {"name": "wash", "service": 1, "next": "exit"},
    ]
    model = bapray.Model(stations=stations, crews={"millers": 2})
    assert tables_of(model)["Crews"][1][-1] == "50%"
    assert "the pace of wash" in (sentence := ceiling_of(model, 0.8)) and "millers" not in sentence


def test_a_ceiling_that_rests_on_estimates_says_so_and_yields_to_a_measurement():
    model = plant_job().model
    # A wheel in 20 s for 15.5 h of 24, and 12 wheels to a pack
    assert "at most about 9.69 parts/h: the pace of wheels" in ceiling_of(model, 0.002)
    assert ceiling_of(model, 0.004) == ""

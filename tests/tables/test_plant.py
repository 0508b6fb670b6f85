"""Model-written sheets with changeovers, batches, people, conveyors, assembly, shifts and pallets."""

from pathlib import Path

import pandas as pd
import pytest
import yaml
from written import saved

import bapray
from bapray.api import as_job
from bapray.job import notes_of, origin_of
from bapray.model.flow import free_flow
from bapray.model.paths import changed_model

PLANT = Path(__file__).parent / "cases" / "plant.csv"


def read(text, columns=None, model=None, **assume):
    """Rows are parted by ` // `. With `model`, a job file names the table."""
    Path("line.csv").write_text(text.replace(" // ", "\n") + "\n", encoding="utf-8")
    Path("job.yaml").write_text(
        yaml.safe_dump({"model": {"stations": "line.csv", **(model or {})}})
    )
    return bapray.load_job("job.yaml" if model else "line.csv", columns=columns, assume=assume)


def each(job, key):
    return [getattr(station, key) for station in job.model.stations]


def mean(time):
    return time and pytest.approx(time.moments().mean)


def stops(job):
    return [[(mean(x.uptime), mean(x.repair), x.clock) for x in own] for own in each(job, "stops")]


def warned(job):
    return " ".join(note.text for note in notes_of(job) if note.is_grave)


def assumed(job):
    return " ".join(note.text for note in notes_of(job) if note.kind == "assumed")


def test_a_whole_plant_is_read():
    job = bapray.load_job(PLANT)
    assert each(job, "next") == [
        ("Old mill", "New mill"),
        "Marry",
        "Marry",
        "Marry",
        "Oven",
        "Pack",
        "exit",
    ]
    assert each(job, "needs") == [1, 1, 1, 1, {"Wheels": 2}, 1, 1]
    assert each(job, "batch") == [1, 1, 1, 1, 1, 24, 1]
    assert each(job, "transit") == [0, 0, 0, 0, 0, 90, 0]
    assert each(job, "operator") == ["packers", None, None, None, None, None, "packers"]
    assert each(job, "shift") == [None, None, None, "06:00-22:00", None, None, None]
    assert stops(job)[2] == [(10_800, 720, "busy"), (200, 150, "cycles"), (500, 600, "cycles")]
    assert job.model.crews == {"packers": 2, "fitters": 1}
    assert job.model.loops["pallets"].count == 40
    assert not warned(job)


# Changeovers and products

CHANGING = "Station,CT (s),Changeover (min) // Saw,48,10 // Mill,55,0"
TWO_PRODUCTS = "Station,Cycle time A (s),Cycle time B (s),C/O (min) // Saw,48,48, // Mill,55,70,10"


@pytest.mark.parametrize(
    "header",
    [
        "Station,CT (s),C/O (min),Lot size",
        "Station,CT (s),Set-up time (min),Parts per lot",
        "Arbeitsplatz,Taktzeit (s),Rüstzeit (min),Losgröße",
        "Poste,Temps de cycle (s),Temps de changement de série (min),Taille de lot",
        "Puesto,Tiempo de ciclo (s),Tiempo de preparación (min),Tamaño de lote",
    ],
)
def test_a_changeover_follows_every_lot(header):
    job = read(f"{header} // Saw,48,10,200 // Mill,55,0.5 h,50 // Pack,45,0,")
    assert stops(job) == [[(200, 600, "cycles")], [(50, 1800, "cycles")], []]
    assert free_flow(job.model).throughput == pytest.approx(1 / (55 + 1800 / 50))
    assert "after every lot" in assumed(job) and not warned(job)


def test_a_lot_counts_parts_whatever_the_batch_and_the_rework():
    job = read("Station,CT (s),Cavities,Rework,C/O (s),Lot size // Mould,20,4,10%,900,50")
    assert 1 / free_flow(job.model).throughput == pytest.approx(20 / 4 / 0.9 + 900 / 50)


def test_planned_stops_cost_what_the_sheet_says():
    job = read(
        "Station,CT (s),CV,Cavities,C/O (min),Lot size,Tool life (parts),Tool change (s) // "
        "Mould,40,0,4,10,200,80,80"
    )
    throughput = bapray.evaluate(job, in_process=True).metrics["throughput"].mean
    assert 1 / throughput == pytest.approx(40 / 4 + 600 / 200 + 80 / 80, rel=0.005)


def test_a_changeover_without_a_lot_is_asked_about():
    assert stops(job := read(CHANGING)) == [[], []]
    assert "changeovers were left out" in warned(job) and '--assume "lot_size=' in warned(job)
    for job in (read(CHANGING, lot_size=80), read(f"Lot size: 80 // {CHANGING}")):
        assert stops(job) == [[(80, 600, "cycles")], []] and not warned(job)


def test_a_lot_that_is_written_once_holds_for_all():
    job = read("Station,CT (s),C/O (s),Lot size // Saw,4,60,20 // Mill,5,90,")
    assert stops(job) == [[(20, 60, "cycles")], [(20, 90, "cycles")]]


def test_a_changeover_beside_an_oee_may_count_twice():
    assert "count twice" in warned(
        read("Station,CT (s),OEE,C/O (s) // Saw,4,80%,60", lot_size=9, mttr="1 min")
    )


def test_doubts_about_breakdowns_find_them_in_a_list():
    job = read("Station,CT (s),Availability,C/O (s) // Saw,4,90%,60", lot_size=20, mttr="10 s")
    others = {
        x.otherwise: changed_model(job.model, x.values) for x in origin_of(job).doubts if x.values
    }
    longer = others["half as many that last twice as long"].stations[0].stops
    assert [(mean(x.uptime), mean(x.repair)) for x in longer] == [(180, 20), (20, 60)]
    assert others["repairs of a fixed length"].stations[0].stops[0].repair.dist == "deterministic"
    idle = others["failures that also strike idle machines"].stations[0].stops
    assert [stop.clock for stop in idle] == ["calendar", "cycles"]


def shares(job):
    return {name: (pytest.approx(x.share), x.lot) for name, x in job.model.products.items()}


def times(job, product):
    return [mean(x.by_product.get(product, x.service)) for x in job.model.stations]


def test_cycle_times_by_product():
    job = read(TWO_PRODUCTS, mix="A: 60%; B: 40%", lot_size=20)
    assert shares(job) == {"A": (0.6, 20), "B": (0.4, 20)}
    assert (times(job, "A"), times(job, "B")) == ([48, 55], [48, 70])
    assert list(map(mean, each(job, "setup"))) == [None, 600] and not warned(job)
    (fixed,) = [x for x in origin_of(job).doubts if x.otherwise == "fixed times"]
    assert (
        changed_model(job.model, fixed.values).stations[1].by_product["B"].dist == "deterministic"
    )


def test_products_without_a_mix_or_a_lot_are_asked_about():
    job = read(TWO_PRODUCTS)
    assert shares(job) == {"A": (0.5, 1), "B": (0.5, 1)} and each(job, "setup") == [None, None]
    assert '--assume "mix=A: 50%; B: 50%"' in warned(job) and "lot_size=" in warned(job)


@pytest.mark.parametrize(
    ("header", "settled"),
    [
        ("Taktzeit Typ Kombi (s) 70%,Taktzeit Typ Coupe (s) 30%", {}),
        ("CT Kombi (s),CT Coupe (s)", {"mix": "Kombi 70, Coupe 30"}),
        ("CT Kombi (s),CT Coupe (s)", {"model": {"products": {"Kombi": "70%", "Coupe": 0.3}}}),
        ("CT (s),CT coupe (s)", {"mix": "70% Kombi; 30% Coupe"}),
        (
            "Long,Short",
            {
                "mix": "Kombi: 0.7; Coupe: 0.3",
                "columns": {"Long": "cycle_time of Kombi (s)", "Short": "cycle_time of Coupe (s)"},
            },
        ),
    ],
)
def test_other_ways_to_name_products(header, settled):
    job = read(f"Station,{header} // Saw,48,50 // Mill,55,70", **settled)
    assert shares(job) == {"Kombi": (0.7, 1), "Coupe": (0.3, 1)} and not warned(job)
    assert (times(job, "Kombi"), times(job, "Coupe")) == ([48, 55], [50, 70])


def test_rates_by_product():
    job = read("Station,Rate A (pcs/h),Rate B (pcs/h) // Saw,60,30")
    assert (times(job, "A"), times(job, "B")) == ([1 / 60], [1 / 30])


def test_a_product_without_a_time_at_a_station():
    job = read("Station,CT A (s),CT B (s) // Saw,,50 // Mill,55,0 // Pack,0,9")
    assert times(job, "A")[:2] == [50, 55] and times(job, "B")[::2] == [50, 9]
    assert job.model.stations[1].by_product["B"].moments().mean < 1e-3
    assert job.model.stations[2].by_product["A"].moments().mean < 1e-3
    assert "A has no time of its own" in assumed(job) and "B passes through" in assumed(job)


def test_columns_that_are_not_clearly_products_stay_as_they_were():
    assert not read("Station,CT machine A (s),CT machine B (s) // Saw,48,50").model.products
    chosen = read(TWO_PRODUCTS, columns={"Cycle time B (s)": "cycle_time"})
    assert not chosen.model.products and times(chosen, "") == [48, 70]
    with pytest.raises(bapray.InputError, match='--assume "mix='):
        read("Station,CT Kombi (s),CT Coupe (s) // Saw,48,50")


def test_the_jobs_products_pay_the_tables_changeovers():
    job = read(
        CHANGING, model={"products": {"A": {"share": 0.5, "lot": 5}, "B": "50%"}}, lot_size=30
    )
    assert shares(job) == {"A": (0.5, 5), "B": (0.5, 30)}
    assert list(map(mean, each(job, "setup"))) == [600, None] and stops(job) == [[], []]
    assert "one by one" in warned(read(CHANGING, model={"products": {"A": 0.5, "B": 0.5}}))


# Batches


@pytest.mark.parametrize(
    ("pace", "figure", "seconds"),
    [
        ("Cycle time (s)", 60, 60),
        ("Seconds per shot", 60, 60),
        ("Cycle time (s/part)", 15, 60),
        ("Stückzeit (s)", 15, 60),
        ("Minutes per 100 pcs", 25, 60),
        ("Rate (parts/h)", 240, 60),
        ("Rate (1/h)", 240, 60),
        ("Speed (shots/h)", 60, 60),
        ("Cycle rate (1/h)", 60, 60),
    ],
)
def test_a_batch_takes_one_cycle(pace, figure, seconds):
    job = read(f"Station,{pace},Parts per cycle,CV // Mould,{figure},4,0.2", time_unit="s")
    time, variance = job.model.stations[0].service.moments()
    assert (time, variance**0.5, each(job, "batch")) == (
        pytest.approx(seconds),
        pytest.approx(12),
        [4],
    )


def test_what_counts_parts_beside_a_batch():
    job = read(
        "Station,CT (s),Cavities,Buffer (min),MTBF (parts),Availability // Saw,9,,,, // Mould,60,4,10,400,80%"
    )
    assert each(job, "buffer") == [0, 40] and stops(job)[1] == [(100, 1500, "cycles")]


def test_a_batch_size_is_a_load_or_a_lot():
    oven = read("Station,CT (s),Batch size // Saw,40,1 // Oven,900,24")
    assert each(oven, "batch") == [1, 24] and "give =lot_size" in warned(oven)
    text = "Station,CT (s),C/O (s),Batch size // Saw,40,600,500 // Mill,50,900,200"
    assert stops(lots := read(text)) == [[(500, 600, "cycles")], [(200, 900, "cycles")]]
    assert each(lots, "batch") == [1, 1] and "give =batch" in warned(lots)
    assert each(read(text, columns={"Batch size": "batch"}), "batch") == [500, 200]
    assert each(read("Station,CT,Batch size // Saw,4,500 // Mill,5,500"), "batch") == [1, 1]


def test_a_table_may_count_by_the_batch_or_the_lot():
    job = read("Station,CT,Batch size,Buffer (batches) // Saw,40 s,, // Oven,15 min/batch,24,2")
    assert (times(job, ""), each(job, "batch"), each(job, "buffer")) == (
        [40, 900],
        [1, 24],
        [0, 48],
    )
    job = read("Station,Time (min/lot),Lot size // Etch,50,25")
    assert (times(job, ""), each(job, "batch")) == ([2], [1])


# People


def test_a_head_count_slows_nothing():
    job = read("Process,C/T (s),Operators // Saw,48,1 // Weld,55,2 // Paint,45,0 // Pack,9,auto")
    assert not job.model.crews and each(job, "servers") == [1] * 4
    assert "for Paint, Pack: it runs without an operator" in assumed(job)
    assert "bench of their own, give =servers" in warned(job)


@pytest.mark.parametrize(
    ("title", "people"),
    [("Operators", 2), ("Anzahl Mitarbeiter", 2), ("Crew size", 2), ("Operators per machine", 0.5)],
)
def test_fewer_operators_than_machines_are_a_crew(title, people):
    job = read(f"Station,CT,Machines,{title} // Saw,4,1,1 // Mill,9,4,{people}")
    assert job.model.crews == {"Mill operators": 2} and each(job, "operator") == [
        None,
        "Mill operators",
    ]
    assert "only 2 can work at a time" in warned(job)


def test_operators_add_up_over_a_stations_rows():
    job = read("Station,Machine,CT,Operators // Mill,M1,9,0.5 // Mill,M2,9,0.5 // Pack,P1,4,1")
    assert job.model.crews == {"Mill operators": 1}


def test_fractions_show_that_machines_run_by_themselves():
    text = "Station,CT,Machines,Operators // Saw,4,1,0.5 // Mould,12,3,1"
    assert not read(text).model.crews and "Operators=operators" in warned(read(text))
    assert read(text, columns={"Operators": "operators"}).model.crews == {"Mould operators": 1}


def test_a_fraction_of_an_operator_is_explained():
    job = read("Station,CT,Operators // Saw,4,0.5 // Mill,9,0.5")
    assert not job.model.crews and "write one crew's name" in warned(job)


@pytest.mark.parametrize(
    ("text", "settled"),
    [
        ("Operator // Saw,4,packers (2) // Mill,9, // Pack,5,Packers", {}),
        ("Operators // Saw,4,2 packers // Mill,9,0 // Pack,5,2 packers", {}),
        ("Crew,Crew size // Saw,4,packers,2 // Mill,9,, // Pack,5,packers,", {}),
        ("Bediener // Saw,4,packers // Mill,9,- // Pack,5,packers", {"crew_size": 2}),
        ("Operator // Saw,4,packers // Mill,9,no // Pack,5,packers", {"crew_size": "packers: 2"}),
        (
            "Operator // Saw,4,Packers (5) // Mill,9, // Pack,5,packers",
            {"model": {"crews": {"packers": 2}}},
        ),
    ],
)
def test_a_named_crew_is_shared(text, settled):
    job = read(f"Station,CT,{text}", **settled)
    assert job.model.crews == {"packers": 2} and not warned(job)
    assert each(job, "operator") == ["packers", None, "packers"]


def test_a_crew_without_a_size_is_asked_about():
    job = read("Station,CT,Operator // Saw,4,Anna // Mill,9,Ben // Pack,5,Anna")
    assert not job.model.crews and '--assume "crew_size=Anna: 1"' in warned(job)


def test_operators_may_still_name_the_stations():
    assert read("Operator,CT // Anna,4 // Ben,5").model.names == ("Anna", "Ben")
    assert each(read("Station,Operator,CT // Sew,OP1,4 // Sew,OP2,4"), "servers") == [2]


@pytest.mark.parametrize(
    ("title", "cell", "settled", "crews"),
    [
        ("Repair crew", "fitters (1)", {}, {"fitters": 1}),
        ("Instandhalter", "fitters", {"model": {"crews": {"fitters": 3}}}, {"fitters": 3}),
        ("Repaired by,Repair crew size", "fitters,2", {}, {"fitters": 2}),
        ("Remark", "", {"repair_crew": 1}, {"repair crew": 1}),
    ],
)
def test_a_repair_crew_mends_breakdowns_only(title, cell, settled, crews):
    job = read(
        f"Station,CT,MTBF,MTTR,C/O,{title} // Saw,4,90,9,5,{cell} // Mill,5,80,8,,{cell}",
        lot_size=9,
        **settled,
    )
    (name,) = crews
    assert [[stop.crew for stop in own] for own in each(job, "stops")] == [[name, None], [name]]
    assert job.model.crews == crews and not warned(job)


def test_a_number_of_fitters_is_a_stations_own():
    job = read("Station,CT,Machines,MTBF,MTTR,Fitters // Saw,4,1,90,9,1 // Mill,5,3,80,8,1")
    assert job.model.crews == {"Mill fitters": 1} and "each station's own people" in warned(job)


# Conveyors


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Transport time (s)", ("", 30, 60)),
        ("Transport time (s)", (30, 60, "")),
        ("Conveyor (s)", (0, 30, 60)),
        ("Travel time to next station (min)", (0.5, 1, 7)),
        ("Transportzeit davor", ("5 s", "30 s", "1 min")),
        ("Temps de transfert aval (s)", (30, 60, 0)),
    ],
)
def test_a_transport_time_makes_a_conveyor(title, cells):
    job = read(
        "Station,CT (s),Buffer,{} // Saw,10,,{} // Mill,10,8,{} // Pack,10,9,{}".format(
            title, *cells
        )
    )
    assert (each(job, "transit"), each(job, "buffer")) == ([0, 30, 60], [0, 8, 9])
    assert not warned(job)


def test_a_conveyor_without_places_gets_those_that_it_needs():
    job = read("Station,CT (s),Transit (s) // Saw,10, // Mill,2,45 // Pack,5,1")
    assert each(job, "buffer") == [0, 5, 1] and "5 before Mill, 1 before Pack" in warned(job)
    assert "gives no buffers" not in assumed(job)


def test_a_short_conveyor_is_warned_of():
    job = read("Station,CT (s),Buffer,Transit (s) // Saw,10,, // Mill,10,3,120")
    assert each(job, "buffer") == [0, 3] and "full speed takes 12" in warned(job)


def test_a_buffers_own_row_may_have_a_time():
    job = read(
        "Name,Type,CT (s),Capacity // Saw,machine,10, // Belt,conveyor,25,6 // Mill,machine,9,"
    )
    assert (each(job, "transit"), each(job, "buffer")) == ([0, 25], [0, 6])


def test_ways_that_end_in_one_buffer_are_averaged():
    job = read(
        "Station,CT (s),Next,Transit after (s) // A,9,B or C,4 // B,9,D,10 // C,9,D,20 // D,9,,"
    )
    assert each(job, "transit") == [0, 4, 4, 15] and "their mean" in warned(job)


# Assembly and routes

MERGING = "Station,CT (s),Next,{} // Frame,40,Marry,{} // Wheels,20,Marry,{} // Marry,40,,{}"


@pytest.mark.parametrize(
    ("cell", "needs"),
    [
        ("wheels: 2", {"Wheels": 2}),
        ("2 wheels", {"Wheels": 2}),
        ("Wheels x2 + Frame", {"Wheels": 2, "Frame": 1}),
        ("2 x Wheels; Frame (1)", {"Wheels": 2, "Frame": 1}),
    ],
)
def test_an_assembly_names_its_feeders(cell, needs):
    job = read(MERGING.format("Components per assembly", "", "", cell))
    assert each(job, "needs") == [1, 1, needs] and not warned(job)


def test_a_bare_number_of_components():
    job = read("Station,CT (s),Needs,Buffer (min) // Fill,1,4, // Pack,6,6,1")
    assert (each(job, "needs"), each(job, "buffer")) == ([1, 6], [0, 60])
    assert "write `Fill: 4` in that station's row" in warned(job)
    assert "any 3 parts from Frame, Wheels" in warned(read(MERGING.format("Needs", "", "", 3)))


@pytest.mark.parametrize(
    "text",
    [
        MERGING.format("Needs,Buffer after,Transit after (s)", ",4,", ",60,30", "Wheels: 2,,"),
        MERGING.format(
            "Needs,Buffer,Transit (s)", ",,", ",,", "Wheels: 2,wheels: 60; frame: 4,wheels: 30"
        ),
    ],
)
def test_each_input_has_its_own_buffer(text):
    marry = read(text).model.stations[2]
    assert (marry.buffer, marry.transit) == ({"main": 4, "Wheels": 60}, {"main": 0, "Wheels": 30})


@pytest.mark.parametrize(
    ("cell", "settled", "route"),
    [
        ('"Mill 1, mill 2"', {}, "first_free"),
        ("Mill 1 oder Mill 2", {"route_rule": "shortest queue"}, "shortest_queue"),
        ("Mill 1 / Mill 2 (alternating)", {}, "in_turn"),
    ],
)
def test_several_successors_are_a_choice(cell, settled, route):
    saw = read(
        f"Station,CT,Next // Saw,1,{cell} // Mill 1,2,exit // Mill 2,2,exit", **settled
    ).model.stations[0]
    assert (saw.next, saw.route) == (("Mill 1", "Mill 2"), route)


def test_a_column_may_give_the_rule():
    job = read("Station,CT,Next,Routing rule // A,1,B; C,in turn // B,2,exit, // C,2,exit,")
    assert each(job, "route")[0] == "in_turn"


# Tool changes, shifts and pallets


@pytest.mark.parametrize(
    ("header", "life", "stop"),
    [
        ("Tool change every (parts),Tool change time (min)", 200, (100, 120, "cycles")),
        ("Tool life (cycles),Tool change (min)", 200, (200, 120, "cycles")),
        ("Standzeit (h),Werkzeugwechselzeit (min)", 2, (7200, 120, "busy")),
    ],
)
def test_a_tool_change_is_a_second_kind_of_stop(header, life, stop):
    job = read(f"Station,CT (s),Cavities,MTBF (s),MTTR (s),{header} // Mill,9,2,900,60,{life},2")
    assert stops(job) == [[(900, 60, "busy"), stop]] and not warned(job)


def hours(job):
    shifts = [job.model.shifts.get(name) for name in each(job, "shift")]
    return [x and [(start / 60, end / 60) for start, end in x.windows] for x in shifts]


@pytest.mark.parametrize(
    ("title", "cells", "right"),
    [
        ("Shift", ("06:00-14:00; 14:30-22:00", ""), [[(6, 14), (14.5, 22)], None]),
        ("Schicht", ("Nacht (22-6 Uhr)", "nacht"), [[(0, 6), (22, 24)]] * 2),
        ("Working hours", ("6:00 am to 2:00 pm", "6h30-22h"), [[(6, 14)], [(6.5, 22)]]),
        ("Shifts per day", (2, 3), [[(6, 22)], None]),
        ("Shifts", (1, "3x8"), [[(6, 14)], None]),
        ("Hours per day", (7.5, 20), [[(6, 13.5)], [(0, 2), (6, 24)]]),
    ],
)
def test_shifts_in_cells(title, cells, right):
    job = read("Station,CT (min),{} // Saw,1,{} // Mill,2,{}".format(title, *cells))
    assert hours(job) == right and not warned(job)


def test_shifts_that_the_job_or_a_flag_gives():
    days = {"days": {"period": "24 h", "open": [["6 h", "18 h"]]}}
    text = "Station,CT (min),Shift // Saw,1,Days // Mill,2,"
    assert hours(read(text, model={"shifts": days})) == [[(6, 18)], None]
    assert hours(read(text, model={"shifts": days}, shift="8-16")) == [[(6, 18)], [(8, 16)]]


@pytest.mark.parametrize("cell", [2, "days"])
def test_one_shift_without_hours_for_all_changes_nothing(cell):
    job = read(f"Station,CT (s),Shifts // Saw,1,{cell} // Mill,2,{cell}")
    assert not job.model.shifts and "results count working time" in assumed(job)


SHORT = "Station,CT (s),Buffer // Load,10, // Unload,12,4"


@pytest.mark.parametrize(
    ("text", "settled"),
    [
        (f"Line 3,Pallets: 12 // {SHORT}", {}),
        (f"{SHORT} // Number of pallets:,12,", {}),
        (f"{SHORT} // ,, // Werkstückträger im Umlauf,12,", {}),
        ("Station,CT (s),Pallets in loop // Load,10,12 // Unload,12,", {}),
        (f"Pallets: 5 // {SHORT}", {"pallets": 12}),
        (f"Pallets: 5 // {SHORT}", {"model": {"loops": {"pallets": {"count": 12}}}}),
    ],
)
def test_pallets_go_round_the_whole_line(text, settled):
    job = read(text, **settled)
    loop = job.model.loops["pallets"]
    assert (loop.count, loop.from_, loop.to) == (12, "Load", "Unload")
    assert job.model.names == ("Load", "Unload") and not warned(job)


def test_a_station_may_be_called_pallets():
    job = read(f"{SHORT} // Pallets,12,")
    assert job.model.names[-1] == "Pallets" and "write `Pallets:`" in warned(job)


def test_the_way_after_the_last_station_is_that_of_the_pallets():
    job = read("Station,CT (s),Transit after (s) // Load,10,5 // Unload,12,9", pallets=3)
    assert job.model.loops["pallets"].return_time == 9


def test_the_jobs_own_loops_win():
    loop = {"count": 2, "from": "Unload", "to": "Unload"}
    job = read(f"Pallets: 5 // {SHORT}", model={"loops": {"cards": loop}, "deadlock": "exchange"})
    assert list(job.model.loops) == ["cards"] and job.model.deadlock == "exchange"


def test_other_sheets_and_frames():
    sheets = {
        "Line": [["Station", "CT (s)"], ["Saw", 4], ["Mill", 5]],
        "People": [["Station", "Operator"], ["Mill", "Anna (1)"], ["Saw", "Anna"]],
        "Facts": [["Pallets", 7]],
    }
    job = bapray.load_job(saved({"sheets": sheets}))
    assert job.model.crews == {"Anna": 1} and job.model.loops["pallets"].count == 7
    frame = pd.DataFrame({"Station": ["Saw"], "CT": [4], "Operator": ["Anna"]})
    assert each(as_job({"model": {"stations": frame, "crews": {"Anna": 1}}}), "operator") == [
        "Anna"
    ]


def test_flags_give_the_new_meanings():
    meanings = ["setup (min)", "lot_size", "batch", "operator", "crew_size", "transit (s)", "needs"]
    meanings += ["tool_life (parts)", "tool_change (s)", "shift"]
    titles = [f"Q{number}" for number in range(len(meanings))]
    job = read(
        f"Station,CT (s),Buffer,{','.join(titles)} // Saw,9{',' * 11} // Mill,9,9,2,40,4,7,1,30,3,80,15,2",
        columns=dict(zip(titles, meanings, strict=True)),
    )
    mill = job.model.stations[1]
    assert (mill.batch, mill.operator, mill.transit, mill.needs) == (4, "7", 30, 3)
    assert stops(job)[1] == [(20, 15, "cycles"), (10, 120, "cycles")]
    assert job.model.shifts[mill.shift].open_share == pytest.approx(2 / 3)


# Bad input


@pytest.mark.parametrize(
    ("title", "meaning", "cell", "mend"),
    [
        ("C/O (min)", "changeover", "see plan", "is not a number"),
        ("C/O (min)", "changeover", "-5", "write one of 0 or more"),
        ("Lot size", "lot_size", "2.5", "write a whole number"),
        ("Batch size", "batch", "2.5", "write a whole number"),
        ("Tool life (parts)", "tool_life", "200", '--assume "tool_change=2 min"'),
        ("Transport time (s)", "transit", "12 m", "is a length"),
        ("Operators", "operators", "1-2", "is no head count"),
        ("Operator", "operator", "Anna + Ben", "write one name"),
        ("Operator", "operator", "packers (0)", "write a whole number from 1"),
        ("Needs", "needs", "Sawn: 2", "did you mean 'Saw'"),
        ("Needs", "needs", "Mill: 2", "write `Mill` under its `Next`"),
        ("Shift", "shift", "late", "write `late (06:00-14:00)`"),
        ("Shift", "shift", "Mon-Fri 6-14", "give a week under `shifts`"),
        ("Shift", "shift", "6-25", "no hours of a day"),
        ("Shifts", "shift", "4", "does not fit a day"),
    ],
)
def test_a_bad_cell_is_warned_of_and_refused_if_its_column_was_asked_for(
    title, meaning, cell, mend
):
    text = f"Station,CT (s),{title} // Saw,4, // Mill,5,{cell}"
    job = read(text)
    assert job.model == read("Station,CT (s) // Saw,4 // Mill,5").model
    with pytest.raises(bapray.InputError) as refusal:
        read(text, columns={title: meaning})
    for message in (warned(job), str(refusal.value)):
        assert f"line.csv, cell C3 ({title})" in message and mend in message


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Station,CT,C/O (min) // Saw,4,5", '--assume "time_unit=min"'),
        ("Station,CT,Shift // Saw,4,6-14", '--assume "time_unit=min"'),
        ("Station,CT,Operators,Workers // Saw,4,1,1", "'Operators' was read instead"),
        ("Station,CT A,CT B // Saw,4,5 // Mill,4,tbd", "cell C3 (CT B)"),
        ("Station,CT,CT B (s),CT C (s) // Saw,4,5,6", "'CT B (s)' was left out"),
        ("Station,CT,Crew,Crew size // Saw,4,A,1 // Mill,4,A,2", "the whole crew's size"),
        ("Pallets: 2 // Station,CT,Cavities // Mould,4,4", "cell A1 (Pallets): 'Mould' works on 4"),
        ("Station,CT,Transport (m) // Saw,4, // Mill,5,12", "lengths are not modelled"),
        ("Station,CT,Pallets // Saw,4,12", '--assume "pallets=12"'),
        ("Station,CT // Saw,4 // , // Crew,Crew size // packers,2", "names none of the stations"),
    ],
)
def test_a_table_runs_without_what_cannot_be_used(text, warning):
    assert warning in warned(read(text))


@pytest.mark.parametrize(
    ("text", "settled", "message"),
    [
        ("Station,CT,Cavities // Mould,4,2.5", {}, r"line.csv, cell C2 \(Cavities\).*whole number"),
        ("Station,CT,Next // A,1,B; Cc // B,1,exit // C,1,exit", {}, "cell C2.*no station 'Cc'"),
        ("Station,CT,Next // A,1,B; C (by luck) // B,1,exit // C,1,exit", {}, "cell C2.*in_turn"),
        ("Station,CT,Machines,Operators // A,1,1e400,1", {}, r"cell C2 \(Machines"),
        ("Station,CT,Buffer // A,1, // B,1,A: 4", {}, "cell C3.*name its feeders under `Needs`"),
        (SHORT, {"pallets": "many"}, "--assume pallets.*whole number"),
        (SHORT, {"mix": "A: 60%; B: 60%"}, "--assume mix.*add up to 120%"),
        (SHORT, {"model": {"crews": {"packers": 0}}}, r"job.yaml, line 3: model.crews.packers"),
        (SHORT, {"model": {"crews": 3}}, r"job.yaml, line 2: model.crews"),
        (SHORT, {"pallets": 2, "model": {"loops": {"pallets": {"to": "X"}}}}, "job.yaml, line 4"),
        (
            "Station,CT,Buffer // A,1, // B,1,-1",
            {"model": {"crews": {"x": 1}}},
            "line.csv, cell C3",
        ),
    ],
)
def test_an_error_names_the_cell_the_flag_or_the_jobs_line(text, settled, message):
    with pytest.raises(bapray.InputError, match=message):
        read(text, **settled)

"""Small tables that a reader by spellings gets wrong, and their right readings."""

import re
from pathlib import Path

import pandas as pd
import pytest
from commands import cli
from written import differences, saved, tables_in, verdict

import bapray
from bapray.api import as_job
from bapray.job import notes_of

CASES = Path(__file__).parent / "cases"


def line(*rows, **columns):
    """Names with their cycle times in seconds; then a list for each other figure."""
    return [
        {"name": name, "cycle": cycle}
        | {key: x[row] for key, x in columns.items() if x[row] is not None}
        for row, (name, cycle) in enumerate(rows)
    ]


TWO, THREE = [("Saw", 48), ("Mill", 55)], [("Saw", 48), ("Mill", 55), ("Pack", 45)]
PLAIN = line(*THREE, buffer=[0, 6, 4])
QUICK = [("Saw", 6), ("Mill", 5), ("Pack", 4)]
PRICED = line(*TWO, buffer=[0, 6], server_cost=[120_000, 250_000], buffer_cost=[0, 800])
ABROAD = {"buffer": [0, 6], "mtbf": [7200, 5400], "mttr": [300, 240]}
READINGS = {
    **dict.fromkeys(["line-total.csv", "subtotal.csv", "takt-row.csv"], PLAIN),
    **dict.fromkeys(["buffer-after.csv", "buffers-as-rows.csv"], PLAIN),
    **dict.fromkeys(["thousands.csv", "currency.csv"], PRICED),
    "minutes-per-100.csv": line(("Saw", 45), ("Mill", 39), ("Pack", 48), buffer=[0, 6, 4]),
    "buffer-in-pallets.csv": line(*QUICK, buffer=[0, 48, 72]),
    "uptime-share.csv": line(
        ("Saw", 0.8), ("Mill", 0.9), buffer=[0, 6], mtbf=[95, 36], mttr=[5, 4]
    ),
    "availability.csv": line(*TWO, buffer=[0, 6], mtbf=[5700, 2160], mttr=[300, 240]),
    "availability-and-mtbf.csv": line(*TWO, buffer=[0, 6], mtbf=[5700, 5400], mttr=[300, 600]),
    "rate.csv": line(("Saw", 48), ("Mill", 3600 / 65), ("Pack", 45), buffer=[0, 6, 4]),
    "mean-proc-time.csv": line(("Cut", 120), cv=[0]),
    "machine-id.csv": line(("M1", 2), cv=[0]),
    "markdown.csv": line(("Cut", 120), ("Fold", 60), cv=[0, 0]),
    "transposed.csv": line(*THREE, buffer=[0, 6, 4], mtbf=[7200, 10800, 14400], mttr=[300] * 3),
    "german.csv": line(("Säge", 48.5), ("Fräse", 55), scrap=[0.01, 0], **ABROAD),
    "french.csv": line(("Scie", 48.5), ("Fraise", 55), **ABROAD),
    "two-row-header.xlsx": line(
        *TWO, buffer=[0, 6], cv=[2 / 48, 3 / 55], mtbf=[7200, 3600], mttr=[300] * 2
    ),
    "merged-cells.xlsx": line(
        *THREE, buffer=[0, 6, 6], cv=[0.05] * 3, mtbf=[7200] * 3, mttr=[600] * 3
    ),
    "two-sheets.xlsx": line(*THREE, buffer=[0, 6, 4], mtbf=[7200, 3600, 0], mttr=[600, 1200, 0]),
}


def warnings_of(job):
    return " ".join(note.text for note in notes_of(job) if note.is_grave)


@pytest.mark.parametrize("name", READINGS)
def test_a_table_is_read_rightly_without_a_warning(name):
    job = bapray.load_job(CASES / name)
    assert differences(job.model, READINGS[name]) == [] and not warnings_of(job)


@pytest.mark.parametrize(
    ("name", "throughput"),
    [
        ("mtbf-and-mttr-in-one", 0.375),
        ("mtbf-suffix", 0.375),
        ("parallel-units", 0.5),
        ("row-per-machine", 0.5),
        ("cycle-cv", 1),
        ("quality-rate", 0.45),
    ],
)
def test_a_column_that_changes_the_throughput_is_read(name, throughput):
    found = bapray.evaluate(CASES / f"{name}.csv", in_process=True).metrics["throughput"]
    assert found.mean == pytest.approx(throughput, abs=2 * found.half_width + 1e-9)


def test_a_buffer_in_minutes_is_converted_and_says_how():
    job = bapray.load_job(CASES / "buffer-in-minutes.csv")
    assert differences(job.model, line(*QUICK, buffer=[0, 48, 45])) == []
    assert "what the station after it works off" in warnings_of(job)


@pytest.mark.parametrize(("name", "availability"), [("oee", 0.75), ("value-stream", 0.95)])
def test_a_share_of_time_asks_for_the_repair_time(name, availability):
    refused = cli("check", CASES / f"{name}.csv")
    assert refused.code == 2 and re.search('cell D2.*--assume "mttr=5 min"', refused.err)
    saw = cli("check", CASES / f"{name}.csv", "--assume", "mttr=5 min", "--json").json
    failure = saw["job"]["model"]["stations"][0]["failure"]
    assert failure["repair"]["mean"] == 300
    assert failure["uptime"]["mean"] == pytest.approx(300 * availability / (1 - availability))


def test_three_figures_that_disagree_are_warned_of():
    Path("line.csv").write_text(
        (CASES / "availability-and-mtbf.csv").read_text().replace("90%", "80%")
    )
    assert "available 90.0% of the time, but 'Availability' says 80.0%" in warnings_of(
        bapray.load_job("line.csv")
    )


def test_parts_per_cycle_are_a_batch():
    job = bapray.load_job(CASES / "parts-per-cycle.csv")
    assert [station.batch for station in job.model.stations] == [1, 4, 1]
    assert differences(job.model, PLAIN) == [] and not warnings_of(job)


def test_two_cycle_times_ask_which_and_the_flag_of_the_message_settles_it():
    refused = cli("check", CASES / "two-cycle-times.csv")
    (choice,) = re.findall('--column "(.*?)"', refused.err)
    read = cli("check", CASES / "two-cycle-times.csv", "--column", choice, "--json").json
    assert read["columns"]["Cycle time (s) actual"] == "cycle_time"
    assert [x["service"]["mean"] for x in read["job"]["model"]["stations"]] == [52, 61]


def test_every_unread_column_of_numbers_is_named_above_the_answer():
    printed = cli("evaluate", CASES / "many-columns.csv", "--in-process").out
    above = printed[: printed.index("throughput")]
    titles = ["Year", "Area", "Power", "Weight", "Price", "Days between failures", "Days to mend"]
    assert all(f"'{title}'" in above for title in titles)
    settled = bapray.load_job(CASES / "many-columns.csv", assume={"time_unit": "h"}).model
    assert 1 / settled.stations[0].occupancy() == pytest.approx(0.45)


def weighty(name, *flags):
    found = cli("evaluate", CASES / name, "--in-process", "--json", *flags).json
    texts = [x["text"] for x in found["warnings"] if x["kind"] == "assumption_matters"]
    return found["metrics"], " ".join(texts)


def test_a_table_without_buffers_says_what_that_costs():
    metrics, said = weighty("no-buffer-column.csv")
    assert metrics["loss_probability"]["mean"] == pytest.approx(1 / 3, abs=0.01)  # Erlang's formula
    assert "gives no buffers" in said and "30/h instead of 20/h" in said


def test_a_table_without_spreads_says_what_fixed_times_would_give():
    metrics, said = weighty("no-cv.csv")
    assert 3600 * metrics["throughput"]["mean"] == pytest.approx(41, abs=0.6)
    assert re.search("With fixed times.* 5[45]/h instead of 41/h", said)
    assert "fixed times" not in weighty("no-cv.csv", "--assume", "cv=1")[1]


def test_every_case_has_a_test():
    own = "".join(path.read_text(encoding="utf-8") for path in CASES.parent.glob("test_*.py"))
    assert [path.name for path in CASES.iterdir() if f'"{path.stem}' not in own] == []


# Its stations go by the numbers under `Step`, a standard name, and not by `Equipment`.
NAMED_OTHERWISE = "tablet-packing-three-sheets"


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_tables_in_other_words_and_layouts(number):
    tables = [x for x in tables_in(f"written-{number}.yaml") if x["name"] != NAMED_OTHERWISE]
    verdicts = {table["name"]: verdict(table) for table in tables}
    assert len(verdicts) >= 39
    assert {name: found for name, found in verdicts.items() if found[0] != "right"} == {}


def test_a_standard_name_goes_before_another_label():
    (table,) = [x for x in tables_in("written-3.yaml") if x["name"] == NAMED_OTHERWISE]
    numbered = [x | {"name": number} for number, x in enumerate(table["right"], 1)]
    assert differences(bapray.load_job(saved(table)).model, numbered) == []


def read(text, **settled):
    Path("line.csv").write_text(text, encoding="utf-8")
    return bapray.load_job("line.csv", **settled)


BONDERS = line(("Bond", 4), ("Seal", 1), servers=[2, 1])


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Machine,Process,CT\nA1,Bond,4\nA2,BOND.,4\nB1,Seal,1\n", BONDERS),
        ("```csv\nMachine,Process,CT\nA1,Bond,4\nA2,Bond,4\nB1,Seal,1\n```\n", BONDERS),
        ("Station,Bond,Seal,Remarks\nCycle time,4,1,timed twice\n# of machines,2,1,\n", BONDERS),
        ("#,Station,CT,Machines\n1,Bond,4,2\n2,Seal,1,1\n", BONDERS),
        (
            "Station,CT (s),MTBF (min),MTTR (min)\n,s,min,min\nSaw,4,9,1\n",
            line(("Saw", 4), mtbf=[540], mttr=[60]),
        ),
        ("Station;CT;Machine cost\nSaw;4;$120,000\n", line(("Saw", 4), server_cost=[120_000])),
        ("Station;Speed (bottles/h)\nFill;36,000\n", line(("Fill", 0.1))),
        ("Station\tLeistung (Flaschen/h)\nFüller\t36.000\n", line(("Füller", 0.1))),
    ],
)
def test_other_ways_to_type_a_layout(text, right):
    assert differences(read(text).model, right) == []


def test_a_first_station_without_a_time_is_no_part_of_the_header():
    with pytest.raises(bapray.InputError, match=r"cell C2.*empty"):
        read((CASES / "buffers-as-rows.csv").read_text().replace("48", ""))


def test_rows_that_may_be_parallel_machines_are_asked_about():
    text = "Hall,Machine,CT\nBond,A1,4\nBond,A2,4\nSeal,B1,1\n"
    assert '--column "Hall=name"' in warnings_of(read(text))
    assert differences(read(text, columns={"Hall": "name"}).model, BONDERS) == []


def test_a_station_that_is_only_named_like_a_sum_stays():
    job = read("Station,CT\nSaw,4\nAverage weigher,5\nTotal inspection,7\nTotal work content,16\n")
    assert job.model.names == ("Saw", "Average weigher", "Total inspection")
    assert "'Total inspection' was read as a station" in warnings_of(job)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Station,CT,Scrap\nA,5,0.5%\nB,5,0.8\n", "so that 0.5 is 50 %"),
        ("Station,CT (s),Uptime (%),Downtime (min)\nA,5,95,24\n", "the length of one stop"),
        ("Station,CT (s),MTBF (h),MTTR (h)\nA,5,4,10\n", "down for most of the time"),
        ("Station,CT (s),Buffer (m)\nA,5,\nB,6,12\n", "lengths are not modelled"),
        ("Station,CT\nOP10,5\nOP20A,11\nOP20B,11\n", "If they stand in parallel"),
        ("Station,CT,Buffer\nA,5,1\nFIFO,3,10\nB,5,1\n", "'FIFO' was read as a machine"),
        ("Station,CT,Buffer\nA,5,1\nB,7,1\nTotal inspection,3,\n", "was taken for a sum"),
        ("Station,Rate,Buffer\nA,60 bottles/min,\nB,5 cases of 12/min,9\n", "as single parts"),
    ],
)
def test_a_reading_that_may_be_wrong_is_warned_of(text, warning):
    assert warning in warnings_of(read(text))


def test_empty_cells_are_assumptions():
    job = read("Station,CT (s),Availability,MTTR (s),Buffer\nA,5,95%,9,\nB,5,,,4\nC,5,90%,9,\n")
    said = " ".join(bapray.evaluate(job, in_process=True).notes)
    assert "for B: no failures" in said and "no buffer at C, so it has 0 places. With 5" in said


@pytest.mark.parametrize(
    ("meaning", "cycle"), [("total rate", 60), ("rate (total pcs/h)", 60), ("rate per machine", 30)]
)
def test_a_flag_says_whose_rate_it_is(meaning, cycle):
    job = read("Station,Rate (pcs/h),Machines\nA,120,2\n", columns={"Rate (pcs/h)": meaning})
    assert differences(job.model, line(("A", cycle), servers=[2])) == []


def test_one_size_does_not_serve_two_kinds_of_container():
    text = "Station,Rate\nFill,600 bottles/min\nPack,30 cases/min\nStack,25 pallets/h\n"
    with pytest.raises(bapray.InputError, match="`25 pallets of 960/h`"):
        read(text, assume={"parts_per_container": 24})
    job = read(text.replace("pallets", "pallets of 960"), assume={"parts_per_container": 24})
    assert differences(job.model, line(("Fill", 0.1), ("Pack", 1 / 12), ("Stack", 0.15))) == []


def test_what_pandas_writes_is_read():
    columns = pd.MultiIndex.from_tuples([("Cycle time (s)", "Mean"), ("Cycle time (s)", "SD")])
    frame = pd.DataFrame([[40, 4], [50, 10]], pd.Index(["A", "B"], name="Station"), columns)
    frame.to_excel("line.xlsx")
    right = line(("A", 40), ("B", 50), cv=[0.1, 0.2])
    for given in ("line.xlsx", frame, pd.read_excel("line.xlsx"), frame.to_dict()):
        assert differences(as_job(given).model, right) == []

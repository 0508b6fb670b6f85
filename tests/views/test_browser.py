"""The report and the dashboard, in headless Chromium."""

import os
import shutil
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import openpyxl
import pytest
import requests
from commands import BAPRAY, SHORT, cli, save
from example_plant import TEXT, plant_job
from lines import ROOT, breakdowns, series
from playwright.sync_api import expect, sync_playwright

import bapray
from bapray.views.dashboard.database import Database
from bapray.views.dashboard.session import Session

CHROMIUM = (
    os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
)
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
HOSTILE = ['<img src=x onerror="window.hit=1">', "</script><b>x", "=1+1"]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip(
            "no Chromium found, so the report and the dashboard are not tested in a browser"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM,
            args=[
                *QUIET,
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        )


@pytest.fixture
def page(browser):
    with browser.new_page(viewport={"width": 1200, "height": 1400}) as page:
        errors, outside = [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on(
            "response",
            lambda response: errors.append(response.url) if response.status >= 500 else None,
        )
        page.on(
            "request",
            lambda x: (
                None
                if x.url.startswith(("file:", "data:", "blob:", "http://127.0.0.1"))
                else outside.append(x.url)
            ),
        )
        yield page
        assert not errors and not outside and page.evaluate("window.hit") is None


def hostile_run(**search):
    line = series([1, 1.2, 1.4], [1, 5], failure=breakdowns())
    model = bapray.Model(
        stations=[
            station.replace(name=name) for station, name in zip(line.stations, HOSTILE, strict=True)
        ]
    )
    return bapray.optimize(
        bapray.Job(name=HOSTILE[0], model=model, search=search), out="run", in_process=True
    )


def test_the_report_opens_with_the_recommendation_and_keeps_names_as_text(page):
    hostile_run(buffers={"total": 6})
    page.goto(Path("run/report.html").absolute().as_uri())
    expect(page.locator("main > :first-child h1")).to_have_text(
        f"Use these buffer places: 4 before {HOSTILE[1]}, 2 before {HOSTILE[2]}."
    )
    expect(page.locator("#recommendation")).to_contain_text("% above today's")
    expect(page.locator("#line svg")).to_contain_text("bottleneck")
    expect(page.locator("#states .ytick").filter(has_text=HOSTILE[1])).to_have_count(2)
    expect(page.locator("#states .annotation")).to_have_count(2)
    expect(page.locator("#method .scatterlayer .trace")).to_have_count(1)


def test_the_front_shows_a_design_on_hover_and_exports(page):
    run = hostile_run(buffers={"max": 4}, objectives=["throughput", "total_buffers"])
    page.goto(Path("run/report.html").absolute().as_uri())
    dots = page.locator("#front .scatterlayer .trace").nth(1).locator(".point")
    expect(dots).to_have_count(len(run.front))
    dots.last.hover(force=True)
    expect(page.locator("#front .hoverlayer")).to_contain_text(
        f"4 buffer places before {HOSTILE[1]}"
    )
    expect(page.locator("#front .legend")).to_contain_text("knee")
    expect(page.locator("#designs th")).to_contain_text(HOSTILE[1:])
    with page.expect_download() as download:
        page.get_by_text("Download front.xlsx").click()
    download.value.save_as("front.xlsx")
    sheet = openpyxl.load_workbook("front.xlsx").active
    assert sheet.max_row == len(run.front) + 1 and not any(
        cell.data_type == "f" for row in sheet for cell in row
    )
    assert (
        cli("report", "run", "--out", "front.csv").code == 0
        and cli("report", "run", "--out", "front.csv").code == 2
    )


def test_the_report_shows_the_chosen_values_and_what_other_stations_would_gain(page):
    hostile_run(servers={"add": 1}, vary={f"{HOSTILE[1]}.mttr": [2, 1]})
    page.goto(Path("run/report.html").absolute().as_uri())
    expect(page.locator("h1")).to_have_text(
        f"Add 1 machine at {HOSTILE[0]}; set {HOSTILE[1]}.mttr to 1."
    )
    expect(page.locator("#comparison tr").filter(has_text=".mttr").locator("td, th")).to_have_text(
        [f"{HOSTILE[1]}.mttr", "2", "1"]
    )
    expect(page.locator("#alternatives tr")).to_contain_text(
        ["against today", "chosen", HOSTILE[1], HOSTILE[2]]
    )


def test_the_report_says_what_to_fix_first_and_fits_on_a4(page):
    hostile_run(buffers={"total": 6})
    page.goto(Path("run/report.html").absolute().as_uri())
    expect(page.locator("#levers")).to_contain_text(f"the pace of {HOSTILE[0]}")
    expect(
        page.locator("#levers .ytick").filter(has_text=f"machine at {HOSTILE[0]}")
    ).to_have_count(1)
    expect(page.locator("#levers td:first-child")).to_have_text(HOSTILE)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round((210 - 24) / 25.4 * 96), "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    expect(page.get_by_text("Download front.xlsx")).to_be_hidden()


def test_a_plant_is_reported_on_a4_and_in_the_terminal_and_a_notebook(page):
    search = {"buffers": {"stations": ["marry"], "add": 1}}
    evaluation = {"replications": 4, "warmup": "1 d", "horizon": "3 d"}
    job = save(plant_job(search=search, evaluation=evaluation))
    assert "throughput of B (parts/h)" in cli("run", job, "--out", "run", "--in-process").out
    assert "`off` is outside its shift" in cli("evaluate", job, "--in-process").out
    page.goto(Path("run/report.html").absolute().as_uri())
    expect(page.locator("#line svg")).to_contain_text("back from marry to load")
    expect(page.locator("#levers")).to_contain_text("3 more pallets")
    expect(page.locator("#comparison")).to_contain_text("throughput of A (parts/h)")
    expect(page.locator("#comparison .xtick").filter(has_text="marry from")).to_have_count(2)
    expect(page.locator("#states .legendtext")).to_contain_text(["setup", "waiting", "off"])
    expect(page.locator("#as-read h3")).to_contain_text(["Stops", "Crews", "Loops", "Shifts"])
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round((210 - 24) / 25.4 * 96), "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.set_content(bapray.load_run("run")._repr_html_())
    assert page.locator("img").evaluate("image => image.naturalWidth") > 0


def test_a_sweep_is_plotted(page):
    bapray.sweep(
        bapray.Job(model=series([1, 1]), evaluation=SHORT),
        {"m2.buffer": [1, 2, 3], "m1.servers": [1, 2]},
        out="out",
    )
    page.goto(Path("out/sweep.html").absolute().as_uri())
    expect(page.locator(".chart").first.locator(".scatterlayer .point")).to_have_count(6)


@contextmanager
def dashboard(*arguments):
    with subprocess.Popen(
        [*BAPRAY, "dashboard", "--port", "0", *map(str, arguments)],
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            yield next(
                word
                for word in server.stdout.readline().split()
                if word.startswith("http://127.0.0.1:")
            )
        finally:
            server.terminate()


def tab(page, name):
    page.locator(".tabs").get_by_text(name, exact=True).click()


def type_into(page, row, column, text):
    page.locator(f'.ag-row[row-index="{row}"] [col-id="{column}"]').click()
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def test_a_typed_line_is_validated_simulated_and_optimised(page):
    with dashboard() as url:
        assert requests.get(url, headers={"Host": "rebound.example"}, timeout=10).status_code == 400
        page.goto(url)
        type_into(page, 1, "cycle_time", "slow")
        expect(page.locator("#problem")).to_contain_text(
            "row 2, cycle_time: 'slow' is not a number"
        )
        expect(page.locator("#start")).to_be_disabled()
        type_into(page, 1, "cycle_time", "0.85")
        page.locator("#start").click()
        page.get_by_text("very fast").click()
        expect(page.locator("#tile-good-parts")).not_to_have_text("0")
        page.locator("#optimise").click()
        expect(page.locator("#outcome")).to_contain_text("7 before drill, 3 before pack")
        expect(page.locator("#outcome th")).to_contain_text(
            ["Today", "Proposal", "what to fix first"]
        )
        tab(page, "Machines")
        expect(page.locator("#states .barlayer .trace")).to_have_count(4)
        tab(page, "Production")
        expect(page.locator("#rate .scatterlayer .trace")).to_have_count(2)
        tab(page, "System")
        page.locator("#adopt").click()
        expect(page.locator("#adopt")).to_be_hidden()
    with closing(sqlite3.connect("bapray-dashboard.db")) as database:
        assert database.execute(
            "SELECT count(*), max(json_extract(job, '$.model.stations[1].buffer')) FROM lines"
        ).fetchone() == (2, 7)


def test_a_pasted_sheet_is_asked_about_and_shown_in_its_units(page):
    with dashboard() as url:
        page.goto(url)
        page.locator("#add").click()
        expect(page.locator("#preview tbody tr")).to_have_count(4)
        page.locator('.ag-row[row-index="1"] input[type="checkbox"]').check()
        page.locator("#remove").click()
        expect(page.locator("#preview td:first-child")).to_have_text(["saw", "pack", "station 4"])
        page.locator("#pasted").fill(
            "Poste\tCadence (pièces/h)\tDisponibilité\nScie\t75\t95 %\nTour\t60\t90 %"
        )
        expect(page.locator("#problem")).to_contain_text('--assume "mttr=5 min"')
        page.locator("#answers").fill('--assume "mttr=5 min"')
        page.keyboard.press("Enter")
        expect(page.locator("#preview")).to_contain_text("95 min")
        expect(page.locator("#doubts")).to_contain_text("With fixed times")
        page.locator("#start").click()
        expect(page.locator("#tile-throughput")).to_contain_text("/h")
        expect(page.locator("#notice")).to_contain_text("With fixed times")


def test_a_real_line_feeds_the_table_and_a_blocked_station_is_marked(page):
    Path("line.csv").write_text(f"Station;Cycle time;Buffer\n{HOSTILE[1]};1,5;\npack;2;2\n")
    with dashboard() as url:
        page.goto(url)
        page.locator("#upload input").set_input_files("line.csv")
        expect(page.locator("#loaded")).to_contain_text("2 stations")
        page.locator("#listen").click()
        expect(page.locator("#notice")).to_contain_text("events that are written")
        events = [
            (100, "pack", "busy", 0),
            (104, "pack", "left", None),
            (106, "pack", "queue", 2),
            (108, HOSTILE[1], "blocked", 0),
            (108, "?", "left", None),
        ]
        with closing(sqlite3.connect("bapray-dashboard.db")) as database, database:
            database.executemany(
                "INSERT INTO events (line, time, station, kind, value) VALUES (1, ?, ?, ?, ?)",
                events,
            )
        expect(page.locator("#troubles")).to_contain_text(f"Blocked: {HOSTILE[1]}.")
        expect(page.locator("#tile-throughput")).to_have_text("0.125")
        expect(page.locator("#notice")).to_contain_text("1 events name an unknown station")


def test_an_uploaded_plant_is_previewed_and_simulated(page):
    Path("plant.yaml").write_text(TEXT)
    with dashboard() as url:
        page.goto(url)
        page.locator("#upload input").set_input_files("plant.yaml")
        expect(page.locator("#preview")).to_contain_text("marry from wheels")
        page.locator("#start").click()
        expect(page.locator("#troubles")).to_contain_text("Waiting for a person")
        tab(page, "Machines")
        expect(page.locator("#states .barlayer .trace")).to_have_count(7)
        expect(page.locator("#stations tr").filter(has_text="wheels")).to_contain_text("1 off")
        expect(page.locator("#notice")).not_to_contain_text("unknown station")


def test_the_dashboard_follows_a_running_search(page):
    search = {
        "method": "exhaustive",
        "buffers": {"max": 30},
        "objectives": ["throughput", "total_buffers"],
        "max_time": 200,
    }
    job = save(bapray.Job(model=series([1] * 8, arrival_rate=1), search=search, evaluation=SHORT))
    with (
        dashboard("--run", "run") as url,
        subprocess.Popen([*BAPRAY, "run", job, "--out", "run", "--in-process"]) as search,
    ):
        try:
            page.goto(url)
            expect(page.locator("#front .legend")).to_contain_text("front, unconfirmed")
            expect(page.locator("#followed")).not_to_have_text(
                page.locator("#followed").inner_text()
            )
        finally:
            search.kill()


def test_another_programs_database_is_left_alone():
    with closing(sqlite3.connect("theirs.db")) as database:
        database.execute("CREATE TABLE orders (id)")
    before = Path("theirs.db").read_bytes()
    assert "another program's" in cli("dashboard", "--database", "theirs.db", "--port", 0).err
    assert Path("theirs.db").read_bytes() == before


@pytest.mark.parametrize(
    "stored", sorted((ROOT / "tests" / "stored").glob("dashboard-*.db")), ids=lambda path: path.stem
)
def test_stored_databases_of_every_format_open_and_take_the_documented_insert(stored):
    shutil.copy(stored, "old.db")
    statement = (ROOT / "docs/dashboard.md").read_text().split("```sql")[1].split("```")[0]
    session = Session(Database(Path("old.db")), None, None)
    with closing(sqlite3.connect("old.db")) as database, database:
        database.execute(statement)
    session.catch_up()
    assert session.tracker.counts["left"] == 1 and session.tracker.stations["drill"].machines == [
        "blocked"
    ]

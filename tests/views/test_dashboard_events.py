"""A plant's states, on their way through the database to the panels."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from example_plant import plant_job
from lines import ROOT, series

from bapray.views.dashboard import panels
from bapray.views.dashboard.database import FORMAT, Database, Event
from bapray.views.dashboard.session import Session
from bapray.views.dashboard.tracker import Tracker


def test_a_database_of_the_first_format_is_converted_by_a_new_line_and_loses_nothing():
    def query(statement):
        with closing(sqlite3.connect("old.db")) as connection:
            return connection.execute(statement).fetchall()

    shutil.copy(ROOT / "tests" / "stored" / "dashboard-1.db", "old.db")
    query("CREATE VIEW own_view AS SELECT * FROM events")
    query("CREATE INDEX own_index ON events (kind)")
    events, names = query("SELECT * FROM own_view"), set(query("SELECT name FROM sqlite_master"))
    session = Session(Database(Path("old.db")), None, None)
    assert query("PRAGMA user_version") == [(1,)]
    session.start(plant_job(), None)
    assert query("PRAGMA user_version") == [(FORMAT,)]
    assert events and query("SELECT * FROM own_view") == events
    assert set(query("SELECT name FROM sqlite_master")) == names
    line, job = session.database.latest_line()
    assert job.model == plant_job().model
    session.database.add_events(
        line, [Event(1.0, "pack", x, 0) for x in ("setup", "waiting", "off")]
    )
    session.catch_up()
    assert session.tracker.stations["pack"].machines == ["off"]
    with pytest.raises(sqlite3.IntegrityError):
        session.database.add_events(line, [Event(2.0, "pack", "asleep", 0)])


def test_the_live_bottleneck_counts_set_ups_and_only_open_hours():
    job = plant_job()
    tracker = Tracker(job.model)
    for event in [
        (0, "wheels", "off", 0),
        (0, "load", "busy", 0),
        (6, "wheels", "setup", 0),
        (9, "load", "blocked", 0),
        (10, "pack", "waiting", 0),
    ]:
        tracker.take(Event(*event))
    assert tracker.shares()["wheels"]["off"] == 0.6
    states, _, _ = panels.machine_view(tracker)
    assert states["layout"]["annotations"][0]["y"] == job.model.names.index("wheels")
    assert panels.live_drawing(job, tracker)[1].endswith("Waiting for a person: pack.")


def test_a_real_line_may_report_a_state_that_its_model_lacks():
    tracker = Tracker(series([1, 1]))
    assert tracker.states == ["busy", "blocked", "starved", "down"]
    tracker.take(Event(0, "m1", "off", 0))
    tracker.take(Event(5, "m2", "busy", 0))
    assert tracker.shares()["m1"]["off"] == 1 and tracker.shares()["m2"]["off"] == 0

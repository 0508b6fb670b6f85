"""The SQLite file between a line, simulated or real, and the dashboard."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from bapray.errors import InputError
from bapray.job import Job

FORMAT = 2  # the first had no `setup`, `waiting` and `off`
_APPLICATION_ID = 0x62617072  # "bapr"
_EVENTS = """
CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    line INTEGER NOT NULL REFERENCES lines,
    time REAL NOT NULL CHECK (typeof(time) = 'real' AND abs(time) < 1e300),
    station TEXT NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN (
        'busy', 'blocked', 'starved', 'down', 'setup', 'waiting', 'off',
        'queue', 'arrived', 'entered', 'lost', 'left', 'scrapped')),
    value INTEGER CHECK (value IS NULL OR (typeof(value) = 'integer' AND value >= 0))
)"""
_SCHEMA = f"""
BEGIN;
CREATE TABLE lines (id INTEGER PRIMARY KEY, created TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP, job TEXT NOT NULL);
{_EVENTS};
CREATE INDEX events_of_a_line ON events (line, id);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT};
COMMIT;
PRAGMA journal_mode = WAL;
"""


class Event(NamedTuple):
    time: float
    station: str
    kind: str
    value: int | None  # the machine's number for a state, the parts waiting for `queue`


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with self._connection() as connection:
                if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                    connection.executescript(_SCHEMA)
                owner, version = (
                    connection.execute(f"PRAGMA {x}").fetchone()[0]
                    for x in ("application_id", "user_version")
                )
        except sqlite3.Error as error:
            raise InputError(
                f"{path}: cannot be used as a database ({error}); name another file with --database"
            ) from None
        if owner != _APPLICATION_ID:
            raise InputError(
                f"{path}: is another program's database; name another file with --database"
            )
        if version > FORMAT:
            raise InputError(
                f"{path}: has format {version}, and this bapray reads up to {FORMAT}; upgrade bapray"
            )

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self.path, timeout=10)) as connection, connection:
            yield connection

    def _upgrade(self) -> None:
        """SQLite cannot widen a check, so the table is built anew; all of it or nothing."""
        with self._connection() as connection:
            connection.execute("BEGIN IMMEDIATE")
            if connection.execute("PRAGMA user_version").fetchone()[0] >= FORMAT:
                return
            indexes_and_triggers = connection.execute(
                "SELECT sql FROM sqlite_master WHERE tbl_name = 'events' AND type != 'table' AND sql NOT NULL"
            ).fetchall()
            for statement in (
                "CREATE TABLE events_so_far AS SELECT * FROM events",
                "DROP TABLE events",
                _EVENTS,
                "INSERT INTO events SELECT * FROM events_so_far",
                "DROP TABLE events_so_far",
                *(sql for (sql,) in indexes_and_triggers),
                f"PRAGMA user_version = {FORMAT}",
            ):
                connection.execute(statement)

    def add_line(self, job: Job) -> int:
        try:
            self._upgrade()  # only now, so that a file that is merely looked at stays as it is
        except sqlite3.Error as error:
            raise InputError(
                f"{self.path}: cannot take a new line ({error}); name another file with --database"
            ) from None
        with self._connection() as connection:
            return int(
                connection.execute(
                    "INSERT INTO lines (job) VALUES (?)", [json.dumps(job.to_dict())]
                ).lastrowid
                or 0
            )

    def latest_line(self) -> tuple[int, Job] | None:
        with self._connection() as connection:
            row = connection.execute("SELECT id, job FROM lines ORDER BY id DESC").fetchone()
        return (row[0], Job.model_validate_json(row[1])) if row else None

    def add_events(self, line: int, events: Iterable[Event]) -> None:
        with self._connection() as connection:
            statement = (
                "INSERT INTO events (line, time, station, kind, value) VALUES (?, ?, ?, ?, ?)"
            )
            connection.executemany(statement, ((line, *event) for event in events))

    def events_after(self, line: int, last: int, most: int) -> list[tuple[int, Event]]:
        query = "SELECT id, time, station, kind, value FROM events WHERE line = ? AND id > ? ORDER BY id LIMIT ?"
        with self._connection() as connection:
            return [
                (number, Event(*event))
                for number, *event in connection.execute(query, (line, last, most))
            ]

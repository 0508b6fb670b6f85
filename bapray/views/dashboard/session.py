"""What one dashboard is doing: the line it watches, and the search it has started."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from bapray.errors import InputError
from bapray.job import Job, decisions_of
from bapray.results.names import default_folder
from bapray.results.records import named_in
from bapray.results.run import Run
from bapray.views.dashboard.database import Database
from bapray.views.dashboard.entry_form import Upload
from bapray.views.dashboard.feed import Feed
from bapray.views.dashboard.tracker import Tracker

_EVENTS_PER_LOOK = 200_000
_SEARCH_SECONDS = 60
_STATIONS_WORTH_RAY = 10


class Session:
    def __init__(self, database: Database, loaded: Job | None, run: str | None) -> None:
        self.database, self.followed = database, run
        self.loaded = loaded  # from a file, in place of the table on the Line tab
        self.upload: Upload | None = None  # likewise; it is read again as the answers change
        self.lock = threading.RLock()  # Dash answers each request in a thread of its own
        self.job: Job | None = None
        self.tracker: Tracker | None = None
        self.feed: Feed | None = None
        self.optimised: str | None = None  # the run folder of this line's search
        self._line = self._last_event = 0
        self._search: subprocess.Popen[bytes] | None = None
        self._scratch = tempfile.TemporaryDirectory(prefix="bapray-", ignore_cleanup_errors=True)
        if latest := database.latest_line():
            self._watch(*latest)

    def _watch(self, line: int, job: Job) -> None:
        self._line, self._last_event, self.job, self.tracker = line, 0, job, Tracker(job.model)

    def start(self, job: Job, speed: float | None) -> None:
        """Without a speed, nothing is simulated, and the events are left to a real line."""
        with self.lock:
            self.stop()
            self._watch(self.database.add_line(job), job)
            self.feed = None if speed is None else Feed(job, self.database, self._line, speed)
            self.optimised = None

    def stop(self) -> None:
        if self.feed:
            self.feed.stop()
        if self._search and self.is_searching:
            self._search.terminate()
            self._search.wait()

    def catch_up(self) -> None:
        for number, event in self.database.events_after(
            self._line, self._last_event, _EVENTS_PER_LOOK
        ):
            assert self.tracker is not None
            self.tracker.take(event)
            self._last_event = number

    @property
    def places_today(self) -> int:
        decisions = decisions_of(self.job) if self.job else None
        return int(decisions.count("total_buffers", decisions.today)) if decisions else 0

    @property
    def is_searching(self) -> bool:
        return self._search is not None and self._search.poll() is None

    @property
    def search_failure(self) -> str | None:
        if self._search is None or not self._search.poll() or self.optimised is None:
            return None
        log = (Path(self._scratch.name) / "search.log").read_text(
            encoding="utf-8", errors="replace"
        )
        return log.partition("error: ")[2].replace(self._scratch.name + os.sep, "") or log[-600:]

    def optimise(self, total: int | None) -> None:
        """In a process of its own, so that the views stay live. Without a total: the job's search, or today's."""
        with self.lock:
            if self.job is None or self.is_searching:
                raise InputError("Start a line first, and let any running search finish.")
            job, scratch = self.job, Path(self._scratch.name)
            if total is not None or job.search is None:
                search = {"buffers": {"total": self.places_today if total is None else total}}
                job = job.replace(
                    search=search | {"max_time": _SEARCH_SECONDS, "indifference": 0.001}
                )
            (scratch / "job.json").write_text(json.dumps(job.to_dict()), encoding="utf-8")
            self.optimised = self.followed = default_folder(job.name)
            command = [
                sys.executable,
                "-m",
                "bapray",
                "run",
                str(scratch / "job.json"),
                "--out",
                self.optimised,
            ]
            command += ["--in-process"] if len(job.model.stations) < _STATIONS_WORTH_RAY else []
            with (scratch / "search.log").open("wb") as log:
                self._search = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log)

    def adopt(self, run: Run, speed: float) -> None:
        """Make a run's best design the line that is watched."""
        assert self.job is not None and run.best is not None
        decisions = decisions_of(run.job)
        line = decisions.model_of(decisions.design(named_in(run.best)))
        try:
            job = self.job.replace(model=line)
        except InputError:  # the search asked for changes that have now been made
            job = self.job.replace(model=line, search=None)
        self.start(job, speed)

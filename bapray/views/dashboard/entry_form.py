"""A line that is typed into the dashboard's table, pasted, or uploaded."""

import base64
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from bapray.errors import InputError, dotted
from bapray.job import Job, validated, with_table_read
from bapray.model.notes import Note
from bapray.reading.job_file import (
    TABLE_SUFFIXES,
    Settled,
    read_job,
    settled_by_flags,
    with_flags_located,
    with_settled,
)
from bapray.tables.cells import Cell
from bapray.tables.grids import Grid, splittings
from bapray.tables.shell import words_in
from bapray.tables.text import decode

COLUMNS = {
    "name": "The station's name.",
    "cycle_time": "Mean time for one part on one machine. Give all times a unit, as in 45 s, or none.",
    "cv": "Standard deviation over mean. Empty means exponential, 0 a fixed time.",
    "servers": "Parallel machines. Empty means 1.",
    "buffer": "Waiting places in front of the station.",
    "mtbf": "Mean working time between failures.",
    "mttr": "Mean time to repair.",
    "scrap": "Share of parts removed, such as 2%.",
    "arrival_rate": "Parts per time unit from outside. Empty at the first station: it never lacks parts.",
    "next": "Empty for a series line; else a station, exit, or shares such as drill: 40%; mill: 60%.",
}
EXAMPLE = [
    {"name": "saw", "cycle_time": "1.0", "mtbf": "20", "mttr": "2"},
    {"name": "drill", "cycle_time": "0.85", "buffer": "2", "mtbf": "20", "mttr": "2"},
    {"name": "pack", "cycle_time": "0.7", "buffer": "8", "mtbf": "20", "mttr": "2"},
]


class Upload(NamedTuple):
    names: list[str]
    contents: list[str]  # as data URLs


def settled_in(answers: str | None) -> Settled:
    """Flags, as a message gives them."""
    mend = 'write flags such as --assume "mttr=5 min" or --column "Speed=rate (parts/h)"'
    try:
        words = words_in(answers or "")
    except ValueError:
        raise InputError(f"Answers: a quotation mark is never closed; {mend}") from None
    flags, settings = words[::2], words[1::2]
    if len(flags) != len(settings) or not set(flags) <= {"--column", "--assume"}:
        raise InputError(f"Answers: {mend}")
    pairs = list(zip(flags, settings, strict=True))
    return settled_by_flags(
        [setting for flag, setting in pairs if flag == "--column"],
        [setting for flag, setting in pairs if flag == "--assume"],
    )


def typed_job(rows: list[dict[str, Any]], settled: Settled) -> Job:
    values: list[list[Any]] = [[row.get(key) for key in COLUMNS] for row in rows]
    cells = (
        [Cell(value, number, column) for column, value in enumerate(row)]
        for number, row in enumerate([list(COLUMNS), *values])
    )
    return _job_in([Grid("The table", cells, "\t", has_addresses=False)], "The table", settled)


def pasted_job(text: str, settled: Settled) -> Job:
    name = "The pasted table"
    return _job_in(splittings(decode(text.encode(errors="replace"), name, []), name), name, settled)


def _job_in(grids: Iterable[Grid], name: str, settled: Settled) -> Job:
    notes: list[Note] = []
    data, locate = {"model": with_settled({}, settled)}, with_flags_located(dotted, settled)
    return validated(*with_table_read(data, grids, name, notes, locate))


def uploaded_job(upload: Upload, settled: Settled) -> Job:
    """A station table, a job file, or a job file together with its table."""
    with tempfile.TemporaryDirectory(prefix="bapray-", ignore_cleanup_errors=True) as folder:
        names = [Path(name).name.strip(".")[-100:] or "line" for name in upload.names]
        paths = [Path(folder) / name for name in names]
        for path, content in zip(paths, upload.contents, strict=True):
            path.write_bytes(base64.b64decode(content.partition(",")[2]))
        main = min(paths, key=lambda path: path.suffix.lower() in TABLE_SUFFIXES)
        try:
            return read_job(main, settled, uploaded=True)
        except InputError as error:
            text = str(error).replace(
                "check the name and the folder", "select it together with the job"
            )
            raise InputError(text.replace(folder + os.sep, "")) from None

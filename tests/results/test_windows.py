"""Windows' rules, as far as they can be put on another system: its refusals are injected."""

import _thread
import errno
import io
import os
import signal
import sys
import threading
import time
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest
from commands import SHORT, assert_same_rows, cli
from lines import series

import bapray
from bapray import cli as command_line
from bapray.results import disk
from bapray.results.folder import require_unused
from bapray.results.store import Store, write_new
from bapray.studies.optimise.runs import _begun
from bapray.tables import held_files, shell, text
from bapray.tables.choices import flag
from bapray.views.dashboard.entry_form import settled_in

JOB = bapray.Job(
    model=series([1, 1.2, 0.9, 1.1], [5] * 3),
    search={
        "method": {"name": "ea", "population": 8, "generations": 3},
        "buffers": {"total": 15},
        "indifference": 0.05,
    },
    evaluation=SHORT,
)


@pytest.fixture
def windows(monkeypatch):
    """For bapray alone; the libraries would look for the real thing."""
    for module in (disk, held_files, shell):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="win32"))


def refusing(monkeypatch, is_held):
    """Gives the count of refusals, by operation."""
    refusals = Counter()

    def guard(operation):
        real = getattr(Path, operation)

        def guarded(path, *arguments, **options):
            target = Path(arguments[0]) if operation == "replace" else path
            if is_held(operation, target):
                refusals[operation] += 1
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return real(path, *arguments, **options)

        monkeypatch.setattr(Path, operation, guarded)

    for operation in ("replace", "unlink", "open"):
        guard(operation)
    return refusals


def test_a_run_rides_out_a_scanner_that_holds_every_file_for_a_moment(windows, monkeypatch):
    bapray.optimize(JOB, out="calm", in_process=True)
    tries = Counter()

    def is_held(operation, path):
        tries[operation, path] += 1
        is_ours = "scanned" in path.parts and path.name != ".lock"
        return is_ours and tries[operation, path] % 2

    with monkeypatch.context() as patch:
        refusals = refusing(patch, is_held)
        bapray.optimize(JOB, out="scanned", in_process=True)
        Store("scanned").delete("report.html")
    assert set(refusals) == {"replace", "unlink", "open"}
    assert_same_rows("calm", "scanned")


def test_a_file_that_stays_held_ends_the_run_with_the_mend_and_a_command_to_paste(
    windows, monkeypatch
):
    monkeypatch.setattr(held_files, "PATIENCE", 0.05)
    with monkeypatch.context() as patch, pytest.raises(bapray.BaprayError) as raised:
        refusing(patch, lambda _, path: path.name == "front.parquet")
        bapray.optimize(JOB, out="my run", in_process=True)
    assert "front.parquet" in str(raised.value) and "close any program" in str(raised.value)
    assert raised.value.__notes__[0].endswith('bapray resume "my run"')
    assert 'bapray resume "my run"' in cli("show", "my run").out
    assert not list(Path().rglob("*.draft"))
    assert bapray.resume("my run", in_process=True).finished


def test_a_sheet_is_waited_for_while_excel_saves_it(windows, monkeypatch):
    Path("line.csv").write_text("name,cycle_time\nsaw,1\n")
    monkeypatch.setattr(text, "_SECONDS_TO_SAVE", 0.1)
    held = [True]
    refusing(monkeypatch, lambda _, path: path.name == "line.csv" and held and held.pop())
    assert bapray.load_job("line.csv").model.names == ("saw",)
    held += [True] * 99
    with pytest.raises(bapray.InputError, match="such as Excel"):
        bapray.load_job("line.csv")


def test_scratch_is_removed_once_a_killed_process_lets_go(windows, monkeypatch):
    Path("scratch").mkdir()
    Path("scratch/raylet.out").touch()
    unlink, refusals = os.unlink, [PermissionError(), PermissionError()]

    def held(*arguments, **options):
        if refusals:
            raise refusals.pop()
        unlink(*arguments, **options)

    monkeypatch.setattr(os, "unlink", held)
    disk.remove_scratch("scratch")
    assert not Path("scratch").exists()


def test_a_folder_that_only_explorer_has_written_to_is_empty():
    Path("run").mkdir()
    Path("run/desktop.ini").touch()
    require_unused(Store("run"))
    Path("run/notes.txt").touch()
    with pytest.raises(bapray.InputError, match="in use"):
        require_unused(Store("run"))


@pytest.mark.parametrize(
    "name", ["CON", r"runs\nul.csv", "com1/run", "run.", "run ", "run-12:30", 'my run"', "why?"]
)
def test_a_name_that_windows_would_take_for_something_else_is_refused(windows, name):
    for use in (Store, lambda name: write_new(Path(name), b"")):
        with pytest.raises(bapray.InputError, match=r"Windows .* choose another name"):
            use(name)


@pytest.mark.parametrize(
    "name", [r"C:\runs\a", "C:/a", r"..\a", r".\console", r"\\host\share\a", r"\\?\C:\a", "."]
)
def test_drives_and_shares_are_folders(windows, name):
    assert Store(name).path is not None


def test_a_long_path_gets_the_prefix_that_lifts_the_limit(windows):
    deep = "\\folder" * 40
    for given, taken in {
        rf"C:{deep}\..\a/b": rf"\\?\C:{deep[:-7]}\a\b",
        rf"\\host\share{deep}": rf"\\?\UNC\host\share{deep}",
        rf"\\?\C:{deep}": rf"\\?\C:{deep}",
        r"C:\short": r"C:\short",
    }.items():
        assert str(disk.unlimited(Path(given))) == taken


def test_suggested_commands_are_quoted_for_powershell_and_cmd(windows):
    assert shell.quoted(r"runs\line-1") == r"runs\line-1"
    assert shell.quoted("C:\\Ann's runs\\") == '"C:\\Ann\'s runs/"'
    assert shell.quoted("s3://b/run?a=1&b=2") == '"s3://b/run?a=1&b=2"'
    assert flag("column", r"In\Out!", "ignore") == r'--column "In\Out!=ignore"'
    assert flag("column", "Ann's $cost", "ignore") == "--column 'Ann''s $cost=ignore'"


@pytest.mark.parametrize("title", ["Ann's $cost", r"In\\Out", 'Width 3"', "Cost ($)"])
def test_the_dashboard_takes_a_flag_as_it_was_suggested(windows, title):
    assert settled_in(flag("column", title, "ignore"))["columns"] == {title: "ignore"}
    with pytest.raises(bapray.InputError, match="never closed"):
        settled_in('--assume "mttr=5')


def test_redirected_output_is_utf_8(monkeypatch):
    out = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(
        command_line, "sys", SimpleNamespace(platform="win32", stdout=out, stderr=out)
    )
    cli("--version")
    out.write("Łódź ± 1")
    assert out.buffer.getvalue().decode() == "Łódź ± 1"


def test_ctrl_break_interrupts_as_ctrl_c_does(monkeypatch):
    if sys.platform != "win32":
        monkeypatch.setattr(signal, "SIGBREAK", signal.SIGUSR1, raising=False)
    before = signal.signal(signal.SIGBREAK, signal.SIG_IGN)
    try:
        cli("--version")
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGBREAK)
    finally:
        signal.signal(signal.SIGBREAK, before)


def test_ctrl_c_does_not_wait_for_the_pilots():
    """`interrupt_main` is Windows' Ctrl-C: it is noted, and wakes no one."""
    ended, began = threading.Event(), time.monotonic()
    result = _begun(lambda: ended.wait(10))
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, _thread.interrupt_main).start()
        result()
    ended.set()
    assert time.monotonic() - began < 5

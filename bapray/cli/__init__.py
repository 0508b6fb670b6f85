"""The `bapray` command. Commands import what they need when they run, so that `--help` is instant."""

import atexit
import gc
import io
import os
import signal
import sys
from typing import Annotated

import typer

from bapray.cli import cluster, explore, metamodel, search
from bapray.errors import BaprayError, InputError
from bapray.version import __version__

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # imports make many objects, and little garbage

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for commands in (search.commands, explore.commands, cluster.commands):
    app.add_typer(commands)
app.add_typer(metamodel.commands, name="metamodel")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bapray {__version__}")
        raise typer.Exit


@app.callback()
def _bapray(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """How many buffer places and machines a line needs, where, and how sure that answer is."""


def _prepare_console() -> None:
    # Windows' code page for redirected output lacks most alphabets, and is not the one that its shells read.
    is_windows = sys.platform == "win32"
    encoding = "utf-8" if is_windows and "PYTHONIOENCODING" not in os.environ else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    if ctrl_break := getattr(signal, "SIGBREAK", None):  # it would end the process on the spot
        signal.signal(ctrl_break, signal.default_int_handler)


def main() -> None:
    _prepare_console()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Or the interpreter would look through every object again as it ends.
    atexit.register(gc.freeze)
    try:
        app(prog_name="bapray")
    except BaprayError as error:
        print(f"error: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)

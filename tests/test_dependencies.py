"""What older releases of the libraries get wrong. `make test-lowest` runs these at the lowest allowed versions."""

from pathlib import Path

from commands import cli

from bapray.views.dashboard.app import build_app
from bapray.views.dashboard.database import Database
from bapray.views.dashboard.session import Session


def test_a_missing_argument_is_named():
    refused = cli("run")
    assert refused.code == 2 and "Missing argument" in refused.err


def test_the_dashboard_answers_to_its_own_host_only():
    client = build_app(Session(Database(Path("events.db")), None, None)).server.test_client()
    assert client.get("/", headers={"Host": "127.0.0.1:8050"}).status_code == 200
    assert client.get("/", headers={"Host": "rebound.example"}).status_code == 400

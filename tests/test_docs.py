"""The manual's examples run: blocks with a title are saved, and `sh` and `python` blocks are executed in order."""

import re
import shlex
from pathlib import Path

import pytest
from commands import cli
from lines import ROOT

import bapray
from bapray.model.station import Failure
from bapray.search.settings import METHODS, Allocation


@pytest.mark.parametrize("page", ["tutorial", "guides", "metamodel"])
def test_the_examples_run(page):
    blocks = re.findall(r'```(\w+)(?: title="(.+?)")?\n(.*?)```', (ROOT / f"docs/{page}.md").read_text(), re.DOTALL)
    assert any(language == "sh" for language, _, _ in blocks)
    for language, title, text in blocks:
        if title:
            Path(title).write_text(text)
        elif language == "python":
            exec(text, {})
        for line in text.splitlines() if language == "sh" else ():
            _, command, *arguments = shlex.split(line)
            done = cli(command, *arguments, *["--in-process"] * (command in ("run", "resume", "sweep")))
            assert done.code == 0, done.err
    if page == "tutorial":
        same_space = bapray.load_run("same-space").summary
        assert same_space.today.bottleneck == "Mill" and same_space.best.buffers["Mill"] > 9
        assert bapray.load_run("target").best is not None


def test_every_key_is_in_the_reference():
    page = (ROOT / "docs/job-file.md").read_text()
    kinds = [
        bapray.Job,
        bapray.Station,
        bapray.Distribution,
        bapray.Search,
        bapray.Evaluation,
        Failure,
        Allocation,
        *METHODS.values(),
    ]
    assert not [key for kind in kinds for key in kind.model_fields if not re.search(f"`{key}[`:]", page)]


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target, _, anchor in (
            link.partition("#") for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text())
        ):
            path = page.parent / (target or page.name)
            assert path.exists(), (page.name, target)
            headings = re.findall(r"^#+ (.+)", path.read_text(), re.MULTILINE) if anchor else []
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings], (
                page.name,
                anchor,
            )

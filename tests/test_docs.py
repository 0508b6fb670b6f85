"""The manual's examples run: blocks with a title are saved, and `sh` and `python` blocks are executed in order."""

import doctest
import pydoc
import re
import shlex
from pathlib import Path
from typing import Literal, get_args

import numpy as np
import pytest
from commands import cli
from lines import ROOT, series

import bapray
from bapray.engines import base
from bapray.engines.row import servers_of
from bapray.model.base import keys_of
from bapray.model.flow import free_flow
from bapray.model.notes import Kind
from bapray.model.plant import Loop, Product, Shift
from bapray.model.station import Failure
from bapray.search import method
from bapray.search.choice import Choice
from bapray.search.settings import METHODS, Allocation
from bapray.studies.optimise.plan import Plan
from bapray.tables.choices import ASSUMABLE
from bapray.tables.meanings import KINDS


@pytest.mark.parametrize("page", ["tutorial", "guides", "plants", "metamodel"])
def test_the_examples_run(page):
    blocks = re.findall(
        r'```(\w+)(?: title="(.+?)")?\n(.*?)```', (ROOT / f"docs/{page}.md").read_text(), re.DOTALL
    )
    assert any(language == "sh" for language, _, _ in blocks)
    for language, title, text in blocks:
        if title:
            Path(title).write_text(text)
        elif language == "python":
            exec(text, {})
        for line in text.splitlines() if language == "sh" else ():
            _, command, *arguments = shlex.split(line)
            done = cli(
                command, *arguments, *["--in-process"] * (command in ("run", "resume", "sweep"))
            )
            assert done.code == 0, done.err
    if page == "plants":
        assert bapray.load_run("carts").best.values["loops.pallets.count"] == 5
    if page == "tutorial":
        same_space = bapray.load_run("same-space").summary
        assert same_space.today.bottleneck == "Mill" and same_space.best.buffers["Mill"] > 9
        assert bapray.load_run("target").best is not None
        assert bapray.load_run("curve").to_dict()["knee"] is not None


def test_every_key_is_in_the_reference():
    page = (ROOT / "docs/job-file.md").read_text()
    kinds = [
        bapray.Job,
        bapray.Station,
        bapray.Distribution,
        bapray.Search,
        bapray.Evaluation,
        bapray.Model,
        Failure,
        Loop,
        Product,
        Shift,
        Allocation,
        Choice,
        *METHODS.values(),
    ]
    assert not [
        key for kind in kinds for key in keys_of(kind) if not re.search(f"[`.]{key}[`:]", page)
    ]


def test_the_engine_and_the_method_of_the_architecture_page_work():
    names = (
        vars(base)
        | vars(method)
        | {"Literal": Literal, "free_flow": free_flow, "servers_of": servers_of}
    )
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.DOTALL
    ):
        exec(block, names)
    plan = Plan(bapray.Job(model=series([1, 3]), search={"servers": {"total": 5}}), {})
    engine = names["Bound"](base.Setup(plan.job.model, bapray.Evaluation(), 1, ("throughput",)))
    ask = next(names["RandomSearch"]().search(plan.problem(engine), np.random.default_rng(0)))
    values = engine.run(plan.space.designs(ask.genes), range(1))
    assert values.ravel() == pytest.approx((ask.genes * [1, 3]).min(axis=1))


def test_every_meaning_of_a_column_and_every_assumption_is_in_the_manual():
    page = (ROOT / "docs/station-tables.md").read_text()
    # Labels, and what only settles other columns.
    unlisted = {"id", "type", "line", "previous", "capacity"}
    assert {key for key in (*KINDS, *ASSUMABLE) if f"`{key}`" not in page} == unlisted


def test_every_kind_of_warning_is_in_the_reference():
    page = (ROOT / "docs/reference.md").read_text()
    assert not [kind for kind in get_args(Kind) if f"`{kind}`" not in page]


@pytest.mark.parametrize("name", sorted(set(bapray.__all__) - {"__version__"}))
def test_help_is_short_explains_every_field_and_has_an_example_that_runs(name):
    public = getattr(bapray, name)
    text = pydoc.render_doc(public, renderer=pydoc.plaintext)
    assert len(text.splitlines()) < 120 and "model_validate" not in text
    assert all(f" {field}: " in text for field in getattr(public, "model_fields", ()))
    names = {each: getattr(bapray, each) for each in bapray.__all__}
    example = doctest.DocTestParser().get_doctest(public.__doc__, names, name, None, None)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target, _, anchor in (
            link.partition("#") for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text())
        ):
            path = page.parent / (target or page.name)
            assert path.exists(), (page.name, target)
            headings = re.findall(r"^#+ (.+)", path.read_text(), re.MULTILINE) if anchor else []
            assert not anchor or anchor in [
                re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings
            ], (
                page.name,
                anchor,
            )

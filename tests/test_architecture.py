import ast
from pathlib import Path

import bapray

PACKAGE = Path(bapray.__file__).parent
# A part imports only from its own line and from the lines above it.
LAYERS = [
    {"errors", "version", "arrays", "jit", "compile_clock", "intervals", "queueing"},
    {"model"},
    {"reading"},
    {"learning"},
    {"engines"},
    {"search"},
    {"job", "job_file", "schema"},
    {"results"},
    {"runtime"},
    {"views"},
    {"api"},
    {"cli", "entry", "__init__", "__main__"},
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}


def imports():
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((part, (prefix + alias.name).split(".")) for alias in node.names)


def test_imports_point_one_way():
    used = {(part, name[1]) for part, name in imports() if name[0] == "bapray" and len(name) > 1}
    assert not {(part, other) for part, other in used if RANK[other] > RANK[part]}
    assert ("search", "engines") not in used


def test_only_the_runtime_knows_ray():
    assert {part for part, name in imports() if name[0] == "ray"} == {"runtime"}


def test_every_export_resolves():
    assert all(hasattr(bapray, name) for name in bapray.__all__)

"""A user's Python function: finding its files, and calling it wherever a task runs."""

import ast
import atexit
import importlib.util
import os
import shutil
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from bapray.errors import BaprayError, FieldError, suggest

FIELD = ("evaluation", "function")


def source_files(script: Path) -> dict[str, bytes]:
    """The script, and the modules and packages beside it that it imports, directly or not."""
    files: dict[str, bytes] = {}
    pending = [script]
    while pending:
        path = pending.pop()
        if (name := path.relative_to(script.parent).as_posix()) in files:
            continue
        files[name] = path.read_bytes()
        try:
            nodes = list(ast.walk(ast.parse(files[name], name)))
        except (SyntaxError, ValueError) as error:
            raise FieldError(FIELD, f"{name} is not valid Python: {error}") from None
        imported = [
            alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names
        ]
        imported += [
            node.module or ""
            for node in nodes
            if isinstance(node, ast.ImportFrom) and not node.level
        ]
        for top in {module.partition(".")[0] for module in imported}:
            pending += [*script.parent.glob(f"{top}.py"), *script.parent.glob(f"{top}/**/*.py")]
    return files


class UserCode:
    def __init__(self, function: str, files: Mapping[str, bytes]) -> None:
        """`function` is `file.py:name`."""
        self._name, self._files = function, files
        self._modules: dict[str, ModuleType] = {}
        self.metrics: tuple[str, ...] | None = None  # that it gives, once it has been called

    @cached_property
    def _folder(self) -> Path:
        """The code travels inside the setup, so that workers need no shared disk."""
        folder = Path(tempfile.mkdtemp(prefix="bapray-code-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        for name, content in self._files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        return folder

    @contextmanager
    def _own_modules(self) -> Iterator[None]:
        """Let the user's modules be imported, and keep them apart from another job's of the same names."""
        tops = {Path(name).parts[0].removesuffix(".py") for name in self._files}
        hidden = {name: sys.modules.pop(name) for name in tops if name in sys.modules}
        sys.modules.update(self._modules)
        sys.path.insert(0, str(self._folder))
        before = len(sys.modules)
        try:
            yield
        finally:
            sys.path.remove(str(self._folder))
            names = list(self._modules) if len(sys.modules) == before else list(sys.modules)
            self._modules = {
                name: sys.modules.pop(name) for name in names if name.partition(".")[0] in tops
            }
            sys.modules.update(hidden)

    @cached_property
    def _function(self) -> Callable[..., Any]:
        script, _, name = self._name.rpartition(":")
        path = self._folder / Path(script).name
        spec = importlib.util.spec_from_file_location(path.stem, path)
        assert spec is not None and spec.loader is not None
        module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except (Exception, SystemExit) as error:
            raise FieldError(
                FIELD, f"{path.name} cannot be imported:\n{self._describe(error)}"
            ) from None
        function: Callable[..., Any] | None = getattr(module, name, None)
        if not callable(function):
            defined = [key for key, value in vars(module).items() if callable(value)]
            raise FieldError(
                FIELD, f"{path.name} has no function {name!r}; {suggest(name, defined)}"
            )
        return function

    def _describe(self, error: BaseException) -> str:
        lines = traceback.format_exception(
            type(error), error, error.__traceback__ and error.__traceback__.tb_next
        )
        return "".join(lines).replace(f"{self._folder}{os.sep}", "").rstrip()

    def call(self, candidate: Any, seed: int, replication: int, about: str) -> Mapping[str, float]:
        """`about` describes the candidate, should the function fail."""
        with self._own_modules():
            function = self._function
            try:
                metrics = function(candidate, np.random.default_rng([seed, replication]))
            except (Exception, SystemExit) as error:
                raise BaprayError(
                    f"{self._name} failed for {about}, with seed {seed} and "
                    f"replication {replication} (numpy.random.default_rng([{seed}, {replication}])):\n"
                    f"{self._describe(error)}"
                ) from None
        if not (
            isinstance(metrics, Mapping)
            and metrics
            and all(isinstance(x, Real) for x in metrics.values())
        ):
            raise FieldError(
                FIELD,
                f"must return numbers by name, such as {{'throughput': 0.8}}, not {metrics!r:.60}",
            )
        self.metrics = tuple(metrics)
        return metrics

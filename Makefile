PYTHON ?= python3
VENV ?= .venv
LOWEST ?= $(VENV)/lowest
TESTS ?= tests
BIN := $(VENV)/bin
# In the folders' order. Sorted by their number of tests, the long cluster files would run last and alone.
PYTEST_FLAGS := -q -rs -n 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo test test-lowest lint install install-dev install-lowest

demo: install
	$(BIN)/bapray run jobs/allon-table-2.yaml

test: install-dev
	$(BIN)/pytest $(PYTEST_FLAGS)

# With the oldest release of each dependency that pyproject.toml allows. Use the oldest Python, too.
test-lowest: install-lowest
	$(LOWEST)/bin/pytest $(PYTEST_FLAGS) $(TESTS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install: $(VENV)/.installed
install-dev: $(VENV)/.installed-dev
install-lowest: $(LOWEST)/.installed

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	$(BIN)/python -m compileall -q bapray
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[dev]'
	$(BIN)/python -m compileall -q bapray
	touch $@ $(VENV)/.installed

$(BIN)/uv: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

# Built anew, since uv would keep a newer release that is installed already.
$(LOWEST)/.installed: pyproject.toml | $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST)/bin/python --resolution lowest-direct -e '.[dev]'
	touch $@

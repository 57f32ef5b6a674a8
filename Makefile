# Every target sets up .venv for itself, from the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --only-binary :all: --constraint constraints.txt

.PHONY: demo app test lint bench docs bytecode

demo: .venv/installed
	$(BIN)/vitreus demo

app: .venv/installed-dev
	$(BIN)/vitreus app

# pytest has a process on each core, so an analysis would only lose time by starting workers of its own,
# and so would JAX by sharing a model among threads, which PJRT_NPROC limits.
test: lint bytecode
	VITREUS_JOBS=1 PJRT_NPROC=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: bytecode
	$(BIN)/python benchmarks/against_peers.py
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/scaling.py

docs: .venv/installed
	$(BIN)/python docs/write_options.py

# As an install would, so that commands start at their usual speed even where Python is told to write no bytecode.
bytecode: .venv/installed-dev
	$(BIN)/python -m compileall -q src

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vitreus needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	touch $@ .venv/installed

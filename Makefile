PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint docs bench bench-smoke

demo: $(VENV)/plain.installed
	$(BIN)/fastbta analyze --example karate

test: $(VENV)/dev.installed
	$(BIN)/pytest --numprocesses auto --dist worksteal
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest --numprocesses auto -q tests/kernels
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest --numprocesses auto -q tests/kernels

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

docs: $(VENV)/docs.installed
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs

bench: $(VENV)/bench.installed
	$(BIN)/pytest benchmarks --benchmark-columns=min,rounds $(ARGS)

bench-smoke:
	$(MAKE) bench ARGS=--smoke

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/plain.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/%.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

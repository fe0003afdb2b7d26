PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench bench-smoke clean

demo: $(VENV)/plain.installed
	$(BIN)/fastbta analyze --example karate

# Numba's cache ignores the bounds-check setting, so that pass keeps a cache of its own.
test: $(VENV)/dev.installed $(VENV)/kernels.current
	$(BIN)/pytest
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest -q tests/kernels
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(VENV)/boundscheck $(BIN)/pytest -q tests/kernels

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/bench.installed $(VENV)/kernels.current
	$(BIN)/pytest benchmarks --benchmark-columns=min,rounds $(ARGS)

bench-smoke:
	$(MAKE) bench ARGS=--smoke

clean:
	find fastbta -name '*.nb[ic]' -delete
	rm -rf $(VENV)/boundscheck

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/plain.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/%.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

# Numba does not notice when code that a kernel inlines from another file changes.
$(VENV)/kernels.current: $(shell find fastbta/kernels -name '*.py') | $(BIN)/python
	$(MAKE) clean
	touch $@

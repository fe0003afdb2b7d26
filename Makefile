PYTHON ?= python3
# Each target has an environment of its own, which holds one extra and nothing else.
VENVS ?= .venvs

.PHONY: demo test test-oldest lint docs bench bench-smoke

demo: $(VENVS)/plain/installed
	$(<D)/bin/fastbta analyze --example karate

test: $(VENVS)/test/installed
	$(<D)/bin/fastbta compile
	$(<D)/bin/pytest --numprocesses auto --dist worksteal
	NUMBA_DISABLE_JIT=1 $(<D)/bin/pytest --numprocesses auto -q tests/kernels
	NUMBA_BOUNDSCHECK=1 $(<D)/bin/pytest --numprocesses auto -q tests/kernels

test-oldest: $(VENVS)/oldest/installed
	$(<D)/bin/pytest -q @tests/oldest.txt $(ARGS)

lint: $(VENVS)/lint/installed
	$(<D)/bin/ruff check .
	$(<D)/bin/ruff format --check .
	$(<D)/bin/lint-imports --no-cache
	$(<D)/bin/mypy

docs: $(VENVS)/docs/installed
	$(<D)/bin/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs

bench: $(VENVS)/bench/installed
	$(<D)/bin/pytest benchmarks --benchmark-columns=min,rounds $(ARGS)

bench-smoke:
	$(MAKE) bench ARGS=--smoke

WANTED = ".[$*]"
$(VENVS)/plain/installed: WANTED = .
$(VENVS)/oldest/installed: WANTED = ".[test]" $$($(PYTHON) .ci/oldest.py)

$(VENVS)/%/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --no-compile --editable $(WANTED)
	touch $@

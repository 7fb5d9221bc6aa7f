# `make demo` and `make test` set up their own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow compile lint docs clean install-all

demo: .venv/has-package
	$(BIN)/obspy-waveloc demo

test: .venv/has-test
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test-slow: .venv/has-test
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m slow

# Else both test workers would compile the same code at once.
compile: .venv/has-test
	OBSPY_WAVELOC_CACHE=build/cache $(BIN)/python tests/compile.py

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/has-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning docs build/docs

clean:
	rm -rf .venv build output *.egg-info

.venv/has-package: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

# For CI: all at once, and with bytecode only for what is then imported.
install-all:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable ".[test,lint,docs]"
	touch $(addprefix .venv/has-,package test lint docs)

.venv/has-%: .venv/has-package
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@

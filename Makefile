# Every target sets up what it needs in .venv. Choose another interpreter with PYTHON=python3.13.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: help lab test lint format export outputs reproduce bench

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-10s %s\n", $$1, $$2}' Makefile

lab: $(VENV)/.has-book ## open the book in JupyterLab
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) $(LAB_ARGS) nbs/index.ipynb

test: $(VENV)/.has-dev ## run the doc-tests, every chapter and tests/
	$(BIN)/python -m pytest -n auto --dist worksteal $(PYTEST_ARGS)

lint: $(VENV)/.has-dev ## run ruff on everything, and mypy on the source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

format: $(VENV)/.has-dev ## format the notebooks and tests
	$(BIN)/ruff format .

export: $(VENV)/.has-book ## write the package from the notebooks
	$(BIN)/nbdev-export

outputs: export ## run the chapters, or only NBS=..., and store their outputs
	$(BIN)/python -m tools.execute $(NBS)

reproduce: $(VENV)/.has-dev ## run the papers' experiments at full size, or only NBS=...
	$(BIN)/python -m tools.execute $(or $(NBS),nbs/reference/reproduction)

bench: $(VENV)/.has-bench ## run the benchmarks, or only NBS=...
	$(BIN)/python -m tools.execute $(or $(NBS),nbs/reference/benchmarks)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else \
	  "queuebook needs Python 3.11 or later. Name one with: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[book,$*]'
	@touch $@

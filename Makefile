PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALLED = $(VENV)/.installed

.PHONY: demo test lint bench samples trials

demo: $(INSTALLED)
	$(BIN)/gtpost demo

test: $(INSTALLED)
	$(BIN)/python -m pytest --numprocesses 2

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# All of them, or some: make bench ONLY="text start_up"
bench: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[bench]"
	$(BIN)/python kernels/benchmarks/run.py $(ONLY)

# Needs CalculiX: ccx on the PATH.
samples: $(INSTALLED)
	for script in $(filter-out %/calculix.py,$(wildcard sample_models/*.py)); do \
		$(BIN)/python $$script || exit 1; done

# Needs CalculiX too. Options: make trials OPTIONS="--kinds drum stack --seeds 2 --jobs 2"
trials: $(INSTALLED)
	$(BIN)/python -m trials $(OPTIONS)

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

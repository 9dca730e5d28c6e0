PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo check

demo: $(VENV)/.product
	$(BIN)/staffing size --calls 100 --aht 3m --format table
	$(BIN)/staffing plan configs/forecast.csv --shrinkage 30% --service lognormal --cs2 1.2 --carry-over --format table

check: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

$(VENV)/.product: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q --no-compile -e .
	touch $@

$(VENV)/.tools: $(VENV)/.product
	$(BIN)/pip install -q --no-compile -e ".[dev]"
	touch $@

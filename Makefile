PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: run test lint bench

run: $(READY)
	$(BIN)/kaczmarz-lab $(ARGS)

test: $(READY)-dev
	$(BIN)/pytest $(ARGS)

lint: $(READY)-dev node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npx eslint .

bench: $(READY)-dev
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(READY): pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(READY)-dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ $(READY)

node_modules: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@

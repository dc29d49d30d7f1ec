PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
# Tests run side by side, so each keeps its BLAS to one thread. They start Python many
# times, so it may cache its bytecode even where the environment says otherwise.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --maxprocesses 6 --dist worksteal
PIP := $(BIN)/pip install --quiet --prefer-binary
# h5py, Numba and orjson are installed wherever they have a wheel. The lab works without them.
OPTIONAL := -$(BIN)/python -m kaczmarz_ui.commands.optional
OLDEST := 3.11
NEW_ENOUGH := import sys; sys.exit(list(sys.version_info) < [int(n) for n in "$(OLDEST)".split(".")])
# A .venv that is half made, or whose Python is too old or has gone, is made afresh.
VENV := $(shell test -x $(BIN)/pip && $(BIN)/python -c '$(NEW_ENOUGH)' 2>/dev/null || echo venv)

.PHONY: run quick test browsers lint bench venv

run: $(READY)
	$(BIN)/kaczmarz-lab $(ARGS)

test: $(READY)-dev $(READY)-site
	$(PYTEST) $(ARGS)

quick: $(READY)-dev
	$(PYTEST) -q -m "not slow" $(ARGS)

# It needs Firefox and WebKit with their drivers, and says how to get any that is missing.
browsers: $(READY)-dev $(READY)-site
	SE_OFFLINE=true SE_AVOID_STATS=true $(BIN)/pytest tests/other_browsers/walk.py $(ARGS)

lint: $(READY)-dev node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy
	npx eslint .
	npx tsc
	npx tsc --project tsconfig.workers.json

bench: $(READY)-dev
	$(BIN)/python -m benchmarks $(ARGS)

venv:
	@$(PYTHON) -c '$(NEW_ENOUGH)' 2>/dev/null || { \
	  found=$$($(PYTHON) --version 2>&1) || found="not to be found"; \
	  echo "Kaczmarz Lab needs Python $(OLDEST) or later, but $(PYTHON) is $$found."; \
	  echo "Install a newer one (python.org/downloads), or name one that you have:"; \
	  echo "    make $(or $(MAKECMDGOALS),run) PYTHON=python3.13"; \
	  exit 1; } >&2
	$(PYTHON) -m venv --clear .venv

$(READY): pyproject.toml requirements.txt $(VENV)
	$(PIP) --editable .
	$(OPTIONAL)
	touch $@

$(READY)-dev: pyproject.toml requirements.txt $(VENV)
	$(PIP) --editable ".[dev]"
	$(OPTIONAL)
	touch $@ $(READY)

# Tests reach no network, so the site's downloads come first. Without them its tests are skipped.
$(READY)-site: $(READY)-dev $(wildcard kaczmarz_ui/publishing/downloads.py)
	-$(BIN)/python -m kaczmarz_ui.publishing.downloads
	touch $@

node_modules: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: run test lint bench system clean

# make run ARGS="obs.csv --value temp"
run: $(VENV)/.run
	@if [ "$$(uname)" != Linux ] || [ -n "$$DISPLAY$$WAYLAND_DISPLAY" ]; then $(BIN)/barnes-viewer $(ARGS); \
	else $(BIN)/barnes-viewer render $(ARGS) -o barnes-viewer.png && \
		echo "There is no display, so the chart was written to $(CURDIR)/barnes-viewer.png"; fi

# ARGS goes to the first run. In the second the kernels check every index (barnes_viewer/kernels/bounds.py).
# It leaves out the reference values, which are slow and reach no other kernel.
test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)
	BARNES_VIEWER_CHECK_BOUNDS=1 $(BIN)/python -m pytest --numprocesses 2 tests/kernels tests/geo tests/analysis \
		--ignore tests/analysis/test_reference_values.py

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make bench ARGS="plane sphere"
bench: $(VENV)/.bench
	$(BIN)/python benchmarks/run.py $(ARGS)

system:
	@PYTHON=$(PYTHON) sh scripts/system_packages.sh

$(BIN)/pip: | system
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/pip system
	$(INSTALL) ".[bufr,geotiff,gis,parquet]"
	@touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/pip system
	$(INSTALL) ".[$*]"
	@touch $@

clean:
	rm -rf $(VENV) barnes-viewer.png

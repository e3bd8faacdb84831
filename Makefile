PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
FIRST_RELEASE := 82d7e1ae13df1bbbc6967240cee5c6e3bd0522c2
RELEASE_VENV := .venv-release

.PHONY: run test lint pictures bench first-release system clean

# make run ARGS="obs.csv --value temp"
run: $(VENV)/.run
	@if [ "$$(uname)" != Linux ] || [ -n "$$DISPLAY$$WAYLAND_DISPLAY" ]; then $(BIN)/barnes-viewer $(ARGS); \
	else $(BIN)/barnes-viewer render $(ARGS) -o barnes-viewer.png && \
		echo "There is no display, so the chart was written to $(CURDIR)/barnes-viewer.png"; fi

# ARGS goes to the first run. In the second the kernels check every index (barnes_viewer/kernels/bounds.py).
# It leaves out the reference values, which are slow and reach no other kernel, and the tests of compiling ahead.
test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)
	BARNES_VIEWER_CHECK_BOUNDS=1 $(BIN)/python -m pytest --numprocesses 2 tests/kernels tests/geo tests/analysis \
		--ignore tests/analysis/test_reference_values.py --ignore tests/kernels/test_ahead.py \
		--ignore tests/kernels/test_signatures.py

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make pictures ARGS="globe lesson"
pictures: $(VENV)/.run
	$(BIN)/python scripts/build_pictures.py $(ARGS)

# make bench ARGS="plane frames:pan". Without the first release, the groups that do not need it still run.
bench: $(VENV)/.bench
	@PYTHON=$(PYTHON) sh scripts/system_packages.sh xvfb
	-@$(MAKE) --no-print-directory first-release
	$(BIN)/python benchmarks/run.py $(ARGS)

first-release: $(if $(BARNES_VIEWER_RELEASE_PYTHON),,$(RELEASE_VENV)/.installed)
	@:

$(RELEASE_VENV)/.installed:
	@git cat-file -e $(FIRST_RELEASE) 2>/dev/null || { \
		echo "The first release is installed from git, and this folder lacks its commit, $(FIRST_RELEASE)."; \
		echo "In a shallow clone run 'git fetch --unshallow'. In place of an unpacked archive use a clone."; \
		exit 1; } >&2
	$(PYTHON) -m venv --clear $(RELEASE_VENV)
	git archive --prefix=source/ $(FIRST_RELEASE) | tar -x -C $(RELEASE_VENV)
	$(RELEASE_VENV)/bin/python -I -m pip install --quiet --disable-pip-version-check \
		--constraint $(RELEASE_VENV)/source/constraints.txt "$(RELEASE_VENV)/source[bufr]"
	@rm -rf $(RELEASE_VENV)/source
	@touch $@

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
	rm -rf $(VENV) $(RELEASE_VENV) barnes-viewer.png

PYTHON ?= python3
OLDEST_PYTHON ?= 3.11
BIN := .venv/bin
READY := .venv/.installed

.PHONY: map test lint lower-bounds platforms benchmark

map: $(READY)
	$(BIN)/isomap map data/lefkada_synthetic.csv -o outputs/lefkada_synthetic --title "Lefkada (synthetic data)"

# The workers already fill the cores. The allocator keeps what it has, which spares the page faults of many small maps.
test: export ISOMAP_THREADS ?= 1
test: export OPENBLAS_NUM_THREADS ?= 1
test: export MALLOC_TRIM_THRESHOLD_ ?= 268435456
test: export MALLOC_MMAP_THRESHOLD_ ?= 33554432
test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Maps the example from a wheel, beside the oldest release of each library that pyproject.toml allows.
lower-bounds: $(READY)
	scripts/lower_bounds.sh $(OLDEST_PYTHON)

# The newest QGIS, and Python for Windows under Wine. It is slow, and needs Debian and root.
platforms: $(READY)
	scripts/platforms.sh

benchmark: $(READY)
	$(BIN)/python benchmarks/speed.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --prefer-binary --editable ".[dev]"
	touch $@

# Every target sets up its own environment in $(VENV). Pass overrides as ARGS="trials=3 workers=2".
PYTHON ?= $(firstword $(foreach name,python3 python3.14 python3.13 python3.12 python3.11 python,$(shell \
	$(name) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) and print("$(name)")' 2>/dev/null)))
VENV ?= .venv
# On Windows, a virtual environment has Scripts in place of bin. The shell looks, since $(VENV) may be new.
BIN = $(VENV)/$(shell test -d "$(VENV)/Scripts" && echo Scripts || echo bin)

.PHONY: reproduce smoke report reference test lint bench tune install

reproduce: install
	$(BIN)/mini-eg reproduce $(ARGS)

smoke: install
	$(BIN)/mini-eg reproduce profile=smoke $(ARGS)

report: install
	$(BIN)/mini-eg report $(ARGS)

# After `make reproduce`: ship its runs, and write the committed tables from them alone. The README quotes the
# time of one iteration, which a busy second core can treble, so that is measured again on its own.
# The committed ledgers tell a clone which files are ours. Reports read them, and write to others.
reference: install
	$(BIN)/mini-eg run experiment=mini_eg_cost force=true workers=1
	$(BIN)/python -m mini_eg.experiments.both_papers.keep_reference
	$(BIN)/python -m mini_eg.experiments.both_papers.readme README.md
	rm -rf build/reference
	$(BIN)/mini-eg report out=build/reference
	sort build/reference/results/.written >results/.written-committed
	sort build/reference/figures/.written >figures/.written-committed
	cp build/reference/results/*.* results/
	cp build/reference/figures/* figures/

test: install
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

tune: install
	$(BIN)/mini-eg run --config-dir benchmarks/conf experiment=fair_settings out=build/tuning $(ARGS)
ifndef ARGS
	cp build/tuning/results/fair_settings_tuning.csv build/tuning/figures/fair_settings_tuning.png benchmarks/results/
endif

install: $(VENV)/.installed

$(VENV)/pyvenv.cfg:
	$(or $(PYTHON),$(error Python 3.11 to 3.14 is needed; set PYTHON to its path)) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

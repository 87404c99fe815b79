PYTHON ?= python3
CORES ?= all
RUN ?= paper

VENV_PYTHON := .venv/bin/python
INSTALLED := .venv/.installed

.PHONY: quick setup test lint benchmark store restore

quick: setup  ## The whole study on short budgets
	$(VENV_PYTHON) -m snakemake --cores $(CORES) --configfile workflow/configs/quick.yaml
	@echo "The report is results/quick/report.html"

setup: $(INSTALLED)  ## Install the package and its pinned tools in .venv

$(INSTALLED): pyproject.toml requirements.txt
	test -x $(VENV_PYTHON) || $(PYTHON) -m venv .venv
	$(VENV_PYTHON) -m pip install --quiet --requirement requirements.txt --editable .
	$(VENV_PYTHON) -m compileall -q src
	touch $@

test: lint  ## The linter, the type checker and the tests
	$(VENV_PYTHON) -m pytest -q

lint: setup
	$(VENV_PYTHON) -m ruff check
	$(VENV_PYTHON) -m ruff format --check
	$(VENV_PYTHON) -m mypy

benchmark: setup  ## lns beside PyVRP; FOLDER holds further instances, and OPTIONS go to the script
	$(VENV_PYTHON) -m pip install --quiet --requirement benchmarks/lns/requirements.txt
	$(VENV_PYTHON) benchmarks/lns/compare.py $(if $(FOLDER),"$(FOLDER)") $(OPTIONS)

store restore: setup  ## Add the finished jobs of RUN to results/reference, or put them back
	$(VENV_PYTHON) workflow/scripts/store.py $@ "$(RUN)"

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo sample test lint benchmark

demo: $(VENV)/installed
	$(BIN)/uspcal run configs/medical_liability.yaml

# The dossiers and the picture that the README shows. pdftoppm comes with Poppler.
sample: demo
	$(BIN)/uspcal run configs/composite.yaml
	cp reports/medical_liability/dossier.pdf reports/sample_medical_dossier.pdf
	cp reports/composite/dossier.pdf reports/sample_dossier.pdf
	pdftoppm -png -r 90 -f 3 -singlefile reports/sample_dossier.pdf reports/sample_summary

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest -q -n auto

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# PUBLIC is the folder of public data sets; see docs/validation/speed.md. The peers get an environment of their own.
benchmark:
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet "pip>=25.1"
	.venv-peers/bin/python -m pip install --quiet --group peers --editable .
	.venv-peers/bin/python benchmarks/run.py $(PUBLIC)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

# Needs Python 3.11 or later. Each target first creates the environment that it uses.

PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)

.PHONY: study quick report docs benchmarks pipeline-benchmarks toy-benchmarks test test-without-avx512 lint test-install test-cluster lock

study: .venv/has-study
	$(SNAKEMAKE)

quick: .venv/has-study
	$(SNAKEMAKE) --configfile config/quick.yaml

report: study
	$(SNAKEMAKE) --report results/report.html

benchmarks: .venv/has-study .venv/has-benchmarks
	$(SNAKEMAKE) benchmarks

pipeline-benchmarks: .venv/has-study .venv/has-benchmarks
	$(SNAKEMAKE) pipeline_benchmarks

toy-benchmarks: .venv/has-study .venv/has-benchmarks
	BENCHMARK_SIZE=toy $(SNAKEMAKE) benchmarks --config results=results/toy

docs: .venv/has-study .venv/has-benchmarks
	$(SNAKEMAKE) docs --configfile config/examples.yaml

# The tests start hundreds of processes, and each would compile any module whose bytecode is stale.
test: .venv/has-dev
	$(BIN)/python -m compileall -q pnpcore workflow
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

# Other vectors round differently, and no test may depend on that.
NUMERICAL := tests/linear tests/discrete tests/nonlinear tests/analyses tests/accuracy tests/test_hard_cases.py
test-without-avx512: .venv/has-dev
	OMP_NUM_THREADS=1 $(BIN)/python .ci/without_avx512.py \
	  $(BIN)/pytest --numprocesses auto --maxprocesses 4 $(NUMERICAL)

lint: .venv/has-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

test-install: .venv/has-dev
	$(BIN)/pytest -m install

# Needs root, and Debian's slurm-wlm, munge and iproute2.
test-cluster: .venv-cluster/has-cluster
	.ci/with-slurm .venv-cluster/bin/pytest -m cluster tests/workflow

# After changing a version in pyproject.toml.
lock:
	$(PYTHON) -m venv --clear .venv-lock
	.venv-lock/bin/pip install --quiet --editable '.[study,dev,cluster,benchmarks]'
	.venv-lock/bin/pip freeze --exclude-editable > constraints.txt
	rm -r .venv-lock

.PRECIOUS: %/pyvenv.cfg
%/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $*

INSTALL = $(@D)/bin/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.venv/has-%: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) --editable '.[study,$*]'
	$(BIN)/python -m compileall -q pnpcore workflow
	touch $@

.venv-cluster/has-cluster: pyproject.toml constraints.txt | .venv-cluster/pyvenv.cfg
	$(INSTALL) --editable '.[study,cluster]' pytest pytest-xdist hypothesis
	touch $@

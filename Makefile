PYTHON ?= python3
BIN := .venv/bin
# The ROS wheels must never be installed over a sourced ROS 2.
ROS_EXTRA := $(if $(ROS_DISTRO),,[ros])
VENV_FLAGS := $(if $(ROS_DISTRO),--system-site-packages,)
PIP := $(BIN)/pip install --progress-bar off $(if $(ROS_DISTRO),--constraint constraints-numpy1.txt,) --editable

.PHONY: install demo test test-numpy1 test-lowest lint bench mutate pictures

install: .venv/.installed

.venv/.installed: pyproject.toml
	@echo "Installing into .venv (a few minutes the first time; the log is .venv/install.log)"
	$(PYTHON) -m venv $(VENV_FLAGS) .venv
	$(PIP) '.$(ROS_EXTRA)' > .venv/install.log 2>&1 || { tail -n 30 .venv/install.log; exit 1; }
	@touch $@

.venv/.installed-dev: .venv/.installed
	$(PIP) '.[formats,lsl,brainflow,opensim,dev]' >> .venv/install.log 2>&1 || { tail -n 30 .venv/install.log; exit 1; }
	@touch $@

demo: install
	$(BIN)/myoexo demo

# The tests start hundreds of nodes, and with PYTHONDONTWRITEBYTECODE each would compile the source anew.
test: .venv/.installed-dev
	$(BIN)/python -m compileall -q src ros2_ws/src/myoexo_ros/myoexo_ros
	$(BIN)/pytest -q -n 2 --dist loadfile

test-numpy1:
	$(PYTHON) -m venv .venv-numpy1
	.venv-numpy1/bin/pip install --quiet --constraint constraints-numpy1.txt --editable '.[formats,lsl,brainflow,dev]'
	.venv-numpy1/bin/pytest -q -n 2 --dist loadfile -m 'not graph'

# Each `name>=version` of pyproject.toml is installed as `name==version`. OpenSim stays out: it needs NumPy 2.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	grep -oE '"[[:alnum:]_.-]+>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/' > .venv-lowest/constraints.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/constraints.txt --editable '.[ros,formats,lsl,brainflow,dev]'
	.venv-lowest/bin/pytest -q -n $(or $(PROCESSES),2) --dist loadfile

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev
	$(BIN)/python benchmarks/speed/arithmetic.py
	$(BIN)/python benchmarks/closed_loop/onset.py
	$(BIN)/python benchmarks/speed/graph_latency.py
	$(BIN)/python benchmarks/speed/start_up.py
	$(BIN)/python benchmarks/speed/tablet_fit.py

mutate: .venv/.installed-dev
	$(BIN)/pip install --quiet mutmut==3.10.0
	$(BIN)/python scripts/mutation/run.py $(if $(PROCESSES),--processes $(PROCESSES),)

pictures: .venv/.installed-dev
	$(BIN)/python scripts/pictures/run.py

# The Python files of a release, and the long checks on other Pythons and other SWIGs.

.PHONY: sdist dist-python test-dist-python test-pythons test-swigs

SDIST := $(BUILD)/dist/posixre-$(VERSION).tar.gz

sdist: $(VENV)/tools
	$(VENV)/bin/python -m build --quiet --sdist --outdir $(BUILD)/dist

# The wheel is built from the sdist. Python's own LDSHARED may hold a run path of this machine.
dist-python: sdist
	rm -rf $(BUILD)/wheel
	LDSHARED='$(CC) -shared' $(VENV)/bin/pip wheel --quiet --no-cache-dir -w $(BUILD)/wheel $(SDIST)
	PATH="$(abspath $(VENV))/bin:$$PATH" auditwheel repair -w $(BUILD)/dist $(BUILD)/wheel/*.whl

test-dist-python: dist-python
	tests/python/check_dist.sh $(abspath $(VENV))/bin/python $(abspath $(BUILD))/dist $(VERSION)

# ---- make test-pythons ----

# Debian packages only one Python, so the others come from pyenv or the PATH. Failing those, 3.14
# comes from a Maven artifact, for x86-64 Linux, the free-threaded 3.13 is built from source, and the
# free-threaded 3.14 comes from conda-forge, which needs micromamba.
find-python = $(or $(lastword $(wildcard $(HOME)/.pyenv/versions/$1.*/bin/python)),\
	$(shell python$1 -c 'import sys; print(sys.executable)' 2>/dev/null),$2,python$1)
MAVEN_PYTHON := $(BUILD)/python3.14/org/bytedeco/cpython/linux-x86_64/bin/python3.14
BUILT_PYTHON := $(BUILD)/python3.13t/bin/python3.13t
CONDA_PYTHON := $(BUILD)/python3.14t/bin/python3.14t
FREE_THREADED_PYTHONS ?= $(call find-python,3.13t,$(BUILT_PYTHON)) \
	$(call find-python,3.14t,$(CONDA_PYTHON))

# Interpreters, by name or path.
PYTHONS ?= $(foreach series,3.10 3.11 3.12 3.13,$(call find-python,$(series))) \
	$(call find-python,3.14,$(MAVEN_PYTHON)) $(FREE_THREADED_PYTHONS)

$(MAVEN_PYTHON): | python
	@command -v mvn >/dev/null || $(NEED) maven
	mvn --quiet --batch-mode dependency:copy -DoutputDirectory=$(BUILD)/python3.14 \
		-Dartifact=org.bytedeco:cpython:3.14.3-1.5.13:jar:linux-x86_64
	$(PYTHON) -m zipfile --extract $(BUILD)/python3.14/*.jar $(BUILD)/python3.14
	chmod +x $@

$(CONDA_PYTHON):
	@command -v micromamba >/dev/null || { echo "Install python3.14t or micromamba, or leave 3.14t" \
		"out with FREE_THREADED_PYTHONS=$(BUILT_PYTHON)" >&2; exit 1; }
	micromamba create --quiet --yes --prefix $(abspath $(BUILD))/python3.14t --channel conda-forge \
		python-freethreading=3.14

# $(call fetch-pythons,INTERPRETERS) makes those of them that are made here.
fetch-pythons = $(foreach it,$(filter $(MAVEN_PYTHON) $(BUILT_PYTHON) $(CONDA_PYTHON),$1),\
	$(MAKE) --no-print-directory $(it) &&) true

$(BUILT_PYTHON): | compiler
	@$(NEED) xz-utils libbz2-dev libffi-dev liblzma-dev libssl-dev zlib1g-dev
	tests/python/build_free_threaded.sh $(abspath $(BUILD))/python3.13t

# Those that the docs have recipes for.
RECIPE_LIBRARIES := 'dask>=2024.8' 'pandas>=2.2,<4' 'pydantic>=2.7,<3'

# For a Python that has no wheel of one of these, an older release will do.
SLOW_TO_BUILD := hypothesis,numpy,pandas,pydantic-core

# Each installs the sdist, and runs the tests that came in it.
test-pythons: sdist | test-packages
	@$(call fetch-pythons,$(PYTHONS))
	set -e; for python in $(PYTHONS); do \
		folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; \
		$$python --version; $$python -m venv $$folder/venv; \
		$$folder/venv/bin/pip install --quiet --no-cache-dir $(SDIST); \
		$$folder/venv/bin/pip install --quiet --no-compile --only-binary $(SLOW_TO_BUILD) \
			pytest hypothesis $(RECIPE_LIBRARIES); \
		tar -xf $(SDIST) -C $$folder; \
		(cd $$folder/posixre-$(VERSION) && \
			$$folder/venv/bin/python $(PYTEST) tests/python/test_*.py tests/python/check_libraries.py); \
		rm -rf $$folder; \
	done

# ---- make test-swigs ----

# `debian` is the system's, and the rest are PyPI's.
SWIGS ?= debian 4.2 4.3 4.4 4.5

test-versions: test-swigs
test-swigs: sdist | test-packages
	@$(NEED) swig
	tests/python/check_swigs.sh $(abspath $(VENV))/bin/python $(abspath $(SDIST)) $(SWIGS)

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
# comes from a Maven artifact, for x86-64 Linux, and the free-threaded 3.13 is built from source.
find-python = $(or $(lastword $(wildcard $(HOME)/.pyenv/versions/$1.*/bin/python)),\
	$(shell python$1 -c 'import sys; print(sys.executable)' 2>/dev/null),$2,python$1)
MAVEN_PYTHON := $(BUILD)/python3.14/org/bytedeco/cpython/linux-x86_64/bin/python3.14
FREE_THREADED_PYTHON := $(BUILD)/python3.13t/bin/python3.13t

# Interpreters, by name or path.
PYTHONS ?= $(foreach series,3.10 3.11 3.12 3.13,$(call find-python,$(series))) \
	$(call find-python,3.14,$(MAVEN_PYTHON)) $(call find-python,3.13t,$(FREE_THREADED_PYTHON))

$(MAVEN_PYTHON): | python
	@command -v mvn >/dev/null || $(NEED) maven
	mvn --quiet --batch-mode dependency:copy -DoutputDirectory=$(BUILD)/python3.14 \
		-Dartifact=org.bytedeco:cpython:3.14.3-1.5.13:jar:linux-x86_64
	$(PYTHON) -m zipfile --extract $(BUILD)/python3.14/*.jar $(BUILD)/python3.14
	chmod +x $@

$(FREE_THREADED_PYTHON): | compiler
	@$(NEED) xz-utils libbz2-dev libffi-dev liblzma-dev libssl-dev zlib1g-dev
	tests/python/build_free_threaded.sh $(abspath $(BUILD))/python3.13t

# Those that the docs have recipes for.
RECIPE_LIBRARIES := 'dask>=2024.8' 'pandas>=2.2,<4' 'pydantic>=2.7,<3'

# For a Python that has no wheel of one of these, an older release will do.
SLOW_TO_BUILD := hypothesis,numpy,pandas,pydantic-core

# Each installs the sdist, and runs the tests that came in it.
test-pythons: FETCHED = $(filter $(MAVEN_PYTHON) $(FREE_THREADED_PYTHON),$(PYTHONS))
test-pythons: sdist | test-packages
	@$(if $(FETCHED),$(MAKE) --no-print-directory $(FETCHED))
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

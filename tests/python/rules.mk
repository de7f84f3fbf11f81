# The Python package: installed as a user would into a local venv, and tested there.

VENV := $(BUILD)/venv
PYTHON_SOURCES := setup.py pyproject.toml $(CORE_SOURCES) $(CORE_HEADERS) \
	$(wildcard bindings/python/* python/posixre/*.py*)
PYTHON_INCLUDE = $(shell $(PYTHON) -c 'import sysconfig; print(sysconfig.get_path("include"))')
PYTEST := -m pytest -q -p no:cacheprovider

.PHONY: demo-python test-python test-python-plain test-python-sanitized lint-python

$(VENV)/created: | python compiler
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(NEED) python3-venv
	@test -f "$$($(PYTHON) -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h" \
		|| $(NEED) python3-dev
	$(PYTHON) -m venv $(VENV)
	@touch $@

# The tests need no debugging information, which takes time to write.
$(VENV)/posixre: $(PYTHON_SOURCES) | $(VENV)/created
	CPPFLAGS=-g0 $(VENV)/bin/pip install --quiet --force-reinstall .
	@touch $@

# After the package, so that two pips never change the venv at once.
$(VENV)/tools: tests/python/requirements.txt | $(VENV)/posixre
	$(VENV)/bin/pip install --quiet --no-compile --requirement $<
	@touch $@

demo-python: $(VENV)/posixre
	cd $(VENV) && bin/python - <$(CURDIR)/python/example.py

test-python: test-python-sanitized test-python-plain

test-python-plain: $(VENV)/posixre $(VENV)/tools | test-packages
	$(VENV)/bin/python $(PYTEST)
	cd $(VENV) && bin/python -m mypy.stubtest posixre \
		--allowlist $(CURDIR)/tests/python/stubtest-allowlist.txt

# The same tests on a build with ASan and UBSan, with as few random cases as the core has there. The
# interpreter never frees all that it has, so leaks are looked for by test_faults.py, not by ASan.
SANITIZED_PYTHON := $(BUILD)/sanitize/python

# As a system header, so that SWIG's output is not held to the project's warnings.
WRAPPER := $(BUILD)/swig/posixre_wrap.inc
PYTHON_INCLUDES = -Icore/include -Ibindings/python -isystem $(dir $(WRAPPER)) \
	-isystem $(PYTHON_INCLUDE)

$(WRAPPER): $(wildcard bindings/python/*.i) $(VENV)/tools
	@mkdir -p $(@D)
	@$(VENV)/bin/swig -python -builtin -O -Werror -o $@ bindings/python/posixre.i

# $(call link-python,VARIANT,FLAGS,FOLDER) makes the package there, on that build of the core.
link-python = rm -rf $3 && mkdir -p $3 && cp -r python/posixre $3 && \
	$(CC) $(STRICT_FLAGS) $2 -fPIC -shared $(PYTHON_INCLUDES) bindings/python/*.c \
		$(BUILD)/$1/libcore.a -o $3/posixre/_native.so

test-python-sanitized: $(BUILD)/sanitize/libcore.a $(WRAPPER) | test-packages
	@$(call link-python,sanitize,$(SANITIZE_FLAGS),$(SANITIZED_PYTHON))
	PYTHONPATH=$(abspath $(SANITIZED_PYTHON)) PYTHONMALLOC=malloc ASAN_OPTIONS=$$ASAN_OPTIONS:detect_leaks=0 \
		POSIXRE_EFFORT=20 $(FIXED_LAYOUT) env $(PRELOAD_ASAN) $(VENV)/bin/python $(PYTEST) -m 'not unsanitized'

lint: lint-python
lint-python: $(VENV)/tools $(WRAPPER)
	$(VENV)/bin/ruff check --no-cache
	$(VENV)/bin/ruff format --no-cache --check --exclude '*.md'
	$(VENV)/bin/mypy --strict --cache-dir $(BUILD)/mypy
	@$(call tidy,bindings/python/*.c,$(PYTHON_INCLUDES))

include tests/python/dist.mk

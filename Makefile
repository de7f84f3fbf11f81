# make           the C library, static and shared, in build/
# make install   the same, with headers and a pkg-config file, under DESTDIR and PREFIX
# make demo      both bindings, and an example in each
# make check     after an edit: the core at a tenth of the effort, and the vectors in each language
# make test      every test; POSIXRE_DATA names the folder of public suites and texts
# make lint      formatters, linters and the type checker
# make bench     the benchmark; `make bench-shortcuts` weighs each shortcut
# make dist      the files of a release, in build/dist; `make test-dist` installs and runs each
# make fuzz, make test-platforms, make test-versions     the long checks; see docs/guarantees.md
#
# Each part of the project keeps its own rules beside it, in a rules.mk.

BUILD := build
NEED := .ci/need
PYTHON ?= python3
CFLAGS ?= -O2
VERSION := $(shell sed -n 's/^.define POSIXRE_VERSION "\(.*\)"/\1/p' core/include/posixre.h)

# For the project's own checks. A user's build never turns warnings into errors.
STRICT_FLAGS := -std=c11 -Wall -Wextra -Wconversion -Wshadow -Werror
# Forced inlining doubles the time of an instrumented build, and does not speed its tests.
LIGHT_FLAGS := -O1 -g1 -DPOSIXRE_INLINE_AT_WILL
SANITIZE_FLAGS := $(LIGHT_FLAGS) -fno-omit-frame-pointer -fsanitize=address,undefined \
	-fno-sanitize-recover=all

# Older sanitizers crash at start-up where the kernel randomises addresses widely.
FIXED_LAYOUT := $(shell setarch -R true 2>/dev/null && echo setarch -R)

# ASan's usual 256 MiB of freed memory, and a stack for each block, push all else out of the
# processor's cache. One case frees far less than this.
export ASAN_OPTIONS ?= malloc_context_size=2:quarantine_size_mb=4

CORES := $(shell getconf _NPROCESSORS_ONLN)

# Unless the caller has chosen a number of jobs. There is one to spare, since some tests wait.
ON_ALL_CORES = --no-print-directory --output-sync=target \
	$(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell expr $(CORES) + 1))

PRELOAD_ASAN = LD_PRELOAD=$(shell $(CC) -print-file-name=libasan.so)

# $(call tidy,FILES,INCLUDES). One file at a time: given several, clang-tidy 14 loses track of va_start.
tidy = $(NEED) clang-tidy && printf '%s\n' $1 | \
	xargs -P $(CORES) -I {} clang-tidy --quiet {} -- $(STRICT_FLAGS) -fno-caret-diagnostics $2

ifdef POSIXRE_DATA
override POSIXRE_DATA := $(abspath $(POSIXRE_DATA))
export POSIXRE_DATA
endif

.DELETE_ON_ERROR:
.PHONY: all demo test test-builds test-venv test-all check dist test-dist test-versions lint lint-format clean compiler python

all:

compiler:
	@command -v $(firstword $(CC)) >/dev/null || $(NEED) gcc libc6-dev

python:
	@command -v $(PYTHON) >/dev/null || $(NEED) python3

# The longest jobs start first.
test-all: test-python test-lua test-core

include core/rules.mk
include $(foreach part,core python lua bench fuzz portable trace,tests/$(part)/rules.mk)
include tests/check.mk

demo: demo-python demo-lua

test:
	@tests/run.sh $(BUILD)/test.log sh -c '$(foreach goal,test-builds test-all,\
		$(MAKE) $(ON_ALL_CORES) $(goal) &&) true'

check:
	@POSIXRE_EFFORT=10 tests/run.sh $(BUILD)/check.log $(MAKE) $(ON_ALL_CORES) check-all

# make comes back to a job that had to wait only after all the others. So what the longest need is
# made beforehand, and the chain that makes the venv is one job.
test-builds: test-venv $(BUILD)/lua5.4/rock $(BUILD)/strict/libcore.a $(BUILD)/sanitize/libcore.a \
	$(FUZZ_TARGETS:%=$(BUILD)/fuzz/fuzz_%) test-packages lua-test-packages
test-venv: | python compiler
	@$(MAKE) --no-print-directory $(WRAPPER)
dist: dist-core dist-python dist-lua
test-dist: test-dist-core test-dist-python test-dist-lua
test-versions: test-pythons test-luas
lint: lint-format

lint-format:
	@$(NEED) clang-format
	@find core bindings tests \( -name '*.[ch]' -o -name '*.inc' -o -name '*.cc' \) \
		-exec clang-format --dry-run --Werror {} +

clean:
	rm -rf $(BUILD)

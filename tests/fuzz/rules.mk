# libFuzzer, under ASan and UBSan. `make fuzz` runs each target for FUZZ_SECONDS and keeps its
# corpus in build/; `make test-fuzz` runs each briefly from nothing, with a fixed seed.

FUZZ_SECONDS ?= 600
FUZZ_TARGETS := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_FLAGS := $(STRICT_FLAGS) $(SANITIZE_FLAGS)
FUZZ_OPTIONS := -dict=tests/fuzz/syntax.dict -max_len=400 -timeout=20 -verbosity=0 \
	-print_funcs=0 -print_final_stats=1 -artifact_prefix=$(BUILD)/fuzz/

.PHONY: fuzz test-fuzz fuzz-packages

fuzz-packages:
	@$(NEED) clang libclang-rt-dev

$(eval $(call instrumented-variant,fuzz,clang,$(FUZZ_FLAGS) -fsanitize=fuzzer-no-link))
$(CORE_FOLDERS:%=$(BUILD)/fuzz/core/%.o): | fuzz-packages

# Tracing comparisons leads a fuzzer to the syntax of a pattern, a template or a file. In the engines
# it only slows them.
$(patsubst %,$(BUILD)/fuzz/core/%.o,$(filter-out syntax api lines,$(CORE_FOLDERS))): \
	OBJECT_FLAGS := -fno-sanitize-coverage=trace-cmp

# The reference matcher is not instrumented: its coverage would only distract the fuzzer.
.PRECIOUS: $(BUILD)/fuzz/fuzz_%
$(BUILD)/fuzz/fuzz_%: tests/fuzz/fuzz_%.c tests/fuzz/fuzz.h $(TEST_HELPERS:%.c=$(BUILD)/strict/%.o) \
		$(BUILD)/fuzz/libcore.a
	@clang $(FUZZ_FLAGS) -fsanitize=fuzzer $(TEST_INCLUDES) $(filter-out %.h,$^) -o $@

fuzz: $(FUZZ_TARGETS:%=fuzz-%)
fuzz-%: $(BUILD)/fuzz/fuzz_%
	@mkdir -p $<.corpus
	ASAN_OPTIONS= $(FIXED_LAYOUT) $< $(FUZZ_OPTIONS) -max_total_time=$(FUZZ_SECONDS) $<.corpus

test-all: test-fuzz
test-fuzz: $(FUZZ_TARGETS:%=brief-fuzz-%)
# libFuzzer's usual schedule would take most of so short a run to work out.
brief-fuzz-%: $(BUILD)/fuzz/fuzz_%
	$(FIXED_LAYOUT) $< $(FUZZ_OPTIONS) -seed=1 -runs=15000 \
		-len_control=0 -entropic=0 >$<.log 2>&1 || { cat $<.log; exit 1; }

# The core's tests. Each runs in an optimised build and under ASan and UBSan.

CORE_TESTS := $(basename $(notdir $(wildcard tests/core/test_*.c)))
TEST_HELPERS := tests/core/reference.c tests/core/generate.c tests/core/compare.c \
	tests/core/compare_sets.c
TEST_HEADERS := $(wildcard tests/core/*.h)
TEST_INCLUDES := $(CORE_INCLUDES) -Itests/core -I$(BUILD)

.PHONY: test-core test-layers test-dist-core test-packages lint-tests always

test-packages: compiler
	@$(NEED) libcmocka-dev locales-all sed grep gawk

$(BUILD)/vectors.inc: always | python
	@mkdir -p $(@D)
	@$(PYTHON) tests/vectors/write_c.py $@

# $(call test-variant,NAME,COMPILER,FLAGS,LIBRARIES) gives the rules for $(BUILD)/NAME/test_*.
define test-variant
$(BUILD)/$1/tests/%.o: tests/%.c $(TEST_HEADERS) $(CORE_HEADERS) | test-packages
	@mkdir -p $$(@D)
	@$2 $3 $(TEST_INCLUDES) -c $$< -o $$@

$(BUILD)/$1/tests/core/test_vectors.o: $(BUILD)/vectors.inc

$(CORE_TESTS:%=$(BUILD)/$1/%): $(BUILD)/$1/%: $(BUILD)/$1/tests/core/%.o \
		$(TEST_HELPERS:%.c=$(BUILD)/$1/%.o) $(BUILD)/$1/libcore.a
	@$2 $3 $$^ $4 -pthread -o $$@
endef

THREAD_FLAGS := $(STRICT_FLAGS) $(LIGHT_FLAGS) -O0 -fsanitize=thread
$(eval $(call instrumented-variant,thread,$(CC),$(THREAD_FLAGS)))

$(eval $(call test-variant,strict,$(CC),$(STRICT_FLAGS) -O2 -g,-lcmocka))
$(eval $(call test-variant,sanitize,$(CC),$(STRICT_FLAGS) $(SANITIZE_FLAGS),-lcmocka))
$(eval $(call test-variant,thread,$(CC),$(THREAD_FLAGS),-lcmocka))

# The reference matcher is not what is tested, and takes most of the time.
$(BUILD)/sanitize/tests/core/reference.o: $(BUILD)/strict/tests/core/reference.o
	@mkdir -p $(@D) && cp $< $@

# The sanitizers replace glibc's regexec with their own wrapper, which is not what is to be compared.
test-core: $(CORE_TESTS:%=run-strict-%) $(filter-out %glibc,$(CORE_TESTS:%=run-sanitize-%)) \
	$(addprefix run-thread-test_,threads system_locales)

run-strict-%: $(BUILD)/strict/%
	$<

run-sanitize-%: $(BUILD)/sanitize/%
	POSIXRE_EFFORT=20 $(FIXED_LAYOUT) $<

run-thread-%: $(BUILD)/thread/%
	POSIXRE_EFFORT=2 $(FIXED_LAYOUT) $<

test-core: test-layers
test-layers: $(BUILD)/strict/libcore.a | python
	@$(PYTHON) tests/core/check_layers.py $(<D)/core

# The one-file core, as a user gets it: a program of the manual is built from nothing else.
test-all: test-dist-core
test-dist-core: dist-core
	tests/portable/check_one_file.sh $(BUILD)/dist/$(ONE_FILE).tar.gz '$(CC) $(STRICT_FLAGS)'

lint: lint-tests
lint-tests: $(BUILD)/vectors.inc | test-packages
	@$(call tidy,$(wildcard tests/core/*.c tests/fuzz/*.c),$(TEST_INCLUDES))

# build/trace prints each stage of a search, and the architecture page must show its real output.

.PHONY: test-trace lint-trace

$(BUILD)/trace: tests/trace/trace.c $(BUILD)/strict/libcore.a
	@$(CC) $(STRICT_FLAGS) $(CORE_INCLUDES) $^ -o $@

test-all check-all: test-trace
test-trace: $(BUILD)/trace
	@awk '/^```trace$$/ { inside = 1; next } /^```/ { inside = 0 } inside' docs/architecture.md >$<.page
	@sed -n 's|^\$$ build/trace|$<|p' $<.page | sh >$<.output
	@test -s $<.output && sed 1d $<.page | diff - $<.output

lint: lint-trace
lint-trace:
	@$(call tidy,tests/trace/trace.c,$(CORE_INCLUDES))

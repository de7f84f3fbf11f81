# make check. Both bindings are linked with the tests' build of the core, which spares a new build by
# pip and LuaRocks after each edit.

CHECK := $(BUILD)/check

.PHONY: check-all check-python check-lua

check-all: check-python check-lua $(CORE_TESTS:%=run-strict-%) test-layers

$(CHECK)/python/built: $(PYTHON_SOURCES) $(BUILD)/strict/libcore.a $(WRAPPER)
	@$(call link-python,strict,,$(@D)) && touch $@

check-python: $(CHECK)/python/built
	PYTHONPATH=$(abspath $(<D)) $(VENV)/bin/python $(PYTEST) \
		tests/python/test_vectors.py tests/python/test_interface.py tests/python/test_docs.py

$(CHECK)/lua/posixre/native.so: $(LUA_SOURCES) $(BUILD)/strict/libcore.a | lua-test-packages
	@$(call link-lua,strict,)

check-lua: $(CHECK)/lua/posixre/native.so
	LUA_PATH='lua/?.lua;;' LUA_CPATH='$(CHECK)/lua/?.so;;' lua5.4 $(BUSTED) --exclude-tags=unsanitized

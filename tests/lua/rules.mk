# The rock: built as a user would into a local tree, and tested there.

LUA_SOURCES := $(wildcard *.rockspec bindings/lua/* lua/*.lua lua/posixre/*.lua) \
	$(CORE_SOURCES) $(CORE_HEADERS)
LUA_INCLUDES := -Icore/include -isystem /usr/include/lua5.4
BUSTED := /usr/bin/busted --lpath='tests/lua/?.lua' tests/lua

.PHONY: demo-lua test-lua test-lua-sanitized lua-test-packages lint-lua

# By the name of an interpreter: its packages, its language version and its headers.
lua-packages = $(if $(filter luajit,$1),luajit libluajit-5.1-dev lua5.1,$1 lib$1-dev)
lua-version = $(if $(filter luajit,$1),5.1,$(1:lua%=%))
lua-headers = /usr/include/$(if $(filter luajit,$1),luajit-2.1,$1)
lua-paths = LUA_PATH='$(abspath $(BUILD)/$1)/share/lua/$(call lua-version,$1)/?.lua;;' \
	LUA_CPATH='$(abspath $(BUILD)/$1)/lib/lua/$(call lua-version,$1)/?.so;;'

# LuaRocks leaves its objects beside the sources, so it gets a copy of them.
.PRECIOUS: $(BUILD)/%/rock
$(BUILD)/%/rock: $(LUA_SOURCES) | compiler
	@$(NEED) luarocks $(call lua-packages,$*)
	@rm -rf $(@D) && mkdir -p $(@D)/source && cp -r *.rockspec bindings core lua $(@D)/source
	cd $(@D)/source && luarocks --lua-version=$(call lua-version,$*) --tree=.. make \
		--deps-mode=none LUA_INCDIR=$(call lua-headers,$*) >../log 2>&1 || { cat ../log; exit 1; }
	@touch $@

demo-lua: $(BUILD)/lua5.4/rock
	cd $(<D) && $(call lua-paths,lua5.4) lua5.4 $(CURDIR)/lua/example.lua

lua-test-packages:
	@$(NEED) lua5.4 liblua5.4-dev lua-busted lua-dkjson lua-rex-posix locales-all

test-lua: test-rock-lua5.4 test-lua-sanitized

test-rock-%: $(BUILD)/%/rock | lua-test-packages
	$(call lua-paths,$*) $* $(BUSTED)

SANITIZED_LUA := $(BUILD)/sanitize/lua

$(SANITIZED_LUA)/posixre/native.so: $(LUA_SOURCES) $(BUILD)/sanitize/libcore.a | lua-test-packages
	@mkdir -p $(@D)
	@$(CC) $(STRICT_FLAGS) $(SANITIZE_FLAGS) -fPIC -shared $(LUA_INCLUDES) bindings/lua/*.c \
		$(BUILD)/sanitize/libcore.a -o $@

test-lua-sanitized: $(SANITIZED_LUA)/posixre/native.so
	LUA_PATH='lua/?.lua;;' LUA_CPATH='$(SANITIZED_LUA)/?.so;;' \
		$(FIXED_LAYOUT) env $(PRELOAD_ASAN) lua5.4 $(BUSTED) --exclude-tags=unsanitized

lint: lint-lua
lint-lua:
	@$(NEED) lua-check liblua5.4-dev
	luacheck --quiet lua tests *.rockspec
	@$(call tidy,bindings/lua/*.c,$(LUA_INCLUDES))

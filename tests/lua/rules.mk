# The rock: built as a user would into a local tree, and tested there.

LUA_SOURCES := $(wildcard *.rockspec bindings/lua/* lua/*.lua lua/posixre/*.lua) \
	$(CORE_SOURCES) $(CORE_HEADERS)
LUA_INCLUDES := -Icore/include -isystem /usr/include/lua5.4
BUSTED := /usr/bin/busted --lpath='tests/lua/?.lua' tests/lua

.PHONY: demo-lua test-lua test-lua-sanitized lua-test-packages lint-lua test-luas dist-lua \
	test-dist-lua

# By the name of an interpreter: its packages, language version and headers.
lua-packages = $(if $(filter luajit,$1),luajit libluajit-5.1-dev lua5.1 liblua5.1-0-dev,\
	$(if $(filter lua5.5,$1),,$1 lib$(1:lua5.1=lua5.1-0)-dev))
lua-version = $(if $(filter luajit,$1),5.1,$(1:lua%=%))
lua-headers = /usr/include/$(if $(filter luajit,$1),luajit-2.1,$1)
lua-paths = LUA_PATH='$(abspath $(BUILD)/$1)/share/lua/$(call lua-version,$1)/?.lua;$2;' \
	LUA_CPATH='$(abspath $(BUILD)/$1)/lib/lua/$(call lua-version,$1)/?.so;;'

# LuaRocks leaves its objects beside the sources, so it gets a copy of them.
ROCKS_OPTIONS = LUA_INCDIR=$(call lua-headers,$*)
.PRECIOUS: $(BUILD)/%/rock
$(BUILD)/%/rock: $(LUA_SOURCES) | compiler
	@$(NEED) luarocks $(call lua-packages,$*)
	@rm -rf $(@D) && mkdir -p $(@D)/source && cp -r *.rockspec bindings core lua $(@D)/source
	cd $(@D)/source && luarocks --lua-version=$(call lua-version,$*) --tree=.. make \
		$(ROCKS_OPTIONS) >../log 2>&1 || { cat ../log; exit 1; }
	@touch $@

demo-lua: $(BUILD)/lua5.4/rock
	cd $(<D) && $(call lua-paths,lua5.4) lua5.4 $(CURDIR)/bindings/lua/example.lua

lua-test-packages:
	@$(NEED) lua5.4 liblua5.4-dev lua-busted lua-dkjson lua-rex-posix locales-all

test-lua: test-rock-lua5.4 test-host-lua5.4 test-lua-sanitized test-dist-lua

test-rock-%: $(BUILD)/%/rock | lua-test-packages
	$(call lua-paths,$*) $* $(BUSTED)

test-host-%: $(BUILD)/%/rock
	@$(NEED) pkgconf
	@$(CC) $(STRICT_FLAGS) -rdynamic tests/lua/host.c $$(pkg-config --cflags --libs $*) -o $(<D)/host
	$(call lua-paths,$*) $(<D)/host tests/lua/guest.lua

# $(call link-lua,VARIANT,FLAGS) makes the target, a module on that build of the core.
link-lua = mkdir -p $(@D) && $(CC) $(STRICT_FLAGS) $2 -fPIC -shared $(LUA_INCLUDES) \
	bindings/lua/*.c $(BUILD)/$1/libcore.a -o $@

SANITIZED_LUA := $(BUILD)/sanitize/lua

$(SANITIZED_LUA)/posixre/native.so: $(LUA_SOURCES) $(BUILD)/sanitize/libcore.a | lua-test-packages
	@$(call link-lua,sanitize,$(SANITIZE_FLAGS))

test-lua-sanitized: $(SANITIZED_LUA)/posixre/native.so
	LUA_PATH='lua/?.lua;;' LUA_CPATH='$(SANITIZED_LUA)/?.so;;' \
		$(FIXED_LAYOUT) env $(PRELOAD_ASAN) lua5.4 $(BUSTED) --exclude-tags=unsanitized

# ---- make test-luas ----

test-luas: $(addprefix test-rock-,lua5.1 lua5.2 lua5.3 lua5.4 lua5.5 luajit) \
	$(addprefix test-host-,lua5.1 lua5.2 lua5.3 lua5.4 luajit)

# Lua's own sources, for what Debian does not package: 5.5, and builds for other systems.
LUA_CRATE := $(BUILD)/lua-src/vendor/lua-src
LUA54_SOURCE := $(LUA_CRATE)/lua-5.4.9
LUA55_SOURCE := $(LUA_CRATE)/lua-5.5.1
$(BUILD)/lua-src/fetched:
	@command -v cargo >/dev/null || $(NEED) cargo
	@rm -rf $(@D) && mkdir -p $(@D)
	cd $(@D) && cargo init --quiet --lib --vcs none --name lua-sources && \
		cargo add --quiet lua-src@=551.1.1 && cargo vendor --quiet >/dev/null
	@touch $@

# Debian's LuaRocks looks for the version in lua.h as a literal number, which 5.5 computes.
LUA55 := $(BUILD)/lua-src/5.5
$(LUA55)/bin/lua: tests/lua/interpreter.c $(BUILD)/lua-src/fetched | compiler
	@mkdir -p $(@D) $(LUA55)/include && cp $(LUA55_SOURCE)/*.h $(LUA55)/include
	@echo '/* LUA_VERSION_NUM 505 */' >>$(LUA55)/include/lua.h
	$(CC) -O1 -DLUA_USE_LINUX -I$(LUA55_SOURCE) $< $(LUA55_SOURCE)/*.c -Wl,-E -lm -ldl -o $@

$(BUILD)/lua5.5/rock: $(LUA55)/bin/lua
$(BUILD)/lua5.5/rock: ROCKS_OPTIONS = --lua-dir=$(abspath $(LUA55))

# There is no build of busted or rex_posix for these. luassert and dkjson are plain Lua.
PLAIN_LUA_PATH := tests/lua/?.lua;/usr/share/lua/5.4/?.lua;/usr/share/lua/5.4/?/init.lua
PLAIN_SPECS := $(filter-out %/rex_spec.lua,$(wildcard tests/lua/*_spec.lua))
test-rock-lua5.5: $(BUILD)/lua5.5/rock | lua-test-packages
	$(call lua-paths,lua5.5,$(PLAIN_LUA_PATH)) $(LUA55)/bin/lua tests/lua/run.lua $(PLAIN_SPECS)

# ---- make dist-lua ----

# LuaRocks packs only what it can fetch, so the rockspec names the archive by its full path. To
# install the rock, it reads the copy inside.
ROCK := posixre-$(VERSION)-1
ROCK_FOLDER := $(abspath $(BUILD))/rock
ROCK_ARCHIVE := posixre-lua-$(VERSION)
dist-lua:
	@$(NEED) luarocks
	@rm -rf $(ROCK_FOLDER) && mkdir -p $(ROCK_FOLDER)/$(ROCK_ARCHIVE) $(BUILD)/dist
	@tar -cf - $(filter-out %.rockspec %.o,$(LUA_SOURCES)) core/text/UNICODE-LICENSE LICENSE \
		README.md | tar -C $(ROCK_FOLDER)/$(ROCK_ARCHIVE) -xf -
	@tar -C $(ROCK_FOLDER) -czf $(ROCK_FOLDER)/$(ROCK_ARCHIVE).tar.gz $(ROCK_ARCHIVE)
	@sed -e 's|^version = .*|version = "$(VERSION)-1"|' -e '/^--/d' \
		-e 's|^source = .*|source = { url = "file://$(ROCK_FOLDER)/$(ROCK_ARCHIVE).tar.gz" }|' \
		posixre-scm-1.rockspec >$(ROCK_FOLDER)/$(ROCK).rockspec
	cd $(BUILD)/dist && luarocks pack $(ROCK_FOLDER)/$(ROCK).rockspec

test-dist-lua: dist-lua | compiler lua-test-packages
	tests/lua/check_rock.sh $(BUILD)/dist/$(ROCK).src.rock $(VERSION)

lint: lint-lua
lint-lua:
	@$(NEED) lua-check liblua5.4-dev
	luacheck --quiet lua bindings/lua tests *.rockspec
	@$(call tidy,bindings/lua/*.c tests/lua/*.c,$(LUA_INCLUDES))

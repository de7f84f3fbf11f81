# Other compilers, C libraries, processors and systems. Only the first two checks are in `make test`.

.PHONY: test-install test-clang-vectors test-platforms test-lua-windows link-macos

test-all: test-install
# It is not optimised, since pip and LuaRocks test that build of the same file.
test-install: | compiler
	@$(NEED) pkgconf g++
	tests/portable/check_install.sh '$(MAKE) BUILD=$(BUILD)/install CFLAGS=-O0'

# What clang makes of these depends on its optimiser, which the fuzzer's build hardly uses.
test-all: test-clang-vectors
test-clang-vectors: | fuzz-packages
	for level in 2 3; do for source in core/vector/*.c; do \
		clang $(STRICT_FLAGS) -O$$level $(CORE_INCLUDES) -c $$source -o /dev/null || exit; \
	done; done

# ---- make test-platforms ----

CROSS_FLAGS := $(STRICT_FLAGS) -O2 -static -DCROSS_BUILD -Itests/portable

# $(call platform,NAME,COMPILER,FLAGS,LIBRARIES,RUNNER,PACKAGES,SUFFIX)
define platform
$(call core-variant,$1,$2,$3)
$(call test-variant,$1,$2,$3,$4)
$(CORE_SOURCES:%.c=$(BUILD)/$1/%.o) $(patsubst %.c,$(BUILD)/$1/%.o,$(wildcard tests/core/*.c)): \
	| packages-$1
packages-$1:
	@$(NEED) $6
test-platforms: test-platform-$1
test-platform-$1: $(filter-out %glibc,$(CORE_TESTS:%=$(BUILD)/$1/%))
	for test in $$^; do POSIXRE_EFFORT=20 $5 $$$$test$7 || exit 1; done
endef

$(eval $(call platform,clang,clang,$(STRICT_FLAGS) -O2,-lcmocka,,clang))
$(eval $(call platform,musl,musl-gcc,$(CROSS_FLAGS),,,musl-tools))
$(eval $(call platform,i686,i686-linux-gnu-gcc,$(CROSS_FLAGS),,qemu-i386,\
	gcc-i686-linux-gnu libc6-dev-i386-cross qemu-user))
$(eval $(call platform,aarch64,aarch64-linux-gnu-gcc,$(CROSS_FLAGS),,qemu-aarch64,\
	gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user))
$(eval $(call platform,s390x,s390x-linux-gnu-gcc,$(CROSS_FLAGS),,qemu-s390x,\
	gcc-s390x-linux-gnu libc6-dev-s390x-cross qemu-user))

# ---- Windows: built with MinGW, and run under Wine ----

MINGW := x86_64-w64-mingw32-gcc-win32
WINE := WINEPREFIX=$(abspath $(BUILD))/wine WINEDEBUG=-all wine

$(eval $(call platform,windows,$(MINGW),$(CROSS_FLAGS),,$(WINE),\
	gcc-mingw-w64-x86-64-win32 wine wine64,.exe))

WINDOWS_LUA := $(BUILD)/windows/lua
LUA_MODULE := $(STRICT_FLAGS) -O2 -shared -DPOSIXRE_OMIT_REGEX_H $(CORE_INCLUDES) \
	-isystem $(LUA54_SOURCE) bindings/lua/*.c core/posixre.c

$(WINDOWS_LUA)/lua.exe: tests/lua/interpreter.c $(BUILD)/lua-src/fetched | packages-windows
	@mkdir -p $(@D)
	$(MINGW) -O1 -shared -DLUA_BUILD_AS_DLL $(LUA54_SOURCE)/*.c -o $(@D)/lua54.dll
	$(MINGW) -I$(LUA54_SOURCE) $< $(@D)/lua54.dll -o $@

$(WINDOWS_LUA)/posixre/native.dll: $(LUA_SOURCES) $(WINDOWS_LUA)/lua.exe
	@mkdir -p $(@D)
	$(MINGW) $(LUA_MODULE) $(WINDOWS_LUA)/lua54.dll -o $@

# The specs that are left out need a POSIX shell.
test-platforms: test-lua-windows
test-lua-windows: $(WINDOWS_LUA)/posixre/native.dll | lua-test-packages
	LUA_PATH='lua/?.lua;$(PLAIN_LUA_PATH)' LUA_CPATH='$(WINDOWS_LUA)/?.dll' \
		$(WINE) $(WINDOWS_LUA)/lua.exe tests/lua/run.lua \
		$(filter-out %/docs_spec.lua %/memory_spec.lua,$(PLAIN_SPECS))

# ---- macOS: compiled and linked with Zig's clang, but not run ----

ZIG := $(abspath $(BUILD))/zig/bin/python -m ziglang

$(BUILD)/zig/installed: tests/portable/requirements.txt | python
	@$(NEED) python3-venv
	$(PYTHON) -m venv $(@D) && $(@D)/bin/pip install --quiet -r $<
	@touch $@

test-platforms: link-macos
link-macos: link-macos-x86_64 link-macos-aarch64

# The library is built by the rules that a Mac would use, and a test is linked against each form.
link-macos-%: MACOS_CC = $(ZIG) cc -target $*-macos
link-macos-%: MACOS = $(BUILD)/macos-$*
link-macos-%: $(BUILD)/zig/installed $(BUILD)/lua-src/fetched
	$(MAKE) --no-print-directory install SYSTEM=Darwin BUILD=$(MACOS) DESTDIR=$(MACOS)/root \
		PREFIX=/usr/local CC='$(MACOS_CC)' AR='$(ZIG) ar' CFLAGS='$(STRICT_FLAGS) -O2'
	for library in libposixre.a libposixre.dylib; do \
		$(MACOS_CC) $(STRICT_FLAGS) -Itests/portable $(TEST_INCLUDES) tests/core/test_released.c \
			$(MACOS)/root/usr/local/lib/$$library -o $(MACOS)/test_released || exit 1; \
	done
	$(MACOS_CC) $(LUA_MODULE) -undefined dynamic_lookup -o $(MACOS)/native.so

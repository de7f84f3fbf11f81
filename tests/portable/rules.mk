# Other compilers, C libraries and processors. Only test-install is part of `make test`.

.PHONY: test-install test-platforms

test: test-install
test-install: all
	@$(NEED) pkgconf g++
	tests/portable/check_install.sh '$(MAKE)'

# ---- make test-platforms ----

CROSS_FLAGS := $(STRICT_FLAGS) -O2 -static -DCROSS_BUILD -Itests/portable

# $(call platform,NAME,COMPILER,FLAGS,LIBRARIES,RUNNER,PACKAGES)
define platform
$(call core-variant,$1,$2,$3)
$(call test-variant,$1,$2,$3,$4)
$(CORE_SOURCES:%.c=$(BUILD)/$1/%.o) $(patsubst %.c,$(BUILD)/$1/%.o,$(wildcard tests/core/*.c)): \
	| packages-$1
packages-$1:
	@$(NEED) $6
test-platforms: test-platform-$1
test-platform-$1: $(filter-out %glibc,$(CORE_TESTS:%=$(BUILD)/$1/%))
	for test in $$^; do POSIXRE_EFFORT=20 $5 $$$$test || exit 1; done
endef

$(eval $(call platform,clang,clang,$(STRICT_FLAGS) -O2,-lcmocka,,clang))
$(eval $(call platform,musl,musl-gcc,$(CROSS_FLAGS),,,musl-tools))
$(eval $(call platform,i686,i686-linux-gnu-gcc,$(CROSS_FLAGS),,qemu-i386,\
	gcc-i686-linux-gnu libc6-dev-i386-cross qemu-user))
$(eval $(call platform,aarch64,aarch64-linux-gnu-gcc,$(CROSS_FLAGS),,qemu-aarch64,\
	gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user))
$(eval $(call platform,s390x,s390x-linux-gnu-gcc,$(CROSS_FLAGS),,qemu-s390x,\
	gcc-s390x-linux-gnu libc6-dev-s390x-cross qemu-user))

# Compiled and linked, but not run.
test-platforms: $(BUILD)/mingw/posixre.dll
$(BUILD)/mingw/posixre.dll: $(CORE_SOURCES) $(CORE_HEADERS)
	@$(NEED) gcc-mingw-w64-x86-64-win32
	@mkdir -p $(@D)
	x86_64-w64-mingw32-gcc $(STRICT_FLAGS) -O2 -shared $(CORE_INCLUDES) core/posixre.c -o $@

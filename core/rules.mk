# The core: the library that users install, and the builds of it that the tests link.

CORE_SOURCES := $(wildcard core/*/*.c core/*/*/*.c)
CORE_HEADERS := core/posixre.c $(wildcard core/*/*.h core/*/*/*.h core/*/*/*/*.h core/*/*.inc)
CORE_INCLUDES := -Icore -Icore/include

# $(call core-variant,NAME,COMPILER,FLAGS) gives the rules for $(BUILD)/NAME/libcore.a. It is
# compiled file by file, so that the tests can reach its internals.
define core-variant
$(BUILD)/$1/core/%.o: core/%.c $(CORE_HEADERS) | compiler
	@mkdir -p $$(@D)
	@$2 $3 $$(OBJECT_FLAGS) $(CORE_INCLUDES) -c $$< -o $$@

$(BUILD)/$1/libcore.a: $(CORE_SOURCES:%.c=$(BUILD)/$1/%.o)
	@rm -f $$@
	@$(AR) rcs $$@ $$^
endef

# The same a folder at a time, for the sanitizers, where that saves a quarter of the time.
CORE_FOLDERS := $(sort $(foreach source,$(CORE_SOURCES),$(word 2,$(subst /, ,$(source)))))
define instrumented-variant
$(CORE_FOLDERS:%=$(BUILD)/$1/core/%.o): $(BUILD)/$1/core/%.o: $(CORE_SOURCES) $(CORE_HEADERS) | compiler
	@mkdir -p $$(@D)
	@printf '#include "%s"\n' $$(filter core/$$*/%,$(CORE_SOURCES)) | \
		$2 $3 $$(OBJECT_FLAGS) -D_GNU_SOURCE $(CORE_INCLUDES) -x c -c - -o $$@

$(BUILD)/$1/libcore.a: $(CORE_FOLDERS:%=$(BUILD)/$1/core/%.o)
	@rm -f $$@
	@$(AR) rcs $$@ $$^
endef

$(eval $(call core-variant,strict,$(CC),$(STRICT_FLAGS) -fPIC -O2 -g1 -DPOSIXRE_INLINE_AT_WILL))
$(eval $(call instrumented-variant,sanitize,$(CC),$(STRICT_FLAGS) -fPIC $(SANITIZE_FLAGS)))

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
SYSTEM ?= $(shell uname -s)

ifeq ($(SYSTEM),Darwin)
LINK_NAME := libposixre.dylib
SONAME := libposixre.0.dylib
SHARED_LIBRARY := libposixre.$(VERSION).dylib
SHARED_FLAGS := -dynamiclib -install_name $(LIBDIR)/$(SONAME) -current_version $(VERSION)
else
LINK_NAME := libposixre.so
SONAME := libposixre.so.0
SHARED_LIBRARY := libposixre.so.$(VERSION)
SHARED_FLAGS := -shared -Wl,-soname,$(SONAME)
endif

.PHONY: install dist-core lint-core tables

all: $(BUILD)/libposixre.a $(BUILD)/$(SHARED_LIBRARY)

$(BUILD)/posixre.o: $(CORE_SOURCES) $(CORE_HEADERS) | compiler
	@mkdir -p $(@D)
	$(CC) -std=c11 -fPIC $(CPPFLAGS) $(CFLAGS) $(CORE_INCLUDES) -c core/posixre.c -o $@

$(BUILD)/libposixre.a: $(BUILD)/posixre.o
	$(AR) rcs $@ $<

$(BUILD)/$(SHARED_LIBRARY): $(BUILD)/posixre.o
	$(CC) $(SHARED_FLAGS) $(CFLAGS) $(LDFLAGS) $< -o $@

install: all
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(INCLUDEDIR)/posixre/glibc"
	install -m 644 core/include/posixre.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 core/include/posixre/regex.h "$(DESTDIR)$(INCLUDEDIR)/posixre"
	install -m 644 core/include/posixre/glibc/regex.h "$(DESTDIR)$(INCLUDEDIR)/posixre/glibc"
	install -m 644 $(BUILD)/libposixre.a $(BUILD)/$(SHARED_LIBRARY) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SHARED_LIBRARY) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(LINK_NAME)"
	for package in posixre posixre-regex; do \
		sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
			-e 's|@VERSION@|$(VERSION)|' core/$$package.pc.in \
			>"$(DESTDIR)$(LIBDIR)/pkgconfig/$$package.pc" || exit; \
	done

# The core as one .c file, with the public headers and the licences.
ONE_FILE := posixre-core-$(VERSION)
dist-core: | python
	@rm -rf $(BUILD)/$(ONE_FILE) && mkdir -p $(BUILD)/$(ONE_FILE) $(BUILD)/dist
	@cp -R core/include/* LICENSE core/text/UNICODE-LICENSE $(BUILD)/$(ONE_FILE)
	$(PYTHON) core/amalgamate.py >$(BUILD)/$(ONE_FILE)/posixre.c
	tar -C $(BUILD) -czf $(BUILD)/dist/$(ONE_FILE).tar.gz $(ONE_FILE)

tables:
	@$(NEED) unicode-data
	$(PYTHON) core/text/generate_tables.py /usr/share/unicode >core/text/unicode_tables.c

lint: lint-core
lint-core:
	@$(call tidy,$(CORE_SOURCES),$(CORE_INCLUDES))

# The core: the library that users install, and the builds of it that the tests link.

CORE_SOURCES := $(wildcard core/*/*.c)
CORE_HEADERS := $(wildcard core/*/*.h core/*/*.inc core/include/posixre/*.h)
CORE_INCLUDES := -Icore -Icore/include

# $(call core-variant,NAME,COMPILER,FLAGS) gives the rules for $(BUILD)/NAME/libcore.a.
define core-variant
$(BUILD)/$1/core/%.o: core/%.c $(CORE_HEADERS) | compiler
	@mkdir -p $$(@D)
	@$2 $3 $(CORE_INCLUDES) -c $$< -o $$@

$(BUILD)/$1/libcore.a: $(CORE_SOURCES:%.c=$(BUILD)/$1/%.o)
	@rm -f $$@
	@$(AR) rcs $$@ $$^
endef

$(eval $(call core-variant,release,$(CC),-std=c11 -fPIC $(CPPFLAGS) $(CFLAGS)))
$(eval $(call core-variant,strict,$(CC),$(STRICT_FLAGS) -fPIC -O2 -g))
$(eval $(call core-variant,sanitize,$(CC),$(STRICT_FLAGS) -fPIC $(SANITIZE_FLAGS)))

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
OBJCOPY ?= objcopy
SONAME := libposixre.so.0
SHARED_LIBRARY := libposixre.so.$(VERSION)
RELEASE_OBJECTS := $(CORE_SOURCES:%.c=$(BUILD)/release/%.o)

.PHONY: install lint-core tables

all: $(BUILD)/libposixre.a $(BUILD)/$(SHARED_LIBRARY)

# Linked into one object first, so that internal names can be local and never clash with a user's.
$(BUILD)/libposixre.a: $(RELEASE_OBJECTS)
	@$(CC) -r -nostdlib $^ -o $(BUILD)/release/posixre.o
	@$(OBJCOPY) --localize-hidden $(BUILD)/release/posixre.o
	$(AR) rcs $@ $(BUILD)/release/posixre.o

$(BUILD)/$(SHARED_LIBRARY): $(RELEASE_OBJECTS)
	@echo "$(CC) -shared -o $@"
	@$(CC) -shared -Wl,-soname,$(SONAME) $(LDFLAGS) $^ -o $@

install: all
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(INCLUDEDIR)/posixre"
	install -m 644 core/include/posixre.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 core/include/posixre/regex.h "$(DESTDIR)$(INCLUDEDIR)/posixre"
	install -m 644 $(BUILD)/libposixre.a $(BUILD)/$(SHARED_LIBRARY) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SHARED_LIBRARY) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libposixre.so"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' core/posixre.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/posixre.pc"

tables:
	@$(NEED) unicode-data
	$(PYTHON) core/text/generate_tables.py /usr/share/unicode >core/text/unicode_tables.c

lint: lint-core
lint-core:
	@$(call tidy,$(CORE_SOURCES),$(CORE_INCLUDES))

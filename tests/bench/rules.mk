# The benchmark. A peer that cannot be installed or built is left out, and run.py names it.
# BENCH_FLAGS goes to run.py; try BENCH_FLAGS=--help.

BENCH := $(BUILD)/bench
BENCH_HEADERS := $(wildcard tests/bench/c/*.h tests/bench/c/*.inc)
BENCH_BUILD = -O2 -Wall -Wextra -fPIC -shared -Icore/include $< -o $@
RURE_LIBRARY := $(BENCH)/rure/target/release/librure_peer.a

.PHONY: bench bench-shortcuts bench-threads bench-packages lint-bench

bench-packages: compiler
	@mkdir -p $(BENCH)
	@$(NEED) unicode-data
	-@$(NEED) g++ libtre-dev libre2-dev libpcre2-dev lua-rex-posix lua-rex-pcre2 ripgrep gawk
	-@$(NEED) libhyperscan-dev

$(BENCH)/posixre.so: tests/bench/c/engine_posixre.c $(BENCH_HEADERS) $(BUILD)/libposixre.a | bench-packages
	$(CC) $(BENCH_BUILD) $(BUILD)/libposixre.a -Wl,--exclude-libs,ALL

$(BENCH)/tuned.so: tests/bench/c/engine_tuned.c tests/bench/c/engine_posixre.c $(BENCH_HEADERS) \
		$(CORE_SOURCES) $(CORE_HEADERS) | bench-packages
	$(CC) -O2 -fPIC -shared -Wl,-Bsymbolic $(CORE_INCLUDES) $< -o $@

LIBRARIES_hyperscan := -lhs
LIBRARIES_tre := -ltre
LIBRARIES_pcre2 := -lpcre2-8
$(BENCH)/%.so: tests/bench/c/engine_%.c $(BENCH_HEADERS) | bench-packages
	-$(CC) $(BENCH_BUILD) $(LIBRARIES_$*)

$(BENCH)/re2.so: tests/bench/c/engine_re2.cc $(BENCH_HEADERS) | bench-packages
	-$(CXX) $(BENCH_BUILD) -lre2

$(BENCH)/rust.so: tests/bench/c/engine_rust.c $(BENCH_HEADERS) | bench-packages
	-cp -r tests/bench/rure $(BENCH) && cd $(BENCH)/rure && cargo build --quiet --release \
		&& cargo vendor --quiet >/dev/null
	-$(CC) $(BENCH_BUILD) -I$(BENCH)/rure/vendor/rure/include $(RURE_LIBRARY) -Wl,--exclude-libs,ALL

ONE_SHOTS := $(foreach engine,glibc gnu posix,$(BENCH)/one-shot-$(engine))
ONE_SHOT_gnu := -Icore/include/posixre/glibc
ONE_SHOT_posix := -Icore/include -DPOSIX_DIALECT
$(ONE_SHOTS): $(BENCH)/one-shot-%: tests/bench/c/one_shot.c $(BUILD)/libposixre.a | compiler
	@mkdir -p $(@D) && $(NEED) locales-all
	$(CC) -O2 -Wall -Wextra $(ONE_SHOT_$*) $^ -o $@

$(VENV)/peers: tests/bench/requirements.txt | $(VENV)/posixre
	-xargs -n 1 $(VENV)/bin/pip install --quiet <$<
	@touch $@

bench: $(foreach engine,posixre glibc tre re2 pcre2 rust hyperscan,$(BENCH)/$(engine).so) \
		$(ONE_SHOTS) $(VENV)/posixre $(VENV)/peers $(BUILD)/lua5.4/rock
	$(call lua-paths,lua5.4) $(VENV)/bin/python tests/bench/run.py $(BENCH) $(BENCH_FLAGS)

bench-shortcuts: $(BENCH)/tuned.so $(VENV)/posixre
	$(VENV)/bin/python tests/bench/shortcuts.py $(BENCH) $(BENCH_FLAGS)

bench-threads:
	@$(call fetch-pythons,$(FREE_THREADED_PYTHONS))
	set -e; for python in $(FREE_THREADED_PYTHONS); do \
		$$python -m venv --clear $(BENCH)/free-threaded; \
		$(BENCH)/free-threaded/bin/pip install --quiet .; \
		$(BENCH)/free-threaded/bin/python tests/bench/free_threads.py; \
	done

# The adapters for Rust, RE2 and Hyperscan need what not every machine has, so only the compiler checks them.
lint: lint-bench
lint-bench:
	@$(NEED) libtre-dev libpcre2-dev
	@$(call tidy,$(filter-out %rust.c %hyperscan.c %tuned.c,$(wildcard tests/bench/c/*.c)),-Icore/include)

rockspec_format = "3.0"
package = "posixre"
version = "scm-1"

-- For `luarocks make` in a clone.
source = { url = "git+file://." }

description = {
    summary = "POSIX basic and extended regular expressions: exact, and in linear time",
    license = "MIT",
}

dependencies = { "lua >= 5.1, < 5.5" }

build = {
    type = "builtin",
    copy_directories = {},
    modules = {
        ["posixre"] = "lua/posixre.lua",
        ["posixre.cache"] = "lua/posixre/cache.lua",
        ["posixre.rex"] = "lua/posixre/rex.lua",
        ["posixre.native"] = {
            incdirs = { "core", "core/include" },
            sources = {
                "bindings/lua/cache.c",
                "bindings/lua/gsub.c",
                "bindings/lua/iterate.c",
                "bindings/lua/memory.c",
                "bindings/lua/module.c",
                "bindings/lua/options.c",
                "bindings/lua/pattern.c",
                "bindings/lua/search.c",
                "bindings/lua/values.c",
                "core/api/buffer.c",
                "core/api/escape.c",
                "core/api/gsub.c",
                "core/api/iterator.c",
                "core/api/matcher.c",
                "core/api/pattern.c",
                "core/api/template.c",
                "core/api/walk.c",
                "core/automata/alphabet.c",
                "core/automata/dfa_cache.c",
                "core/automata/dfa_run.c",
                "core/automata/dfa_step.c",
                "core/automata/nfa.c",
                "core/automata/reader.c",
                "core/base/pool.c",
                "core/base/status.c",
                "core/match/backtrack.c",
                "core/match/chain.c",
                "core/match/chain_build.c",
                "core/match/facts.c",
                "core/match/groups.c",
                "core/match/liveness.c",
                "core/match/same_text.c",
                "core/match/runs.c",
                "core/match/scanner.c",
                "core/match/search.c",
                "core/scan/avx2.c",
                "core/scan/fingerprint.c",
                "core/scan/neon.c",
                "core/scan/portable.c",
                "core/scan/spelling.c",
                "core/scan/ssse3.c",
                "core/syntax/bound.c",
                "core/syntax/bracket.c",
                "core/syntax/collation.c",
                "core/syntax/dialect.c",
                "core/syntax/escape.c",
                "core/syntax/factor.c",
                "core/syntax/names.c",
                "core/syntax/parse.c",
                "core/syntax/parser.c",
                "core/syntax/tree.c",
                "core/text/character_set.c",
                "core/text/locale.c",
                "core/text/system_locale.c",
                "core/text/unicode_tables.c",
            },
        },
    },
}

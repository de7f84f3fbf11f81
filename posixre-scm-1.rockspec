rockspec_format = "3.0"
package = "posixre"
version = "scm-1"

-- The checkout that LuaRocks is run in. A local URL has to name a file, and `dir` starts from there.
-- `make dist-lua` writes the rockspec of a release, which names an archive.
source = { url = "file://lua/posixre.lua", dir = ".." }

description = {
    summary = "POSIX basic and extended regular expressions: exact, and in linear time",
    license = "MIT AND Unicode-DFS-2015",
}

dependencies = { "lua >= 5.1, < 5.6" }

build = {
    type = "builtin",
    copy_directories = {},
    -- LuaRocks installs LICENSE of itself. Any other single file can go only to the rock's conf/.
    install = { conf = { "core/text/UNICODE-LICENSE" } },
    modules = {
        ["posixre"] = "lua/posixre.lua",
        ["posixre.cache"] = "lua/posixre/cache.lua",
        ["posixre.rex"] = "lua/posixre/rex.lua",
        ["posixre.native"] = {
            incdirs = { "core", "core/include" },
            defines = { "POSIXRE_OMIT_REGEX_H", "POSIXRE_PRIVATE" },
            sources = {
                "bindings/lua/build_set.c",
                "bindings/lua/cache.c",
                "bindings/lua/compile.c",
                "bindings/lua/describe.c",
                "bindings/lua/gsub.c",
                "bindings/lua/habits.c",
                "bindings/lua/hooks.c",
                "bindings/lua/iterate.c",
                "bindings/lua/ledger.c",
                "bindings/lua/lines.c",
                "bindings/lua/memory.c",
                "bindings/lua/module.c",
                "bindings/lua/options.c",
                "bindings/lua/output.c",
                "bindings/lua/pattern.c",
                "bindings/lua/search.c",
                "bindings/lua/set.c",
                "bindings/lua/source.c",
                "bindings/lua/streams.c",
                "bindings/lua/tables.c",
                "bindings/lua/templates.c",
                "bindings/lua/values.c",
                "core/posixre.c",
            },
        },
    },
}

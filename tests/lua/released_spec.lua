-- A program written for any release keeps working. Each name of a release is called here with all
-- of its arguments, and the result depends on every one of them. Add to this file; never edit.

local posixre = require "posixre"
local rex = require "posixre.rex"
local support = require "support"

local pack, unpack = support.pack, support.unpack

--- All of a call's results, with an iterator replaced by what it gives.
local function results(...)
    return type((...)) == "function" and support.collect((...)) or { ... }
end

describe("the released posixre", function()
    local SUBJECT, SOURCE = "a1 b2 c3", "([a-z])([0-9])"

    -- For each method: the arguments after the subject, and the results.
    local CALLS = {
        { "match", pack(2), { "b", "2" } },
        { "find", pack(-2), { 7, 8, "c", "3" } },
        { "test", pack(8), { false } },
        { "exec", pack(2, {}), { 4, 5, { 4, 4, 5, 5 } } },
        { "count", pack(), { 3 } },
        { "gmatch", pack(2), { { "b", "2" }, { "c", "3" } } },
        { "gsub", pack("%2%1%0%%", 2), { "1aa1% 2bb2% c3", 2 } },
        { "gsub", pack({ a = "x", b = "y" }, 1), { "x b2 c3", 1 } },
        { "gsub", pack(string.rep, 2), { "a bb c3", 2 } },
        { "split", pack(2), { { "", " ", " c3" } } },
        { "gsplit", pack(1), { { "" }, { " b2 c3" } } },
    }

    for _, call in ipairs(CALLS) do
        local name, arguments, expected = unpack(call)
        it("has " .. name .. " as a method and as a function", function()
            local pattern = posixre.compile(SOURCE)
            assert.same(expected, results(pattern[name](pattern, SUBJECT, unpack(arguments))))
            assert.same(expected, results(posixre[name](SUBJECT, pattern, unpack(arguments))))
            assert.same(expected, results(posixre[name](SUBJECT, SOURCE, unpack(arguments))))
        end)
    end

    it("has version, escape and tostring", function()
        assert.matches("^%d+%.%d+%.%d+$", posixre.version)
        assert.equal("a\\+", posixre.escape "a+")
        assert.equal("a+", posixre.escape("a+", { syntax = "BRE" }))
        assert.matches("^posixre.pattern", tostring(posixre.compile "a"))
    end)

    it("takes the options of compile", function()
        for _, case in ipairs {
            { { syntax = "ERE" }, "a+", "aa+", "aa" },
            { { syntax = "BRE" }, "a+", "aa+", "a+" },
            { { icase = true }, "a", "A", "A" },
            { { newline = true }, ".+", "a\rb\nc", "a\rb" },
            { { crlf = true }, ".+", "a\rb\nc", "a" },
            { { literal = true }, "a.", "aba.", "a." },
            { { dialect = "posix" }, "a", "a", "a" },
            { { dialect = "gnu" }, "\\w", " a", "a" },
            { { dialect = "illumos" }, "a+", "baa", "aa" },
            { { dialect = "strict" }, "a", "a", "a" },
            { { locale = "unicode" }, ".", "é", "é" },
            { { locale = "C" }, ".", "é", "\195" },
            { { locale = "POSIX" }, ".", "é", "\195" },
        } do
            local options, source, subject, expected = unpack(case)
            assert.equal(expected, posixre.compile(source, options):match(subject))
        end
    end)

    it("takes a system locale #glibc", function()
        assert.equal("é", posixre.compile("[a-z]", { locale = "en_US.UTF-8" }):match "é")
        assert.equal("a", posixre.compile("a", { locale = "" }):match "a")
    end)

    it("takes the limits of compile", function()
        assert.matches("ESPACE", support.error_of(posixre.compile, "a{99}", { size_limit = 9 }))
        local pattern = posixre.compile([[\(a*\)*\1b]], { syntax = "BRE", step_limit = 1 })
        assert.matches("ELIMIT", support.error_of(pattern.match, pattern, ("a"):rep(99) .. "b"))
    end)

    it("takes the options of exec", function()
        assert.equal(1, (posixre.exec("a", "^a$", 1, { notbol = false, noteol = false })))
        assert.is_nil(posixre.exec("a", "^a", 1, { notbol = true }))
        assert.is_nil(posixre.exec("a", "a$", 1, { noteol = true }))
    end)
end)

describe("the released posixre.rex", function()
    local FLAGS = {
        EXTENDED = 1, ICASE = 2, NEWLINE = 4, NOSUB = 8, NOTBOL = 1, NOTEOL = 2, STARTEND = 4,
        NOMATCH = 1, BADPAT = 2, ECOLLATE = 3, ECTYPE = 4, EESCAPE = 5, ESUBREG = 6, EBRACK = 7,
        EPAREN = 8, EBRACE = 9, BADBR = 10, ERANGE = 11, ESPACE = 12, BADRPT = 13,
    }
    -- Only with these flags does the pattern find the letters, and miss the last of them.
    local SUBJECT, SOURCE = "A,B,C,D", "([a-z])(,|$)"
    local CF, EF = FLAGS.EXTENDED + FLAGS.ICASE, FLAGS.NOTEOL + FLAGS.STARTEND

    it("has the flags, with their values", function()
        local target = {}
        assert.equal(target, rex.flags(target))
        for name, value in pairs(FLAGS) do
            assert.equal(value, rex.flags()[name], name)
            assert.equal(value, target[name], name)
        end
    end)

    it("has the functions", function()
        assert.same({ "B", "," }, { rex.match(SUBJECT, SOURCE, 2, CF, EF) })
        assert.same({ 3, 4, "B", "," }, { rex.find(SUBJECT, SOURCE, 2, CF, EF) })
        assert.is_nil(rex.match(SUBJECT, SOURCE, 7, CF, EF))
        assert.is_nil(rex.find(SUBJECT, SOURCE, 7, CF, EF))
        assert.equal(3, rex.count(SUBJECT, SOURCE, CF, EF))
        assert.same({ { "C", "," } }, results(rex.gmatch("C,D", SOURCE, CF, EF)))
        assert.same({ { "", "C", "," }, { "D" } }, results(rex.split("C,D", SOURCE, CF, EF)))
        assert.same({ "ABC,D", 2, 2 }, { rex.gsub(SUBJECT, SOURCE, "%1", 2, CF, EF) })
        assert.same({ "A,xC,D", 3, 1 }, { rex.gsub(SUBJECT, SOURCE, { B = "x" }, nil, CF, EF) })
        assert.same({ "aB,C,D", 3, 1 }, { rex.gsub(SUBJECT, SOURCE, string.lower, function(first)
            return first == 1
        end, CF, EF) })
    end)

    it("has the methods", function()
        local regex = rex.new(SOURCE, CF)
        for name, expected in pairs {
            match = { "B", "," },
            find = { 3, 4, "B", "," },
            tfind = { 3, 4, { "B", "," } },
            exec = { 3, 4, { 3, 3, 4, 4 } },
        } do
            assert.same(expected, { regex[name](regex, SUBJECT, 2, EF) })
            assert.is_nil(regex[name](regex, SUBJECT, 7, EF))
        end
        assert.equal(4, rex.count(SUBJECT, regex))
        assert.matches("^rex_posix_regex", tostring(regex))
    end)

    it("has the names that lrexlib's own tests use", function()
        assert.matches("Lrexlib", rex._VERSION)
        assert.equal("b", rex.match(rex._newmembuffer "ab", "b"))
    end)
end)

describe("release 0.2.0", function()
    it("takes its options and dialects", function()
        for _, case in ipairs {
            { { lines = true }, "a[^x]*", "ab\nc", "ab" },
            { { word = true }, "a.?", "abc ad", "ad" },
            { { dialect = "sed" }, "\\d065", "d065A", "A" },
            { { dialect = "grep" }, "x\nb", "ab", "b" },
            { { dialect = "awk" }, "\\yb.", "abc bd", "bd" },
        } do
            local options, source, subject, expected = unpack(case)
            assert.equal(expected, posixre.compile(source, options):match(subject))
        end
    end)

    it("has gsub's table, and escape_replacement", function()
        local options = { skip = 1, count = 1, template = "sed" }
        assert.same({ "a<a>a", 1 }, { posixre.gsub("aaa", "a", "<&>", options) })
        assert.same({ "<a>", 1 }, { posixre.gsub("a", "a", "<%0>", { template = "lua" }) })
        assert.equal("%%&", posixre.escape_replacement "%&")
        assert.equal("%\\&", posixre.escape_replacement("%&", { template = "sed" }))
    end)

    it("has grep, explain and warnings, for a pattern and a set", function()
        for _, compile in ipairs { posixre.compile, function(source)
            return posixre.compile_set { source }
        end } do
            local _, _, pattern = support.warnings_of(compile, "\\d")
            local options = { invert = true, as_saved = true }
            assert.same({ { "b", 2 } }, results(pattern:grep("d\rb", options)))
            support.with_path("a\nd\n", function(path)
                local file = assert(io.open(path, "rb"))
                assert.same({ { "d", 2 } }, results(pattern:grep(file)))
                file:close()
            end)
            assert.equal("string", type(pattern:explain()))
            assert.equal(1, #pattern:warnings())
        end
    end)

    local SUBJECT, SOURCES = "a1 B2 c3", { "[0-9]", "([a-z])[0-9]" }
    for _, call in ipairs {
        { "match", pack(3), { 2, "B" } },
        { "find", pack(3), { 2, 4, 5, "B" } },
        { "test", pack(9), { false } },
        { "exec", pack(3, {}), { 2, 4, 5, { 4, 4 } } },
        { "count", pack(), { 3 } },
        { "gmatch", pack(5), { { 1, "2" }, { 2, "c" } } },
        { "gsub", pack({ "#", "%1" }, 2), { "a B c3", 2 } },
        { "gsub", pack(tostring, 1), { "2 B2 c3", 1 } },
        { "split", pack(1), { { "", " B2 c3" } } },
        { "gsplit", pack(1), { { "" }, { " B2 c3" } } },
        { "first", pack(3), { 1, "2" } },
        { "matching", pack(8), { { 1 } } },
    } do
        local name, arguments, expected = unpack(call)
        it("has a set's " .. name, function()
            local set = posixre.compile_set(SOURCES, { icase = true })
            assert.same(expected, results(set[name](set, SUBJECT, unpack(arguments))))
            if name ~= "first" and name ~= "matching" then
                assert.same(expected, results(posixre[name](SUBJECT, set, unpack(arguments))))
            end
        end)
    end

    it("has load_set, and a set's members, length, equality and name", function()
        support.with_path("# rules\n" .. table.concat(SOURCES, "\n"), function(path)
            local set = posixre.load_set(path, { comments = true, icase = true })
            assert.same(SOURCES, set:patterns())
            assert.equal(2, #set)
            assert.is_true(set == posixre.compile_set(SOURCES, { icase = true }))
            assert.matches("^posixre.set", tostring(set))
        end)
    end)
end)

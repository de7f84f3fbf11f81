local posixre = require "posixre"
local support = require "support"

local pack, collect, error_of = support.pack, support.collect, support.error_of

describe("a pattern", function()
    local date = posixre.compile "([0-9]{4})-([0-9]{2})(x)?"

    it("gives false for an unset group, and nil for no match", function()
        assert.same(pack("2026", "12", false), pack(date:match "due 2026-12"))
        assert.same(pack(5, 11, "2026", "12", false), pack(date:find "due 2026-12"))
        assert.same(pack(5, 11, { 5, 8, 10, 11, false, false }), pack(date:exec "due 2026-12"))
        for _, name in ipairs { "match", "find", "exec" } do
            assert.same(pack(nil), pack(date[name](date, "never")))
        end
        assert.same({ true, false }, { date:test "2026-12", date:test("2026-12", 2) })
        assert.equal(2, date:count "2026-12 2027-01")
        assert.equal("[]", (date:gsub("2026-12", "[%3]")))
    end)

    it("holds ^ at init unless told not to, while word edges see the text before", function()
        assert.equal(2, posixre.find("ab", "^b", 2))
        assert.is_nil(posixre.exec("ab", "^b", 2, { notbol = true }))
        assert.is_nil(posixre.exec("ab", "b$", 1, { noteol = true }))
        assert.is_nil(posixre.find("ab", "[[:<:]]b", 2))
        assert.same({ { "b" } }, collect(posixre.gmatch("abb", "^b", 2)))
    end)

    it("never starts inside a character", function()
        assert.same(pack(3, 5), pack(posixre.find("é€", ".", 2)))
        assert.same(pack(2, 2), pack(posixre.compile(".", { locale = "C" }):find("é€", 2)))
    end)

    it("splits into fields alone", function()
        local cases = {
            { " *", "ab c", { "a", "b", "c" } },
            { "x*", "é€", { "é", "€" } },
            { "x*", "", { "" } },
            { "(,)", ",a,", { "", "a", "" } },
            { ",", "a,b,c", { "a", "b,c" }, 1 },
            { ",", "a,b,c", { "a,b,c" }, 0 },
            { "x*", "abc", { "a", "bc" }, 1 },
        }
        for _, case in ipairs(cases) do
            assert.same(case[3], posixre.split(case[2], case[1], case[4]))
            local fields = {}
            for field in posixre.gsplit(case[2], case[1], case[4]) do
                fields[#fields + 1] = field
            end
            assert.same(case[3], fields)
        end
    end)

    it("has more groups than fit on the stack", function()
        local pattern = posixre.compile(("(a)"):rep(1000))
        local subject = ("a"):rep(1000)
        assert.equal(1000, select("#", pattern:match(subject)))
        assert.equal(1000, #collect(pattern:gmatch(subject))[1])
        assert.equal("1000", (pattern:gsub(subject, function(...)
            return select("#", ...)
        end)))
    end)

    it("tells one long template from another", function()
        local pattern, long = posixre.compile "a", ("-"):rep(100)
        for _, template in ipairs { long .. "x", long .. "y", "x", "y", "" } do
            assert.equal(template, (pattern:gsub("a", template)))
        end
    end)

    it("prints its source and options", function()
        local pattern = posixre.compile('a\\."\n', { icase = true, dialect = "gnu", locale = "C" })
        local expected = [[posixre.pattern: "a\\.\"\010" icase dialect=gnu locale=C]]
        assert.equal(expected, tostring(pattern))
    end)
end)

describe("an error", function()
    local cases = {
        { "EPAREN at position 3 ", posixre.compile, "ab(" },
        { "unknown option 'icsae'", posixre.compile, "a", { icsae = true } },
        { "unknown option", posixre.compile, "a", { "icase" } },
        { "'icase' must be a boolean", posixre.compile, "a", { icase = 1 } },
        { "unknown syntax 'PCRE'", posixre.compile, "a", { syntax = "PCRE" } },
        { "unknown dialect 'perl'", posixre.compile, "a", { dialect = "perl" } },
        { "'size_limit' must be a positive", posixre.compile, "a", { size_limit = 0.5 } },
        { "ESPACE", posixre.compile, "a{200}", { size_limit = 100 } },
        { "ELOCALE.*xx_XX", posixre.compile, "a", { locale = "xx_XX" } },
        { "table expected", posixre.compile, "a", "i" },
        { "unknown option 'icase'", posixre.exec, "a", "a", 1, { icase = true } },
        { "#1 to .*%(string expected, got nil", posixre.match, nil, "a" },
        { "#2 to .*%(string expected, got table", posixre.match, "a", {} },
        { "#4 to .*literal", posixre.find, "a.c", ".", 1, true },
        { "#4 to .*icase", posixre.match, "A", "a", 1, { icase = true } },
        { "string/function/table expected", posixre.gsub, "a", "a", true },
        { "invalid capture index", posixre.gsub, "b", "(a)", "%2" },
        { "invalid use of '%%'", posixre.gsub, "a", "a", "%" },
        { "invalid replacement value %(a table", posixre.gsub, "a", "a", { a = {} } },
    }
    for _, case in ipairs(cases) do
        it("says " .. case[1], function()
            assert.matches(case[1], error_of(support.unpack(case, 2, 6)))
        end)
    end

    it("names the caller's line and the function", function()
        local here = "^[^:]*interface_spec.lua:%d+: "
        assert.matches(here .. "bad argument #3 to 'find'", error_of(function()
            assert(posixre.find("a", "a", {}))
        end))
        assert.matches(here .. "EPAREN", error_of(function()
            assert(posixre.match("a", "("))
        end))
    end)

    it("is raised at the step limit, and leaves the pattern usable", function()
        local options = { syntax = "BRE", step_limit = 1000 }
        local pattern = posixre.compile([[\(.*\)\(.*\)\2\1x]], options)
        for _, name in ipairs { "match", "test", "count", "split" } do
            assert.matches("ELIMIT", error_of(pattern[name], pattern, "abcdefghijklmnopqrstuvwx"))
        end
        assert.equal(1, pattern:count "aax")
    end)
end)

describe("for awkward text,", function()
    local pick, letters = support.picker(1), { "\0", "\n", "é", "\255" }
    for letter in ("\\^$.[]|()*+?{}<>&%-:=,1ab"):gmatch "." do
        letters[#letters + 1] = letter
    end

    it("escape matches exactly that text", function()
        for _ = 1, 2000 do
            local text = support.random_text(pick, letters, 8)
            local options = {
                syntax = pick { "BRE", "ERE" },
                dialect = pick { "posix", "gnu", "illumos", "strict" },
            }
            local pattern = posixre.compile(posixre.escape(text, options), options)
            local haystack = text:sub(2) .. "x" .. text
            assert.same({ haystack:find(text, 1, true) }, { pattern:find(haystack) })
        end
    end)

    it("what was matched is never read as a template", function()
        for _ = 1, 500 do
            local text = "%1" .. support.random_text(pick, letters, 8)
            assert.equal(text .. text, (posixre.gsub(text, "(.+)", "%0%1")))
            assert.equal(text, (posixre.gsub(text, ".+", tostring)))
        end
    end)
end)

describe("a source that is given to a function", function()
    it("answers alike at its first use, at its second and when compiled", function()
        local pieces = {
            "a", "b", "=", ".", ".*", "(.*)", "([ab]+)", "([^=]*)", "b?", "a{1,2}", "(a|ab)",
            "(b|=a)+", "(=a)?", "(a*)*", "((a)|b)+", "^", "$", "([^a]{2})", "(é+)",
            "([[:alpha:]]+)", "((a|é)=?){2}", "|a",
        }
        local words = { "a", "a", "b", "=", "ab", "\n", "é", "я", "\195" }
        math.randomseed(1)
        for serial = 1, 3000 do
            local source, subject = "", ""
            for _ = 1, math.random(4) do
                source = source .. pieces[math.random(#pieces - (source == "" and 1 or 0))]
            end
            source = source .. "[" .. serial .. "]?"
            for _ = 1, math.random(0, 9) do
                subject = subject .. words[math.random(#words)]
            end
            local names = { "match", "find", "test", "exec", "gsub", "split", "count" }
            local name = names[serial % #names + 1]
            local pattern = posixre.compile(source)
            pattern:explain() -- which builds all its tables
            local init = serial % 2 == 0 and math.random(-4, 12) or nil
            local last = name == "gsub" and "<%1>" or serial % #names < 4 and init or nil
            local expected = pack(pattern[name](pattern, subject, last))
            for _ = 1, 3 do
                assert.same(expected, pack(posixre[name](subject, source, last)), source)
            end
        end
    end)

    it("outlives its first use in an iterator", function()
        local step = posixre.gmatch(("key=1 "):rep(500), "(key|outlives)=")
        for _ = 1, 500 do
            assert.equal("key", step())
            collectgarbage("step")
        end
        assert.is_nil(step())
    end)

    it("may be used again, and much, by a callback of its first use", function()
        local long = ("ab "):rep(2000)
        for _, source in ipairs { "(a|again)b", posixre.compile "(a|again)b" } do
            assert.equal("2000 2000", (posixre.gsub("ab ab", source, function()
                return posixre.count(long, source)
            end)))
        end
    end)

    it("warns only at its first use", function()
        local warnings = support.warnings_of(function()
            for _ = 1, 3 do
                posixre.test("a", "[:digit:]once")
                posixre.gsub("a", "(a|once)", "$1")
            end
        end)
        assert.equal(2, #warnings)
    end)

    it("is refused at its first use, even where nothing could match", function()
        assert.matches("EPAREN", error_of(posixre.match, "", "first use("))
        assert.matches("ESPACE", error_of(posixre.test, "", "((x{255}){255}){255}"))
        for _, init in ipairs { "x", {}, 1.5, true } do
            assert.matches("EPAREN", error_of(posixre.find, "", "bad init(", init))
        end
    end)
end)

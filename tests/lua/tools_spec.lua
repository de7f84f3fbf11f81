-- What sed and grep bring: lines, words, skip and sed's templates; and looking into a pattern.

local posixre = require "posixre"
local support = require "support"

local assert_raises = support.assert_raises

describe("gsub's options", function()
    it("skip and count, for any kind of replacement", function()
        for _, repl in ipairs { "-", { a = "-" }, function() return "-" end } do
            assert.same({ "a--a", 2 }, { posixre.gsub("aaaa", "a", repl, { skip = 1, count = 2 }) })
        end
        assert.same({ "--", 2 }, { posixre.gsub("aa", "a", "-", { skip = 0 }) })
        assert.same({ "aa", 0 }, { posixre.gsub("aa", "a", "-", { count = 0 }) })
        assert.same({ "aa", 0 }, { posixre.gsub("aa", "a", "-", { skip = math.huge }) })
    end)

    it("start again on each line, as n does", function()
        local pattern = posixre.compile("a", { lines = true, word = true })
        assert.same({ "ab - a\n- a", 2 }, { pattern:gsub("ab a a\na a", "-", 1) })
        assert.equal('posixre.pattern: "a" lines word', tostring(pattern))
    end)

    it("tell one template's two meanings apart", function()
        local pattern = posixre.compile("a")
        assert.equal("a&", (pattern:gsub("a", "%0&")))
        assert.equal("%0a", (pattern:gsub("a", "%0&", { template = "sed" })))
        assert.equal("a&", (pattern:gsub("a", "%0&", { template = "lua" })))
    end)

    it("are checked", function()
        for words, options in pairs {
            ["'skip' must be a non-negative integer"] = { skip = -1 },
            ["'count' must be a non-negative integer"] = { count = 1.5 },
            ["'count' must be a number"] = { count = "1" },
            ["unknown option 'icase'"] = { icase = true },
            ["unknown template 'perl'"] = { template = "perl" },
        } do
            assert_raises(words, posixre.gsub, "a", "a", "b", options)
        end
    end)
end)

describe("escape_replacement", function()
    it("lets any text come through", function()
        local pick = support.picker(7)
        local parts = { "%", "\\", "&", "0", "1", "U", "x", "n", "\n", "\0", "é", "\255" }
        for round = 1, 2000 do
            local text = support.random_text(pick, parts, 6)
            local options = round % 2 == 0 and { template = "sed" } or nil
            local template = posixre.escape_replacement(text, options)
            assert.equal("<" .. text .. ">", (posixre.gsub("<->", "(-)", template, options)))
        end
    end)
end)

describe("a pattern", function()
    it("explains itself", function()
        local text = posixre.compile("(é)+", { dialect = "awk" }):explain()
        assert.matches("awk dialect", text)
        assert.matches('group 1:\n[ %d]+the text "é"', text)
    end)

    it("lists its warnings", function()
        local given, _, pattern = support.warnings_of(posixre.compile, [[a\d]])
        local listed = pattern:warnings()
        assert.equal(1, #listed)
        assert.truthy(given[1]:find(listed[1]:match "^at position 2: (.+)", 1, true))
        assert.same({}, posixre.compile("a"):warnings())
    end)

    it("does neither once it is finalised", function()
        local pattern = posixre.compile("a")
        getmetatable(pattern).__gc(pattern)
        assert_raises("finalised", pattern.explain, pattern)
        assert_raises("finalised", pattern.warnings, pattern)
    end)

    it("gives its groups by number and by name", function()
        local source = [[(?P<year>\d{4})-(\d\d)(?:-(?P<day>\d\d))?]]
        local date = posixre.compile(source, { dialect = "python" })
        assert.same({ "2026", "12", "24", year = "2026", day = "24" }, date:groups("on 2026-12-24"))
        local later = date:groups("2026-12 2027-01", 2)
        assert.same({ "2027", "01", false, year = "2027", day = false }, later)
        assert.is_nil(date:groups("never"))
        assert.same({}, posixre.compile("a"):groups("a"))
        assert.equal("2026", (date:gsub("2026-12", [[\g<year>]], { template = "sed" })))
    end)

    it("names every dialect when one is unknown", function()
        local names = "posix, gnu, illumos, strict, sed, grep, awk or python"
        assert_raises(names, posixre.compile, "a", { dialect = "x" })
    end)
end)

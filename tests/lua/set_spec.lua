-- Sets of patterns: their answers, their arguments and their lives. Files are in saved_spec.lua.

local posixre = require "posixre"
local support = require "support"

local assert_raises, collect, pack = support.assert_raises, support.collect, support.pack
local compile, compile_set, finalise = posixre.compile, posixre.compile_set, support.finalise

describe("a set", function()
    local rules = compile_set { "^sshd.*Accepted", "[0-9]+", [[([0-9]+)\.([0-9]+)(ms)?]] }

    it("gives the index, and then what that member does", function()
        assert.same({ 2, 3 }, rules:matching "took 1.5 s")
        assert.same({ 2, "1" }, { rules:first "took 1.5 s" })
        assert.same({ 3, "1", "5", false }, { rules:match "took 1.5 s" })
        assert.same({ 2, 8, 8 }, { rules:find("took 1.5 s", -3) })
        assert.same({ 3, 1, 3, { 1, 1, 3, 3, false, false } }, { rules:exec "1.5" })
        assert.same({ { 2, "7" }, { 3, "1", "5", "ms" } }, collect(rules:gmatch "7 1.5ms"))
        assert.same(pack(nil), pack(rules:exec("sshd Accepted", 1, { notbol = true })))
    end)

    it("gives no index with a verdict, a count, a field or a line", function()
        assert.same({ true }, { rules:test "1" })
        assert.same({ 2 }, { rules:count "7 1.5" })
        assert.same({ "a", "b", "c" }, rules:split "a7b1.5c")
        assert.same({ { "a" }, { "b1.5c" } }, collect(rules:gsplit("a7b1.5c", 1)))
        assert.same({ { "1.5", 2 } }, collect(rules:grep "a\n1.5\n"))
    end)

    it("serves as the pattern of a function", function()
        assert.same({ 2, 2, 2 }, { posixre.find("a7", rules) })
        assert.same({ "a-", 1 }, { posixre.gsub("a7", rules, "-") })
    end)

    it("may be empty", function()
        local empty = compile_set {}
        assert.same({ 0, {}, false }, { #empty, empty:matching "", empty:test "" })
        assert.same({ "a", 0 }, { empty:gsub("a", {}) })
        assert.same({ { "a", 1 } }, collect(empty:grep("a", { invert = true })))
    end)

    it("may have members with very many groups", function()
        local set = compile_set { "b", ("(a)"):rep(100) }
        assert.equal(101, select("#", set:match(("a"):rep(100))))
        assert.same({ 1, "b" }, { set:match "b" })
    end)

    it("prints, explains itself and keeps its own list", function()
        local list = { "a", compile "b" }
        local set = compile_set(list, { icase = true, dialect = "grep" })
        assert.equal("posixre.set: 2 patterns icase dialect=grep", tostring(set))
        assert.matches("2 patterns", set:explain())
        assert.same(list, set:patterns())
        list[1], set:patterns()[1] = "x", "y"
        assert.equal("a", set:patterns()[1])
        assert.same({ 1 }, set:matching "AB")
    end)

    it("equals one with the same members and options", function()
        local member = compile "b"
        local set = compile_set { "a", member }
        assert.is_true(set == compile_set({ "a", member }, { syntax = "ERE" }))
        for _, other in ipairs {
            compile_set { member, "a" }, compile_set { "c", member }, compile_set { "a" },
            compile_set { "a", compile "c" }, member, io.stdout,
            compile_set({ "a", member }, { icase = true }),
            compile_set({ "a", member }, { step_limit = 9 }),
        } do
            assert.is_false(set == other or other == set)
        end
        assert.is_false(compile_set { "a" } == compile_set({ "a" }, { locale = "C" }))
    end)

    it("takes its compiled members' locale", function()
        local bytewise = compile("x", { locale = "C" })
        assert.equal(2, compile_set { ".", bytewise }:count "é")
        assert_raises("EINVAL in pattern 2: ", compile_set, { bytewise, compile "y" })
        assert_raises("one locale", compile_set, { bytewise }, { locale = "unicode" })
    end)

    it("names the member in an error, after the caller's line", function()
        local message = support.error_of(function()
            compile_set { "a", "b(" }
        end)
        assert.matches('_spec.lua:%d+: EPAREN in pattern 2, at position 2 of "b%("', message)
        assert_raises("pattern 2 must be a string or a compiled", compile_set, { "a", true })
        assert_raises("not a set", compile_set, { rules })
        assert_raises("no [2]", compile_set, { "a", nil, "c" })
        assert_raises("no [2]", compile_set, { "a", icase = true })
        assert_raises("table expected", compile_set, "a")
        assert_raises("unknown option 'comments'", compile_set, {}, { comments = true })
        assert_raises("posixre.set expected", rules.first, compile "a", "a")
        assert_raises("options such as", rules.matching, rules, "a", 1, true)
    end)

    it("names the member in a warning, and gives each warning once", function()
        local _, _, doubtful = support.warnings_of(compile, [[\d]])
        local given, _, set = support.warnings_of(compile_set, { doubtful, "a", [[a\d]] })
        local listed = set:warnings()
        assert.equal(2, #listed)
        assert.matches("^pattern 1, at position 1 of ", listed[1])
        assert.matches("^pattern 3, at position 2 of ", listed[2])
        assert.same({ "posixre: doubtful construct in " .. listed[2] }, given)
    end)

    it("passes on a search's failure", function()
        local set = compile_set({ [[(a*)*(a*)\1\2b]] }, { step_limit = 10, dialect = "gnu" })
        for _, name in ipairs { "matching", "first", "match", "count" } do
            assert_raises("ELIMIT", set[name], set, ("a"):rep(99) .. "b")
        end
    end)

    it("holds 100,000 words", function()
        local words = {}
        for number = 1, 100000 do
            words[number] = "w" .. number
        end
        local set, text, seen = compile_set(words), table.concat(words, " "), 0
        for index, word in set:gmatch(text) do
            seen = seen + (index == seen + 1 and word == words[index] and 1 or 0)
        end
        assert.equal(#words, seen)
    end)
end)

describe("a set's gsub", function()
    local set = compile_set { "[0-9]+", "(a)(b)", "(c)" }

    it("shares a template, in which a group that the member lacks is empty", function()
        assert.same({ "<12,> <a,b> <c,>", 3 }, { set:gsub("12 ab c", "<%1,%2>") })
        assert.equal("<12,> <ab,a>", (set:gsub("12 ab", [[<&,\1>]], { template = "sed" })))
        assert_raises("invalid capture index", set.gsub, set, "", "%3")
    end)

    it("takes a list with a template for each member", function()
        local list = { "<%1>", "%2%1", "" }
        assert.same({ "<12> ba ", 3 }, { set:gsub("12 ab c", list) })
        list[2] = ("%1"):rep(50)
        assert.equal("12 " .. ("a"):rep(50), (set:gsub("12 ab", list, { skip = 1 })))
        list = { "&", [[\u\2]], [[\U&]] }
        assert.equal("1 B C", (set:gsub("1 ab c", list, { template = "sed" })))
    end)

    it("checks the list even if nothing matches", function()
        assert_raises("it has 2, and the set has 3", set.gsub, set, "", { "", "" })
        assert_raises("template 2 must be a string", set.gsub, set, "", { "", print, "" })
        assert_raises("EESCAPE in template 1", set.gsub, set, "", { "%", "", "" })
        for _ = 1, 2 do
            assert_raises("ESUBREG in template 3", set.gsub, set, "", { "", "", "%2" })
        end
    end)

    it("looks the member's first capture up in any other table", function()
        assert.equal("one A c", (set:gsub("1 ab c", { ["1"] = "one", a = "A" })))
    end)

    it("gives a function the index first", function()
        assert.equal("1:12 2:a:b 3:c", (set:gsub("12 ab c", function(...)
            set:match "c" -- which changes the member that matched last
            return table.concat({ ... }, ":")
        end)))
    end)
end)

describe("random sets", function()
    local pick = support.picker(12)
    local ATOMS = { "a", "b", "ab", "B", "é", ".", "[ab]", "a*", "b*", " ", "[^a]" }
    local GROUPS = {
        ERE = { "(a|ab)", "(b*)", "(a)?", "(^|b)", "((a)|b)+", [[(.)\1]], [[\<]] },
        BRE = { [[\(a*\)]], [[\(.\)\1]], [[b\{2\}]], [[\(b\)*]] },
    }

    local function random_member()
        local options = { syntax = pick { "ERE", "ERE", "BRE" }, dialect = pick { "gnu", "sed" } }
        local flag = pick { "icase", "newline", "crlf", "lines", "word", "literal" }
        options[flag] = pick { true, false }
        local source = pick { "", "", "^" } .. pick(pick { ATOMS, GROUPS[options.syntax] })
        source = source .. support.random_text(pick, ATOMS, 2) .. pick { "", "", "$" }
        if pick { true, false, false } and options.syntax == "ERE" then
            return source, compile(source, { dialect = "gnu" })
        end
        local pattern = compile(source, options)
        return pattern, pattern
    end

    --- The members that match, and the one whose match is leftmost and then longest.
    local function one_by_one(members, text, init)
        local matching, best, best_first, best_last = {}, nil, math.huge, 0
        for index, member in ipairs(members) do
            local first, last = member:find(text, init)
            matching[#matching + 1] = first and index
            if first and (first < best_first or first == best_first and last > best_last) then
                best, best_first, best_last = index, first, last
            end
        end
        return matching, best
    end

    local function check_searches(set, members, text, init)
        local matching, best = one_by_one(members, text, init)
        local function answer(index, name)
            local member = members[index]
            return member and pack(index, member[name](member, text, init)) or pack(nil)
        end
        local case = ("%q from %d"):format(text, init)
        assert.same(matching, set:matching(text, init), case)
        assert.equal(best ~= nil, set:test(text, init), case)
        assert.same(answer(matching[1], "match"), pack(set:first(text, init)), case)
        for _, name in ipairs { "match", "find", "exec" } do
            assert.same(answer(best, name), pack(set[name](set, text, init)), case)
        end
    end

    local function check_lines(set, members, text)
        local selected, expected = {}, {}
        for _, member in ipairs(members) do
            for line, number in member:grep(text) do
                selected[number] = line
            end
        end
        for number = 1, #text do
            expected[#expected + 1] = selected[number] and { selected[number], number }
        end
        assert.same(expected, collect(set:grep(text)))
    end

    it("answer as their members do one by one", function()
        for _ = 1, 400 do
            local list, members = {}, {}
            for index = 1, pick { 1, 2, 3, 5, 12 } do
                list[index], members[index] = random_member()
            end
            local set = compile_set(list, { dialect = "gnu" })
            for _ = 1, 8 do
                local text = support.random_text(pick, { "a", "a", "b", "B", "é", " ", "\n" }, 9)
                check_searches(set, members, text, pick { 1, 1, 2, 4, -1, 11 })
                check_lines(set, members, text)
            end
        end
    end)

    -- An alternation has the same matches. Each is that of the first member that can make it.
    it("iterate as the alternation of their members does", function()
        for _ = 1, 400 do
            local sources, wholes, templates = {}, {}, {}
            for index = 1, pick { 1, 2, 3, 8 } do
                sources[index] = pick(ATOMS) .. support.random_text(pick, ATOMS, 2)
                wholes[index] = compile("^" .. sources[index] .. "$")
                templates[index] = "<" .. index .. "%1>"
            end
            local set, joined = compile_set(sources), compile(table.concat(sources, "|"))
            local text = support.random_text(pick, { "a", "b", "B", "é", " " }, 30)
            local steps = {}
            local replaced = joined:gsub(text, function(match)
                local index = one_by_one(wholes, match, 1)[1]
                steps[#steps + 1] = { index, match }
                return "<" .. index .. match .. ">"
            end)
            assert.same(steps, collect(set:gmatch(text)))
            assert.same({ replaced, #steps }, { set:gsub(text, templates) })
            assert.equal(#steps, set:count(text))
            assert.same(joined:split(text), set:split(text))
        end
    end)
end)

describe("a set's life", function()
    it("outlasts its members'", function()
        local member = compile "a"
        local set = compile_set { member }
        finalise(member)
        assert.same({ 1, "a" }, { set:match "a" })
        assert_raises("pattern 1 has been finalised", compile_set, { member })
    end)

    it("may be ended by a callback, and then every method raises", function()
        local set = compile_set { "a", "(b)" }
        set:gsub("ab", { "", "%1" })
        local matches = set:gmatch "ab"
        assert.equal("12", (set:gsub("ab", function(index)
            finalise(set)
            return index
        end)))
        assert_raises("finalised", matches)
        for name, method in pairs(getmetatable(set).__index) do
            local replacement = (name == "gsub" or name == "rewrite") and "" or nil
            local output = name == "rewrite" and io.stdout or nil
            assert_raises("finalised", method, set, "a", replacement, output)
        end
        assert.equal("posixre.set: finalised", tostring(set))
    end)

    it("goes on after a callback raises", function()
        local set = compile_set { "a" }
        assert_raises("stop", set.gsub, set, "a", function()
            error "stop"
        end)
        assert.equal("b", (set:gsub("a", { "b" })))
    end)

    it("is not disturbed by finalisers that use it", function()
        local set, long = compile_set { "(a+)(b+)", "c", "b" }, ("a"):rep(3000)
        local text, wrong, runs = long .. "b", 0, 0
        local function meddle()
            runs = runs + 1
            set:matching "c"
            set:gsub("c", { "", "%1" .. runs, "" })
        end
        collectgarbage()
        local round = 0
        while runs < 1000 do
            round = round + 1
            support.on_collection(meddle)
            local index, _, second = set:match(round .. text)
            local right = index == 1 and second == "b" and table.concat(set:matching(text)) == "13"
            wrong = wrong + (right and set:gsub(text, { "%2", "", "" }) == "b" and 0 or 1)
        end
        assert.equal(0, wrong)
    end)
end)

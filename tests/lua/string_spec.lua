-- Against the string library, on patterns that both can express and on which the two rules agree.

local posixre = require "posixre"
local support = require "support"

local pack, collect = support.pack, support.collect

--- No two items share a letter, so no match is ambiguous. The source means the same in both.
local function random_source(pick)
    local items = {}
    for _, atom in ipairs { "a", "[bc]", "d", "[0-9]" } do
        local item = atom .. pick { "", "", "*", "+", "?" }
        items[#items + 1] = pick { item, item, "(" .. item .. ")", "" }
    end
    local source = table.concat(items)
    return source == "" and "a*" or source
end

local function each_case(check)
    local pick = support.picker(2)
    for _ = 1, 3000 do
        local subject = support.random_text(pick, { "a", "a", "b", "c", "d", "7", " " }, 9)
        local init = pick { 1, 1, 2, 5, 9, 10, 11, 0, -1, -3, -20 }
        -- Before 5.2, an init past the end was taken for the end.
        init = _VERSION == "Lua 5.1" and math.min(init, #subject + 1) or init
        check(subject, random_source(pick), init, pick)
    end
end

describe("as in the string library:", function()
    it("find and match", function()
        each_case(function(subject, source, init, pick)
            source = pick { "", "", "^" } .. source .. pick { "", "", "$" }
            for _, name in ipairs { "find", "match" } do
                local expected = pack(string[name](subject, source, init))
                assert.same(expected, pack(posixre[name](subject, source, init)))
            end
        end)
    end)

    it("gmatch and gsub", function()
        local function joined(...)
            return ... ~= "a" and table.concat({ ... }, "/")
        end
        local replacements = { "", "<%0>", "%1%%", 7, { a = "A", b = false, d = 1.5 }, joined }
        each_case(function(subject, source, init, pick)
            -- Only since 5.4 has gmatch an init, and an empty match is skipped by sed's rule.
            if _VERSION < "Lua 5.4" then
                source, init = source .. " ", 1
            end
            local expected = collect(subject:gmatch(source, init))
            assert.same(expected, collect(posixre.gmatch(subject, source, init)))
            local replacement, limit = pick(replacements), pick { 99, 99, 2, 1, 0, -1 }
            -- 5.2 alone reads a negative limit as a huge one.
            local their_limit = _VERSION == "Lua 5.2" and math.max(limit, 0) or limit
            assert.same(
                pack(subject:gsub(source, replacement, their_limit)),
                pack(posixre.gsub(subject, source, replacement, limit))
            )
        end)
    end)

    it("numbers are strings", function()
        assert.same(pack(2, 2), pack(posixre.find(123, 2)))
    end)
end)

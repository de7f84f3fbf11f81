-- Callbacks that misbehave, finalisers, and memory. These tests also run under AddressSanitizer.

local posixre = require "posixre"
local support = require "support"

local error_of, finalise, on_collection = support.error_of, support.finalise, support.on_collection
local METHODS = { "match", "find", "test", "exec", "count", "gmatch", "gsub", "split", "gsplit" }

describe("a callback", function()
    it("may raise any value", function()
        local pattern, value = posixre.compile "a", {}
        local function raise()
            error(value)
        end
        assert.equal(value, error_of(pattern.gsub, pattern, "aa", raise))
        local raising_table = setmetatable({}, { __index = raise })
        assert.equal(value, error_of(pattern.gsub, pattern, "aa", raising_table))
        assert.equal("xx", (pattern:gsub("aa", "x")))
    end)

    it("may use the pattern and run the collector", function()
        local pattern = posixre.compile "<([^ ]*)>"
        local function unwrap(inside)
            collectgarbage()
            return "[" .. pattern:gsub(inside, unwrap) .. pattern:gsub("<x>", "%1") .. "]"
        end
        assert.equal("[[ax]x] [bx]", (pattern:gsub("<<a>> <b>", unwrap)))
    end)

    it("cannot yield, as in string.gsub", function()
        local pattern = posixre.compile "a"
        assert.matches("yield", error_of(coroutine.wrap(function()
            pattern:gsub("a", coroutine.yield)
        end)))
        assert.equal(1, pattern:count "a")
    end)

    it("may finalise the pattern, which is freed once gsub is over", function()
        local pattern = posixre.compile "(a|b)"
        assert.equal("AB", (pattern:gsub("ab", function(letter)
            finalise(pattern)
            return letter:upper()
        end)))
        assert.matches("finalised", error_of(pattern.match, pattern, "a"))
    end)
end)

describe("a method", function()
    it("refuses any other object", function()
        local pattern = posixre.compile "a"
        local impostor = setmetatable({}, getmetatable(pattern))
        for _, name in ipairs(METHODS) do
            for _, other in ipairs { "a", io.stdout, impostor } do
                assert.matches("pattern expected", error_of(pattern[name], other, "a", 1))
            end
        end
        setmetatable(impostor, nil) -- or else its finaliser would raise
    end)

    it("refuses a finalised pattern", function()
        local pattern = posixre.compile "a"
        local iterators = { pattern:gmatch "aa", pattern:gsplit "aa" }
        finalise(pattern)
        finalise(pattern)
        for _, name in ipairs(METHODS) do
            assert.matches("finalised", error_of(pattern[name], pattern, "a", 1))
        end
        for _, iterator in ipairs(iterators) do
            assert.matches("finalised", error_of(iterator))
        end
        assert.matches("finalised", tostring(pattern))
    end)

    it("is not disturbed by a finaliser that uses the same pattern", function()
        local pattern, interruptions = posixre.compile "([a-z]+)=([0-9]+)", 0
        local long = ("k"):rep(300)
        for number = 1, 3000 do
            on_collection(function()
                interruptions = interruptions + pattern:count((pattern:gsub(" z=0", "%0 y=1")))
            end)
            assert.same({ long, tostring(number) }, { pattern:match(long .. "=" .. number) })
            assert.equal(number .. long, (pattern:gsub(long .. "=" .. number, "%2%1")))
        end
        assert.is_true(interruptions > 0)
    end)
end)

describe("an iterator", function()
    it("keeps its pattern and subject alive, and may be dropped half-way", function()
        local iterator = posixre.compile(".*[^A-Z]|[A-Z]"):gmatch(("A"):rep(9999) .. "B")
        collectgarbage()
        for _ = 1, 5000 do
            assert.equal("A", iterator())
        end
    end)

    it("stays at its end", function()
        local iterator = posixre.gmatch("a", "a")
        assert.same({ "a" }, { iterator(), iterator(), iterator() })
    end)
end)

describe("the collector #unsanitized", function()
    --- Untold, the collector would see a few hundred bytes a round, and let the rest pile up.
    local function assert_flat(rounds, action)
        collectgarbage()
        local before, most = support.megabytes "VmRSS", 0
        local allowance = 48 + 4 * collectgarbage("count") / 1024
        for number = 1, rounds do
            action(number)
            most = number % 50 == 0 and math.max(most, support.megabytes "VmRSS") or most
        end
        assert.is_true(most - before < allowance, most - before .. " MB")
    end

    it("knows of the memory that patterns hold", function()
        assert_flat(20000, function(number)
            posixre.compile("([[:alpha:]]{50}){9}|" .. number):match "some text"
        end)
    end)

    it("knows of the memory that iterators hold", function()
        local pattern, subject = posixre.compile ".*[^A-Z]|[A-Z]", ("A"):rep(70000)
        assert_flat(1000, function()
            local iterator = pattern:gmatch(subject)
            for _ = 1, 10 do
                iterator()
            end
        end)
    end)
end)

-- Hooks run during a long call, and may do anything there.

local posixre = require "posixre"
local support = require "support"

local SLOW, SUBJECT = "[ab]*a([ab]{250}){20}[[:<:]][ab]", ("ab"):rep(10 ^ 6)

--- Calls a function while `action` is run by a hook, but only from within the module.
local function hooked(action, mask, count, ...)
    debug.sethook(function()
        if debug.getinfo(2, "S").source == "=[posixre]" then
            action()
        end
    end, mask, count)
    local results = support.pack(pcall(...))
    debug.sethook()
    return support.unpack(results, 1, results.n)
end

local STOP = {}
local function stop()
    error(STOP)
end

describe("a hook that raises", function()
    local pattern, set = posixre.compile(SLOW), posixre.compile_set { SLOW, "c" }
    for name, call in pairs {
        test = { pattern.test, pattern, SUBJECT },
        find = { pattern.find, pattern, SUBJECT },
        count = { pattern.count, pattern, SUBJECT },
        gsub = { pattern.gsub, pattern, SUBJECT, "" },
        split = { posixre.split, SUBJECT, "b" },
        gmatch = { pattern:gmatch(SUBJECT) },
        grep = { pattern:grep(SUBJECT) },
        rewrite = { pattern.rewrite, pattern, SUBJECT, "", io.tmpfile() },
        ["count on a file"] = { pattern.count, pattern, support.temporary(SUBJECT) },
        ["gmatch on a file"] = { pattern:gmatch(support.temporary(SUBJECT)) },
        matching = { set.matching, set, SUBJECT },
        ["a change of case"] = { posixre.gsub, SUBJECT, "^.*", "\\U&", { template = "sed" } },
        compile_set = { posixre.compile_set, posixre.split(SUBJECT:sub(1, 9000) .. "a", "b") },
    } do
        it("ends " .. name, function()
            assert.same({ false, STOP }, { hooked(stop, "", 10000, support.unpack(call)) })
            assert.is_false(pattern:test "ab")
        end)
    end

    for _, mask in ipairs { "c", "l", "r" } do
        it("may be one for the event " .. mask, function()
            assert.same({ false, STOP }, { hooked(stop, mask, 0, pattern.test, pattern, SUBJECT) })
        end)
    end

    it("ends a search of an endless pipe #glibc", function()
        local pipe, absent = assert(io.popen "yes ok"), posixre.compile "no"
        assert.same({ false, STOP }, { hooked(stop, "", 10 ^ 6, absent:grep(pipe)) })
        assert.same({ false, STOP }, { hooked(stop, "", 10 ^ 6, absent:gmatch(pipe)) })
        pipe:close()
    end)

    it("is set by Ctrl-C #glibc #unsanitized", function()
        local script = [[require('posixre').compile('no'):grep(io.stdin)()]]
        local command = ("yes ok | timeout --foreground -k 20 -s INT 0.5 %s -e \"%s\" 2>&1")
        local process = assert(io.popen(command:format(arg[-1], script)))
        local output = process:read "*a"
        process:close()
        -- For 5.5 the interpreter is the tests' own, which has no handler.
        assert.is_true(output:find "interrupted!" ~= nil or _VERSION == "Lua 5.5", output)
    end)
end)

describe("a hook", function()
    it("is not run early by a short call", function()
        local subject = SUBJECT:sub(1, 400000)
        assert.same({ true, 200000 }, { hooked(stop, "", 10 ^ 6, posixre.count, subject, "a") })
    end)

    it("may use the pattern that it interrupts, with another template", function()
        local pattern, turns = posixre.compile "(a)(b)", 0
        local function meddle()
            turns = turns + 1
            assert(pattern:gsub("xab", "<%2>") == "x<b>")
            collectgarbage()
        end
        local _, text = hooked(meddle, "", 50000, pattern.gsub, pattern, SUBJECT, "%2%1")
        assert.is_true(text == ("ba"):rep(10 ^ 6) and turns > 0)
    end)

    it("may not step the iterator that it interrupts", function()
        local pattern = posixre.compile(SLOW)
        for _, name in ipairs { "gmatch", "gsplit", "grep" } do
            local step = pattern[name](pattern, SUBJECT)
            assert.matches("already running", select(2, hooked(step, "", 10000, step)))
            step = pattern[name](pattern, support.temporary(SUBJECT))
            assert.matches("already running", select(2, hooked(step, "", 10000, step)))
        end
    end)

    it("may finalise the pattern of a stream, at any of its turns", function()
        local file = support.temporary(SUBJECT:sub(1, 400000))
        for turns = 1, 12 do
            for _, call in ipairs {
                function(pattern) return pattern:count(file) end,
                function(pattern) return pattern:gsplit(file)() end,
                function(pattern) return pattern:rewrite(file, "", io.tmpfile()) end,
            } do
                local pattern, left = posixre.compile "c", turns
                file:seek "set"
                local succeeded, message = hooked(function()
                    left = left - 1
                    return left == 0 and support.finalise(pattern)
                end, "", 100, call, pattern)
                assert.is_true(succeeded or message:find "finalised" ~= nil)
            end
        end
    end)

    it("may finalise the pattern", function()
        local pattern = posixre.compile(SLOW)
        local _, message = hooked(function()
            support.finalise(pattern)
        end, "", 10000, pattern.test, pattern, SUBJECT)
        assert.matches("finalised", message)
    end)
end)

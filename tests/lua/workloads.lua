-- lua workloads.lua NAME [MODE]: runs one workload for memory_spec.lua, and prints its result.
-- Each gets a process of its own, since memory that another had freed would hide its growth.

local posixre = require "posixre"
local rex = require "posixre.rex"
local support = require "support"

local on_collection = support.on_collection
local name, mode = ...
local workloads = {}

--- Compiles to about 40 kB.
local function source(number)
    return "([a-z]{1,200}) " .. number .. "(x{50}){20}"
end

--- A workload that makes objects beside 10 MB of strings, keeps the last few, and gives its growth.
local function churn(rounds, kept_count, make)
    return function()
        local strings, kept = {}, {}
        for number = 1, 1000 do
            strings[number] = ("x"):rep(10000) .. number
        end
        local before = support.megabytes "VmHWM"
        for number = 1, rounds do
            kept[number % kept_count] = make(number)
        end
        return support.megabytes "VmHWM" - before, #strings, #kept
    end
end

workloads.cached = churn(8000, 1, function(number)
    return posixre.test("x", source(number)), posixre.test("y", source(number))
end)

workloads.cached_by_rex = churn(8000, 1, function(number)
    return rex.count("x", source(number))
end)

workloads.kept = churn(8000, 200, function(number)
    return posixre.compile(source(number))
end)

workloads.dropped = churn(8000, 1, function(number)
    return posixre.compile(source(number)):test "x"
end)

local LETTERS = ("A"):rep(70000)

workloads.iterators = churn(1500, 40, function()
    local iterator = posixre.gmatch(LETTERS, ".*[^A-Z]|[A-Z]")
    for _ = 1, 10 do
        iterator()
    end
    return iterator
end)

local NOISE = ("x"):rep(1000):gsub("x", function()
    return math.random(2) == 1 and "a" or "b"
end)

workloads.matchers = churn(1500, 60, function()
    local pattern = posixre.compile "(a|b)*a(a|b){14}(cc|dd)*"
    return pattern:find(NOISE) and pattern
end)

workloads.buffers = churn(5000, 150, function()
    local pattern = posixre.compile "^A"
    return pattern:gsub(LETTERS:sub(1, 300), LETTERS:sub(1, 30000)) and pattern
end)

--- Few and long, so that nearly all of a set's memory is the core's.
local WORDS, TEMPLATES = {}, {}
for number = 1, 20 do
    WORDS[number], TEMPLATES[number] = number .. NOISE:sub(1, 100), LETTERS:sub(1, 5000)
end

workloads.sets = churn(1500, 40, function()
    local set = posixre.compile_set(WORDS)
    return set:gsub(WORDS[1], TEMPLATES) and set
end)

local COMMENT, IN_PYTHON = "(?#" .. LETTERS .. ")", { dialect = "python" }

workloads.refused_sets = churn(1500, 1, function()
    return pcall(posixre.compile_set, { COMMENT, COMMENT, "(" }, IN_PYTHON)
end)

--- Here nearly all of a set's memory is its sources.
workloads.dropped_sets = churn(2500, 1, function(number)
    return posixre.compile_set({ COMMENT .. number }, IN_PYTHON)
end)

--- More locales than the cache holds, by different spellings of one. Each learns the letters and
--- their cases before the pattern is refused.
workloads.locales = churn(1200, 1, function(number)
    local options = { locale = "en_US.UTF-8@" .. number % 100, icase = true }
    assert(support.error_of(posixre.compile, "[[:alpha:]](", options):find "EPAREN")
end)

workloads.environment = churn(2000, 1, function()
    return posixre.compile("a", { locale = "" })
end)

--- Gives how many cycles, minor or major, it takes to compile 200 MB of patterns that all stay alive.
function workloads.live()
    local tables, patterns, cycles = {}, {}, 0
    for number = 1, 300000 do
        tables[number] = {}
    end
    local function count_cycles()
        cycles = cycles + 1
        on_collection(count_cycles)
    end
    on_collection(count_cycles)
    for number = 1, 5000 do
        patterns[number] = posixre.compile(source(number))
    end
    return cycles, #tables, #patterns
end

--- Gives the mode that the collector is left in.
function workloads.mode()
    workloads.cached()
    return collectgarbage "incremental"
end

--- On 5.1 the module borrows the hook for a moment.
function workloads.hooked()
    local function hook() end
    debug.sethook(hook, "l")
    local growth = workloads.cached()
    assert(debug.gethook() == hook and select(2, debug.gethook()) == "l")
    return growth
end

function workloads.counted()
    local function hook() end
    debug.sethook(hook, "", 1000000)
    local growth = workloads.cached()
    assert(debug.gethook() == hook and select(3, debug.gethook()) == 1000000)
    return growth
end

--- Before 5.4, the error of a finaliser comes out of the call that ran the collector.
function workloads.after_an_error()
    if warn then
        warn "@off"
    end
    pcall(function()
        on_collection(error)
        for number = 1, 500 do
            posixre.compile(source(number))
        end
    end)
    return workloads.cached()
end

--- Gives how many finalisers ran while the collector was stopped.
function workloads.stopped()
    local finalised = 0
    collectgarbage "stop"
    on_collection(function()
        finalised = finalised + 1
    end)
    for number = 1, 500 do
        posixre.compile(source(number))
    end
    return finalised
end

--- Gives how many finalisers were able to compile. As many again run while the state closes.
function workloads.finalisers()
    local compiled = 0
    local function compile()
        posixre.compile(source(compiled))
        compiled = compiled + 1
    end
    local function compile_in_coroutine()
        coroutine.wrap(compile)()
    end
    for _, action in ipairs { compile, compile_in_coroutine } do
        collectgarbage "stop"
        for _ = 1, 1000 do
            on_collection(action)
        end
        collectgarbage "restart"
        collectgarbage()
    end
    collectgarbage "stop"
    for _ = 1, 1000 do
        on_collection(compile)
    end
    return compiled
end

--- A collection inside a finaliser of a closing state would unload the module under its own feet.
local function closing(wrap)
    return function()
        debug.sethook(function() end, "", 1000)
        collectgarbage "stop"
        on_collection(wrap(function()
            for _ = 1, 20 do
                posixre.compile "(a{255}){255}"
            end
            io.write "closed"
        end))
        return ""
    end
end

workloads.closing = closing(function(action)
    return action
end)

workloads.closing_in_a_coroutine = closing(coroutine.wrap)

if mode then
    collectgarbage(mode)
end
io.write((workloads[name]()))

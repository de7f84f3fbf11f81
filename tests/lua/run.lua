-- lua run.lua SPEC...: the few parts of busted that the specs use, where there is no build of it.

local on_windows = require("support").on_windows

local counts = { passed = 0, failed = 0, skipped = 0 }
local context = ""

local function skip()
    counts.skipped = counts.skipped + 1
end

local function describe(name, body)
    local outer = context
    context = outer .. name .. " "
    body()
    context = outer
end

local function it(name, body)
    local title = context .. name
    -- The unsanitized tests read /proc.
    if on_windows and (title:find "#glibc" or title:find "#unsanitized") then
        return skip()
    end
    local passed, message = pcall(body)
    if passed then
        counts.passed = counts.passed + 1
    else
        counts.failed = counts.failed + 1
        print(title .. ": " .. tostring(message))
    end
end

local globals = { describe = describe, it = it, pending = skip, assert = require "luassert" }
setmetatable(globals, { __index = _G })
for _, spec in ipairs { ... } do
    assert(loadfile(spec, "t", globals))()
end
print(("%d passed, %d failed, %d skipped"):format(counts.passed, counts.failed, counts.skipped))
assert(counts.failed == 0 and counts.passed > 0, "the specs did not pass")

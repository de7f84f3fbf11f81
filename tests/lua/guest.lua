-- For host.c, which allows 16 MiB and checks that all of it comes back.

local posixre = require "posixre"
local rex = require "posixre.rex"
local support = dofile "tests/lua/support.lua"

local function peak()
    return support.megabytes "VmHWM"
end

local before, huge = peak(), ("x"):rep(2 ^ 20)
support.assert_raises("not enough memory", posixre.gsub, ("a"):rep(1000), "a", huge)
assert(peak() - before < 32)
support.assert_raises("not enough memory", posixre.compile, "((a{255}){255}){30}")
assert(posixre.gsub("banana", "a", "o") == "bonono")

-- Garbage is collected before it fills the cap.
for number = 1, 300 do
    posixre.compile("(a{255}){20}" .. number):test "b"
end

-- Hooks end every kind of call.
local subject = ("ab"):rep(500000)
local slow = posixre.compile "[ab]*a([ab]{250}){20}[[:<:]][ab]"
for _, name in ipairs { "find", "count", "gsub", "split" } do
    debug.sethook(function()
        debug.sethook()
        error "out of time"
    end, "", 50000)
    support.assert_raises("out of time", slow[name], slow, subject, name == "gsub" and "" or nil)
end

-- This finaliser is older than the cached patterns, so at the end it runs after theirs.
collectgarbage()
local function at_exit()
    local succeeded, message = pcall(function()
        assert(posixre.gsub("a pw=1", " pw=[0-9]+", "") == "a")
        assert(rex.gsub("a pw=1", " pw=[0-9]+", "") == "a")
        posixre.gmatch("ab", "[a-z]")()
    end)
    print(succeeded and "a finaliser may search at exit" or message)
    if not succeeded then
        os.exit(1)
    end
end
local keeper = newproxy and newproxy(true) or setmetatable({}, { __gc = at_exit })
getmetatable(keeper).__gc = at_exit
package.loaded.keeper = keeper
for _ = 1, 2 do -- the second use caches it
    posixre.gsub("", " pw=[0-9]+", "")
end
rex.gsub("", " pw=[0-9]+", "")

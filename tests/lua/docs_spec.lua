-- The Lua examples in the README and in docs/. A line `call --> values` must give those values.

local support = require "support"

local function run(source, name, globals)
    local environment = setmetatable(globals, { __index = _G })
    if setfenv then
        return setfenv(assert(loadstring(source, name)), environment)()
    end
    return assert(load(source, name, "t", environment))()
end

local function read(path)
    local file = assert(io.open(path))
    local text = file:read "*a"
    file:close()
    return text
end

describe("the examples", function()
    it("in the docs give what they say", function()
        local checked, pages = 0, assert(io.popen "ls README.md docs/*.md")
        local function check(actual, expected)
            assert.same(expected, actual)
            checked = checked + 1
        end
        for page in pages:lines() do
            for block in read(page):gmatch "```lua\n(.-)```" do
                local source = block:gsub("([^\n]-)%-%->([^\n]*)", "check(pack(%1), pack(%2))")
                run(source, page, { check = check, pack = support.pack })
            end
        end
        pages:close()
        assert.is_true(checked >= 10)
    end)

    it("in bindings/lua/example.lua parse the log", function()
        local lines = {}
        run(read "bindings/lua/example.lua", "example", {
            print = function(line)
                lines[#lines + 1] = line
            end,
        })
        assert.same({
            "01/12/2026 09:15:02 192.0.2.7 GET /index.html 200 home|news|café",
            "01/12/2026 09:15:09 198.51.100.23 POST /login 401 auth|retry",
        }, lines)
    end)
end)

-- The vectors of tests/vectors/.

local json = require "dkjson"
local posixre = require "posixre"
local support = require "support"

local CHARACTER = "[^\128-\191][\128-\191]*"

local function to_bytes(text)
    return (text:gsub("([\194\195])(.)", function(lead, trail)
        return string.char((lead:byte() - 192) * 64 + trail:byte() - 128)
    end))
end

--- How many bytes the first `count` characters take.
local function offset(vector, text, count)
    if vector.text ~= "utf8" then
        return count
    end
    local bytes, step = 0, text:gmatch(CHARACTER)
    for _ = 1, count do
        bytes = bytes + #step()
    end
    return bytes
end

--- Lua's form of a sed template, if it has one.
local function to_lua_template(sed)
    local meanings = { ["&"] = "%0", ["%"] = "%%", ["\\n"] = "\n", ["\\t"] = "\t" }
    if not sed:gsub("\\[\\nt]", ""):find "\\%a" then
        return (sed:gsub("\\?.", function(item)
            return meanings[item] or item:gsub("^\\(%d)", "%%%1"):gsub("^\\", "")
        end))
    end
end

local function check_gsub(vector, pattern, subject, convert)
    local expected, sed = convert(vector.expect), convert(vector.repl)
    local options = { skip = vector.skip, count = vector.count ~= 0 and vector.count or nil }
    if to_lua_template(sed) then
        assert.equal(expected, (pattern:gsub(subject, to_lua_template(sed), options)))
    end
    options.template = "sed"
    assert.equal(expected, (pattern:gsub(subject, sed, options)))
end

--- gmatch gives a pattern's groups, if it has any. So gsub marks the whole matches.
local function find_all(pattern, subject)
    local found = {}
    for match in pattern:gsub(subject, "\1%0\2"):gmatch "\1(.-)\2" do
        found[#found + 1] = match
    end
    return found
end

local function check_search(vector, pattern, subject, search_options)
    local first, last, groups = pattern:exec(subject, 1, search_options)
    if type(vector.expect) == "string" then
        assert.equal(vector.expect == "match", first ~= nil)
        return
    end
    local found, expected = { first, last, support.unpack(groups or {}) }, {}
    for _, span in ipairs(vector.expect) do
        local set = span ~= json.null
        expected[#expected + 1] = set and offset(vector, subject, span[1]) + 1
        expected[#expected + 1] = set and offset(vector, subject, span[2])
    end
    assert.same(expected, vector.partial and { support.unpack(found, 1, #expected) } or found)
end

local function check(vector)
    local convert = vector.text == "utf8" and tostring or to_bytes
    local locale = vector.locale or (vector.text == "utf8" and "unicode" or "C")
    local options = { syntax = vector.syntax, dialect = vector.dialect, locale = locale }
    local search_options = {}
    for _, flag in ipairs(vector.flags or {}) do
        (flag:find "^not" and search_options or options)[flag] = true
    end
    local source, subject = convert(vector.pattern), convert(vector.subject or "")
    local warnings, compiled, pattern = support.warnings_of(posixre.compile, source, options)

    local code = type(vector.expect) == "table" and vector.expect.error
    if code then
        assert.is_false(compiled)
        local position = vector.position and offset(vector, source, vector.position) + 1
        assert.matches(code .. " at position " .. (position or "%d+") .. " ", pattern)
        assert.truthy(pattern:find(vector.message or "", 1, true))
        return
    end
    assert(compiled, pattern)
    if vector.warning then
        assert.truthy(warnings[1]:find(vector.warning, 1, true))
    elseif vector.warning == false then
        assert.same({}, warnings)
    end
    if vector.op == "gsub" then
        check_gsub(vector, pattern, subject, convert)
    elseif vector.op == "split" or vector.op == "findall" then
        local fields = {}
        for index, field in ipairs(vector.expect) do
            fields[index] = convert(field)
        end
        assert.same(fields, (vector.op == "split" and pattern.split or find_all)(pattern, subject))
    else
        check_search(vector, pattern, subject, search_options)
    end
end

local function describe_folder(folder)
    local command = support.on_windows and 'cd /d "%s" && dir /b *.jsonl' or "cd '%s' && ls *.jsonl"
    local listing = assert(io.popen(command:format(folder)))
    local count = 0
    for file in listing:lines() do
        for line in io.lines(folder .. "/" .. file) do
            local vector = assert(json.decode(line, 1, json.null))
            count = count + 1
            -- UTF-8 cannot hold a lone surrogate.
            if not vector.id:find "^surrogate" then
                local tag = (vector.locale or ""):find "[_.]" and " #glibc" or ""
                it(file:match "(%w+)%.jsonl$" .. "/" .. vector.id .. tag, function()
                    check(vector)
                end)
            end
        end
    end
    listing:close()
    assert(count > 0, "there are no vectors in " .. folder)
end

describe("the project's vectors:", function()
    describe_folder("tests/vectors")
end)

describe("the public suites:", function()
    local data = os.getenv("POSIXRE_DATA")
    if data and data ~= "" then
        describe_folder(data .. "/conformance")
    else
        pending("skipped, since POSIXRE_DATA is not set")
    end
end)

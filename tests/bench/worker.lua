-- Runs one case on one engine. It reads six counted strings, and then for each number of repeats
-- that it reads, writes the result and the seconds of processor time.

local function read_string()
    local length = tonumber(io.read "l")
    return length > 0 and io.read(length) or ""
end

local name, operation, source = read_string(), read_string(), read_string()
local flags, replacement, text = read_string(), read_string(), read_string()
local library = require(name)

local function has(flag)
    return flags:find(flag) ~= nil
end

local function count_steps(iterator)
    local count = 0
    for _ in iterator do
        count = count + 1
    end
    return count
end

-- `compile`, and the functions of (subject, pattern) that work on a whole text.
local engine = {}

if name == "posixre" then
    local options = {
        syntax = has "basic" and "BRE" or "ERE",
        icase = has "icase",
        newline = has "newline",
        dialect = has "gnu" and "gnu" or "posix",
        locale = has "unicode" and "unicode" or "C",
    }
    engine = setmetatable({}, { __index = library })
    function engine.compile()
        return library.compile(source, options)
    end
    engine.split = library.gsplit
elseif name == "string" then
    engine = { gmatch = string.gmatch, gsub = string.gsub }
    function engine.compile()
        return source
    end
    function engine.count(subject, pattern)
        return count_steps(subject:gmatch(pattern))
    end
else
    local known, compile_flags = library.flags(), 0
    local wanted = name == "rex_posix"
            and { EXTENDED = not has "basic", ICASE = has "icase", NEWLINE = has "newline" }
        or {
            CASELESS = has "icase",
            MULTILINE = has "newline",
            DOTALL = not has "newline",
            UTF = has "unicode",
            UCP = has "unicode",
        }
    for flag, on in pairs(wanted) do
        compile_flags = compile_flags + (on and known[flag] or 0)
    end
    local search_flags = known.NO_UTF_CHECK
    os.setlocale(has "unicode" and "C.UTF-8" or "C")
    function engine.compile()
        local pattern = library.new(source, compile_flags)
        return pattern, pattern.jit_compile and pattern:jit_compile()
    end
    for _, method in ipairs { "count", "gmatch", "split" } do
        engine[method] = function(subject, pattern)
            return library[method](subject, pattern, nil, search_flags)
        end
    end
    function engine.gsub(subject, pattern, template)
        return library.gsub(subject, pattern, template, nil, nil, search_flags)
    end
end

local pattern = engine.compile()
local lines = {}
for line in text:gmatch "([^\n]*)\n" do
    lines[#lines + 1] = line
end

--- The sum of the lengths of a match's captures, or nil if there was no match.
local function lengths(...)
    local captures, sum = { ... }, 0
    for index = 1, #captures do
        sum = sum + #(captures[index] or "")
    end
    return ... ~= nil and sum or nil
end

local operations = {}

function operations.count()
    return engine.count(text, pattern)
end

function operations.captures()
    local step, sum = engine.gmatch(text, pattern), 0
    for length in function()
        return lengths(step())
    end do
        sum = sum + length
    end
    return sum
end

function operations.lines()
    local count = 0
    for index = 1, #lines do
        if name == "string" then
            count = count + (lines[index]:find(pattern) and 1 or 0)
        else
            count = count + (pattern:find(lines[index]) and 1 or 0)
        end
    end
    return count
end

operations["line-captures"] = function()
    local sum = 0
    for index = 1, #lines do
        if name == "string" then
            sum = sum + (lengths(lines[index]:match(pattern)) or 0)
        else
            sum = sum + (lengths(pattern:match(lines[index])) or 0)
        end
    end
    return sum
end

function operations.gsub()
    return #engine.gsub(text, pattern, replacement)
end

function operations.split()
    return engine.split and count_steps(engine.split(text, pattern)) or operations.count() + 1
end

function operations.compile()
    local first, last = engine.compile():find(text)
    return last - first + 1
end

for repeats in io.lines() do
    local start, result = os.clock(), nil
    for _ = 1, tonumber(repeats) do
        result = operations[operation]()
    end
    print(result, os.clock() - start)
    io.flush()
end

-- What the Lua tests share.

local support = {}

support.unpack = table.unpack or unpack

support.on_windows = package.config:sub(1, 1) == "\\"

--- All of a call's results, with their number.
function support.pack(...)
    return { n = select("#", ...), ... }
end

--- The results of every step of an iterator.
function support.collect(iterator)
    local steps = {}
    for step in function()
        local results = { iterator() }
        return results[1] ~= nil and results or nil
    end do
        steps[#steps + 1] = step
    end
    return steps
end

--- Calls a function, and returns the warnings that it gave and then what pcall does.
function support.warnings_of(...)
    local warnings, original = {}, rawget(_G, "warn")
    rawset(_G, "warn", function(message)
        warnings[#warnings + 1] = message
    end)
    local succeeded, result = pcall(...)
    rawset(_G, "warn", original)
    return warnings, succeeded, result
end

--- The message that a call raises. It fails if there is none.
function support.error_of(...)
    local succeeded, message = pcall(...)
    assert(not succeeded, "the call did not raise")
    return message
end

--- Fails unless the call raises a message that holds these words.
function support.assert_raises(words, ...)
    local message = support.error_of(...)
    assert(message:find(words, 1, true), message)
end

--- Calls `action` with the name of a file that holds the text.
function support.with_path(text, action)
    local path = os.tmpname()
    local file = assert(io.open(path, "wb"))
    file:write(text)
    file:close()
    action(path)
    os.remove(path)
end

--- An open file that holds the text.
function support.temporary(text)
    local file = assert(io.tmpfile())
    file:write(text)
    file:seek "set"
    return file
end

function support.finalise(object)
    getmetatable(object).__gc(object)
end

--- Has `action` run by the collector, at its next cycle.
function support.on_collection(action)
    if newproxy then
        getmetatable(newproxy(true)).__gc = action
    else
        setmetatable({}, { __gc = action })
    end
end

--- A figure about this process's memory, by its name in Linux's /proc.
function support.megabytes(field)
    local status = assert(io.open("/proc/self/status"))
    local kilobytes = status:read("*a"):match(field .. ":%s*(%d+)")
    status:close()
    return kilobytes / 1024
end

--- Returns a function that picks from a list, in the same order on every Lua.
function support.picker(seed)
    return function(list)
        seed = seed * 16807 % 2147483647
        return list[seed % #list + 1]
    end
end

--- A string of up to `longest` items of the list.
function support.random_text(pick, list, longest)
    local lengths, parts = {}, {}
    for length = 0, longest do
        lengths[length + 1] = length
    end
    for index = 1, pick(lengths) do
        parts[index] = pick(list)
    end
    return table.concat(parts)
end

return support

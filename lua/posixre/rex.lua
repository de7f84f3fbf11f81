-- Stands in for lrexlib's rex_posix: the gnu dialect, in the C locale, with numeric flags.

local cache = require "posixre.cache"
local native = require "posixre.native"

local raw = native.raw
local getmetatable, type = getmetatable, type
local unpack = table.unpack or unpack -- luacheck: ignore 113 143

-- The values are glibc's, as rex_posix reports them. NOTBOL and NOTEOL are also the core's.
local FLAGS = {
    EXTENDED = 1, ICASE = 2, NEWLINE = 4, NOSUB = 8, NOTBOL = 1, NOTEOL = 2, STARTEND = 4,
    NOMATCH = 1, BADPAT = 2, ECOLLATE = 3, ECTYPE = 4, EESCAPE = 5, ESUBREG = 6, EBRACK = 7,
    EPAREN = 8, EBRACE = 9, BADBR = 10, ERANGE = 11, ESPACE = 12, BADRPT = 13,
}

---@class posixre.rex.Regex
---@field package pattern posixre.Pattern
---@field package groups integer
---@field package hides_groups boolean
local Regex = {}
Regex.__index = Regex

---@alias posixre.rex.Source string|posixre.rex.Regex

local rex = { _VERSION = "posixre " .. native.public.version .. " (as Lrexlib 2.9 for POSIX)" }

---@param flags integer
---@param flag integer
---@return boolean
local function has(flags, flag)
    return flags % (2 * flag) >= flag
end

---@param what string
---@param expected string
---@param value any
local function refuse(what, expected, value)
    error(("bad argument '%s' (%s expected, got %s)"):format(what, expected, type(value)), 0)
end

---@param what string
---@param value any
---@param default integer
---@return integer
local function to_integer(what, value, default)
    if value == nil then
        return default
    end
    local number = tonumber(value)
    if not number or number % 1 ~= 0 then
        refuse(what, "integer", value)
    end
    return math.floor(number)
end

local is_text = { string = true, number = true }

--- Besides a string, lrexlib takes any object with a length and a `topointer` method.
---@param subject any
---@return string
local function to_subject(subject)
    local kind = type(subject)
    if kind == "string" then
        return subject
    elseif kind == "number" then
        return tostring(subject)
    end
    local metatable = getmetatable(subject)
    if not (type(metatable) == "table" and metatable.__len and subject.topointer) then
        refuse("subj", "string", subject)
    end
    local length = metatable.__len(subject)
    return raw.string_at(subject:topointer(), length)
end

--- Compiles a pattern. `cf` is a sum of EXTENDED (the default), ICASE, NEWLINE and NOSUB.
---@param patt string
---@param cf? integer
---@return posixre.rex.Regex
function rex.new(patt, cf)
    if not is_text[type(patt)] then
        refuse("patt", "string", patt)
    end
    cf = to_integer("cf", cf, FLAGS.EXTENDED)
    -- Called through pcall, its error does not blame a line of this file.
    local compiled, pattern, groups = pcall(raw.compile, patt, {
        syntax = has(cf, FLAGS.EXTENDED) and "ERE" or "BRE",
        icase = has(cf, FLAGS.ICASE),
        newline = has(cf, FLAGS.NEWLINE),
        dialect = "gnu",
        locale = "C",
    })
    if not compiled then
        error(pattern, 0)
    end
    local hides = has(cf, FLAGS.NOSUB)
    return setmetatable({ pattern = pattern, groups = groups, hides_groups = hides }, Regex)
end

--- While a state closes, a finaliser may find a regex in the cache that has been finalised already.
---@param regex posixre.rex.Regex
---@return boolean
local function is_finalised(regex)
    return raw.is_finalised(regex.pattern)
end

local caches = {}
for cf = 0, 15 do
    caches[cf] = cache(function(patt)
        return rex.new(patt, cf)
    end, is_finalised)
end

---@param patt posixre.rex.Source
---@param cf? integer
---@return posixre.rex.Regex
local function to_regex(patt, cf)
    if cf == nil and type(patt) == "string" then
        return caches[FLAGS.EXTENDED](patt)
    elseif is_text[type(patt)] then
        return caches[to_integer("cf", cf, FLAGS.EXTENDED) % 16](tostring(patt))
    end
    if getmetatable(patt) ~= Regex then
        refuse("patt", "string or regex", patt)
    end
    return patt
end

---@param ef? integer
---@return integer
local function search_flags(ef)
    return to_integer("ef", ef, 0) % FLAGS.STARTEND
end

--- Returns the arguments for a raw search, and what to add to its positions. Without STARTEND,
--- which is the default, regexec is handed only the rest of the subject.
---@param subj any
---@param init? integer
---@param ef? integer
---@return string subject, integer init, integer flags, integer shift
local function view(subj, init, ef)
    if init == nil and ef == nil and type(subj) == "string" then
        return subj, 1, 0, 0
    end
    subj, init = to_subject(subj), to_integer("init", init, 1)
    if ef == nil or has(to_integer("ef", ef, 0), FLAGS.STARTEND) or init > #subj + 1 then
        return subj, init, search_flags(ef), 0
    end
    local rest = subj:sub(init)
    return rest, 1, search_flags(ef), #subj - #rest
end

---@param regex posixre.rex.Regex
---@param shift integer
---@param first? integer
---@param last integer
local function shifted(regex, shift, first, last, ...)
    if not first then
        return nil
    elseif regex.hides_groups then
        return first + shift, last + shift
    end
    return first + shift, last + shift, ...
end

---@param self any
---@return posixre.rex.Regex
local function to_self(self)
    if getmetatable(self) ~= Regex then
        refuse("self", "regex", self)
    end
    return self
end

--- Returns the match's first and last position, and its captures.
---@param subj string
---@param init? integer
---@param ef? integer
---@return integer?, integer?, posixre.Capture ...
function Regex:find(subj, init, ef)
    local subject, start, flags, shift = view(subj, init, ef)
    if to_self(self).hides_groups or shift ~= 0 then
        return shifted(self, shift, raw.find(self.pattern, subject, start, flags))
    end
    return raw.find(self.pattern, subject, start, flags)
end

--- Returns the captures or, if there is none, the match.
---@param subj string
---@param init? integer
---@param ef? integer
---@return posixre.Capture? ...
function Regex:match(subj, init, ef)
    local subject, start, flags = view(subj, init, ef)
    if to_self(self).hides_groups then
        local first, last = raw.find(self.pattern, subject, start, flags)
        return first and subject:sub(first, last)
    end
    return raw.match(self.pattern, subject, start, flags)
end

--- As `find`, with the captures in a table.
---@param subj string
---@param init? integer
---@param ef? integer
---@return integer?, integer?, posixre.Capture[]?
function Regex:tfind(subj, init, ef)
    local found = { Regex.find(self, subj, init, ef) }
    if not found[1] then
        return nil
    end
    return found[1], found[2], { unpack(found, 3) }
end

--- As `find`, with a table of the captures' first and last positions.
---@param subj string
---@param init? integer
---@param ef? integer
---@return integer?, integer?, posixre.Offsets?
function Regex:exec(subj, init, ef)
    local subject, start, flags, shift = view(subj, init, ef)
    local first, last, offsets = raw.exec(to_self(self).pattern, subject, start, flags)
    if not first then
        return nil
    end
    for index, offset in ipairs(offsets) do
        offsets[index] = offset and offset + shift
    end
    return first + shift, last + shift, self.hides_groups and {} or offsets
end

---@return string
function Regex:__tostring()
    return "rex_posix_regex (" .. tostring(self.pattern) .. ")"
end

---@param subj string
---@param patt posixre.rex.Source
---@param init? integer
---@param cf? integer
---@param ef? integer
---@return integer?, integer?, posixre.Capture ...
function rex.find(subj, patt, init, cf, ef)
    return to_regex(patt, cf):find(subj, init, ef)
end

---@param subj string
---@param patt posixre.rex.Source
---@param init? integer
---@param cf? integer
---@param ef? integer
---@return posixre.Capture? ...
function rex.match(subj, patt, init, cf, ef)
    return to_regex(patt, cf):match(subj, init, ef)
end

---@param subj string
---@param patt posixre.rex.Source
---@param cf? integer
---@param ef? integer
---@return integer
function rex.count(subj, patt, cf, ef)
    return raw.count(to_regex(patt, cf).pattern, to_subject(subj), search_flags(ef))
end

--- Returns a function that gives each match's first and last position, and then its captures or,
--- if there is none, its text.
---@param subject string
---@param regex posixre.rex.Regex
---@param ef? integer
---@return fun(): integer?, integer?, posixre.Capture ...
local function matches(subject, regex, ef)
    local step = raw.gmatch(regex.pattern, subject, 1, search_flags(ef))
    if regex.groups > 0 and not regex.hides_groups then
        return step
    end
    return function()
        local first, last = step()
        return first, last, first and subject:sub(first, last)
    end
end

---@param first? integer
local function captures_only(first, _, ...)
    if first then
        return ...
    end
end

---@param subj string
---@param patt posixre.rex.Source
---@param cf? integer
---@param ef? integer
---@return fun(): posixre.Capture ...
function rex.gmatch(subj, patt, cf, ef)
    local step = matches(to_subject(subj), to_regex(patt, cf), ef)
    return function()
        return captures_only(step())
    end
end

--- Iterates over each field, followed by the captures of the separator after it.
---@param subj string
---@param sep posixre.rex.Source
---@param cf? integer
---@param ef? integer
---@return fun(): string?, posixre.Capture ...
function rex.split(subj, sep, cf, ef)
    local subject = to_subject(subj)
    local step = matches(subject, to_regex(sep, cf), ef)
    local position = 1 ---@type integer?
    local function field_before(first, last, ...)
        local start = position
        position = first and last + 1
        if first then
            return subject:sub(start, first - 1), ...
        end
        return subject:sub(start)
    end
    return function()
        if position then
            return field_before(step())
        end
    end
end

--- In lrexlib, a % before anything but a digit stands for what follows it.
---@param repl string|number
---@return string
local function to_template(repl)
    local text = tostring(repl)
    if not text:find("%%%D") and text:sub(-1) ~= "%" then
        return text
    end
    return (text:gsub("%%(.?)", function(letter)
        return not letter:find("[%d%%]") and letter
    end))
end

--- Returns a function from a match to its replacement: a string, or nil or false for none.
---@param repl any
---@param subject string
---@param regex posixre.rex.Regex
---@return fun(first: integer, last: integer, ...: posixre.Capture): string|false|nil
local function to_replacer(repl, subject, regex)
    if is_text[type(repl)] then
        local template = to_template(repl)
        raw.gsub(regex.pattern, "", template, 0, 0) -- raises if it names a missing group
        return function(first, last, ...)
            local texts = { ["%"] = "%", ["0"] = subject:sub(first, last) }
            for group = 1, math.min(select("#", ...), 9) do
                texts[tostring(group)] = select(group, ...) or ""
            end
            return (template:gsub("%%(.)", texts))
        end
    elseif type(repl) ~= "table" and type(repl) ~= "function" then
        refuse("repl", "string, table or function", repl)
    end
    return function(_, _, ...)
        local value
        if type(repl) == "table" then
            value = repl[(...)]
        else
            value = repl(...)
        end
        if value and not is_text[type(value)] then
            error(("invalid replacement value (a %s)"):format(type(value)), 0)
        end
        return value and tostring(value)
    end
end

--- Returns the new text, the number of matches and the number of replacements. `n` is a limit, or
--- a function of (first, last, replacement) that returns whether to replace, or with what, and
--- then `true` or a limit if it is not to be asked again.
---@param subj string
---@param patt posixre.rex.Source
---@param repl posixre.Replacement
---@param n? integer|fun(first: integer, last: integer, value: string|false|nil): any, any
---@param cf? integer
---@param ef? integer
---@return string, integer, integer
function rex.gsub(subj, patt, repl, n, cf, ef)
    local subject, regex = to_subject(subj), to_regex(patt, cf)
    local control = type(n) == "function" and n or nil
    local limit = not control and n ~= nil and to_integer("n", n, 0) or nil
    if is_text[type(repl)] and not control then
        local template = to_template(repl)
        local result, count = raw.gsub(regex.pattern, subject, template, limit, search_flags(ef))
        return result, count, count
    end

    local replacer, step = to_replacer(repl, subject, regex), matches(subject, regex, ef)
    local parts, copied, found, replaced = {}, 0, 0, 0
    local function replace(first, last, ...)
        if not first then
            return false
        end
        found = found + 1
        local value = replacer(first, last, ...)
        if control then
            local verdict, further = control(first, last, value)
            value = is_text[type(verdict)] and verdict or verdict and value
            control = not further and control or nil
            limit = type(further) == "number" and found + further or nil
        end
        if value then
            replaced = replaced + 1
            parts[#parts + 1] = subject:sub(copied + 1, first - 1) .. value
            copied = last
        end
        return true
    end
    repeat
    until (limit and found >= limit) or not replace(step())
    parts[#parts + 1] = subject:sub(copied + 1)
    return table.concat(parts), found, replaced
end

--- Returns a table of the flags and error codes by name; `target`, if one is given.
---@param target? table
---@return table<string, integer>
function rex.flags(target)
    if target ~= nil and type(target) ~= "table" then
        refuse("tb", "table", target)
    end
    target = target or {}
    for name, value in pairs(FLAGS) do
        target[name] = value
    end
    return target
end

--- lrexlib's test suite makes its buffer subjects with this.
---@param text string
---@return table
function rex._newmembuffer(text)
    text = to_subject(text)
    local buffer = {}
    function buffer.topointer()
        return raw.address_of(text)
    end
    return setmetatable(buffer, {
        __len = function()
            return #text
        end,
    })
end

return rex

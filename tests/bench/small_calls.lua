-- Times one of the small calls on posixre and on its peer. For each line "name side repeats" that it
-- reads, it writes the result and the seconds of processor time.

local posixre = require "posixre"
local has_pcre2, pcre2 = pcall(require, "rex_pcre2")

local lines = {}
for index = 1, 100 do
    lines[index] = ("    "):rep(index % 4) .. "local value_" .. index .. " = compute(left, right)"
end

local function trim(pattern)
    local length = 0
    for index = 1, #lines do
        local line = lines[index]
        length = length + #(pattern and pattern:gsub(line, "") or line:gsub("^%s+", ""))
    end
    return length
end

local function count_steps(...)
    local count = 0
    for _ in ... do
        count = count + 1
    end
    return count
end

local function same(letter)
    return letter
end

local serial = 0
local function new_source()
    serial = serial + 1
    return "user" .. serial .. "=([a-z]+)[0-9]*"
end

local function new_parser()
    serial = serial + 1
    return "(Failed|Accepted) ([a-z]+) for .* from ([0-9.]+)|" .. serial .. "!"
end

local function new_rule()
    serial = serial + 1
    return "^([[:alpha:]]{3} [ :0-9]{11}|[0-9T:.+-]{32}) [._[:alnum:]-]+ sshd\\[[0-9]+\\]: "
        .. "Failed (keyboard-interactive|password|none) for (invalid user )?[^ ]* "
        .. "from ([:.[:xdigit:]]+|UNKNOWN) port ([0-9]{1,5}|" .. serial .. "!)$"
end

local function new_setting()
    serial = serial + 1
    return "(имя|name" .. serial .. ")=([^ ]+)"
end

local function new_field()
    serial = serial + 1
    return "(for|from|port|key" .. serial .. ") ([^ ]+)"
end

local indent = posixre.compile "^[[:space:]]+"
local any, word = posixre.compile ".", posixre.compile "[a-z]+"
local pair = posixre.compile "([a-z]+)=([0-9]+)"
local short = "one, two, three and four"
local logged = "Dec 10 09:45:06 gate sshd[24680]: Failed password for admin from 192.0.2.7 port 22"
local russian = "вход выполнен: имя=гость срок=30"
local page = logged:rep(12)

-- Each has posixre's call, and then the peer's.
local calls = {
    indent = {
        function() return trim(indent) end,
        function() return trim(nil) end,
    },
    each = {
        function() return #any:gsub(short, same) end,
        function() return #short:gsub(".", same) end,
    },
    gmatch = {
        function() return count_steps(word:gmatch(short)) end,
        function() return count_steps(short:gmatch "[a-z]+") end,
    },
    match = {
        function() return #pair:match "set width=80" end,
        function() return #("set width=80"):match "([a-z]+)=([0-9]+)" end,
    },
    template = {
        function() return #pair:gsub("set width=80", "%2 %1") end,
        function() return #("set width=80"):gsub("([a-z]+)=([0-9]+)", "%2 %1") end,
    },
    once = {
        function() return posixre.match(short, new_source()) and 1 or 0 end,
        has_pcre2 and function() return pcre2.match(short, new_source()) and 1 or 0 end,
    },
    once_on_a_line = {
        function() return (posixre.find(logged, new_parser())) end,
        has_pcre2 and function() return (pcre2.find(logged, new_parser())) end,
    },
    once_by_a_rule = {
        function() return posixre.test(logged, new_rule()) and 1 or 0 end,
        has_pcre2 and function() return pcre2.find(logged, new_rule()) and 1 or 0 end,
    },
    once_in_russian = {
        function() return #posixre.match(russian, new_setting()) end,
        has_pcre2 and function() return #pcre2.match(russian, new_setting()) end,
    },
    once_on_a_page = {
        function() return posixre.match(page, new_source()) and 1 or 0 end,
        has_pcre2 and function() return pcre2.match(page, new_source()) and 1 or 0 end,
    },
    once_by_gsub = {
        function() return #posixre.gsub(short, new_source(), "") end,
        has_pcre2 and function() return #pcre2.gsub(short, new_source(), "") end,
    },
    once_with_replacements = {
        function() return #posixre.gsub(logged, new_field(), "%2:%1") end,
        has_pcre2 and function() return #pcre2.gsub(logged, new_field(), "%2:%1") end,
    },
    once_by_gmatch = {
        function() return count_steps(posixre.gmatch(logged, new_field())) end,
        has_pcre2 and function() return count_steps(pcre2.gmatch(logged, new_field())) end,
    },
    once_compiled = {
        function() return posixre.compile(new_source()):match(short) and 1 or 0 end,
        has_pcre2 and function() return pcre2.new(new_source()):match(short) and 1 or 0 end,
    },
}

for line in io.lines() do
    local name, side, repeats = line:match "(%S+) (%d) (%d+)"
    local call = calls[name][tonumber(side)]
    local start, result = os.clock(), -1
    for _ = 1, call and tonumber(repeats) or 0 do
        result = call()
    end
    collectgarbage() -- so that the finalisers count too
    print(result, os.clock() - start)
    io.flush()
end

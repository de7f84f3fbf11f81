-- As large_file_worker.py. Its seconds are those of the processor.

local posixre = require "posixre"

local job, way, source, template, path = ...

local function peak()
    return io.open("/proc/self/status"):read("a"):match "VmHWM:%s*(%d+)"
end

local subject = path and assert(io.open(path, "rb")) or io.stdin
subject = way == "memory" and subject:read "a" or subject
template = template:gsub("\\", "%%")
local before, start = peak(), os.clock()
local pattern = posixre.compile(source)
if job == "grep" then
    for line, number in pattern:grep(subject) do
        io.write(number, ":", line, "\n")
    end
elseif job == "count" then
    print(pattern:count(subject))
elseif job == "records" then
    local length = 0
    for record in pattern:gsplit(subject) do
        length = length + #record
    end
    print(length)
elseif way == "memory" then
    io.write((pattern:gsub(subject, template)))
else
    pattern:rewrite(subject, template, io.stdout)
end
io.stderr:write(os.clock() - start, " ", peak() - before)

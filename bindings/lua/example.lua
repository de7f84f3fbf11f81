-- A web server's log: parsed with match, rewritten with gsub, and cut with split.

local posixre = require "posixre"

local log = [[
192.0.2.7 [2026-12-01 09:15:02] "GET /index.html" 200 tags=home; news ,café
198.51.100.23 [2026-12-01 09:15:09] "POST /login" 401 tags=auth,retry
]]

local entry = posixre.compile [=[^([0-9.]+) \[([^]]+)] "([A-Z]+) ([^"]+)" ([0-9]{3}) tags=(.*)]=]
local date = posixre.compile "([0-9]{4})-([0-9]{2})-([0-9]{2})"
local separator = posixre.compile " *[,;] *"

for line in posixre.gsplit(log, "\n") do
    local client, time, method, path, status, tags = entry:match(line)
    if client then
        local when = date:gsub(time, "%3/%2/%1")
        local labels = table.concat(separator:split(tags), "|")
        print(table.concat({ when, client, method, path, status, labels }, " "))
    end
end

-- Rule files and logs, as people save them.

local posixre = require "posixre"
local support = require "support"

local assert_raises, collect, with_path = support.assert_raises, support.collect, support.with_path
local load_set = posixre.load_set

--- For text whose only character outside ASCII is é.
local function widened(text, unit)
    return (text:gsub("é", "\233"):gsub(".", function(byte)
        return unit[1] .. byte .. unit[2]
    end))
end

--- The text in each encoding, with each line end, and with and without the last one.
local function forms_of(clean)
    local forms = {}
    for _, line_end in ipairs { "\n", "\r\n", "\r" } do
        for _, lines in ipairs { clean, clean:sub(1, -2) } do
            local text = lines:gsub("\n", line_end)
            for _, form in ipairs {
                text,
                "\239\187\191" .. text,
                "\255\254" .. widened(text, { "", "\0" }),
                "\254\255" .. widened(text, { "\0", "" }),
                "\255\254\0\0" .. widened(text, { "", "\0\0\0" }),
                "\0\0\254\255" .. widened(text, { "\0\0\0", "" }),
            } do
                forms[#forms + 1] = form
            end
        end
    end
    return forms
end

local TRUNCATED = "\255\254a\0\n\0b"

describe("load_set", function()
    it("reads the same rules however they were saved", function()
        for _, form in ipairs(forms_of "^café$\n\n \t\n# note\n #x \n") do
            with_path(form, function(path)
                assert.same({ "^café$", "# note", " #x " }, load_set(path):patterns())
                local rules = load_set(path, { comments = true, icase = true })
                assert.is_true(rules == posixre.compile_set({ "^café$", " #x " }, { icase = true }))
                assert.same({ 1, "CAFÉ" }, { rules:match "CAFÉ" })
            end)
        end
    end)

    it("reads files that end at and around the edge of a block", function()
        for length = 65533, 65537 do
            local long = ("x"):rep(length - 3)
            with_path("a\r\n" .. long .. "\r\n", function(path)
                assert.same({ "a", long }, load_set(path):patterns())
            end)
        end
        with_path("", function(path)
            assert.equal(0, #load_set(path))
        end)
    end)

    it("names the file and the line", function()
        with_path("a\r\n\r\nb(\r\n", function(path)
            assert_raises("EPAREN in " .. path .. ':3, at position 2 of "b("', load_set, path)
        end)
        with_path(TRUNCATED, function(path)
            assert_raises("EINPUT in " .. path .. ":2: the UTF-16 is truncated", load_set, path)
        end)
        with_path("\na\\d\n", function(path)
            local given, _, rules = support.warnings_of(load_set, path)
            assert.equal(1, rules:warnings()[1]:find(path .. ":2, at position 2", 1, true))
            assert.same({ "posixre: doubtful construct in " .. rules:warnings()[1] }, given)
        end)
    end)

    it("warns once of rules in a code page", function()
        with_path("caf\195\169\ncaf\233 x\n\128\n", function(path)
            local given = support.warnings_of(load_set, path)
            assert.equal(1, #given)
            assert.truthy(given[1]:find(path .. ":2, at position 4: the rule is not", 1, true))
            assert.same({}, (support.warnings_of(load_set, path, { locale = "C" })))
        end)
    end)

    it("raises for bad arguments", function()
        assert_raises("cannot open no/such.rules: No such file", load_set, "no/such.rules")
        assert_raises("holds a NUL", load_set, "LICENSE\0")
        assert_raises("string expected", load_set, io.stdin)
        assert_raises("'comments' must be a boolean", load_set, "LICENSE", { comments = "#" })
        assert_raises("the options are comments, syntax", load_set, "LICENSE", { comment = true })
    end)

    it("raises for a folder #glibc", function()
        assert_raises("cannot read .: Is a directory", load_set, ".")
    end)

    it("closes the file at once, whatever happens #glibc", function()
        local function open_count()
            local listing = assert(io.popen "ls -l /proc/$PPID/fd | grep -vc pipe:")
            local count = listing:read "*n"
            listing:close()
            return count
        end
        collectgarbage()
        collectgarbage "stop"
        local before, original = open_count(), rawget(_G, "warn")
        rawset(_G, "warn", error)
        local outcomes = {}
        for index, text in ipairs { "a", "(", TRUNCATED, [[\d]] } do
            with_path(text, function(path)
                outcomes[index] = pcall(load_set, path)
            end)
        end
        pcall(load_set, ".")
        rawset(_G, "warn", original)
        local after = open_count()
        collectgarbage "restart"
        assert.same({ true, false, false, false }, outcomes)
        assert.is_true(before > 1)
        assert.equal(before, after)
    end)

    local data = os.getenv "POSIXRE_DATA"
    if not data then
        return pending "logcheck's rules are skipped, since POSIXRE_DATA is not set"
    end
    it("selects with logcheck's rules what GNU grep does #glibc", function()
        local folder = data .. "/bench/wild/"
        local rules, log = folder .. "logcheck-ignore.txt", folder .. "syslog.log"
        local command = "LD_PRELOAD= LC_ALL=C grep -anEf '%s' '%s'" -- the sanitizer would slow it
        local real = assert(io.popen(command:format(rules, log)))
        local file, printed = assert(io.open(log, "rb")), {}
        for line, number in load_set(rules, { dialect = "grep", locale = "C" }):grep(file) do
            printed[#printed + 1] = number .. ":" .. line .. "\n"
        end
        assert.is_true(#printed > 1000)
        assert.equal(real:read "*a", table.concat(printed))
        real:close()
        file:close()
    end)
end)

describe("grep with as_saved", function()
    local pattern, options = posixre.compile "^é.$", { as_saved = true }

    it("reads a string, a file or a pipe however it was saved #glibc", function()
        local expected = { { "é1", 1 }, { "é2", 4 } }
        for _, form in ipairs(forms_of "é1\n\nother\né2\n") do
            assert.same(expected, collect(pattern:grep(form, options)))
            with_path(form, function(path)
                for _, file in ipairs { io.open(path, "rb"), (io.popen("cat " .. path)) } do
                    assert.same(expected, collect(pattern:grep(file, options)))
                    file:close()
                end
            end)
        end
    end)

    it("names a malformed line", function()
        assert_raises("line 2: the UTF-16 is truncated", pattern:grep(TRUNCATED, options))
    end)

    it("is not the default", function()
        assert.same({ { "é\r", 2 } }, collect(pattern:grep "é1\r\né\r\n"))
    end)
end)

-- gmatch, gsplit, count and rewrite on files, and the timeout.

local posixre = require "posixre"
local support = require "support"

local collect, temporary, assert_raises = support.collect, support.temporary, support.assert_raises

local function contents(file)
    file:seek "set"
    local text = file:read "*a"
    file:close()
    return text
end

--- Gives what gsub would.
local function rewritten(pattern, source, replacement, limit)
    local output = temporary ""
    local count = pattern:rewrite(source, replacement, output, limit)
    return contents(output), count
end

describe("a file", function()
    local SOURCES = posixre.split("\n\n+ a* (a+)(\n)? ^.|.$ a[^b]*b é|[[:<:]] (.*?)\n x.*", " ")
    local pick = support.picker(19)
    local pieces = {}
    for index = 1, 3000 do
        pieces[index] = pick { "a", "b", "\n", "\n", " ", "é", "\r\n", "\0", ("c"):rep(999) }
    end
    local text = table.concat(pieces) .. "x" .. ("y"):rep(200000)

    for _, options in ipairs { {}, { lines = true, crlf = true, locale = "unicode" } } do
        local patterns = { posixre.compile_set(SOURCES, options) }
        for index, source in ipairs(SOURCES) do
            patterns[index + 1] = posixre.compile(source, options)
        end
        for index, pattern in ipairs(patterns) do
            it("gives what its whole text does, with pattern " .. index, function()
                local subject = SOURCES[index - 1] == "a*" and text:sub(1, 140000) or text
                local file = temporary(subject)
                local function again()
                    return file:seek "set" and file
                end
                local function joined(iterator)
                    local steps = collect(iterator)
                    for number, step in ipairs(steps) do
                        steps[number] = table.concat({ step[1], step[2] or "-" }, "|")
                    end
                    return table.concat(steps, "/")
                end
                assert.is_true(joined(pattern:gmatch(subject)) == joined(pattern:gmatch(again())))
                assert.equal(pattern:count(subject), pattern:count(again()))
                for _, limit in ipairs { 10 ^ 9, 2 } do
                    local fields = joined(pattern:gsplit(subject, limit))
                    assert.is_true(fields == joined(pattern:gsplit(again(), limit)))
                    for _, replacement in ipairs { "<%0>", string.reverse, { a = "A" } } do
                        local expected = { pattern:gsub(subject, replacement, limit) }
                        assert.same(expected, { rewritten(pattern, again(), replacement, limit) })
                        assert.same(expected, { rewritten(pattern, subject, replacement, limit) })
                    end
                end
                file:close()
            end)
        end
    end

    it("is read from where it stands, and left open", function()
        local file = temporary "skipped\nk=v\nl=w"
        file:read "*l"
        local matches = posixre.compile("(.)=(.)"):gmatch(file)
        assert.same({ { "k", "v" }, { "l", "w" } }, collect(matches))
        assert.is_true(file:close())
    end)

    it("may be closed under an iterator", function()
        local file = temporary "a"
        local matches = posixre.compile("a"):gmatch(file)
        file:close()
        assert_raises("closed file", matches)
    end)

    it("that is a pipe gives a result as soon as it is settled #glibc", function()
        support.with_path("", function(path)
            local wait = "for i in $(seq 500); do [ -e %s ] || exit; sleep 0.01; done; rm %s"
            local pipe = assert(io.popen(("printf 'one,tw'; " .. wait):format(path, path)))
            local fields = posixre.compile(","):gsplit(pipe)
            assert.equal("one", fields())
            assert.is_true(os.remove(path))
            assert.same({ { "tw" } }, collect(fields))
            pipe:close()
        end)
    end)
end)

describe("rewrite", function()
    local pattern = posixre.compile "a"

    it("refuses a bad output", function()
        assert_raises("file expected", pattern.rewrite, pattern, "a", "", "name")
        assert_raises("string or file expected", pattern.rewrite, pattern, {}, "", io.stdout)
        local file = temporary "a"
        assert_raises("being read", pattern.rewrite, pattern, file, "", file)
        file:close()
        assert_raises("closed file", pattern.rewrite, pattern, "a", "", file)
    end)

    it("knows its source under another handle, and a file that is read-only #glibc", function()
        support.with_path("a", function(path)
            local source, output = io.open(path), io.open(path, "a")
            assert_raises("being read", pattern.rewrite, pattern, source, "", output)
            assert_raises("not open for writing", pattern.rewrite, pattern, "a", "", source)
            output:close()
            assert.equal("a", contents(source))
        end)
    end)

    it("tells of a full disk #glibc", function()
        local output = assert(io.open("/dev/full", "w"))
        assert_raises("No space", pattern.rewrite, pattern, "ab", "", output)
        output:close()
    end)

    it("lets a callback raise, use the pattern, or close either file", function()
        local long = ("a"):rep(300000)
        assert_raises("stop", rewritten, pattern, temporary(long), function()
            error "stop"
        end)
        assert.same({ "bb", 2 }, { rewritten(pattern, temporary "aa", function()
            collectgarbage()
            return (rewritten(pattern, "a", "b"))
        end) })
        for closed = 1, 2 do
            local files = { temporary(long), temporary "" }
            assert_raises("closed file", pattern.rewrite, pattern, files[1], function()
                return io.type(files[closed]) == "file" and files[closed]:close() and ""
            end, files[2])
            files[3 - closed]:close()
        end
    end)

    it("lets a callback finalise the pattern", function()
        local doomed = posixre.compile "a"
        assert_raises("finalised", rewritten, doomed, temporary(("a"):rep(300000)), function()
            support.finalise(doomed)
            return ""
        end)
    end)
end)

describe("a timeout", function()
    local SLOW = "a((a|b|ab){1,200}){1,200}c"
    local noise = support.random_text(support.picker(1), { "a", "b" }, 2000):rep(2000) .. "c"
    local options = { timeout = 0.02 }

    for kind, pattern in pairs {
        pattern = posixre.compile(SLOW .. "|x", options),
        set = posixre.compile_set({ SLOW, "x" }, options),
        member = posixre.compile_set { posixre.compile(SLOW, options), "x" },
    } do
        it("ends each slow call of a " .. kind .. ", which stays usable", function()
            for _, name in ipairs { "find", "count", "split" } do
                assert_raises("timeout of 0.02 seconds", pattern[name], pattern, noise)
            end
            assert_raises("timeout", pattern.gsub, pattern, noise, "")
            assert_raises("timeout", rewritten, pattern, noise, "")
            for _, name in ipairs { "gmatch", "gsplit", "grep" } do
                assert_raises("timeout", pattern[name](pattern, noise))
                assert_raises("timeout", pattern[name](pattern, temporary(noise)))
            end
            local function is_usable()
                return select(2, pcall(pattern.test, pattern, "x")) == true
            end
            assert.is_true(is_usable() or is_usable() or is_usable()) -- the machine may be busy
        end)
    end

    it("ends the search of an endless pipe #glibc", function()
        local pipe, absent = assert(io.popen "yes ok"), posixre.compile("no", options)
        assert_raises("timeout", absent.count, absent, pipe)
        assert_raises("timeout", absent:gmatch(pipe))
        assert_raises("timeout", absent:grep(pipe))
        pipe:close()
    end)

    it("does not count callbacks, or earlier steps", function()
        local function dawdle()
            local start = os.clock()
            repeat until os.clock() - start > 0.11
        end
        local pattern = posixre.compile("c", { timeout = 0.2 })
        local text = (("ab"):rep(100000) .. "c"):rep(3)
        assert.equal(3, select(2, pattern:gsub(text, dawdle)))
        assert.equal(3, select(2, rewritten(pattern, text, dawdle)))
        local matches = pattern:gmatch(text)
        for _ = 1, 3 do
            dawdle()
            assert.equal("c", matches())
        end
    end)

    it("must be a positive number", function()
        for _, timeout in ipairs { 0, -1, 0 / 0, "soon", true } do
            assert_raises("timeout", posixre.compile, "a", { timeout = timeout })
        end
    end)
end)

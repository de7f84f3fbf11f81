-- grep over strings, files and pipes.

local posixre = require "posixre"
local support = require "support"

local collect, error_of, with_path = support.collect, support.error_of, support.with_path
local LOG = "ok\nerror: a\0b\n\nerror: \0\nok"
local ERRORS = { { "error: a\0b", 2 }, { "error: \0", 4 } }
local errors = posixre.compile "^error"
local temporary = support.temporary

describe("grep", function()
    it("gives each line of a string, and its number", function()
        assert.same(ERRORS, collect(errors:grep(LOG)))
        local others = collect(errors:grep(LOG, { invert = true }))
        assert.same({ { "ok", 1 }, { "", 3 }, { "ok", 5 } }, others)
        assert.same({}, collect(errors:grep("", { invert = true })))
        assert.same({ { "a", 2 } }, collect(posixre.compile("a$", { crlf = true }):grep "\ra\r\n"))
    end)

    it("reads a file from where it is, and leaves it open", function()
        local file = temporary("skipped\n" .. LOG)
        file:read "*l"
        assert.same(ERRORS, collect(errors:grep(file)))
        assert.is_true(file:close())
    end)

    it("reads lines of any length from a file or a pipe #glibc", function()
        for length = 65528, 65540 do
            local long = "error" .. ("\0"):rep(length - 5)
            local expected = { { long, 1 }, { ERRORS[1][1], 3 }, { ERRORS[2][1], 5 }, { long, 7 } }
            with_path(long .. "\n" .. LOG .. "\n" .. long, function(path)
                for _, file in ipairs { io.open(path, "rb"), (io.popen("cat " .. path)) } do
                    assert.same(expected, collect(errors:grep(file)))
                    file:close()
                end
            end)
        end
    end)

    for form, text in pairs {
        LF = [[error\n]],
        CR = [[error\r]],
        ["UTF-16"] = [[\377\376e\0r\0r\0o\0r\0\n\0]],
        ["UTF-32"] = [[\377\376\0\0e\0\0\0r\0\0\0r\0\0\0o\0\0\0r\0\0\0\r\0\0\0]],
    } do
        it("gives a pipe's lines as they arrive, in " .. form .. " #glibc", function()
            with_path("", function(path)
                local wait = "for i in $(seq 500); do [ -e %s ] || exit; sleep 0.01; done; rm %s"
                local pipe = assert(io.popen(("printf '%s'; " .. wait):format(text, path, path)))
                local lines = errors:grep(pipe, { as_saved = true })
                assert.same({ "error", 1 }, { lines() })
                assert.is_true(os.remove(path))
                assert.same({}, collect(lines))
                pipe:close()
            end)
        end)
    end

    it("refuses a compressed file by name, if it is to be read as saved", function()
        local lines = errors:grep("\31\139\8", { as_saved = true })
        assert.matches("compressed with gzip", error_of(lines))
    end)

    it("prints what GNU grep does #glibc", function()
        local pick = support.picker(13)
        local atoms = { "a", "b+", ".", "[^a]*", "(a|b )", "\\w?", "[[:space:]]" }
        for _ = 1, 60 do
            local source = pick { "", "^" } .. pick(atoms) .. support.random_text(pick, atoms, 3)
            source = source .. pick { "", "$", "|^$" }
            local invert = pick { true, false }
            with_path(support.random_text(pick, { "a", "b", " ", "\n" }, 9000), function(path)
                local command = "LC_ALL=C grep -nE%s '%s' %s"
                local real = assert(io.popen(command:format(invert and "v" or "", source, path)))
                local file, printed = assert(io.open(path)), {}
                local pattern = posixre.compile(source, { dialect = "grep" })
                for line, number in pattern:grep(file, { invert = invert }) do
                    printed[#printed + 1] = number .. ":" .. line .. "\n"
                end
                assert.equal(real:read "*a", table.concat(printed))
                real:close()
                file:close()
            end)
        end
    end)

    it("raises for a file that is closed, even half-way", function()
        local file = temporary(LOG)
        local lines = errors:grep(file)
        lines()
        file:close()
        assert.matches("closed file", error_of(lines))
        assert.matches("closed file", error_of(errors.grep, errors, file))
    end)

    it("raises for a folder #glibc", function()
        local folder = assert(io.open ".")
        assert.matches("cannot read the file: Is a directory", error_of(errors:grep(folder)))
        folder:close()
    end)

    it("refuses an endless line #glibc #unsanitized", function()
        local zeros = assert(io.open "/dev/zero")
        assert.matches("EINPUT: line 1: .* 1 GiB", error_of(errors:grep(zeros)))
        zeros:close()
    end)

    it("may be stepped by a finaliser", function()
        local line = "error" .. ("x"):rep(70000)
        local lines, seen = errors:grep(temporary((line .. "\n"):rep(100))), 0
        local function step()
            local succeeded, text = pcall(lines)
            assert(text == nil or text == line or not succeeded and text:find "already running")
            seen = seen + (text == line and 1 or 0)
            return text
        end
        repeat
            support.on_collection(step)
        until not step()
        assert.equal(100, seen)
    end)

    it("raises for bad arguments", function()
        assert.matches("string or file expected, got nil", error_of(errors.grep, errors, nil))
        assert.matches("string or file expected", error_of(errors.grep, errors, errors))
        assert.matches("unknown option 'v'", error_of(errors.grep, errors, "", { v = true }))
    end)

    it("keeps its pattern and its file alive, and notices a finalised pattern", function()
        local lines = posixre.compile("^error"):grep(temporary(LOG))
        collectgarbage()
        assert.same(ERRORS, collect(lines))
        local pattern = posixre.compile "o"
        lines = pattern:grep(LOG)
        getmetatable(pattern).__gc(pattern)
        assert.matches("finalised", error_of(lines))
    end)
end)

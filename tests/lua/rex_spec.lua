-- posixre.rex against Debian's rex_posix.

local rex = require "posixre.rex"
local support = require "support"

local pack, collect = support.pack, support.collect
local theirs = require "rex_posix"

local SOURCES = { "a", "B", "[ab]+", "(a)(c)?", "^a", "b$", "(a+)|(b)", ".c", "\\(a\\)b", "(.)\\1" }

local function outcome(library, call)
    local results = pack(pcall(call, library))
    return results[1] and results or "raised"
end

local function compare(make_call)
    local pick = support.picker(3)
    for _ = 1, 1500 do
        local subject = support.random_text(pick, { "a", "a", "b", "c", "\n", "A" }, 8)
        local cf = pick { 1, 1, 0, 3, 5, false } or nil
        local ef = pick { false, false, 0, 1, 2, 4, 6 } or nil
        local call = make_call(pick, subject, pick(SOURCES), cf, ef)
        assert.same(outcome(theirs, call), outcome(rex, call))
    end
end

describe("as in rex_posix:", function()
    it("single searches", function()
        compare(function(pick, subject, source, cf, ef)
            local init, name = pick { 1, 2, 4, 9, 10, 0, -2, -20 }, pick { "find", "match" }
            local method = pick { "find", "match", "tfind", "exec" }
            return function(library)
                local regex = library.new(source, cf)
                return pack(library[name](subject, source, init, cf, ef)),
                    pack(library[name](rex._newmembuffer(subject), regex, init)),
                    pack(regex[method](regex, subject, init, ef))
            end
        end)
    end)

    -- Past the first match rex_posix loses the text before, so `^` with NEWLINE is left out here.
    it("successive matches", function()
        compare(function(_, subject, source, cf)
            cf = source ~= "^a" and cf or nil
            return function(library)
                return collect(library.gmatch(subject, source, cf)),
                    collect(library.split(subject, source, cf)),
                    library.count(subject, source, cf)
            end
        end)
    end)

    it("gsub", function()
        local function joined(first, second)
            return first ~= "a" and tostring(first) .. tostring(second)
        end
        local replacements = { "", "<%0%1>", "%2", "%%%z%", 7, { a = 1, b = {} }, joined, true }
        compare(function(pick, subject, source, cf)
            cf = source ~= "^a" and cf or nil
            local verdict, further = pick { true, false, "#", "show" }, pick { false, true, 0, 1 }
            local function control(first, last, value)
                return verdict == "show" and first .. last .. tostring(value) or verdict, further
            end
            local replacement, n = pick(replacements), pick { 99, 1, 0, -1, control, control }
            return function(library)
                return library.gsub(subject, source, replacement, n, cf)
            end
        end)
    end)

    it("flags, and NOSUB", function()
        assert.same(theirs.flags { own = 1 }, rex.flags { own = 1 })
        assert.same(pack(1, 1), pack(rex.find("ab", "(a)", 1, 9)))
        assert.same(pack("a"), pack(rex.match("ab", "(a)", 1, 9)))
    end)

    it("empty matches", function()
        assert.same({ { "", "" }, { "abc" } }, collect(rex.split("abc", "^")))
        assert.same({ { "abc", "" }, { "" } }, collect(rex.split("abc", "$")))
        assert.same(pack(theirs.gsub("baaac", "a*", "x")), pack(rex.gsub("baaac", "a*", "x")))
    end)
end)

describe("unlike rex_posix,", function()
    it("an empty match skips no text", function()
        local found = collect(rex.gmatch("12 345 6789", "[0-9]*"))
        assert.same({ { "12" }, { "345" }, { "6789" } }, found)
    end)

    it("a later match sees the text before it", function()
        assert.equal("#ed #ox", (rex.gsub("red fox", "\\<.", "#")))
    end)

    it("NUL is a character", function()
        assert.same(pack(5, 7), pack(rex.find("k\0x k\0v", "k\0v")))
    end)
end)

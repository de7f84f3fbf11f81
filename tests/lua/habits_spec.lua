-- What Lua's users type out of habit: string's patterns, inherited options, and proxies.

local posixre = require "posixre"
local support = require "support"

local warnings_of, error_of = support.warnings_of, support.error_of

describe("a spelling of Lua's", function()
    for source, advice in pairs {
        ["%d+"] = "write [[:digit:]]",
        ["x[%w_]"] = "write [:alnum:]",
        ["%S"] = "write [^[:space:]]",
        ["a%.b"] = "write [.]",
        ["a%-b"] = "write [-]",
        ["%(a%)"] = "write [(]",
        ["<.->"] = "write [^x]*x",
        ["%b()"] = "balanced",
    } do
        it("draws a warning: " .. source, function()
            for name, argument in pairs { compile = source, compile_set = { source } } do
                local warnings, _, pattern = warnings_of(posixre[name], argument)
                assert.equal(1, #warnings)
                assert.is_truthy(warnings[1]:find(advice, 1, true), warnings[1])
                assert.equal(1, #pattern:warnings())
            end
        end)
    end

    it("is not seen in honest patterns", function()
        for _, source in ipairs {
            "100%", "[0-9]+%$", "%[0-9A-F]{2}", "%C3%A9", "%20", "[a-z0-9._%+-]+@", "[%a-z]",
            "[.-]", "\\.-", "[[:alpha:].-]", "%(s|d)", "5%|6%", "[%]d",
        } do
            assert.same({}, (warnings_of(posixre.compile, source)), source)
        end
        assert.same({}, (warnings_of(posixre.compile, "%d", { literal = true })))
    end)

    it("is not seen in what escape writes", function()
        for _, text in ipairs { "%d", "a%-b %s\0%", "%(a%)", "%b()", ".-", "[%w]", "%|" } do
            for _, syntax in ipairs { "ERE", "BRE" } do
                local options = { syntax = syntax }
                local source = posixre.escape(text, options)
                local warnings, _, pattern = warnings_of(posixre.compile, source, options)
                assert.same({}, warnings, source)
                assert.equal(text, pattern:match(text))
            end
        end
        assert.equal("100%", posixre.escape "100%")
    end)

    it("gets advice that fits, in an error", function()
        for source, advice in pairs { ["a%|"] = "[|]", ["%(a"] = "[(]", ["a%["] = "[[]" } do
            for _, message in ipairs {
                error_of(posixre.compile, source), error_of(posixre.compile_set, { source }),
            } do
                assert.is_truthy(message:find("write " .. advice, 1, true), message)
                assert.is_nil(message:find "gnu")
            end
        end
    end)
end)

describe("a template", function()
    it("draws a warning for a group in another syntax", function()
        for _, template in ipairs { "\\1", "<$1>", "\1" } do
            local set = posixre.compile_set { "(a)" }
            assert.matches("write %%1", warnings_of(posixre.gsub, "a", "(a)", template)[1])
            assert.matches("write %%1", warnings_of(set.gsub, set, "a", { template })[1])
        end
    end)

    it("draws none for a price, or in sed's syntax", function()
        assert.same({}, (warnings_of(posixre.gsub, "a", "(a)", "$5")))
        assert.same({}, (warnings_of(posixre.gsub, "a", "(a)", "%1 is $1")))
        assert.same({}, (warnings_of(posixre.gsub, "a", "(a)", "\\1", { template = "sed" })))
    end)
end)

describe("a table with a metatable", function()
    local function heir(base, own)
        return setmetatable(own or {}, { __index = base })
    end

    local function proxy(list)
        return setmetatable({}, {
            __index = function(_, key)
                return list[key]
            end,
            __len = function()
                return #list
            end,
        })
    end

    it("passes on its options", function()
        assert.is_true(posixre.compile("a", heir { icase = true }):test "A")
        assert.is_false(posixre.compile("a", heir({ icase = true }, { icase = false })):test "A")
        assert.is_true(posixre.compile("\\w", proxy { dialect = "gnu" }):test "A")
        assert.is_nil(posixre.exec("a", "^a", 1, heir { notbol = true }))
        assert.equal("axa", (posixre.gsub("aaa", "a", "x", heir { skip = 1, count = 1 })))
        assert.equal("b", (posixre.compile("a"):grep("a\nb", heir { invert = true })()))
        assert.matches("unknown option 'x'", error_of(posixre.compile, "a", heir({}, { x = 1 })))
    end)

    it("passes on its items", function()
        for _, wrap in ipairs { heir, proxy } do
            local set = posixre.compile_set(wrap { "a", "b" })
            assert.same({ "a", "b" }, set:patterns())
            assert.equal("12", (set:gsub("ab", wrap { "1", "2" })))
        end
        assert.matches("no %[1%]", error_of(posixre.compile_set, setmetatable({}, {
            __len = function()
                return 2
            end,
        })))
    end)

    it("is still asked only for captures, if it is no list", function()
        local upper = heir(function(_, key)
            return key:upper()
        end)
        assert.equal("AB", (posixre.compile_set({ "a", "b" }):gsub("ab", upper)))
    end)
end)

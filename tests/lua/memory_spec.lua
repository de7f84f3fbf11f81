-- The collector keeps up with the core's memory in each of its modes. The work is in workloads.lua.

local MODES = { false }
if _VERSION == "Lua 5.2" or _VERSION >= "Lua 5.4" then
    MODES = { "incremental", "generational" }
end

local function run(workload, mode, variables)
    local command = "LUA_PATH='tests/lua/?.lua;%s' %s tests/lua/workloads.lua %s %s 2>&1 || echo $?"
    command = (variables or "") .. command:format(package.path, arg[-1], workload, mode or "")
    local process = assert(io.popen(command))
    local output = process:read "*a"
    process:close()
    return output
end

local function assert_below(limit, output)
    assert.is_true((tonumber(output) or limit) < limit, output)
end

describe("the environment's locale #unsanitized #glibc", function()
    -- glibc leaks a copy of LOCPATH at each opening: here 200 MB in all.
    it("is not opened at each compile", function()
        local variables = "LC_ALL=en_US.UTF-8 LOCPATH=/usr/lib/locale:$(printf %0100000d 0) "
        assert_below(20, run("environment", nil, variables))
    end)
end)

for _, mode in ipairs(MODES) do
    describe("the " .. (mode or "only") .. " mode of the collector #unsanitized", function()
        -- Each allocates some hundreds of megabytes, of which about ten are in use at a time.
        for _, workload in ipairs {
            "cached", "cached_by_rex", "kept", "dropped", "iterators", "matchers", "buffers",
            "hooked", "counted", "after_an_error", "sets", "dropped_sets", "refused_sets",
        } do
            it("keeps memory flat: " .. workload, function()
                assert_below(64, run(workload, mode))
            end)
        end

        it("keeps memory flat: locales", function()
            assert_below(38, run("locales", mode))
        end)

        it("runs seldom beside a large heap", function()
            assert_below(mode == "generational" and 500 or 50, run("live", mode))
        end)

        it("lets finalisers compile", function()
            assert.equal("2000", run("finalisers", mode))
        end)

        it("lets a finaliser compile much while the state closes, under a count hook", function()
            assert.equal("closed", run("closing", mode))
            assert.equal("closed", run("closing_in_a_coroutine", mode))
        end)

        if _VERSION >= "Lua 5.4" then
            it("stays in force", function()
                assert.equal(mode, run("mode", mode))
            end)
        end

        if pcall(collectgarbage, "isrunning") then
            it("stays stopped", function()
                assert.equal("0", run("stopped", mode))
            end)
        end
    end)
end

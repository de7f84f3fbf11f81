-- A bounded cache, for the regexes of posixre.rex. Private.

local CAPACITY = 256

--- Returns a function that remembers what `make` gives for each key. When it is full it starts
--- afresh, which costs less than keeping an order of use.
---@generic Value
---@param make fun(key: string): Value
---@param is_stale fun(value: Value): boolean
---@return fun(key: string): Value
return function(make, is_stale)
    local values, count = {}, 0
    return function(key)
        local value = values[key]
        if value == nil or is_stale(value) then
            value = make(key)
            if count >= CAPACITY then
                values, count = {}, 0
            end
            values[key], count = value, count + 1
        end
        return value
    end
end

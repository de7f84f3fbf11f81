-- POSIX basic and extended regular expressions: exact, and in linear time.
--
-- Whatever has a name in `string` behaves as it does there. The annotations are for the Lua language
-- server.

---@class posixre.Options
---@field syntax? "ERE"|"BRE"
---@field icase? boolean
---@field newline? boolean `.` and `[^x]` skip LF, and `^` and `$` hold at line edges
---@field crlf? boolean as `newline`, with CR, LF and CRLF all ending a line
---@field literal? boolean no character is special
---@field lines? boolean each line is a subject of its own, as in sed and grep
---@field word? boolean as `grep -w`
---@field whole_line? boolean as `grep -x`
---@field minimal? boolean a repeat is minimal unless a `?` follows it
---@field dialect? "posix"|"gnu"|"illumos"|"strict"|"sed"|"grep"|"awk"|"python"
---@field locale? string "unicode" (the default), "C", a system locale, or "" for the environment's
---@field size_limit? integer
---@field step_limit? integer
---@field timeout? number the seconds that a call, or a step of an iterator, may search

---@class posixre.LoadOptions: posixre.Options
---@field comments? boolean pass over the lines that start with `#`

---@class posixre.SearchOptions
---@field notbol? boolean
---@field noteol? boolean

---@class posixre.GrepOptions
---@field invert? boolean select the lines that hold no match
---@field as_saved? boolean obey a byte-order mark, and end lines at LF, CRLF or CR

--- With `lines`, `skip` and `count` start again on each line.
---@class posixre.GsubOptions
---@field skip? integer how many matches to leave alone first
---@field count? integer the most to replace after those
---@field template? "lua"|"sed" the syntax of a replacement string: `%1`, or `\1` and `&`

--- A group's text, or false if it took no part.
---@alias posixre.Capture string|false
---@alias posixre.Value string|number|false|nil
---@alias posixre.Replacer fun(...: posixre.Capture): posixre.Value
---@alias posixre.Replacement string|number|table<posixre.Capture, posixre.Value>|posixre.Replacer
---@alias posixre.Offsets (integer|false)[]
--- The groups by number, from 1, and by name.
---@alias posixre.Groups table<integer|string, posixre.Capture>

---@class posixre.Pattern
---@field groups fun(self, s: string, init?: integer): posixre.Groups?
---@field match fun(self, s: string, init?: integer): ...: posixre.Capture?
---@field find fun(self, s: string, init?: integer): integer?, integer?, ...: posixre.Capture
---@field test fun(self, s: string, init?: integer): boolean
---@field exec fun(self, s: string, init?: integer, options?: posixre.SearchOptions): integer?, integer?, posixre.Offsets?
---@field count fun(self, s: string|file*): integer
---@field gmatch fun(self, s: string|file*, init?: integer): fun(): ...: posixre.Capture
---@field gsub fun(self, s: string, repl: posixre.Replacement, n?: integer|posixre.GsubOptions): string, integer
---@field rewrite fun(self, source: string|file*, repl: posixre.Replacement, output: file*, n?: integer|posixre.GsubOptions): integer
---@field split fun(self, s: string, max_splits?: integer): string[]
---@field gsplit fun(self, s: string|file*, max_splits?: integer): fun(): string?
---@field grep fun(self, source: string|file*, options?: posixre.GrepOptions): fun(): string?, integer?
---@field explain fun(self): string
---@field warnings fun(self): string[]

---@alias posixre.Member string|posixre.Pattern
---@alias posixre.SetReplacer fun(index: integer, ...: posixre.Capture): posixre.Value
--- A table that has `[1]` is a list, with a template for each member.
---@alias posixre.SetReplacement string|number|string[]|table<posixre.Capture, posixre.Value>|posixre.SetReplacer

--- Its match is the leftmost-longest of all its members', and comes after that member's index.
---@class posixre.Set
---@operator len: integer
---@field matching fun(self, s: string, init?: integer): integer[]
---@field first fun(self, s: string, init?: integer): integer?, ...: posixre.Capture
---@field match fun(self, s: string, init?: integer): integer?, ...: posixre.Capture
---@field find fun(self, s: string, init?: integer): integer?, integer?, integer?, ...: posixre.Capture
---@field test fun(self, s: string, init?: integer): boolean
---@field exec fun(self, s: string, init?: integer, options?: posixre.SearchOptions): integer?, integer?, integer?, posixre.Offsets?
---@field count fun(self, s: string|file*): integer
---@field gmatch fun(self, s: string|file*, init?: integer): fun(): integer?, ...: posixre.Capture
---@field gsub fun(self, s: string, repl: posixre.SetReplacement, n?: integer|posixre.GsubOptions): string, integer
---@field rewrite fun(self, source: string|file*, repl: posixre.SetReplacement, output: file*, n?: integer|posixre.GsubOptions): integer
---@field split fun(self, s: string, max_splits?: integer): string[]
---@field gsplit fun(self, s: string|file*, max_splits?: integer): fun(): string?
---@field grep fun(self, source: string|file*, options?: posixre.GrepOptions): fun(): string?, integer?
---@field patterns fun(self): posixre.Member[]
---@field explain fun(self): string
---@field warnings fun(self): string[]

--- A source is compiled with the default options, and cached. A set gives what its method does.
---@alias posixre.Source string|posixre.Pattern|posixre.Set

---@class posixre
---@field version string
---@field compile fun(pattern: string, options?: posixre.Options): posixre.Pattern
---@field compile_set fun(list: posixre.Member[], options?: posixre.Options): posixre.Set
---@field load_set fun(path: string, options?: posixre.LoadOptions): posixre.Set
---@field escape fun(text: string, options?: posixre.Options): string
---@field escape_replacement fun(text: string, options?: posixre.GsubOptions): string
---@field match fun(s: string, pattern: posixre.Source, init?: integer): ...: posixre.Capture?
---@field find fun(s: string, pattern: posixre.Source, init?: integer): integer?, integer?, ...: posixre.Capture
---@field test fun(s: string, pattern: posixre.Source, init?: integer): boolean
---@field exec fun(s: string, pattern: posixre.Source, init?: integer, options?: posixre.SearchOptions): integer?, integer?, posixre.Offsets?
---@field count fun(s: string|file*, pattern: posixre.Source): integer
---@field gmatch fun(s: string|file*, pattern: posixre.Source, init?: integer): fun(): ...: posixre.Capture
---@field gsub fun(s: string, pattern: posixre.Source, repl: posixre.Replacement|posixre.SetReplacement, n?: integer|posixre.GsubOptions): string, integer
---@field split fun(s: string, pattern: posixre.Source, max_splits?: integer): string[]
---@field gsplit fun(s: string|file*, pattern: posixre.Source, max_splits?: integer): fun(): string?
local posixre = require("posixre.native").public

return posixre

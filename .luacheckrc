std = "max"
max_line_length = 100
max_comment_line_length = false -- an annotation cannot be wrapped
files["tests/lua"] = { std = "+busted" }

"""The type of the compile flags. It is made when first wanted, since `enum` is slow to import."""

import enum

from posixre._flags import VALUES, describe_flags


class RegexFlag(enum.IntFlag):
    """Options for `compile`, to be combined with `|`."""

    __module__ = "posixre"

    ERE = NOFLAG = VALUES["ERE"]
    IGNORECASE = ICASE = I = VALUES["IGNORECASE"]  # noqa: E741
    BRE = VALUES["BRE"]
    NEWLINE = VALUES["NEWLINE"]
    CRLF = VALUES["CRLF"]
    LITERAL = VALUES["LITERAL"]
    LINES = VALUES["LINES"]
    WORD = VALUES["WORD"]
    WHOLE_LINE = VALUES["WHOLE_LINE"]
    MINIMAL = VALUES["MINIMAL"]

    def __repr__(self) -> str:
        return describe_flags(int(self))

    def __str__(self) -> str:
        return repr(self)

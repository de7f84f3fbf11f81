/* posixre: POSIX basic and extended regular expressions.
 *
 * Three handles do the work. A locale and a pattern are immutable, and any number of threads may
 * share them, unless the pattern is DEFERRED. A matcher holds a pattern's caches and belongs to one
 * thread at a time.
 *
 * No function prints, exits, long-jumps or keeps global state. A function that makes a handle
 * stores NULL on failure, every `_free` accepts NULL, and a handle stays usable after any failure.
 */
#ifndef POSIXRE_H
#define POSIXRE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define POSIXRE_VERSION "0.3.0"

/* A plug-in that holds its own copy of the core defines POSIXRE_PRIVATE. It then exports none of
 * it, and so never calls another version that its host has loaded. */
#ifndef POSIXRE_API
#if !defined(__GNUC__) || defined(_WIN32)
#define POSIXRE_API
#elif defined(POSIXRE_PRIVATE)
#define POSIXRE_API __attribute__((visibility("hidden")))
#else
#define POSIXRE_API __attribute__((visibility("default")))
#endif
#endif

/* The version of the library in use, which may be newer than POSIXRE_VERSION. */
POSIXRE_API const char *posixre_version(void);

/* ---- Results ---- */

typedef enum posixre_status {
    POSIXRE_OK = 0,
    POSIXRE_NOMATCH = 1, /* not a failure: there is no match, or no further one */
    /* The codes of POSIX, and EMPTY from BSD. */
    POSIXRE_BADPAT = 2,
    POSIXRE_ECOLLATE = 3,
    POSIXRE_ECTYPE = 4,
    POSIXRE_EESCAPE = 5,
    POSIXRE_ESUBREG = 6,
    POSIXRE_EBRACK = 7,
    POSIXRE_EPAREN = 8,
    POSIXRE_EBRACE = 9,
    POSIXRE_BADBR = 10,
    POSIXRE_ERANGE = 11,
    POSIXRE_ESPACE = 12, /* the pattern is over the nesting or size limit */
    POSIXRE_BADRPT = 13,
    POSIXRE_EMPTY = 14,
    /* Codes of this library. */
    POSIXRE_ENOMEM = 15,   /* the allocator failed */
    POSIXRE_ELIMIT = 16,   /* back-references used up the step limit */
    POSIXRE_ELOCALE = 17,  /* the locale is not installed or cannot be used */
    POSIXRE_EINVAL = 18,   /* an unknown flag, dialect or encoding, or handles that do not pair */
    POSIXRE_ESTOPPED = 19, /* a callback asked to stop */
    POSIXRE_EINPUT = 20    /* a file is malformed, or a line or a match is too long */
} posixre_status;

/* Static strings: the code without its prefix ("EPAREN"), and a general description. */
POSIXRE_API const char *posixre_status_name(posixre_status status);
POSIXRE_API const char *posixre_status_message(posixre_status status);

/* An error or a warning. Wherever a function takes one to fill in, NULL is allowed. */
typedef struct posixre_diagnostic {
    posixre_status status; /* POSIXRE_OK in a warning */
    size_t position;       /* in code units from the start of the pattern or template */
    char message[240];     /* printable ASCII, terminated; holds neither code nor position */
} posixre_diagnostic;

/* ---- Text ---- */

typedef enum posixre_encoding {
    POSIXRE_BYTES = 0,  /* the locale's code set: a byte each in "C", UTF-8 in "unicode" */
    POSIXRE_UTF8 = 1,   /* a byte outside any valid sequence is one character, in no class */
    POSIXRE_LATIN1 = 2, /* one code point in each uint8_t */
    POSIXRE_UCS2 = 3,   /* one code point in each uint16_t; surrogates do not pair */
    POSIXRE_UCS4 = 4    /* one code point in each uint32_t */
} posixre_encoding;

/* A counted string, in which NUL is a character. `data` may be NULL if `length` is 0. Lengths and
 * offsets count code units. A pattern searches text in any encoding, whatever its source's was. */
typedef struct posixre_text {
    const void *data;
    size_t length;
    posixre_encoding encoding;
} posixre_text;

/* The half-open range that a group matched. Both ends are POSIXRE_UNSET if it took no part. */
typedef struct posixre_span {
    size_t start;
    size_t end;
} posixre_span;

#define POSIXRE_UNSET SIZE_MAX
#define POSIXRE_ALL SIZE_MAX /* as a `limit`: every match */

/* ---- Memory ---- */

/* `resize` acts as realloc, and frees `block` when `size` is 0. Handles keep a copy of the struct.
 * A pattern's matchers, iterators and templates use its allocator, each from its own thread.
 * Wherever a function takes an allocator, NULL means the C library's. */
typedef struct posixre_allocator {
    void *(*resize)(void *context, void *block, size_t size);
    void *context;
} posixre_allocator;

/* ---- Locales ---- */

typedef struct posixre_locale posixre_locale;

/* Opens "C", "POSIX", "unicode", a system locale such as "cs_CZ.UTF-8", or with "" the one that the
 * environment names now. The built-in ones cost nothing. A system locale remembers the classes and
 * ranges that patterns ask of it, so keep it for the next pattern. Fails with ELOCALE or ENOMEM. */
POSIXRE_API posixre_status posixre_locale_open(const char *name, const posixre_allocator *allocator,
                                               posixre_locale **locale, posixre_diagnostic *error);
POSIXRE_API void posixre_locale_free(posixre_locale *locale);

/* A name that opens the same locale again; "" is resolved. It lives as long as the locale. */
POSIXRE_API const char *posixre_locale_name(const posixre_locale *locale);

/* ---- Patterns ---- */

typedef struct posixre_pattern posixre_pattern;

enum posixre_compile_flag {
    POSIXRE_ERE = 0,
    POSIXRE_BRE = 1 << 0,
    POSIXRE_ICASE = 1 << 1,
    POSIXRE_NEWLINE = 1 << 2, /* `.` and `[^x]` skip LF; `^` and `$` hold at line edges */
    POSIXRE_CRLF = 1 << 3,    /* as NEWLINE, with CR, LF and CRLF all ending a line */
    POSIXRE_LITERAL = 1 << 4, /* no character is special */
    /* Each line is a subject of its own, as in sed and grep: no match holds a line end, and there
     * is no line after the last one. Lines end at LF or, with CRLF, at any of the three. */
    POSIXRE_LINES = 1 << 5,
    POSIXRE_WORD = 1 << 6, /* as grep -w: no word character comes just before or after a match */
    POSIXRE_WHOLE_LINE = 1 << 10, /* as grep -x: a match starts where `^` holds, and ends at `$` */
    /* For the posix and python dialects: a repeat is minimal unless a `?` follows it. */
    POSIXRE_MINIMAL = 1 << 11,
    /* For the python dialect alone: its (?m), (?s), (?x) and (?a). */
    POSIXRE_MULTILINE = 1 << 12,
    POSIXRE_DOTALL = 1 << 13,
    POSIXRE_VERBOSE = 1 << 14,
    POSIXRE_ASCII = 1 << 15,
    /* For posixre_compile alone, and a pattern that may be little used: put off most of the work
     * until searches need it. Results and errors are the same. But any use may then change the
     * pattern, or fail with ENOMEM, so only one thread at a time may use it. */
    POSIXRE_DEFERRED = 1 << 16
};

typedef enum posixre_dialect {
    POSIXRE_DIALECT_POSIX = 0,
    POSIXRE_DIALECT_GNU = 1,
    POSIXRE_DIALECT_ILLUMOS = 2,
    POSIXRE_DIALECT_STRICT = 3,
    /* As GNU sed, GNU grep and gawk read a pattern. awk has no BRE. */
    POSIXRE_DIALECT_SED = 4,
    POSIXRE_DIALECT_GREP = 5,
    POSIXRE_DIALECT_AWK = 6,
    /* As Python's `re` spells a pattern, but matched by POSIX's rules. It has no BRE. */
    POSIXRE_DIALECT_PYTHON = 7
} posixre_dialect;

/* The name in small letters, such as "gnu"; NULL past the last dialect. */
POSIXRE_API const char *posixre_dialect_name(posixre_dialect dialect);

/* Zero is the default of every field. */
typedef struct posixre_options {
    unsigned flags; /* of posixre_compile_flag */
    posixre_dialect dialect;
    const posixre_locale *locale; /* NULL is "C"; needed only until posixre_compile returns */
    size_t size_limit;            /* instructions once bounds are expanded; by default 2^21 */
    uint64_t step_limit;          /* back-reference work; by default it grows with the subject */
    const posixre_allocator *allocator;
    void *reserved[4]; /* must be zero: room for later options */
} posixre_options;

/* `options` may be NULL. Nothing that is passed in has to outlive the call. */
POSIXRE_API posixre_status posixre_compile(const posixre_text *source,
                                           const posixre_options *options,
                                           posixre_pattern **pattern, posixre_diagnostic *error);
POSIXRE_API void posixre_pattern_free(posixre_pattern *pattern);

/* The number of parenthesised groups; the whole match is not counted. */
POSIXRE_API size_t posixre_pattern_groups(const posixre_pattern *pattern);

/* A group's name, in UTF-8, or NULL if it has none. It lives as long as the pattern. */
POSIXRE_API const char *posixre_pattern_group_name(const posixre_pattern *pattern, size_t group);

/* The number of the group with this name, or POSIXRE_UNSET. A set has no names; its members do. */
POSIXRE_API size_t posixre_pattern_group_index(const posixre_pattern *pattern, const char *name);

/* Whether it has a back-reference. Without one, no search of it fails with ELIMIT. */
POSIXRE_API int posixre_pattern_has_references(const posixre_pattern *pattern);

/* Of the groups that are set in a match's `spans`, which has them all, the one that closes last in
 * the pattern; 0 if none is set. */
POSIXRE_API size_t posixre_last_group(const posixre_pattern *pattern, const posixre_span *spans);

/* The warnings about the source, by index from 0, then NULL. They live as long as the pattern. */
POSIXRE_API const posixre_diagnostic *posixre_pattern_warning(const posixre_pattern *pattern,
                                                              size_t index);

/* The bytes of heap that the pattern holds. */
POSIXRE_API size_t posixre_pattern_memory(const posixre_pattern *pattern);

/* ---- Matchers ---- */

typedef struct posixre_matcher posixre_matcher;

/* The pattern must outlive every use of the matcher, but the two may be freed in either order. */
POSIXRE_API posixre_status posixre_matcher_new(const posixre_pattern *pattern,
                                               posixre_matcher **matcher);
POSIXRE_API void posixre_matcher_free(posixre_matcher *matcher);

/* The bytes of heap that the matcher holds now. */
POSIXRE_API size_t posixre_matcher_memory(const posixre_matcher *matcher);

/* The work done so far: about one step for each code unit read or automaton state visited. */
POSIXRE_API uint64_t posixre_matcher_steps(const posixre_matcher *matcher);

/* Has `poll` called every 65,000 steps or so, counted from now. If it returns nonzero, the running
 * call fails with ESTOPPED. It must not use this matcher. NULL turns polling off. */
POSIXRE_API void posixre_matcher_set_poll(posixre_matcher *matcher, int (*poll)(void *context),
                                          void *context);

/* ---- Searching ---- */

enum posixre_search_flag {
    POSIXRE_NOTBOL = 1 << 0,       /* `^` does not hold at the start of the subject */
    POSIXRE_NOTEOL = 1 << 1,       /* `$` does not hold at its end */
    POSIXRE_BOL_AT_START = 1 << 2, /* `^` holds at `start` too, unless NOTBOL is given */
    /* For posixre_search alone. */
    POSIXRE_ANCHORED = 1 << 3, /* the match begins at `start` */
    POSIXRE_WHOLE = 1 << 4,    /* it begins at `start` and ends with the subject */
    /* For successive matches alone. Without it an empty match right after another match is skipped,
     * as in sed, awk and Lua. With it every empty match counts, as in Python. */
    POSIXRE_KEEP_EMPTY = 1 << 5,
    /* For replacing alone: if nothing is replaced, append nothing. The caller has that text. */
    POSIXRE_ONLY_IF_MATCHED = 1 << 6,
    /* For posixre_search on a set: the match of the first member that has one, wherever that is. */
    POSIXRE_FIRST_MEMBER = 1 << 9
};

/* Finds the leftmost match that begins at or after `start`: the longest, unless the pattern has a
 * minimal repeat. Anchors and word edges see the text before `start`. A `start` inside a character
 * moves to the next one; past the end, nothing matches.
 *
 * On OK, spans[0] is the match and spans[n] is group n, unset if the pattern has no such group.
 * Fewer spans cost less, and with none the search stops at the first proof of a match. On any other
 * result the spans hold nothing of use. Fails with ENOMEM, ELIMIT, ESTOPPED or EINVAL. */
POSIXRE_API posixre_status posixre_search(posixre_matcher *matcher, const posixre_text *subject,
                                          size_t start, unsigned flags, posixre_span *spans,
                                          size_t span_count);

/* Counts the successive matches. Returns OK also when there is none. */
POSIXRE_API posixre_status posixre_count(posixre_matcher *matcher, const posixre_text *subject,
                                         size_t start, unsigned flags, size_t *count);

/* ---- Successive matches, and splitting ---- */

typedef struct posixre_iterator posixre_iterator;

/* Starts to iterate over at most `limit` matches. The pattern and the subject's data must outlive
 * every use of the iterator; freeing it needs neither. It belongs to one thread at a time. Each
 * step borrows any matcher of that pattern, which is free for other work between steps. It reads
 * ahead: if the subject changes, later matches may be those of the old text, but stay within
 * bounds. */
POSIXRE_API posixre_status posixre_iterator_new(const posixre_pattern *pattern,
                                                const posixre_text *subject, size_t start,
                                                unsigned flags, size_t limit,
                                                posixre_iterator **iterator);
POSIXRE_API void posixre_iterator_free(posixre_iterator *iterator);

/* The bytes of heap that the iterator holds now. */
POSIXRE_API size_t posixre_iterator_memory(const posixre_iterator *iterator);

/* The next match, as posixre_search gives it, or NOMATCH. A failed step may be tried again. */
POSIXRE_API posixre_status posixre_next_match(posixre_iterator *iterator, posixre_matcher *matcher,
                                              posixre_span *spans, size_t span_count);

/* The next field between matches, or NOMATCH after the last; there is always at least one. `spans`
 * get the separator that ends the field, and are all unset for the last field. Without KEEP_EMPTY,
 * an empty match splits only between two characters of a field. */
POSIXRE_API posixre_status posixre_next_field(posixre_iterator *iterator, posixre_matcher *matcher,
                                              posixre_span *field, posixre_span *spans,
                                              size_t span_count);

/* ---- Selecting lines ---- */

/* Picks the lines that hold a match, as grep does, from a text that is fed to it whole or in
 * blocks. Each line is a subject of its own, whatever the pattern's flags. Lines end at LF or, with
 * the pattern's CRLF, at any of the three. It belongs to one thread at a time.
 *
 *     do {
 *         block.length = fread(bytes, 1, sizeof bytes, file);
 *         posixre_lines_feed(lines, &block, block.length == 0);
 *         while (!(status = posixre_next_line(lines, matcher, &line, &number, &error))) { ... }
 *     } while (status == POSIXRE_NOMATCH && block.length > 0);
 */
typedef struct posixre_lines posixre_lines;

enum posixre_lines_flag {
    POSIXRE_INVERT = 1 << 7, /* the lines that hold no match */
    /* The blocks, BYTES or UTF8, are a file as people save it. LF, CRLF and CR all end a line. A
     * byte-order mark is dropped, and UTF-16 or UTF-32 that has one becomes UTF-8. Other bytes are
     * kept. In UTF8 blocks, a pattern whose source is LATIN1, UCS2 or UCS4 sees an invalid byte as
     * U+DC00 plus its value. */
    POSIXRE_AS_SAVED = 1 << 8
};

/* The pattern must outlive every use of the handle, but the two may be freed in either order. With
 * no pattern, every line is selected. Here a NULL allocator is the pattern's, if there is one. */
POSIXRE_API posixre_status posixre_lines_new(const posixre_pattern *pattern, unsigned flags,
                                             const posixre_allocator *allocator,
                                             posixre_lines **lines);
POSIXRE_API void posixre_lines_free(posixre_lines *lines);

/* Gives it the next block, which may end anywhere; `last` is nonzero if the text ends with it. The
 * block's data is borrowed until posixre_next_line returns NOMATCH, and to feed another before then
 * is EINVAL. Encodings may be mixed as in a posixre_buffer. */
POSIXRE_API posixre_status posixre_lines_feed(posixre_lines *lines, const posixre_text *block,
                                              int last);

/* The next selected line, without its end and valid until the next call, and its number from 1; or
 * NOMATCH once the block is used up. It borrows any matcher of the pattern, or NULL if there is
 * none.
 *
 * Fails as posixre_search does, and may then be tried again; a step_limit is for each line. Fails
 * with EINPUT, and the number of the line at fault, for malformed UTF-16 or UTF-32, for a saved
 * file that is compressed, or for a line of over 1 GiB that spans blocks. */
POSIXRE_API posixre_status posixre_next_line(posixre_lines *lines, posixre_matcher *matcher,
                                             posixre_text *line, uint64_t *number,
                                             posixre_diagnostic *error);

/* ---- Output ---- */

/* A growing string, for one thread at a time. It takes the encoding of the first text put in it.
 * LATIN1, UCS2 and UCS4 may be mixed, and the buffer widens as needed. BYTES and UTF8 may be mixed,
 * and are copied as they are. Any other mixture is EINVAL. */
typedef struct posixre_buffer posixre_buffer;

POSIXRE_API posixre_status posixre_buffer_new(const posixre_allocator *allocator,
                                              posixre_buffer **buffer);
POSIXRE_API void posixre_buffer_free(posixre_buffer *buffer);

/* `text` must not point into the buffer itself. */
POSIXRE_API posixre_status posixre_buffer_append(posixre_buffer *buffer, const posixre_text *text);

/* The contents, not terminated, and valid until the buffer next changes. `data` is never NULL. */
POSIXRE_API posixre_text posixre_buffer_text(const posixre_buffer *buffer);

/* Empties the buffer and forgets its encoding. It keeps at most 64 KiB for its next use. */
POSIXRE_API void posixre_buffer_clear(posixre_buffer *buffer);

/* Appends a pattern that matches exactly `text`, in every dialect, when compiled with `flags`. Most
 * dialects refuse an empty pattern, so an empty text gives `.{0}`, unless LITERAL is set. */
POSIXRE_API posixre_status posixre_escape(const posixre_text *text, unsigned flags,
                                          posixre_buffer *output);

/* Appends, in UTF-8, how the pattern was read and how it will be searched. The text is for people,
 * and its layout may change. It holds no control character but LF, and is cut short if it is long.
 */
POSIXRE_API posixre_status posixre_explain(const posixre_pattern *pattern, posixre_buffer *output);

/* ---- Replacing ---- */

/* A parsed replacement: immutable and shareable. In it, an unset group stands for nothing. */
typedef struct posixre_template posixre_template;

typedef enum posixre_template_syntax {
    /* As GNU sed: & \0-\9; \U \L \E \u \l, by the pattern's locale; \a \f \n \r \t \v \cX \xHH
     * \oNNN \dNNN. Also \g<n> and \g<name>. A backslash quotes any other ASCII character but a
     * letter. */
    POSIXRE_TEMPLATE_SED = 0,
    POSIXRE_TEMPLATE_LUA = 1,   /* %0-%9 %%; %1 is the whole match if there are no groups */
    POSIXRE_TEMPLATE_PYTHON = 2 /* as re.sub: \1-\99 \g<n> \g<name>, codes and escapes */
} posixre_template_syntax;

/* Fails with EESCAPE, ESUBREG (no such group) or ENOMEM. The template keeps neither argument. */
POSIXRE_API posixre_status posixre_template_compile(const posixre_pattern *pattern,
                                                    const posixre_text *source,
                                                    posixre_template_syntax syntax,
                                                    posixre_template **replacement,
                                                    posixre_diagnostic *error);
POSIXRE_API void posixre_template_free(posixre_template *replacement);

/* Appends a template that stands for exactly `text`. */
POSIXRE_API posixre_status posixre_escape_replacement(const posixre_text *text,
                                                      posixre_template_syntax syntax,
                                                      posixre_buffer *output);

/* Appends the replacement for one match. Spans are cut to the subject's length, and groups past
 * `span_count` are unset. */
POSIXRE_API posixre_status posixre_template_expand(const posixre_template *replacement,
                                                   const posixre_text *subject,
                                                   const posixre_span *spans, size_t span_count,
                                                   posixre_buffer *output);

/* Appends the subject with its first `limit` matches replaced (with LINES, those of each line), and
 * stores their number in `count`, which may be NULL. Returns OK also when there is none. After a
 * failure, `output` is incomplete. */
POSIXRE_API posixre_status posixre_gsub(posixre_matcher *matcher, const posixre_text *subject,
                                        unsigned flags, size_t limit,
                                        const posixre_template *replacement, posixre_buffer *output,
                                        size_t *count);

/* Appends what replaces the match in `spans`: the whole match, then every group. Any result but OK
 * ends the replacing and is passed on. It may use the same matcher, but must not long-jump. */
typedef posixre_status (*posixre_replacer)(void *context, const posixre_span *spans,
                                           posixre_buffer *output);

/* As posixre_gsub, with each replacement made by a function. */
POSIXRE_API posixre_status posixre_gsub_with(posixre_matcher *matcher, const posixre_text *subject,
                                             unsigned flags, size_t limit,
                                             posixre_replacer replacer, void *context,
                                             posixre_buffer *output, size_t *count);

/* As either of those, but leaves the first `skip` matches alone (with LINES, those of each line).
 * They count neither toward `limit` nor in `count`, so sed's s/x/y/3 is skip 2 and limit 1. Give
 * `replacement` or `replacer`, and NULL for the other. */
POSIXRE_API posixre_status posixre_replace(posixre_matcher *matcher, const posixre_text *subject,
                                           unsigned flags, size_t skip, size_t limit,
                                           const posixre_template *replacement,
                                           posixre_replacer replacer, void *context,
                                           posixre_buffer *output, size_t *count);

/* ---- Streams ---- */

/* Finds, counts, splits or replaces in a text that is fed to it in blocks, with the results that
 * the whole text would give. A match may span lines and blocks, and comes as soon as no later text
 * could change it. A stream does one of these throughout, and belongs to one thread at a time.
 *
 *     do {
 *         block.length = fread(bytes, 1, sizeof bytes, file);
 *         status = posixre_stream_feed(stream, &block, block.length == 0, &error);
 *         while (!status && !(status = posixre_stream_match(stream, matcher, spans, 1))) { ... }
 *     } while (status == POSIXRE_NOMATCH && block.length > 0);
 */
typedef struct posixre_stream posixre_stream;

/* A stream also takes KEEP_EMPTY and AS_SAVED. With the latter it sees every line end as LF, and
 * sees UTF8 blocks as LATIN1, UCS2 or UCS4, with an invalid byte as U+DC00 plus its value. */
enum posixre_stream_flag {
    /* With AS_SAVED, replacing writes the file's own bytes: its byte-order mark, its encoding and
     * its line ends. An LF in a replacement is written as the first line end in its first MiB. */
    POSIXRE_KEEP_FORM = 1 << 10,
    /* With AS_SAVED, UTF8 blocks stay so, which is quicker, unless the pattern could tell. The
     * stream's text says which. A template of any wide encoding serves for both. */
    POSIXRE_KEEP_UTF8 = 1 << 11
};

/* `limit` is the most matches, separators or replacements, and `skip` is for replacing alone, as in
 * posixre_replace. The pattern must outlive every use of the stream; freeing it does not need it.
 */
POSIXRE_API posixre_status posixre_stream_new(const posixre_pattern *pattern, unsigned flags,
                                              size_t skip, size_t limit, posixre_stream **stream);
POSIXRE_API void posixre_stream_free(posixre_stream *stream);

/* Gives it the next block, which may end anywhere; `last` is nonzero if the text ends with it. The
 * block's data is borrowed until it has given all its results, and to feed another before then is
 * EINVAL. Encodings may be mixed as in a posixre_buffer. Fails with EINPUT for a saved file that
 * posixre_next_line would refuse, or if over 1 GiB must be kept for one match or field. After any
 * failure, a stream can only be freed.
 */
POSIXRE_API posixre_status posixre_stream_feed(posixre_stream *stream, const posixre_text *block,
                                               int last, posixre_diagnostic *error);

/* The part of the text that it holds, which the spans of its latest result index, until the next
 * step or block. While replacing with a function, it is the same from one block to the next.
 * `offset`, which may be NULL, gets the number of code units that came before that. */
POSIXRE_API posixre_text posixre_stream_text(const posixre_stream *stream, uint64_t *offset);

/* As posixre_next_match and posixre_next_field, but NOMATCH asks for the next block, unless the
 * last has been fed. Each borrows any matcher of the pattern. A failed step may be tried again. */
POSIXRE_API posixre_status posixre_stream_match(posixre_stream *stream, posixre_matcher *matcher,
                                                posixre_span *spans, size_t span_count);
POSIXRE_API posixre_status posixre_stream_field(posixre_stream *stream, posixre_matcher *matcher,
                                                posixre_span *field, posixre_span *spans,
                                                size_t span_count);

/* Adds the matches that are settled to `count`, for a stream with no limit. Call it once for each
 * block. A failed call may be tried again. */
POSIXRE_API posixre_status posixre_stream_count(posixre_stream *stream, posixre_matcher *matcher,
                                                uint64_t *count);

/* Appends as much of what posixre_replace would give as is settled, and adds to `count`, which may
 * be NULL. Call it once for each block. With KEEP_FORM, it fails with EINPUT for a replacement that
 * the file's encoding cannot hold. After any failure, the stream can only be freed. */
POSIXRE_API posixre_status posixre_stream_replace(posixre_stream *stream, posixre_matcher *matcher,
                                                  const posixre_template *replacement,
                                                  posixre_replacer replacer, void *context,
                                                  posixre_buffer *output, uint64_t *count);

/* ---- Sets of patterns ---- */

/* Many patterns, its members, searched at once. Each keeps its own options and groups. A set is
 * built by one thread, and once it is finished any number may share it. */
typedef struct posixre_set posixre_set;

/* `options` may be NULL. They give the locale and the allocator of every member, and are the
 * default for the rest. Fails with EINVAL or ENOMEM. */
POSIXRE_API posixre_status posixre_set_new(const posixre_options *options, posixre_set **set);
POSIXRE_API void posixre_set_free(posixre_set *set);

/* Adds a member with the next index, from 0. It fails as posixre_compile does, or with ESPACE if
 * the members together are over 8 times the set's size limit, and then adds nothing. `warned`,
 * which may be NULL, is set to whether the member has warnings: posixre_set_member gives a pattern
 * with them. */
POSIXRE_API posixre_status posixre_set_add(posixre_set *set, const posixre_text *source,
                                           int *warned, posixre_diagnostic *error);

/* The same, with the source and options of a pattern. EINVAL if its locale has another name. */
POSIXRE_API posixre_status posixre_set_add_pattern(posixre_set *set, const posixre_pattern *pattern,
                                                   posixre_diagnostic *error);

/* Ends the adding, and gives the set as a pattern, which is freed with the set and not otherwise.
 * It serves wherever a pattern does, but for posixre_last_group. Its match is the leftmost-longest
 * of all its members', and of equals that of the lowest index. The spans are that member's groups,
 * and its own number of groups is the largest of any. Fails with ENOMEM, and may be called again.
 */
POSIXRE_API posixre_status posixre_set_finish(posixre_set *set, const posixre_pattern **pattern);

/* Compiles one member alone, for the caller to free. EINVAL if there is no such index. */
POSIXRE_API posixre_status posixre_set_member(const posixre_set *set, size_t index,
                                              posixre_pattern **pattern);

/* The index of the member whose match a set's matcher last gave spans for, and in `group_count`,
 * which may be NULL, the number of its groups. POSIXRE_UNSET if there is none. */
POSIXRE_API size_t posixre_matched_member(const posixre_matcher *matcher, size_t *group_count);

/* The members that match from `start` on, in ascending order, which the matcher holds until its
 * next use. Returns OK also when there is none. The flags and failures are posixre_search's. */
POSIXRE_API posixre_status posixre_matching_members(posixre_matcher *matcher,
                                                    const posixre_text *subject, size_t start,
                                                    unsigned flags, const size_t **indices,
                                                    size_t *count);

#ifdef __cplusplus
}
#endif

#endif

/* Spellings from Lua's own patterns, and from sed's and Perl's replacements. They are valid here,
 * and mean something else. What is common in honest patterns draws no warning: `100%`, `%[0-9]`,
 * `%C3`, `[._%+-]`. */
#include "habits.h"

static const struct {
    char letter;
    const char *name;
} classes[] = {{'a', "alpha"}, {'c', "cntrl"}, {'d', "digit"}, {'g', "graph"}, {'l', "lower"},
               {'p', "punct"}, {'s', "space"}, {'u', "upper"}, {'w', "alnum"}, {'x', "xdigit"}};

static const char *class_for(char letter) {
    for (size_t index = 0; index < sizeof classes / sizeof *classes; index++) {
        if (letter == classes[index].letter || letter == classes[index].letter - ('a' - 'A')) {
            return classes[index].name;
        }
    }
    return NULL;
}

static char byte_at(const posixre_text *text, size_t position) {
    return (char)(position < text->length ? ((const char *)text->data)[position] : 0);
}

static bool is_in(char byte, const char *bytes) {
    return byte && strchr(bytes, byte);
}

static bool is_hexadecimal(char byte) {
    return is_in(byte, "0123456789abcdefABCDEF");
}

/* Whether a % and this byte stand anywhere from `position` on. */
static bool quotes_later(const posixre_text *source, size_t position, char byte) {
    while (position < source->length &&
           (byte_at(source, position) != '%' || byte_at(source, position + 1) != byte)) {
        position++;
    }
    return position < source->length;
}

/* `pairs` has the closing brackets that the source quotes somewhere. */
static bool is_habit(const posixre_text *source, size_t percent, bool in_list, const char *pairs) {
    char letter = byte_at(source, percent + 1), next = byte_at(source, percent + 2);
    if (class_for(letter)) {
        return !(is_hexadecimal(letter) && is_hexadecimal(next)) &&
               !(in_list && next == '-' && byte_at(source, percent + 3) != ']');
    }
    return !in_list &&
           (letter == '-' || (letter == '.' && next != '*') ||
            (letter == '|' && (!next || is_in(next, "|)"))) ||
            (letter == '(' && is_in(')', pairs)) || (letter == '[' && is_in(']', pairs)) ||
            (letter == 'f' && next == '[') || (letter == 'b' && is_in(next, "({[<")));
}

/* Whether it has a `%` or a `.-`, which most sources do not. */
static bool may_have_habit(const posixre_text *source) {
    const char *text = source->data, *end = text + source->length;
    for (const char *dot = text; (dot = memchr(dot, '.', (size_t)(end - dot)));) {
        if (++dot < end && *dot == '-') {
            return true;
        }
    }
    return memchr(text, '%', source->length) != NULL;
}

Habit find_habit(const posixre_text *source, unsigned flags, bool is_refused) {
    if (!may_have_habit(source)) {
        return (Habit){POSIXRE_UNSET, '\0', false};
    }
    char pairs[] = {quotes_later(source, 0, ')') ? ')' : ' ',
                    quotes_later(source, 0, ']') ? ']' : ' ', 0};
    size_t list = POSIXRE_UNSET; /* where the members of the open one begin */
    for (size_t position = 0; position < source->length && !(flags & POSIXRE_LITERAL); position++) {
        char byte = byte_at(source, position), next = byte_at(source, position + 1);
        bool in_list = list != POSIXRE_UNSET;
        if (byte == '%' && (is_habit(source, position, in_list, pairs) ||
                            (is_refused && !in_list && is_in(next, "()[|*+?{\\")))) {
            return (Habit){position, next, in_list};
        }
        if (in_list && byte == '[' && next == ':') {
            while (position < source->length && byte_at(source, position) != ']') {
                position++;
            }
        } else if (in_list) {
            list = byte == ']' && position > list ? POSIXRE_UNSET : list;
        } else if (byte == '.' && next == '-') {
            return (Habit){position, '\0', false};
        } else if (byte == '[') {
            list = position + 1 + (next == '^');
        } else {
            position += byte == '\\';
        }
    }
    return (Habit){POSIXRE_UNSET, '\0', false};
}

/* Writes after the first `used` bytes of the message. */
static void write_advice(posixre_diagnostic *diagnostic, size_t used, Habit habit) {
    char *out = diagnostic->message + used;
    size_t room = sizeof diagnostic->message - used;
    const char *class = class_for(habit.letter);
    if (!habit.letter) {
        snprintf(out, room,
                 ".- is not Lua's shortest repeat here, but any character and a hyphen; to stop at "
                 "the first x write [^x]*x, or .*?x in the posix or python dialect, and for the "
                 "hyphen write .[-]");
    } else if (class) {
        bool negated = habit.letter < 'a', bare = habit.in_list && !negated;
        snprintf(out, room,
                 "%%%c is not Lua's class here, but two characters; write %s%s[:%s:]%s for the "
                 "class, or [%%]%c for the characters",
                 habit.letter, bare ? "" : "[", negated ? "^" : "", class, bare ? "" : "]",
                 habit.letter);
    } else if (is_in(habit.letter, "bf")) {
        snprintf(out, room,
                 "%%%c is plain text here, where nothing matches balanced brackets, and a word's "
                 "edges are [[:<:]] and [[:>:]]",
                 habit.letter);
    } else {
        snprintf(out, room,
                 "%% does not quote here as it does in Lua; write [%c] for the character, and [%%] "
                 "for a percent sign",
                 habit.letter);
    }
}

static posixre_diagnostic habit_warning(Habit habit) {
    posixre_diagnostic warning = {POSIXRE_OK, habit.position, ""};
    write_advice(&warning, 0, habit);
    return warning;
}

bool get_warning(const posixre_pattern *handle, Habit habit, size_t index,
                 posixre_diagnostic *warning) {
    const posixre_diagnostic *own = posixre_pattern_warning(handle, index);
    bool is_habit = !own && habit.position != POSIXRE_UNSET &&
                    (index == 0 || posixre_pattern_warning(handle, index - 1));
    if (own || is_habit) {
        *warning = own ? *own : habit_warning(habit);
    }
    return own || is_habit;
}

void advise_on_habit(posixre_diagnostic *error, const posixre_text *source, unsigned flags) {
    /* The fault is at an operator or, for an empty branch, just after it. */
    size_t near = error->position - (error->position > 0) - (error->position > 1);
    posixre_text nearby = {(const char *)source->data + near, source->length - near,
                           source->encoding};
    Habit habit = find_habit(&nearby, flags, true);
    habit = habit.position <= 2 ? habit : find_habit(source, flags, false);
    if (habit.position != POSIXRE_UNSET && error->status != POSIXRE_ESPACE) {
        size_t used = strcspn(error->message, ";");
        used = used < sizeof error->message / 3 ? used : sizeof error->message / 3;
        memcpy(error->message + used, "; ", sizeof "; ");
        write_advice(error, used + 2, habit);
    }
}

/* A quoted "\1" is the byte 1. A template that has a %1 was written by someone who knows. */
/* The first group that is named only in another tool's way, and how; or 0. */
static int foreign_reference(const posixre_text *source, size_t group_count, char *sign) {
    int group = 0;
    for (size_t position = source->length; position-- > 0;) {
        char byte = byte_at(source, position), next = byte_at(source, position + 1);
        int named = is_in(byte, "\\$") ? next - '0' : byte < '\a' ? byte : 0;
        if (byte == '%' && next >= '1' && next <= '9') {
            return 0;
        }
        if (named >= 1 && named <= 9 && (size_t)named <= group_count) {
            *sign = byte == '$' ? '$' : '\\';
            group = named;
        }
    }
    return group;
}

bool is_doubtful_template(const posixre_text *source, size_t group_count) {
    return foreign_reference(source, group_count, &(char){0}) > 0;
}

void warn_of_template(lua_State *L, const posixre_text *source, size_t group_count) {
    char sign = 0;
    int group = foreign_reference(source, group_count, &sign);
    if (group) {
        give_warning(
            L, lua_pushfstring(L,
                               "posixre: doubtful replacement: %c%d is plain text; write %%%d for "
                               "the group, or pass { template = \"sed\" } for sed's syntax",
                               sign, group, group));
        lua_pop(L, 1);
    }
}

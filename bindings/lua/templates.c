/* The templates that a pattern or a set keeps compiled from one gsub to the next. */
#include "templates.h"

#include "describe.h"

bool may_name_group(const posixre_text *source, posixre_template_syntax syntax) {
    const char *bytes = source->data;
    char escape = syntax == POSIXRE_TEMPLATE_LUA ? '%' : '\\';
    for (size_t index = 1; index < source->length; index++) {
        if (bytes[index - 1] == escape && bytes[index] >= '1' && bytes[index] <= '9') {
            return true;
        }
    }
    return false;
}

void warn_of_new_templates(lua_State *L, const Pattern *pattern, int index) {
    bool is_one = lua_type(L, index) == LUA_TSTRING;
    size_t count = is_one ? 1 : pattern->member_count;
    for (size_t member = 0; member < count; member++) {
        const Workspace *workspace = &pattern->workspace;
        const Template *kept = is_one ? &workspace->replacement : workspace->replacements;
        is_one ? lua_pushvalue(L, index) : (void)lua_rawgeti(L, index, (TableIndex)member + 1);
        if (lua_type(L, -1) == LUA_TSTRING) {
            posixre_text source = check_text(L, -1);
            if ((!is_one && !kept) || !is_kept(&kept[member], &source, POSIXRE_TEMPLATE_LUA)) {
                warn_of_template(L, &source, pattern->span_count - 1);
            }
        }
        lua_pop(L, 1);
    }
}

static posixre_status keep(Template *kept, const posixre_pattern *pattern,
                           const posixre_text *source, posixre_template_syntax syntax,
                           posixre_diagnostic *error) {
    posixre_template_free(kept->handle);
    kept->syntax = syntax;
    kept->length = source->length;
    memcpy(kept->source, source->data,
           source->length <= LONGEST_KEPT_TEMPLATE ? source->length : 0);
    return posixre_template_compile(pattern, source, syntax, &kept->handle, error);
}

static void raise_error(lua_State *L, const char *place, const posixre_diagnostic *error) {
    luaL_error(L, "%s%s: %s%s", posixre_status_name(error->status), place,
               error->status == POSIXRE_ESUBREG ? "invalid capture index: " : "", error->message);
}

void prepare_template(lua_State *L, Pattern *pattern, const posixre_text *source,
                      posixre_template_syntax syntax) {
    posixre_diagnostic error;
    if (keep(&pattern->workspace.replacement, pattern->handle, source, syntax, &error)) {
        raise_error(L, "", &error);
    }
}

/* Only a template that names a group needs the member itself, which has to be compiled. */
static void prepare_for_member(lua_State *L, Pattern *set, size_t index, const posixre_text *source,
                               posixre_template_syntax syntax) {
    posixre_pattern *member = NULL;
    if (may_name_group(source, syntax)) {
        check_status(L, posixre_set_member(set->set, index, &member));
    }
    posixre_diagnostic error;
    posixre_status status = keep(&set->workspace.replacements[index], member ? member : set->handle,
                                 source, syntax, &error);
    posixre_pattern_free(member);
    if (status) {
        raise_error(L, lua_pushfstring(L, " in template %s", push_decimal(L, index + 1)), &error);
    }
}

void prepare_templates(lua_State *L, Pattern *set, int index, posixre_template_syntax syntax) {
    size_t count = raw_length(L, index);
    if (count != set->member_count) {
        luaL_error(L, "the list needs one template for each pattern: it has %s, and the set has %s",
                   push_decimal(L, count), push_decimal(L, set->member_count));
    }
    if (!set->workspace.replacements) {
        set->workspace.replacements = resize_templates(set, count);
        if (!set->workspace.replacements) {
            raise_status(L, POSIXRE_ENOMEM);
            return;
        }
        for (size_t member = 0; member < count; member++) {
            set->workspace.replacements[member].handle = NULL;
        }
    }
    for (size_t member = 0; member < count; member++) {
        lua_rawgeti(L, index, (TableIndex)member + 1);
        if (lua_type(L, -1) != LUA_TSTRING) {
            const char *given = luaL_typename(L, -1);
            luaL_error(L, "template %s must be a string, not a %s", push_decimal(L, member + 1),
                       given);
        }
        posixre_text source = check_text(L, -1);
        if (!is_kept(&set->workspace.replacements[member], &source, syntax)) {
            prepare_for_member(L, set, member, &source, syntax);
        }
        lua_pop(L, 1);
    }
}

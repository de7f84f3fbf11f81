/* The pattern handle. */
#include "strategy/pattern.h"

#include <stdlib.h>

#include "api/compile.h"
#include "api/deferred.h"
#include "base/status.h"

posixre_status posixre_compile(const posixre_text *source, const posixre_options *options,
                               posixre_pattern **pattern, posixre_diagnostic *error) {
    posixre_options given = options ? *options : (posixre_options){0};
    bool defers = given.flags & POSIXRE_DEFERRED;
    given.flags &= ~(unsigned)POSIXRE_DEFERRED;
    const char *problem = argument_problem(source, &given);
    *pattern = defers && !problem ? pattern_defer(source, given) : NULL;
    return problem    ? diagnose(error, POSIXRE_EINVAL, 0, "%s", problem)
           : *pattern ? POSIXRE_OK
                      : pattern_compile(source, given, true, pattern, error);
}

void posixre_pattern_free(posixre_pattern *pattern) {
    pattern_free(pattern);
}

size_t posixre_pattern_groups(const posixre_pattern *pattern) {
    return pattern->analysis.tree.group_count;
}

static int compare_group_numbers(const void *group, const void *name) {
    size_t wanted = *(const size_t *)group;
    return (wanted > ((const GroupName *)name)->group) -
           (wanted < ((const GroupName *)name)->group);
}

const char *posixre_pattern_group_name(const posixre_pattern *pattern, size_t group) {
    const Tree *tree = &pattern->analysis.tree;
    const GroupName *name = tree->names.count > 0
                                ? bsearch(&group, tree->names.items, tree->names.count,
                                          sizeof *name, compare_group_numbers)
                                : NULL;
    return name ? name->text : NULL;
}

size_t posixre_pattern_group_index(const posixre_pattern *pattern, const char *name) {
    uint32_t group = tree_named_group(&pattern->analysis.tree, name);
    return group == NO_NODE ? POSIXRE_UNSET : group;
}

int posixre_pattern_has_references(const posixre_pattern *pattern) {
    return pattern->analysis.tree.referenced != 0;
}

size_t posixre_last_group(const posixre_pattern *pattern, const posixre_span *spans) {
    const Indices *order = &pattern->analysis.tree.closing_order;
    for (size_t index = order->count; index-- > 0;) {
        if (spans[order->items[index]].start != POSIXRE_UNSET) {
            return order->items[index];
        }
    }
    return 0;
}

const posixre_diagnostic *posixre_pattern_warning(const posixre_pattern *pattern, size_t index) {
    return index < pattern->warnings.count ? &pattern->warnings.items[index] : NULL;
}

size_t posixre_pattern_memory(const posixre_pattern *pattern) {
    return pattern->set ? pattern->set->memory(pattern) : pattern->pool.bytes;
}

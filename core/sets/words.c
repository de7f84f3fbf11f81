#include "sets/words.h"

static bool is_word_of(const Member *member, uint32_t part, bool whole) {
    return member->part == part && (whole ? member->is_its_word : member->is_its_literal);
}

/* Those of one union. If it has other members too, the words leave it only when they are many. */
static WordList words_of(const posixre_set *set, uint32_t part, bool whole, bool *has_others) {
    WordList words = {0, part, 0};
    *has_others = false;
    for (uint32_t index = 0; index < set->members.count; index++) {
        const Member *member = &set->members.items[index];
        if (!is_word_of(member, part, whole)) {
            *has_others |= member->part == part;
        } else if (words.count++ == 0) {
            words.first_member = index;
        }
    }
    words.count = *has_others && words.count < FEWEST_FOR_WORD_LIST ? 0 : words.count;
    return words;
}

static void move_words_to_own_part(posixre_set *set) {
    WordList *words = &set->words;
    bool whole = set->members.items[words->first_member].is_its_word;
    uint32_t part = (uint32_t)set->parts.count++;
    set->parts.items[part] =
        (Part){.member = NO_MEMBER, .line_flags = set->parts.items[words->part].line_flags};
    set->union_count++;
    for (size_t index = 0; index < set->members.count; index++) {
        Member *member = &set->members.items[index];
        member->part = is_word_of(member, words->part, whole) ? part : member->part;
    }
    words->part = part;
}

/* Makes the lowest member that is a string its first owner, so that a search asks no other. */
static void put_words_first(posixre_set *set) {
    Owner *owners = set->dictionary.owners.items;
    for (size_t entry = 0; entry < set->dictionary.entries.count; entry++) {
        uint32_t first = set->dictionary.entries.items[entry].owners;
        /* They run from the highest member to the lowest. */
        for (uint32_t owner = first; owner; owner = owners[owner - 1].next) {
            uint32_t member = owners[owner - 1].value;
            if (set->members.items[member].part == set->words.part) {
                owners[owner - 1].value = owners[first - 1].value;
                owners[first - 1].value = member;
            }
        }
    }
}

void gather_words(posixre_set *set) {
    bool must_move = false;
    for (size_t choice = 0; choice < 2 * set->union_count; choice++) {
        bool has_others = false;
        WordList words = words_of(set, set->unions[choice / 2], choice % 2, &has_others);
        if (words.count > set->words.count) {
            set->words = words;
            must_move = has_others;
        }
    }
    if (must_move) {
        move_words_to_own_part(set);
    }
    if (set->words.count > 0) {
        put_words_first(set);
    }
}

typedef struct WordSearch {
    const posixre_set *set;
    const posixre_text *text;
    const uint32_t *page;
    const Reader *edges; /* which knows the word characters; NULL unless the words are whole */
    Meter *meter;
    unsigned flags;
} WordSearch;

static ALWAYS_INLINE bool is_edge(const WordSearch *search, Assertion assertion, size_t position,
                                  posixre_encoding encoding) {
    return !search->edges || reader_satisfies_as(search->edges, assertion, position, encoding);
}

static ALWAYS_INLINE uint32_t longest_word_as(const WordSearch *search, size_t start,
                                              posixre_span *match, posixre_encoding encoding) {
    const posixre_set *set = search->set;
    const Dictionary *dictionary = &set->dictionary;
    uint32_t found = NO_MEMBER;
    uint32_t entry = 0;
    size_t position = start;
    while (position < search->text->length) {
        uint32_t character = text_read_as(search->text, &position, encoding);
        character =
            encoding == POSIXRE_LATIN1 && search->page ? search->page[character] : character;
        if (!(entry = dictionary_extend(dictionary, entry, character))) {
            break;
        }
        uint32_t owner = dictionary->entries.items[entry].owners;
        if (!owner || (search->flags & POSIXRE_WHOLE && position < search->text->length)) {
            continue;
        }
        uint32_t member = dictionary->owners.items[owner - 1].value;
        if ((set->parts.count == 1 || set->members.items[member].part == set->words.part) &&
            is_edge(search, ASSERT_NO_WORD_AFTER, position, encoding)) {
            found = member;
            *match = (posixre_span){start, position};
        }
    }
    search->meter->steps += position - start;
    return found;
}

static ALWAYS_INLINE uint32_t first_word_as(const WordSearch *search, size_t start,
                                            posixre_span *match, posixre_encoding encoding) {
    uint32_t member = NO_MEMBER;
    while (start < search->text->length && meter_charge(search->meter, 1)) {
        if (is_edge(search, ASSERT_NO_WORD_BEFORE, start, encoding)) {
            member = longest_word_as(search, start, match, encoding);
        }
        if (member != NO_MEMBER || search->flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE)) {
            break;
        }
        text_read_as(search->text, &start, encoding);
    }
    return member;
}

static uint32_t first_word(const WordSearch *search, size_t start, posixre_span *match) {
    WITH_ENCODING(search->text->encoding, return, first_word_as, search, start, match);
}

/* Any one of them, compiled, can tell the locale's word characters. */
static uint32_t first_whole_word(SetMatcher *matcher, WordSearch search, size_t start,
                                 posixre_span *match) {
    Deputy *deputy = deputy_for_member(matcher, matcher->set->words.first_member);
    if (!deputy) {
        return NO_MEMBER;
    }
    Search model;
    search_begin(&model, deputy->matcher->pattern, search.text, 0, 0);
    search_lend(&model, deputy->matcher);
    search.edges = &model.reader;
    search.meter = model.reader.meter;
    uint32_t member = first_word(&search, start, match);
    return release_deputy(matcher, deputy, POSIXRE_OK) ? member : NO_MEMBER;
}

uint32_t find_word(SetMatcher *matcher, const posixre_text *text, size_t from, unsigned flags,
                   posixre_span *match) {
    const posixre_set *set = matcher->set;
    const uint32_t *page =
        text->encoding == POSIXRE_BYTES ? set->as_pattern.analysis.code_set.page : NULL;
    WordSearch search = {set, text, page, NULL, &matcher->owner->meter, flags};
    uint32_t member = set->members.items[set->words.first_member].is_its_word
                          ? first_whole_word(matcher, search, from, match)
                          : first_word(&search, from, match);
    if (member == NO_MEMBER) {
        *match = (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET};
    }
    return member;
}

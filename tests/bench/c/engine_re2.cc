#include <re2/re2.h>

#include "engine.h"

struct Engine : RE2 {
    using RE2::RE2;
};

static Engine *engine_compile(const Job *job, size_t *span_count) {
    RE2::Options options(RE2::Quiet);
    options.set_longest_match(true);
    options.set_max_mem(64 << 20);
    options.set_case_sensitive(!job->icase);
    options.set_encoding(job->unicode ? RE2::Options::EncodingUTF8 : RE2::Options::EncodingLatin1);
    auto *engine =
        new Engine(std::string(job->newline ? "(?m)" : "(?s)") + job->perl_source, options);
    if (!engine->ok()) {
        delete engine;
        return nullptr;
    }
    *span_count = static_cast<size_t>(engine->NumberOfCapturingGroups()) + 1;
    return engine;
}

static void engine_free(Engine *engine) {
    delete engine;
}

static bool engine_search(Engine *engine, const char *text, size_t length, size_t start,
                          posixre_span *spans, size_t span_count) {
    static re2::StringPiece groups[MOST_SPANS];
    if (!engine->Match({text, length}, start, length, RE2::UNANCHORED, groups,
                       static_cast<int>(span_count))) {
        return false;
    }
    for (size_t group = 0; group < span_count; group++) {
        size_t offset =
            groups[group].data() ? static_cast<size_t>(groups[group].data() - text) : POSIXRE_UNSET;
        spans[group] = {offset, offset + groups[group].size()};
    }
    return true;
}

#include "operations.inc"

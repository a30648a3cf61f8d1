#include "streams/mark.h"

static uint64_t fold(uint64_t digest, uint64_t number) {
    digest = (digest + number + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return digest ^ digest >> 29;
}

static uint64_t fold_string(uint64_t digest, const char *string) {
    while (string && *string)
        digest = fold(digest, utf8_next_or_latin1(&string));
    return digest;
}

void mark_pass(Mark *mark, const Item *item) {
    uint64_t digest = fold(mark->digest, item->job * 16 + item->kind);
    if (has_edge(item->kind)) {
        digest = fold(digest, side_key(item->target) * 31 + side_key(item->source));
        for (size_t i = 0; i < item->weight.length; i++) {
            Letter letter = item->weight.letters[i];
            digest =
                fold(digest, ((uint64_t)letter.name << 32 | letter.lift) + letter.level * 1009);
        }
    } else if (item->kind == LAMSTAR_COMPLETE) {
        digest = fold(digest, item->target.node);
    } else if (item->kind == LAMSTAR_TERMINAL) {
        digest = fold_string(fold(digest, side_key(item->target)), item->label);
    } else if (item->kind == LAMSTAR_BEGIN) {
        digest = fold_string(digest, item->label);
    } else if (item->kind == LAMSTAR_END) {
        digest = fold(digest, item->status);
    }
    mark->digest = digest;
    mark->items++;
}

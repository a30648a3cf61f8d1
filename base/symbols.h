/* Interned names, or any strings of bytes, numbered from 0. The table starts zeroed, and can
 * forget its newest entries. */
#ifndef BASE_SYMBOLS_H
#define BASE_SYMBOLS_H

#include "base/map.h"
#include "base/text.h"

#include <string.h>

typedef uint32_t Symbol;

typedef struct {
    size_t start, size;
    uint64_t hash;
    uint32_t twin; /* 1 + an older symbol with the same hash, or 0 */
} SymbolEntry;

typedef struct {
    Text spellings; /* each with its NUL */
    ARRAY(SymbolEntry) entries;
    Map by_hash; /* to 1 + the newest symbol */
} Symbols;

void symbols_destroy(Context *context, Symbols *symbols);
bool symbols_find(const Symbols *symbols, const char *name, size_t size, Symbol *symbol);
bool symbols_intern(Context *context, Symbols *symbols, const char *name, size_t size,
                    Symbol *symbol);
/* The table as a set: `*added` tells whether the bytes were new. */
bool symbols_add(Context *context, Symbols *symbols, const Text *bytes, bool *added);
/* Into an empty table, so that each has the same number. */
bool symbols_copy(Context *context, Symbols *copy, const Symbols *original);
/* Keeps only the first `count` symbols. */
void symbols_truncate(Symbols *symbols, size_t count);

/* The text moves when a name is added. */
static inline const char *symbols_spelling(const Symbols *symbols, Symbol symbol) {
    return symbols->spellings.at + symbols->entries.at[symbol].start;
}

static inline bool symbols_include(Context *context, Symbols *symbols, const char *name) {
    return symbols_intern(context, symbols, name, strlen(name), &(Symbol){0});
}

#endif

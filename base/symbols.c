#include "base/symbols.h"

#include <string.h>

void symbols_destroy(Context *context, Symbols *symbols) {
    memory_free(context, symbols->spellings.at);
    memory_free(context, symbols->entries.at);
    map_destroy(context, &symbols->by_hash);
}

/* FNV-1a */
static uint64_t hash_name(const char *name, size_t size) {
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ (unsigned char)name[i]) * UINT64_C(0x100000001b3);
    return hash;
}

bool symbols_find(const Symbols *symbols, const char *name, size_t size, Symbol *symbol) {
    uint32_t next = (uint32_t)map_get(&symbols->by_hash, hash_name(name, size));
    for (; next; next = symbols->entries.at[next - 1].twin) {
        if (symbols->entries.at[next - 1].size == size &&
            memcmp(symbols_spelling(symbols, next - 1), name, size) == 0) {
            *symbol = next - 1;
            return true;
        }
    }
    return false;
}

bool symbols_intern(Context *context, Symbols *symbols, const char *name, size_t size,
                    Symbol *symbol) {
    if (symbols_find(symbols, name, size, symbol))
        return true;
    if (symbols->entries.count >= INT32_MAX)
        return FAIL(context, LAMSTAR_LIMIT, "more than 2^31 names; no option raises that");
    *symbol = (Symbol)symbols->entries.count;
    SymbolEntry entry = {
        .start = symbols->spellings.count, .size = size, .hash = hash_name(name, size)};
    entry.twin = (uint32_t)map_get(&symbols->by_hash, entry.hash);
    if (!ARRAY_RESERVE(context, symbols->entries, 1) ||
        !text_append(context, &symbols->spellings, name, size) ||
        !map_set(context, &symbols->by_hash, entry.hash, *symbol + 1))
        return false;
    symbols->spellings.count++;
    symbols->entries.at[symbols->entries.count++] = entry;
    return true;
}

bool symbols_add(Context *context, Symbols *symbols, const Text *bytes, bool *added) {
    size_t before = symbols->entries.count;
    Symbol symbol = 0;
    bool done = symbols_intern(context, symbols, bytes->at, bytes->count, &symbol);
    *added = symbols->entries.count > before;
    return done;
}

void symbols_truncate(Symbols *symbols, size_t count) {
    while (symbols->entries.count > count) {
        SymbolEntry entry = ARRAY_POP(symbols->entries);
        symbols->spellings.count = entry.start;
        map_restore(&symbols->by_hash, entry.hash, entry.twin);
    }
}

bool symbols_copy(Context *context, Symbols *copy, const Symbols *original) {
    for (Symbol symbol = 0, same = 0; symbol < original->entries.count; symbol++)
        if (!symbols_intern(context, copy, symbols_spelling(original, symbol),
                            original->entries.at[symbol].size, &same))
            return false;
    return true;
}

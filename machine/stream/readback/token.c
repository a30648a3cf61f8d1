#include "machine/stream/readback/token.h"

#include <string.h>

/* A list of more than MOST_PARTS is bundled down to FEW_PARTS. */
enum { MOST_PARTS = 48, FEW_PARTS = 32 };

void token_init(Token *token, Context *context) {
    *token = (Token){.pool = {.context = context}};
}

void token_destroy(Token *token) {
    memory_free(token->pool.context, token->parts.at);
    pool_destroy(&token->pool);
}

static size_t tree_size(size_t count) {
    return sizeof(TokenTree) + count * sizeof(TokenTree *);
}

static uint64_t width_of(const TokenTree *part) {
    return part->kind == TREE_BUNDLE ? part->span : 1;
}

/* Takes over the holds on the parts. */
static TokenTree *tree_new(Token *token, TokenTreeKind kind, TokenTree *const *parts, size_t count,
                           uint64_t span) {
    TokenTree *tree = pool_take(&token->pool, tree_size(count));
    if (tree) {
        *tree = (TokenTree){.holders = 1, .span = span, .kind = kind, .count = (uint32_t)count};
        for (size_t i = 0; i < count; i++)
            tree->parts[i] = parts[i];
    }
    return tree;
}

/* Dead trees wait in a list through their own first field, which leaves it NULL at the end. */
void token_release(Token *token, TokenTree *tree) {
    for (TokenTree *dead = --tree->holders ? NULL : tree; dead;) {
        tree = dead;
        dead = tree->next_dead;
        for (size_t i = 0; i < tree->count; i++) {
            TokenTree *part = tree->parts[i];
            if (--part->holders == 0) {
                part->next_dead = dead;
                dead = part;
            }
        }
        pool_give(&token->pool, tree, tree_size(tree->count));
    }
}

/* The index of the part that covers `*place`, which becomes a place inside that part. */
static size_t find_part(TokenTree *const *parts, size_t count, uint64_t span, uint64_t *place) {
    size_t index = 0;
    if (count == span) {
        index = *place;
        *place = 0;
    }
    while (*place && *place >= width_of(parts[index]))
        *place -= width_of(parts[index++]);
    return index;
}

const TokenTree *token_at(const Token *token, uint64_t place) {
    if (place >= token->width)
        return NULL;
    TokenTree *const *parts = token->parts.at;
    const TokenTree *tree = parts[find_part(parts, token->parts.count, token->width, &place)];
    while (tree->kind == TREE_BUNDLE)
        tree = tree->parts[find_part(tree->parts, tree->count, tree->span, &place)];
    return tree;
}

/* Makes a gap of `new_count` parts where `old_count` were. The room must be there. */
static TokenTree **replace(Token *token, size_t index, size_t old_count, size_t new_count) {
    TokenTree **gap = token->parts.at + index;
    memmove(gap + new_count, gap + old_count,
            (token->parts.count - index - old_count) * sizeof(TokenTree *));
    token->parts.count += new_count - old_count;
    return gap;
}

/* Replaces a part by its own parts. */
static bool open_part(Token *token, size_t index) {
    TokenTree *tree = token->parts.at[index];
    if (!ARRAY_RESERVE(token->pool.context, token->parts, tree->count))
        return false;
    memcpy(replace(token, index, 1, tree->count), tree->parts, tree->count * sizeof(TokenTree *));
    token->width += tree->span - width_of(tree);
    if (--tree->holders == 0)
        pool_give(&token->pool, tree, tree_size(tree->count));
    else
        for (size_t i = 0; i < tree->count; i++)
            tree->parts[i]->holders++;
    return true;
}

/* Opens bundles until a part starts at `place`, and gives that part's index. */
static bool split(Token *token, uint64_t place, size_t *index) {
    *index = token->parts.count;
    if (place == token->width)
        return true;
    *index = find_part(token->parts.at, token->parts.count, token->width, &place);
    while (place) {
        if (!open_part(token, *index))
            return false;
        *index += find_part(token->parts.at + *index, 0, UINT64_MAX, &place);
    }
    return true;
}

/* Joining the narrowest neighbours first keeps bundles shallow. */
static bool shorten(Token *token) {
    if (token->parts.count <= MOST_PARTS)
        return true;
    TokenTree **parts = token->parts.at;
    while (token->parts.count > FEW_PARTS) {
        size_t best = 0;
        uint64_t narrowest = UINT64_MAX;
        for (size_t i = 0; i + 1 < token->parts.count; i++) {
            uint64_t width = width_of(parts[i]) + width_of(parts[i + 1]);
            best = width < narrowest ? i : best;
            narrowest = width < narrowest ? width : narrowest;
        }
        TokenTree *bundle = tree_new(token, TREE_BUNDLE, parts + best, 2, narrowest);
        if (!bundle)
            return false;
        *replace(token, best, 2, 1) = bundle;
    }
    return true;
}

static TokenTree *wrap(Token *token, TokenTreeKind kind, uint64_t place, uint64_t span) {
    size_t start = 0;
    size_t end = 0;
    if (!split(token, place, &start) || !split(token, place + span, &end) ||
        !ARRAY_RESERVE(token->pool.context, token->parts, 1))
        return NULL;
    TokenTree *tree = tree_new(token, kind, token->parts.at + start, end - start, span);
    if (!tree)
        return NULL;
    *replace(token, start, end - start, 1) = tree;
    token->width += 1 - span;
    return shorten(token) ? tree : NULL;
}

bool token_wrap(Token *token, Letter letter) {
    TokenTree *tree = wrap(token, TREE_LETTER, letter.level, letter.lift);
    if (tree)
        tree->name = letter.name;
    return tree;
}

bool token_unwrap(Token *token, uint64_t place) {
    size_t index = 0;
    if (!split(token, place, &index))
        return false;
    while (token->parts.at[index]->kind == TREE_BUNDLE)
        if (!open_part(token, index))
            return false;
    return open_part(token, index) && shorten(token);
}

TokenTree *token_append_marker(Token *token) {
    TokenTree *marker = wrap(token, TREE_MARKER, token->width, 0);
    if (marker)
        marker->holders++;
    return marker;
}

TokenTree *token_save(Token *token) {
    TokenTree *saved =
        tree_new(token, TREE_BUNDLE, token->parts.at, token->parts.count, token->width);
    for (size_t i = 0; saved && i < saved->count; i++)
        saved->parts[i]->holders++;
    return saved;
}

bool token_restore(Token *token, TokenTree *saved) {
    while (token->parts.count)
        token_release(token, ARRAY_POP(token->parts));
    token->width = saved->span;
    return ARRAY_PUSH(token->pool.context, token->parts, saved) && open_part(token, 0);
}

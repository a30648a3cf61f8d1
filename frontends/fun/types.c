#include "frontends/fun/types.h"

#include <stdio.h>
#include <string.h>

void types_destroy(Types *types) {
    MEMORY_FREE_ALL(types->tree->context, types->all.at, types->pending.at);
}

static TypeRef add(Types *types, Type type) {
    Context *context = types->tree->context;
    if (types->all.count == UINT32_MAX)
        return FAIL(context, LAMSTAR_LIMIT, "the types have 2^32 parts; no option raises that");
    return (types->all.count || ARRAY_PUSH(context, types->all, (Type){0})) &&
                   ARRAY_PUSH(context, types->all, type)
               ? (TypeRef)types->all.count - 1
               : 0;
}

TypeRef type_variable(Types *types, uint32_t level) {
    return add(types, (Type){TYPE_VARIABLE, .level = level});
}

TypeRef type_name(Types *types, Symbol name) {
    return add(types, (Type){TYPE_NAME, .level = name});
}

TypeRef type_pair(Types *types, TypeKind kind, TypeRef left, TypeRef right) {
    return left && right ? add(types, (Type){kind, .left = left, .right = right}) : 0;
}

TypeRef type_find(Types *types, TypeRef type) {
    Type *all = types->all.at;
    for (; all[type].same; type = all[type].same)
        if (all[all[type].same].same)
            all[type].same = all[all[type].same].same;
    return type;
}

static bool later(Types *types, TypeRef type) {
    return context_tick(types->tree->context, &types->rounds) &&
           ARRAY_PUSH(types->tree->context, types->pending, type);
}

/* Gives each variable above level `above` the level `level`, and looks for one of them. */
static bool set_levels(Types *types, TypeRef root, uint32_t above, uint32_t level, TypeRef sought,
                       bool *occurs) {
    size_t base = types->pending.count;
    bool going = later(types, root);
    for (types->walks++; going && types->pending.count > base;) {
        TypeRef at = type_find(types, ARRAY_POP(types->pending));
        Type *type = &types->all.at[at];
        *occurs |= at == sought;
        if (type->kind == TYPE_VARIABLE && type->level > above)
            type->level = level;
        if (type->left && type->walk != types->walks)
            going = later(types, type->left) && later(types, type->right);
        type->walk = types->walks;
    }
    return going;
}

bool type_generalise(Types *types, TypeRef type) {
    bool occurs = false;
    return set_levels(types, type, types->level, GENERIC, 0, &occurs);
}

/* A part with no generic variable is its own copy. */
static TypeRef copy_part(Types *types, TypeRef at) {
    Type type = types->all.at[at];
    if (!type.left)
        return type.kind == TYPE_VARIABLE && type.level == GENERIC
                   ? type_variable(types, types->level)
                   : at;
    TypeRef parts[] = {type_find(types, type.left), type_find(types, type.right)};
    TypeRef copies[] = {types->all.at[parts[0]].copy, types->all.at[parts[1]].copy};
    return copies[0] == parts[0] && copies[1] == parts[1]
               ? at
               : type_pair(types, type.kind, copies[0], copies[1]);
}

TypeRef type_instantiate(Types *types, TypeRef type) {
    bool going = later(types, type);
    for (types->walks++; going && types->pending.count;) {
        TypeRef at = type_find(types, ARRAY_LAST(types->pending));
        Type *part = &types->all.at[at];
        if (part->walk != types->walks) {
            *part = (Type){part->kind, part->level, part->left, part->right, .walk = types->walks};
            going = !part->left || (later(types, part->left) && later(types, part->right));
            continue;
        }
        types->pending.count--;
        TypeRef copy = part->copy ? part->copy : copy_part(types, at);
        types->all.at[at].copy = copy;
        going = copy;
    }
    return going ? types->all.at[type_find(types, type)].copy : 0;
}

enum { LONGEST_SHOWN = 160 };

/* A type, or else some text. `tightness` is 1 left of an arrow, and 2 for an argument. */
typedef struct {
    TypeRef type;
    int tightness;
    const char *text;
} Piece;

/* Gives what comes first, and leaves the rest in four pieces, the next one last. */
static const char *open_pair(const Type *type, int tightness, Piece *rest) {
    bool is_arrow = type->kind == TYPE_ARROW;
    bool is_enclosed = tightness > !is_arrow;
    rest[0] = (Piece){.text = is_enclosed ? ")" : ""};
    rest[1] = (Piece){type->right, is_arrow ? 0 : 2, NULL};
    rest[2] = (Piece){.text = is_arrow ? " -> " : " "};
    rest[3] = (Piece){type->left, 1, NULL};
    return is_enclosed ? "(" : "";
}

/* The variables that this walk has met keep their letters. */
static void show(Types *types, TypeRef root, unsigned *letters, char text[LONGEST_SHOWN + 4]) {
    Piece pieces[LONGEST_SHOWN] = {{.type = root}};
    size_t count = 1;
    size_t used = 0;
    while (count && count + 4 < LONGEST_SHOWN && used < LONGEST_SHOWN) {
        Piece piece = pieces[--count];
        Type *type = &types->all.at[type_find(types, piece.type)];
        char letter[16] = "";
        if (!piece.text && type->kind == TYPE_VARIABLE) {
            type->copy = type->walk == types->walks ? type->copy : (*letters)++;
            type->walk = types->walks;
            snprintf(letter, sizeof letter, "%c%.0u", 'a' + type->copy % 26, type->copy / 26);
        } else if (!piece.text && type->kind == TYPE_NAME) {
            piece.text = symbols_spelling(&types->tree->names, type->level);
        } else if (!piece.text) {
            piece.text = open_pair(type, piece.tightness, pieces + count);
            count += 4;
        }
        snprintf(text + used, LONGEST_SHOWN + 1 - used, "%s", piece.text ? piece.text : letter);
        used = strlen(text);
    }
    snprintf(text + used, 4, "%s", count ? "..." : "");
}

static bool fail_to_unify(Types *types, TreeRef node, TypeRef found, TypeRef expected,
                          bool occurs) {
    char texts[2][LONGEST_SHOWN + 4];
    unsigned letters = 0;
    types->walks++;
    show(types, expected, &letters, texts[0]);
    show(types, found, &letters, texts[1]);
    return TREE_FAIL(types->tree, node, "type error: expected %s, found %s%s", texts[0], texts[1],
                     occurs ? "; a type cannot contain itself" : "");
}

/* `pending` holds pairs. A 0 above one says that its parts are unified, so that the two can be one.
 */
bool types_unify(Types *types, TreeRef node, TypeRef found, TypeRef expected) {
    bool going = found && expected && later(types, found) && later(types, expected);
    while (going && types->pending.count) {
        bool is_done = !ARRAY_LAST(types->pending);
        types->pending.count -= is_done;
        TypeRef one = type_find(types, ARRAY_POP(types->pending));
        TypeRef other = type_find(types, ARRAY_POP(types->pending));
        if (types->all.at[other].kind == TYPE_VARIABLE) {
            TypeRef variable = other;
            other = one;
            one = variable;
        }
        Type a = types->all.at[one];
        Type b = types->all.at[other];
        bool occurs = false;
        if (one == other)
            continue;
        if (a.kind == TYPE_VARIABLE)
            going = set_levels(types, other, a.level, a.level, one, &occurs);
        if (occurs || (a.kind != TYPE_VARIABLE && (a.kind != b.kind || a.level != b.level)))
            return fail_to_unify(types, node, found, expected, occurs);
        if (is_done || !a.left)
            types->all.at[one].same = other;
        else
            going = later(types, one) && later(types, other) && later(types, 0) &&
                    later(types, a.right) && later(types, b.right) && later(types, a.left) &&
                    later(types, b.left);
    }
    return going;
}

/* Types as a graph, for inference in the style of Hindley and Milner, with Rémy's levels. */
#ifndef FRONTENDS_FUN_TYPES_H
#define FRONTENDS_FUN_TYPES_H

#include "core/tree.h"

/* 0 is none, and what a constructor gives on failure. */
typedef uint32_t TypeRef;

typedef enum { TYPE_VARIABLE, TYPE_NAME, TYPE_APPLY, TYPE_ARROW } TypeKind;

/* The level of a variable that each use makes afresh. */
#define GENERIC UINT32_MAX

typedef struct {
    TypeKind kind;
    uint32_t level; /* of a variable; the symbol of a name */
    TypeRef left, right;
    TypeRef same;  /* that it has been unified with */
    uint32_t walk; /* the latest that has met it */
    TypeRef copy;  /* in that walk */
} Type;

typedef struct {
    const Tree *tree;
    ARRAY(Type) all;
    ARRAY(TypeRef) pending;
    uint32_t level, walks;
    unsigned rounds;
} Types;

void types_destroy(Types *types);
TypeRef type_variable(Types *types, uint32_t level);
TypeRef type_name(Types *types, Symbol name);
TypeRef type_pair(Types *types, TypeKind kind, TypeRef left, TypeRef right);
TypeRef type_find(Types *types, TypeRef type);

/* Fails at that node, which has the first type. */
bool types_unify(Types *types, TreeRef node, TypeRef found, TypeRef expected);
/* Makes its variables above the current level generic. */
bool type_generalise(Types *types, TypeRef type);
TypeRef type_instantiate(Types *types, TypeRef type);

#endif

/* In a net, each function, fixed point and switch is an agent, whose rules build its body. Its
 * ports hold the variables that it *captures*.
 *
 * A name for a function or a fixed point needs no port, since each use can build that agent again.
 * What that agent captures is captured in its place. */
#ifndef FRONTENDS_FUN_CAPTURES_H
#define FRONTENDS_FUN_CAPTURES_H

#include "frontends/fun/flat.h"

typedef struct {
    size_t first, count; /* of its captures, in `variables` */
    TreeRef names;       /* for a variable: the function or the fixed point, or 0 */
    uint32_t depth;      /* for a variable: how many agents it is in */
    uint32_t list;       /* the latest that the variable has joined */
} NodeFacts;

typedef struct {
    const Tree *tree;
    NodeFacts *of; /* by node */
    ARRAY(TreeRef) variables;
} Captures;

/* The caller destroys the captures even if this fails. */
bool captures_find(Captures *captures, Context *context, const RhoTerm *term);
void captures_destroy(Context *context, Captures *captures);

/* Such a fixed point is one agent with its function. Any other waits until it is looked at. */
static inline bool is_function(const Tree *tree, TreeRef flat) {
    const TreeNode *node = tree_at(tree, flat);
    return (node->kind == FLAT_FIX ? tree_at(tree, node->child) : node)->kind == FLAT_FUNCTION;
}

#endif

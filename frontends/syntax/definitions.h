/* The definitions of a script. An expression is put under just those that it can reach, so its cost
 * does not grow with the others. */
#ifndef FRONTENDS_SYNTAX_DEFINITIONS_H
#define FRONTENDS_SYNTAX_DEFINITIONS_H

#include "frontends/syntax/syntax.h"

/* The nodes of one statement lie together. */
typedef struct {
    SyntaxRef root, first, end;
} Stretch;

typedef struct {
    Stretch nodes;
    uint32_t shadowed; /* 1 + an older definition of the same name, or 0 */
    bool is_reached;
} Definition;

/* It starts zeroed. */
typedef struct {
    ARRAY(Definition) all;
    Map newest; /* from a name to 1 + its definition */
    ARRAY(uint32_t) reached;
} Definitions;

void definitions_destroy(Context *context, Definitions *definitions);
bool definitions_add(Definitions *definitions, Syntax *syntax, Stretch nodes);
/* Removes the newest, and gives its name. */
Symbol definitions_pop(Definitions *definitions, Syntax *syntax);
/* The expression under its definitions, until the next call; 0 on failure. */
SyntaxRef definitions_enclose(Definitions *definitions, Syntax *syntax, Stretch expression);
/* Adds those that no later one hides to the job's names. Call it just after the job's own
 * definitions_enclose. */
bool definitions_give_names(Definitions *definitions, Syntax *syntax, Job *job);

#endif

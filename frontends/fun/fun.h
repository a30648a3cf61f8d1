/* The fun language, which is that of Cirstea and others, §3. Its grammar builds the ρ-term of §3.2
 * at once, with `let x = t in u` as [x ≪ t] u. This folder infers its types, flattens its patterns
 * (flat.h), and makes a core term and a net of it. Both come from the flat term, so all engines
 * find the same value and the same failure. */
#ifndef FRONTENDS_FUN_FUN_H
#define FRONTENDS_FUN_FUN_H

#include "frontends/inet/inet.h"
#include "frontends/rho/rho.h"
#include "streams/job.h"

/* The comments give each kind's children. */
typedef enum {
    FUN_TYPE = RHO_KINDS, /* its variables, and then its constructors */
    FUN_CONSTRUCTOR,      /* the types of its fields */
    FUN_TYPE_VARIABLE,
    FUN_NAMED_TYPE, /* its arguments */
    FUN_ARROW,      /* two types */
    FUN_DEFINITION, /* a match or a group, whose body is a placeholder */
    FUN_KINDS
} FunKind;

extern const TreeGrammar fun_grammar;

/* Fails on a name that another constructor has. */
bool fun_add_constructor(RhoTerm *term, Constructor constructor);

/* Enters the types, which are siblings, and infers that of the resolved term. Each constant's
 * `number` becomes its place among the constructors, and that of an integer or an operator its
 * value. */
bool fun_check_types(RhoTerm *term, TreeRef declarations, FunLists *lists);
bool fun_check_overlaps(const RhoTerm *term);
/* Leaves a pure ρ-term. */
bool fun_remove_groups(RhoTerm *term);
bool fun_flatten(RhoTerm *term);

/* These start from the flat term. */
bool fun_lower(const RhoTerm *term, Term *core);
/* Adds the nodes of its rules and then of its net to a program that has read no text, and gives the
 * first of those statements, or 0 on failure. The net has the value at the name `result`. */
TreeRef fun_write_net(const RhoTerm *source, NetProgram *program);
/* The same as a checked program, which the caller destroys; NULL on failure. */
NetProgram *fun_translate(Context *context, const RhoTerm *source);
/* The same as a text in the inet language, which prints that value. */
bool fun_print_net(const RhoTerm *source, Output *out);

#endif

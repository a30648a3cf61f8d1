/* The functional language of Cirstea and others, §3. Its grammar builds the ρ-term of §3.2 at once,
 * with `let x = t in u` as [x ≪ t] u. Then come types, flat.h, and a core term or a net. */
#ifndef FRONTENDS_FUN_FUN_H
#define FRONTENDS_FUN_FUN_H

#include "core/term.h"
#include "frontends/inet/inet.h"
#include "frontends/rho/rho.h"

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
 * `number` becomes its place among the constructors. */
bool fun_check_types(RhoTerm *term, TreeRef declarations);
bool fun_check_overlaps(const RhoTerm *term);
/* Leaves a pure ρ-term. */
bool fun_remove_groups(RhoTerm *term);
bool fun_flatten(RhoTerm *term);

/* These start from the flat term. */
bool fun_lower(const RhoTerm *term, Term *core);
/* Writes a program in the inet language, whose net has the result at the name `result`. `built_in`
 * is any program that has read no text. */
bool fun_write_net(const RhoTerm *term, const NetProgram *built_in, Output *out);

#endif

/* The rho language. This folder parses ρ-terms and resolves their names, so that every variable of
 * a job has a binder and every pattern is linear. The fun language resolves its terms here too. */
#ifndef FRONTENDS_RHO_RHO_H
#define FRONTENDS_RHO_RHO_H

#include "core/rho.h"
#include "frontends/syntax/tree_parser.h"

/* A grammar makes each name in lower case a RHO_VARIABLE. This finds the binders, whose numbers are
 * their nodes, and checks the patterns. A name that is unbound, or applied in a pattern, is a
 * constant or else an error. A constant's `number` becomes how many arguments it has. */
bool rho_resolve(Tree *tree, TreeRef root, bool takes_any_constant);

extern const TreeGrammar rho_grammar;

#endif

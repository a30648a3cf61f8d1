/* The inet language, which is Inpla's. This folder makes a checked program of nets, from a text or
 * from statements that another frontend has built. In a checked program every agent has one arity,
 * and every name of a rule occurs exactly twice. */
#ifndef FRONTENDS_INET_INET_H
#define FRONTENDS_INET_INET_H

#include "core/net_program.h"
#include "frontends/syntax/tree_parser.h"

/* A program with the built-in agents and their rules, or NULL on failure. The caller destroys it.
 */
NetProgram *net_program_new(Context *context);
/* Adds a text, whose rules replace those of earlier texts. Their statements become silent. */
bool net_program_read(NetProgram *program, const char *text, Position start);
/* The same for statements that are in the program's tree already, as siblings. */
bool net_program_add(NetProgram *program, TreeRef statements);

/* What the files of this folder give each other. */
extern const TreeGrammar inet_grammar;
bool inet_declare(NetProgram *program, TreeRef agent);
/* These resolve agents, constants and attributes, and count names. */
bool inet_check_rule(NetProgram *program, TreeRef rule);
bool inet_check_net(NetProgram *program, TreeRef net);
/* Notes the use of a name outside a rule. */
void inet_mention(NetProgram *program, Symbol name);

/* Sugar. These give 0 on failure. `ports` is the first of some siblings, or 0. */
TreeRef inet_agent(Tree *tree, Site site, const char *name, TreeRef ports);
TreeRef inet_tuple(Tree *tree, Site site, TreeRef items);
TreeRef inet_list(Tree *tree, Site site, TreeRef items, TreeRef tail);
TreeRef inet_operation(Tree *tree, Site site, Operator op, TreeRef left, TreeRef right);
TreeRef inet_number(Tree *tree, Site site, Symbol digits);
TreeRef inet_quote(Tree *tree, Site site, Symbol name);
/* `results << agent`, as an equation. */
TreeRef inet_call(Tree *tree, Siblings results, TreeRef agent);
/* A rule in Lafont's style, in which the two agents have any terms as ports. */
TreeRef inet_lafont_rule(Tree *tree, TreeRef left, TreeRef right);
/* The rule that applies `%f`, which has that arity. */
TreeRef inet_unquote_rule(Tree *tree, TreeRef quote, Symbol name, uint32_t arity);

#endif

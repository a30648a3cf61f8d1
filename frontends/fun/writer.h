/* From a flat program to the text of a net and its rules (Cirstea and others, §4).
 *
 * A constructor is an agent with its fields as ports. A switch is one agent that meets the value. A
 * check does not hold its branch back: the branch is built beside it, and a `guard` lets the result
 * out once the check has passed. A failed match is a value, so it matters only if it is needed. */
#ifndef FRONTENDS_FUN_WRITER_H
#define FRONTENDS_FUN_WRITER_H

#include "frontends/fun/captures.h"

/* A name in the text. With no variable, 0 is `result` and any other number is a temporary. A
 * variable has 0 for its source, and each other number for one use. */
typedef struct {
    TreeRef variable;
    uint32_t number;
} Wire;

typedef struct {
    TreeRef node;
    Wire target;
    bool is_after_body; /* of a let or a check */
} Task;

typedef struct {
    const RhoTerm *term;
    const Tree *tree;
    const NetProgram *built_in;
    Context *context;
    Captures captures;
    uint32_t *uses; /* of each variable so far; for an agent, whether it has been queued */
    uint32_t temporaries;
    ARRAY(Task) tasks;
    ARRAY(TreeRef) agents; /* that need rules */
    Output *out;           /* where the writing goes now */
    Text equations;        /* of one rule, whose left side depends on them */
    bool has_port;         /* the agent that is being written */
    size_t equation_count;
} Writer;

void writer_port(Writer *self, Wire wire);
/* Only an agent in capitals can do without parentheses. */
void writer_end_agent(Writer *self, bool is_constructor);
/* A name that is built in gets a dot, unless it is that of a list with the same arity. */
void writer_constructor(Writer *self, int64_t number);
/* Once all its uses are known, a variable is erased or copied. */
void writer_connect_uses(Writer *self, TreeRef variable);
void writer_agent_name(Writer *self, TreeRef agent);
TreeRef writer_body_of_arm(const Tree *tree, TreeRef arm);
/* These call `visit` with each field of an arm. */
void writer_each_field(Writer *self, TreeRef arm, void (*visit)(Writer *, TreeRef));
void writer_each_capture(Writer *self, TreeRef agent, void (*visit)(Writer *, TreeRef));
void writer_forget_uses(Writer *self, TreeRef variable);
/* As a port: the name that a variable's value comes by. */
void writer_source(Writer *self, TreeRef variable);
/* The equations of a term, whose value goes to `result`. */
bool writer_term(Writer *self, TreeRef term);

#endif

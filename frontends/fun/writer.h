/* From a flat program to a net and its rules (Cirstea and others, §4).
 *
 * A constructor is an agent with its fields as ports. A switch is one agent that meets the value. A
 * check does not hold its branch back: the branch is built beside it, and a `guard` lets the result
 * out once the check has passed. A failed match is a value, so it matters only if it is needed. */
#ifndef FRONTENDS_FUN_WRITER_H
#define FRONTENDS_FUN_WRITER_H

#include "frontends/fun/captures.h"

/* A name in the net. With no variable, 0 is `result` and any other number is a temporary. A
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
    NetProgram *program; /* which has only its built-in rules so far */
    Context *context;
    Captures captures;
    uint32_t *uses; /* of each variable so far; for an agent, whether it has been queued */
    uint32_t temporaries;
    ARRAY(Task) tasks;
    ARRAY(TreeRef) agents; /* that need rules */
    Siblings ports;        /* of the agent in hand */
    Siblings equations;    /* of the rule in hand */
    Site site;             /* equations that share a line are printed on one */
    Text name;
    bool has_failed; /* the functions that give nothing, or 0, report a failure here */
} Writer;

void writer_add(Writer *self, Siblings *list, TreeRef node);
TreeRef writer_name(Writer *self, const char *prefix, size_t number);
TreeRef writer_wire(Writer *self, Wire wire);
void writer_port(Writer *self, Wire wire);
/* These three make an agent of the ports that have been added. */
TreeRef writer_agent(Writer *self, const char *name);
/* A name that is built in gets a dot, unless it is that of a list with the same arity. */
TreeRef writer_constructor(Writer *self, int64_t number);
TreeRef writer_agent_for(Writer *self, TreeRef node);
/* Adds an equation on the line of the one before, or on a new line. */
void writer_equate(Writer *self, TreeRef left, TreeRef right);
void writer_equate_on_new_line(Writer *self, TreeRef left, TreeRef right);
/* Once all its uses are known, a variable is erased or copied. */
void writer_connect_uses(Writer *self, TreeRef variable);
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

/* A program of interaction nets: agents, and then rules, nets and commands in their order.
 * Every program starts with the built-in agents and their rules. */
#ifndef CORE_NET_PROGRAM_H
#define CORE_NET_PROGRAM_H

#include "core/tree.h"

/* The comments give each kind's children. */
typedef enum {
    INET_NAME = 1,
    INET_AGENT,     /* its ports; `number` is its AgentId once it has been checked */
    INET_NUMBER,    /* `number` */
    INET_ATTRIBUTE, /* `int x` on the left of a rule, and once checked any name of an integer */
    INET_OPERATION, /* two operands, or one for `rand`; `number` is an Operator */
    INET_EQUATION,  /* two terms */
    INET_BINDING,   /* the expression that its name stands for */
    INET_BODY,      /* bindings, then equations */
    INET_GUARD,     /* a condition, and a body or a guard for each outcome */
    INET_RULE,      /* two agents, and a body or a guard */
    INET_NET,       /* a body */
    INET_PRINT,     /* names */
    INET_PRINT_NAT, /* a name */
    INET_FREE,      /* names */
    INET_FREE_ALL,
    INET_INTERFACE,
    INET_MEMORY,
    /* These do not stay in a program. */
    INET_CONST, /* a number */
    INET_USE,
    INET_EXIT
} InetKind;

typedef uint32_t AgentId;

/* An integer is an agent too, and in a rule so is the wildcard. */
enum { ID_WILDCARD, ID_INTEGER, ID_NIL, ID_CONS, ID_ERASER, ID_DUP, ID_AMB, ID_SIDE, ID_WAITER };
enum { MOST_AGENTS = 1 << 15 };
#define MOST_ATTRIBUTE (INT64_MAX / 2)

typedef struct {
    Symbol name;
    uint32_t arity;
    TreeRef first_use;
} NetAgent;

typedef struct {
    TreeRef node;
    bool is_silent; /* it belongs to an earlier text, which has had its own run */
} NetStatement;

typedef struct NetProgram {
    Tree tree;
    ARRAY(NetAgent) agents;
    ARRAY(NetStatement) statements;
    Map agent_ids;         /* by name */
    Map constants;         /* by name, to the node of the number */
    Map rules;             /* of the latest text, by pair of agents */
    Map interface;         /* the names that a net has used once, to 1 + the number of that text */
    ARRAY(TreeRef) quoted; /* each first `%f` whose rule waits for the arity of `f` */
    size_t built_in_agents;
    unsigned texts;
    bool skips_nets;         /* of the text being read, which then gives only its rules */
    bool needs_earlier_nets; /* the latest text mentions a name that they left */
} NetProgram;

void net_program_destroy(NetProgram *program);

/* 0 if there is no such agent. */
AgentId net_program_agent(const NetProgram *program, const char *name);

static inline const char *net_agent_name(const NetProgram *program, AgentId id) {
    return symbols_spelling(&program->tree.names, program->agents.at[id].name);
}

/* The built-in rules are the first text that a program reads. */
static inline bool net_is_built_in(const TreeNode *node) {
    return node->site.file == 0;
}

/* The agent that one side of a checked rule is for. */
static inline AgentId rule_side_id(const TreeNode *side) {
    return side->kind == INET_AGENT       ? (AgentId)side->number
           : side->kind == INET_ATTRIBUTE ? ID_INTEGER
                                          : ID_WILDCARD;
}

#endif

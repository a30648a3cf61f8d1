/* How to build the graph of each region: a short program for a stack of wires, with a slot for each
 * variable. The first slots are the region's free variables and then its parameters. */
#ifndef MACHINE_SHARING_CODE_H
#define MACHINE_SHARING_CODE_H

#include "core/levels/levels.h"
#include "core/regions.h"

typedef enum {
    BUILD_SHARE,    /* pushes a slot's wire through a fan, whose other branch stays in the slot */
    BUILD_TAKE,     /* the same for its last use, with no fan */
    BUILD_DROP,     /* erases a slot that has no use */
    BUILD_LET,      /* pops into a slot */
    BUILD_CONSTANT, /* of a detail */
    BUILD_ATOM,     /* of a free variable */
    BUILD_CYCLE,    /* fills a slot with a variable, and pushes its binder */
    BUILD_TIE,      /* pops a wire and that binder, binds the one to the other, and pushes it */
    /* These pop `count` wires as the ports of a new node. */
    BUILD_CONS,
    BUILD_CLOSURE,
    BUILD_THUNK,
    BUILD_APPLY,
    BUILD_OPERATOR,
    BUILD_SELECT,
    BUILD_END
} BuildKind;

typedef struct {
    BuildKind kind;
    uint32_t operand; /* a slot, a detail, a symbol, or the new node's code */
    uint32_t count;
} BuildStep;

typedef struct {
    size_t start;   /* of its steps */
    uint32_t free;  /* how many free variables it has */
    uint32_t ports; /* those and its parameters */
    uint32_t slots;
    uint32_t betas; /* the lets and the arguments of calls in it, which need no β at run time */
    /* Bit n: after n arguments the closure has no work in it that copies could share. */
    uint32_t inert;
    bool feeds_recursion; /* as its region has it */
    size_t first_level;   /* in `levels`, which has one for each parameter */
} Recipe;

/* Where the ports of a select go, in either branch. */
#define NO_SLOT UINT32_MAX

typedef struct {
    uint32_t detail;
    RegionRef branches[2]; /* for false and for true */
    size_t first;          /* in `routes`, which has one for each port but the condition */
} Select;

typedef struct {
    uint32_t slots[2];
} Route;

typedef struct {
    ARRAY(BuildStep) steps;
    ARRAY(Recipe) recipes; /* by region */
    ARRAY(Select) selects;
    ARRAY(Route) routes;
    ARRAY(uint32_t) levels; /* of λs; 0 for one that needs a box */
    size_t room;            /* the most slots and stack that a recipe needs */
} SharingCode;

/* The code starts zeroed, and the caller destroys it even if this fails. */
bool code_compile(SharingCode *code, Context *context, const Certificate *certificate);
void code_destroy(SharingCode *code, Context *context);

#endif

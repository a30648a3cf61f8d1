/* This folder reduces a pure term one β-step at a time, for people to read. Each line shows the
 * whole term, so a step may as well copy it: a term is an array of *cells* in preorder, with
 * indices for its bound variables. Names are only chosen as a line is printed.
 *
 * The outermost lets and the numerals are *definitions*, which are closed, and stay folded until a
 * step needs what is in them. By need, an argument becomes a definition too, and is rewritten in
 * place. One that has no name, or has been rewritten, is *open*: each use of it is shown in full.
 */
#ifndef MACHINE_STEPS_STEPS_H
#define MACHINE_STEPS_STEPS_H

#include "core/term.h"

typedef enum { CELL_APPLY, CELL_LAMBDA, CELL_BOUND, CELL_FREE, CELL_DEFINED } CellKind;

typedef struct {
    CellKind kind;
    uint32_t value; /* a name, an index or a definition */
    /* cells_measure sets these. */
    uint32_t end;   /* the first cell after its subterm */
    uint32_t depth; /* how many λs lie around it */
} Cell;

typedef ARRAY(Cell) Cells;

typedef struct {
    Cells cells;
    Symbol name; /* no other definition has it, and no free variable */
    bool is_recursive, is_open;
    bool has_redex; /* the order would take a step in it */
} Defined;

/* The first definition is the term itself. */
typedef struct {
    Context *context;
    ARRAY(Defined) definitions;
    Symbols names;
    int order;
    uint64_t max_size;
} Rewriting;

#define NO_CELL UINT32_MAX

/* A cell of a definition, or with NO_CELL none. */
typedef struct {
    uint32_t definition, cell;
} Spot;

/* load.c: the context, the order and the size must be set, and the rest zeroed. */
bool rewriting_load(Rewriting *self, const Term *term);

/* reduce.c */
void cells_measure(Cells *cells);
/* Finds the definitions that have a redex. */
void rewriting_prepare(Rewriting *self);
/* Overwrites `view` with the term as it is shown, and says which of its cells is rewritten next. */
bool rewriting_view(Rewriting *self, Cells *view, uint32_t *marked);
/* `*has_stepped` is false if there is no redex. */
bool rewriting_step(Rewriting *self, bool *has_stepped);
void rewriting_destroy(Rewriting *self);

typedef struct {
    Text text;
    size_t mark_start, mark_end;
} ShownLine;

/* print.c: overwrites the line. */
bool rewriting_print(Rewriting *self, const Cells *view, uint32_t marked, ShownLine *line);
/* Gives the name with one more prime. */
bool rewriting_prime(Rewriting *self, Symbol *name);

#endif

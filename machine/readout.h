/* From an evaluator that finds weak head normal forms to the events of a whole result. The lazy
 * engine, the sharing engine and λ-terms on nets all end here, so they give the very same events.
 *
 * A function's normal form is found by applying it to an *atom*, which stands for its variable.
 * An atom with arguments is a *neutral* value. */
#ifndef MACHINE_READOUT_H
#define MACHINE_READOUT_H

#include "machine/engine.h"

/* Twice the level of a λ of the result, or one more than twice the symbol of a free variable. */
typedef uint64_t Atom;

static inline Atom atom_of_free_variable(Symbol name) {
    return 2 * (Atom)name + 1;
}

typedef struct {
    enum { HEAD_PENDING, HEAD_VALUE, HEAD_NEUTRAL } kind;
    Value value; /* the number of a fault is its place in `failures` */
    Atom atom;
} WeakHead;

typedef struct {
    Fault fault;
    const Site *site; /* NULL for a value that depends on itself */
} Failure;

/* Room for the events of neutral values, so that an evaluator need not return for each. On finding
 * one it may add the event here, take a step for it, and go on with the next entry of the agenda.
 * It must return the head instead if that would leave no more than `floor` entries, or if there is
 * no room. */
typedef struct {
    Event *next, *end;
    size_t floor;
} Lane;

/* The first member of an engine's state. */
typedef struct Evaluator Evaluator;
struct Evaluator {
    Context *context;
    const Settings *settings;
    const Term *term;
    /* The engine's own words for what is still to be read, the next one last. */
    ARRAY(uint64_t) agenda;
    ARRAY(Failure) failures;
    Lane lane;
    InputCursor input; /* while it waits, `evaluate` returns with no head */
    /* Works on the last of the agenda, and takes the steps that it uses from `*steps`. Once that
     * has a head, a list cell is replaced by its tail and its head, and a neutral value by its
     * arguments, the first one last. A function stays, and anything else goes. */
    bool (*evaluate)(Evaluator *self, uint64_t *steps, WeakHead *head);
    /* Replaces the function at the end of the agenda by its body. */
    bool (*enter)(Evaluator *self, Atom variable);
    /* Removes the last of the agenda. */
    bool (*drop)(Evaluator *self);
    /* Adds its counters to the statistics, and frees itself. */
    void (*destroy)(Evaluator *self);
    /* Draws each entry of the agenda under its parent, and under one more any that it has taken off
     * to work on. May be NULL. */
    bool (*sketch)(Evaluator *self, Picture *picture, const uint32_t *parents);
    ARRAY(uint32_t) binders; /* while it does so: the picture's node for the λ of each level */
};

static inline Evaluator evaluator_for(const Evaluation *evaluation, Evaluator methods) {
    methods.context = evaluation->context;
    methods.settings = evaluation->settings;
    methods.input = (InputCursor){evaluation->context, .input = evaluation->input};
    methods.term = &evaluation->job->term;
    return methods;
}

/* These record a failure, and give its number. */
bool evaluator_fail(Evaluator *self, const Site *site, const Fault *fault, int64_t *number);
bool evaluator_fail_to_apply(Evaluator *self, TermRef application, ValueKind kind, int64_t *number);

/* What an engine needs beside its own `load`, which ends with the first. That takes the evaluator
 * over, and fails unless it `has_started`. */
void *readout_new(const Evaluation *evaluation, Evaluator *evaluator, bool has_started);
bool readout_advance(void *opaque, uint64_t *steps, EngineState *state);
void readout_destroy(void *opaque);
bool readout_sketch(void *opaque, Picture *picture);

#endif

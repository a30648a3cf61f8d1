/* The one way in which a result leaves an engine: as *events*, which list its parts in preorder.
 * Each event says how many parts lie directly under it, so no event marks an end.
 *
 *     \x.f x (\y.y)     LAMBDA 0,  FREE f with 2 parts,  BOUND 0,  LAMBDA 1,  BOUND 1
 *     [7, \x.x]         CONS,  INTEGER 7,  CONS,  LAMBDA 0,  BOUND 0,  NIL
 *
 * A pure term within a result is a *form*. Its λs are numbered by their level, which is how many λs
 * lie around them. So equal terms have equal events, whichever engine found them.
 *
 * An engine adds the events that it has found in a slice of work to a Result, and a consumer
 * removes those that it is done with. The consumer decides when the engine goes on, so it can stop
 * an endless result, or read two by turns. The consumers are printer.h, term_builder.h and
 * comparer.h. */
#ifndef CORE_RESULT_H
#define CORE_RESULT_H

#include "core/term.h"

typedef enum {
    /* These are the parts of forms. */
    EVENT_LAMBDA, /* `number` is its level */
    EVENT_BOUND,  /* `number` is the level of its λ, and its parts are its arguments */
    EVENT_FREE,   /* `number` is its name, and its parts are its arguments */
    EVENT_REDEX,  /* its parts are a head that is no variable, and then the arguments */
    EVENT_CUT,    /* --max-size hides all the rest of the form */
    /* A function has no pure normal form. This replaces all that has come of its form. */
    EVENT_OPAQUE,
    EVENT_INTEGER,
    EVENT_BOOLEAN,
    EVENT_NIL,
    EVENT_CONS,        /* its parts are a head and a tail */
    EVENT_CONSTRUCTOR, /* `number` is its name, and its part is a FIELD or a NO_FIELD */
    EVENT_FIELD,       /* its parts are a value, and then a FIELD or a NO_FIELD */
    EVENT_NO_FIELD,
    EVENT_CUT_VALUE /* --max-size hides all the rest of the result */
} EventKind;

typedef struct {
    EventKind kind;
    uint32_t parts;
    int64_t number;
} Event;

/* It starts zeroed but for the context. */
typedef struct {
    Context *context;
    ARRAY(Event) events;
    /* The names that events refer to. The producer owns them. */
    const Symbols *variables, *constructors;
    /* A result that is no term and no value has whole lines here, and no events. Those are what an
     * inet program prints, a ρ-term, and an automaton's words or verdict. */
    Text lines;
} Result;

/* A consumer that needs only one result has this as its first member. */
typedef struct ResultSink ResultSink;
struct ResultSink {
    bool (*take)(ResultSink *sink, Result *result);
    bool (*pause)(ResultSink *sink); /* comes before a wait for input; may be NULL */
};

void result_destroy(Result *result);

static inline bool result_add(Result *result, Event event) {
    return ARRAY_PUSH(result->context, result->events, event);
}

/* Removes the first `count` events. */
void result_drop(Result *result, size_t count);

/* An Output for its lines, which borrows `writer`. */
void result_open_lines(Result *result, TextWriter *writer, Output *out);

/* The name of an EVENT_FREE or an EVENT_CONSTRUCTOR, and NULL for any other. */
const char *event_name(const Result *result, Event event);

/* Whether two events, each of its own result, say the same. */
bool events_match(const Result *first, Event one, const Result *second, Event other);

/* How many parts a form still lacks after an event. It is 0 outside forms. */
static inline uint64_t form_lacks(uint64_t before, Event event) {
    return event.kind >= EVENT_CUT ? 0 : before - (before > 0) + event.parts;
}

/* Adds all the events of a term. What is neither a value nor pure becomes a form, in which
 * operators, constants and `rec` are free variables. The result borrows `names`, which must be
 * empty, and which the caller destroys even if this fails. */
bool result_add_term(Result *result, const Term *term, Symbols *names);

/* These fail with the reasons that a result can have for being none. */
bool fail_with_fault(Context *context, Position position, const char *message);
bool fail_with_no_value(Context *context);

#endif

/* What the two machines of Muroya and Ghica share: the labels of their transitions, and a result
 * that is a weak head normal form, with its substitutions carried out. */
#ifndef MACHINE_TOKEN_WEAK_H
#define MACHINE_TOKEN_WEAK_H

#include "machine/engine.h"

typedef enum { LABEL_B, LABEL_S, LABEL_O, LABELS, FINAL = LABELS, BROKEN } Label;

/* The first member of a machine's state. */
typedef struct Weak Weak;
struct Weak {
    Context *context;
    const Settings *settings;
    const Term *term;
    Result *result;
    bool hides_functions;
    uint64_t transitions[LABELS];
    const char *rule, *node; /* of the latest transition, for --trace; a pass has the second */
    Term form;               /* that is read back */
    Symbols names;           /* of its events */
    uint64_t room;           /* for λs and variables, under --max-size */
    /* Makes one transition, or else says that there is none or that it has failed. */
    Label (*step)(Weak *self);
    /* Fills `form`, from left to right, for as long as there is room. */
    bool (*read_back)(Weak *self);
    /* Frees the machine's own parts, and itself. */
    void (*destroy)(Weak *self);
};

static inline Label weak_name(Weak *self, const char *rule, const char *node, Label label) {
    self->rule = rule;
    self->node = node;
    return label;
}

bool weak_init(Weak *self, const Evaluation *evaluation);

/* Each fills a hole, and gives the new node, or 0 on failure. */
TermRef weak_add_lambda(Weak *self, Hole hole);
TermRef weak_add_application(Weak *self, Hole hole);
TermRef weak_add_bound(Weak *self, Hole hole, TermRef binder);
TermRef weak_add_free(Weak *self, Hole hole, Symbol name);

/* An engine's other functions. */
bool weak_advance(void *opaque, uint64_t *steps, EngineState *state);
void weak_destroy(void *opaque);

/* Both machines index their nodes with 31 bits. */
bool weak_has_room(const Weak *self, size_t nodes);

#endif

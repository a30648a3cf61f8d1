/* One job on each engine that can run it, as a table. */
#ifndef MACHINE_CHECK_ENGINES_H
#define MACHINE_CHECK_ENGINES_H

#include "machine/engine.h"

typedef enum { AGREES, HIT_LIMIT, DIFFERS } Finding;

static inline Finding worse(Finding one, Finding other) {
    return one > other ? one : other;
}

typedef struct {
    Text text; /* what a run prints, and then the message if it fails */
    bool hit_limit;
    uint64_t steps;
} Answer;

static inline bool answer_is_error(const Answer *answer) {
    return !answer->hit_limit && answer->text.count && ARRAY_LAST(answer->text) != '\n';
}

/* Overwrites the answer. It fails only for what is no fault of the job's. */
bool answer_find(Answer *answer, const Engine *engine, const Job *job);
void answer_print(Output *out, const char *whose, const Answer *answer);

typedef struct {
    Finding worst;
    bool has_answer; /* some engine found the whole result */
    bool is_cut;     /* by --max-size */
    Text difference; /* the first, in words */
} Verdict;

/* Borrows the stream machine's answer, and adds to the verdict. `command` replays the job. */
bool compare_engines(const Job *job, const Answer *stream, const char *command, Output *out,
                     Verdict *verdict);

/* For a program of nets: one thread against several, or against `only_units` if that is not 0. */
bool compare_threads(const Job *job, uint64_t only_units, Output *out, Verdict *verdict);

#endif

/* What one run of a job has given, as a structure that can be compared with another's. */
#ifndef MACHINE_CHECK_ANSWER_H
#define MACHINE_CHECK_ANSWER_H

#include "machine/engine.h"

/* It starts zeroed. */
typedef struct {
    Term term;   /* with cuts for all that did not come; its root is 0 if nothing did */
    Text lines;  /* of a result that is no term */
    Error error; /* its status is LAMSTAR_OK unless the run failed */
    uint64_t steps;
    bool is_cut; /* by --max-size */
} Answer;

/* Overwrites the answer. It fails only for what is no fault of the job's. */
bool answer_find(Answer *answer, const Engine *engine, const Job *job, const Settings *settings);
void answer_destroy(Answer *answer);

static inline bool answer_hit_limit(const Answer *answer) {
    return answer->error.status == LAMSTAR_LIMIT;
}

static inline bool answer_is_error(const Answer *answer) {
    return answer->error.status == LAMSTAR_FAILED;
}

/* Whether two have the same parts, the same cuts and the same error. */
bool answers_compare(const Answer *one, const Answer *other, bool *is_same);

/* Writes the start of an answer, as a line of a report. */
bool answer_print(Output *out, const char *whose, const Answer *answer);

#endif

/* This folder runs one job in many ways, and compares what they give: the dumps of stream machines
 * up to isomorphism, and the results of all engines part by part. A run that hits a limit is never
 * a difference. Each run has a copy of the settings, so the context's stay as they are. */
#ifndef MACHINE_CHECK_ENGINES_H
#define MACHINE_CHECK_ENGINES_H

#include "machine/check/answer.h"

typedef enum { AGREES, HIT_LIMIT, DIFFERS } Finding;

static inline Finding worse(Finding one, Finding other) {
    return one > other ? one : other;
}

/* As a table shows it. */
static inline const char *finding_word(Finding finding, const char *agreement) {
    return finding == AGREES ? agreement : finding == HIT_LIMIT ? "limit" : "DIFFERENT";
}

typedef struct {
    Finding worst;
    bool has_answer; /* some engine found the whole result */
    bool is_cut;     /* by --max-size */
    bool is_error;   /* the run that the others are compared with has failed */
    Text difference; /* the first, in words */
} Verdict;

/* What each table of a check is given. */
typedef struct {
    const Job *job;
    Settings settings;
    const char *command; /* that replays the job */
    Output out;
    Verdict verdict;
} Checking;

/* The context's, with limits on steps and size unless it has its own. */
Settings settings_to_check(const Context *context);

/* counter.c: it follows the order of its settings, and is in no table. */
extern const Engine counting_engine;

/* Runs a term on each engine that can, as a table. It borrows the stream machine's answer. */
bool compare_engines(Checking *checking, const Answer *stream);

/* For a program of nets: one thread against several. */
bool compare_threads(Checking *checking);

#endif

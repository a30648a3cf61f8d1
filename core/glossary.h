/* What a normal form can be called: a numeral, or the name of a definition with that normal form.
 */
#ifndef CORE_GLOSSARY_H
#define CORE_GLOSSARY_H

#include "core/result.h"

/* Gives NULL if a form is a numeral, and otherwise the first event that does not fit. */
const Event *form_read_numeral(const Event *form, uint64_t *value);

/* A form with no η-redex left. */
typedef struct {
    Result result;
    Symbols names;
} Reduced;

/* Takes a normal form. The caller destroys `reduced` even if this fails. */
bool form_reduce_eta(const Result *result, const Event *form, size_t count, Reduced *reduced);
void reduced_destroy(Reduced *reduced);
bool reduced_is_numeral(const Reduced *reduced, uint64_t *value);

/* Of several names for one form, the one with the highest rank is printed. Numerals, pairs and
 * lists come just below the last. */
typedef enum { RANK_COMPUTED, RANK_WRITTEN, RANK_WRITTEN_AND_USED } Rank;

typedef struct {
    Symbol name;
    Symbol form, reduced; /* as it is, and up to η */
    Rank rank;
} Gloss;

/* It starts zeroed but for the context. */
typedef struct {
    Context *context;
    Symbols names;        /* all that are defined, even with no normal form */
    Symbols forms;        /* as form_spell has them */
    Map sizes;            /* of those, in events */
    ARRAY(Gloss) glosses; /* the newest first */
} Glossary;

void glossary_destroy(Glossary *glossary);
/* The result has one whole normal form. */
bool glossary_add(Glossary *glossary, const char *name, Rank rank, const Result *result);

/* Overwrites `bytes` so that equal forms have equal bytes, wherever they lie. `level` is how many
 * λs lie around this one. */
bool form_spell(const Result *result, const Event *form, size_t count, int64_t level, Text *bytes);

#endif

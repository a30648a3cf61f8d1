/* Compares two results head by head, as their events come, and stops at the first difference. It
 * keeps no event that it has passed, but for the first few, with which it shows a difference.
 *
 * Under η, a head that meets a λ is taken to be under a λ too, with that variable as one more
 * argument. So the two sides can give one λ different levels, and each is mapped to a common one.
 */
#ifndef CORE_COMPARER_H
#define CORE_COMPARER_H

#include "core/result.h"

enum { MOST_EVENTS_SHOWN = 60 };

typedef struct {
    Result *result;
    size_t next;     /* among its events */
    uint64_t passed; /* how many of all its events have been compared */
    Event shown[MOST_EVENTS_SHOWN];
    /* These are for η. */
    ARRAY(uint32_t) levels; /* the common level of each of its own */
    uint32_t added;         /* how many λs, and so arguments, the part in hand has been given */
    int64_t variable; /* the part in hand is such an argument, with this common level; or -1 */
} ComparedSide;

/* Two heads that have matched, and whose parts are being compared. */
typedef struct {
    uint32_t parts; /* that are still to begin */
    uint32_t level;
    uint32_t added[2];
} Match;

typedef struct {
    Context *context;
    bool with_eta;
    ComparedSide sides[2];
    ARRAY(Match) matches;
    uint32_t level;
    uint64_t lacking; /* how many parts are known to be still to come */
    Event heads[2];   /* the last two that were compared */
    enum { WANTS_FIRST, WANTS_SECOND, FOUND_EQUAL, FOUND_DIFFERENT } state;
} Comparer;

/* It borrows the results, which must hold normal forms. */
void comparer_init(Comparer *comparer, Context *context, Result *const results[2], bool with_eta);
void comparer_destroy(Comparer *comparer);

/* Compares until it has a verdict, or wants more of one result. It fails at a cut, and at a
 * function that has no pure normal form unless the other side has data there. */
bool comparer_advance(Comparer *comparer);

/* Writes lines that say where the two have been found to differ. */
bool comparer_show_difference(const Comparer *comparer, Output *out);

#endif

/* What the units of one job say to each other (Lai et al., Remark 10).
 *
 * Each node belongs to one unit, which has its sides, their edges and their counts of feeds. A unit
 * refers to its own sides as the sequential machine does, and to all others by a global reference:
 *
 *     REMOTE | owner << shift | the owner's own reference
 *
 * Messages from one unit to another arrive in order, and nothing else is assumed. A side must not
 * close while a message about it is under way, and two rules see to that:
 *
 *   1. A unit speaks of a side only while it has an edge that feeds that side. The news of that
 *      edge's death comes later, on the same route.
 *   2. Where a message must go by way of a third unit, the sender ANNOUNCEs it directly. The owner
 *      then holds the side open until the RELAYED message is in, whichever of the two comes first.
 *
 * An agent has any number of ports. Its sender feeds those that it owns, and its receiver does the
 * same. The sender LENDs each of the others, which the owner holds open until the receiver has
 * BORROWed it. The receiver does not wait for that, and may lend the side on. So loans are counted
 * for each lender, or a later one could release an earlier one. */
#ifndef MACHINE_STREAM_PARALLEL_POST_H
#define MACHINE_STREAM_PARALLEL_POST_H

#include "machine/stream/unit.h"

typedef enum {
    MESSAGE_ACTION,   /* to the target's owner; the source has been fed */
    MESSAGE_UNFED,    /* an action, to the source's owner, which feeds it and passes it on */
    MESSAGE_PAIR,     /* two residuals, to the unit that is to own their new node */
    MESSAGE_FEED,     /* a side gains a feed */
    MESSAGE_UNFEED,   /* a side loses one */
    MESSAGE_ANNOUNCE, /* rule 2 */
    MESSAGE_OBSERVE,  /* a side is observed */
    MESSAGE_RESULT,   /* an edge of the result, to the first unit */
    MESSAGE_COMPLETE, /* a node of the result has been reclaimed, to the first unit */
    MESSAGE_FREE,     /* the answer to that: its place may be used again */
    MESSAGE_RECORD,   /* an edge by its names, to the first unit */
    MESSAGE_WANT,     /* some nodes, for the sender to use as new ones */
    MESSAGE_GRANT,    /* the answer to that: one of them */
    MESSAGE_AGENT,    /* to the target's owner; a call goes to any unit */
    MESSAGE_RULE,   /* an action of a rule. All of them go before the first agent that needs one */
    MESSAGE_LEND,   /* a port of an agent, to its owner */
    MESSAGE_BORROW, /* the same, with its lender. The side gains a feed */
    MESSAGE_WAY,    /* under `needed`: a side, to its owner, and the target of an edge out of it */
    MESSAGE_NO_WAY, /* the same, for an edge that a residual replaces */
    MESSAGE_DEMAND, /* a side, to its owner; the source of an edge into it, or else itself; a home
                     */
    MESSAGE_ERASE,  /* a side, to its owner, and the source of an edge into it that is cut off */
    RELAYED = 32    /* on an ACTION or an OBSERVE */
} MessageKind;

/* A batch is a run of 32-bit words, after room for the header of a packet. */
typedef ARRAY(uint32_t) Batch;
enum { BATCH_HEADER_WORDS = 4, FULL_BATCH_WORDS = 1 << 14, WORK_BETWEEN_FLUSHES = 4096 };

/* In place of a weight that is neither 1 nor inline: its length follows, and then its letters. */
enum { LETTERS_FOLLOW = 2 };

struct Post {
    unsigned shift;
    SideRef prefix;          /* of this unit's global references */
    Batch *batches;          /* one for each unit */
    ARRAY(uint32_t) pending; /* the units whose batch may have messages */
    bool *is_pending;
    bool *has_rules;      /* for each unit, as far as this one knows */
    Map announced;        /* for a side, the announcements less the arrivals, where that is not 0 */
    ARRAY(SideRef) unfed; /* by the batch being delivered */
    struct Placer *placer;
    size_t unflushed_work;
    uint64_t batches_sent, batches_received;
    uint64_t work_at_last_batch; /* that was received */
    /* Carries a batch away, and may use its header. If it is set, a full batch goes at once. */
    bool (*carry)(void *carrier, uint32_t to, Batch *batch);
    void *carrier;
    uint32_t least_load; /* that is worth sharing over the carrier's link */
};

static inline SideRef post_global(const Post *post, SideRef side) {
    return is_remote(side) ? side : post->prefix | side;
}

static inline uint32_t post_owner(const Post *post, SideRef side) {
    return (post_global(post, side) & ~REMOTE) >> post->shift;
}

bool post_open(Unit *unit);
void post_close(Unit *unit);

/* These take over the weights. The actions of a pair have no source yet. */
bool post_action(Unit *unit, Action action, bool relayed);
bool post_unfed_action(Unit *unit, Action action);
bool post_pair(Unit *unit, uint32_t owner, uint64_t name, Action plus, Action minus);
/* The agent does not yet feed its ports. */
bool post_agent(Unit *unit, uint32_t to, SideRef target, Weight weight);

bool post_side(Unit *unit, MessageKind kind, SideRef side);
bool post_to(Unit *unit, uint32_t to, MessageKind kind, SideRef side);
bool post_way(Unit *unit, MessageKind kind, SideRef side, SideRef other);
bool post_demand(Unit *unit, SideRef target, SideRef source, uint32_t home);
bool post_borrow(Unit *unit, SideRef side, uint32_t lender);
bool post_want(Unit *unit, uint32_t owner, uint32_t count);
bool post_result(Unit *unit, Action action);
bool post_complete(Unit *unit, SideRef node);
bool post_record(Unit *unit, lamstar_kind kind, lamstar_side target, lamstar_side source,
                 Weight weight);

/* Counts an announcement, or with -1 an arrival, for a side of this unit. */
bool post_count_announced(Unit *unit, SideRef side, int change);
/* The same for the loans of one unit. */
bool post_count_lent(Unit *unit, SideRef side, uint32_t lender, int change);

/* Hands every batch that has messages to the carrier. */
bool post_flush(Unit *unit);

/* For a long cascade, which has done `work` more: now and then it flushes, so that others can go
 * on. */
HOT_INLINE bool post_keep_up(Unit *unit, size_t work) {
    Post *post = unit->post;
    return !post || !post->carry || (post->unflushed_work += work) < WORK_BETWEEN_FLUSHES ||
           post_flush(unit);
}

/* Acts on the messages of a batch, which need not be aligned. */
bool post_deliver(Unit *unit, uint32_t from, const char *bytes, size_t size);

#endif

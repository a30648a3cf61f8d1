/* What a session has for its client, which goes out as fast as the client takes it. */
#ifndef MACHINE_SERVE_OUTBOX_H
#define MACHINE_SERVE_OUTBOX_H

#include "streams/spool.h"
#include "streams/wire/frame.h"

typedef struct {
    Context *context;
    Spool results;
    size_t gone;            /* bytes at the start of those */
    Text failures;          /* a Response with nothing else, which the next one starts with */
    uint64_t used_up, told; /* requests */
    bool told_idle;
    uint64_t sent, taken; /* responses */
    double stalled_since; /* 0 unless something waits for the client to take more */
    Error fault;          /* why the client is dropped, which it is told after its results */
    bool is_hurried;      /* it no longer waits for the client */
    bool has_ended, is_over;
} Outbox;

/* It can be destroyed even if this fails. Any later failure becomes its fault. */
bool outbox_init(Outbox *outbox, Context *context);
void outbox_destroy(Outbox *outbox);

void outbox_add_failure(Outbox *outbox, lamstar_status status, const char *message);
/* Ends the stream of results. */
void outbox_end(Outbox *outbox);
size_t outbox_unread(const Outbox *outbox);

/* The client has taken so many responses in all. It returns whether that can be so. */
bool outbox_hear(Outbox *outbox, uint64_t taken);
/* See session_respond. */
bool outbox_respond(Outbox *outbox, bool is_idle, Text *bytes);

#endif

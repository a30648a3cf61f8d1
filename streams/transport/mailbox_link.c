/* A link between threads: one list of packets for each unit. */
#include "base/memory.h"
#include "base/thread.h"
#include "streams/transport/link.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Going to sleep and waking cost more than most waits last. So a unit sleeps only once it has had
 * no packet for this long. */
#define LOOKING_SECONDS 3e-3

enum { CACHE_LINE = 64 };

/* A packet leaves one context for another, so it belongs to neither. */
typedef struct Parcel {
    struct Parcel *next;
    size_t size;
    char bytes[];
} Parcel;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    Parcel *first, *last;
    atomic_bool has_mail;
    char apart[CACHE_LINE];
} Mailbox;

struct Mailboxes {
    size_t count;
    atomic_bool is_failing, has_failed; /* before and after `failure` is written */
    Error failure;
    Mailbox at[];
};

typedef struct {
    Link link;
    Context *context;
    Mailboxes *mailboxes;
    Parcel *taken; /* out of the mailbox */
    Parcel *current;
    double last_parcel;
} MailboxLink;

static void free_parcels(Parcel *parcel) {
    for (Parcel *next = NULL; parcel; parcel = next) {
        next = parcel->next;
        free(parcel);
    }
}

Mailboxes *mailboxes_new(Context *context, size_t units) {
    Mailboxes *mailboxes = memory_new(context, sizeof *mailboxes + units * sizeof(Mailbox));
    for (; mailboxes && mailboxes->count < units; mailboxes->count++) {
        pthread_mutex_init(&mailboxes->at[mailboxes->count].lock, NULL);
        condition_init(&mailboxes->at[mailboxes->count].filled);
    }
    return mailboxes;
}

void mailboxes_destroy(Context *context, Mailboxes *mailboxes) {
    for (size_t i = 0; mailboxes && i < mailboxes->count; i++) {
        free_parcels(mailboxes->at[i].first);
        pthread_cond_destroy(&mailboxes->at[i].filled);
        pthread_mutex_destroy(&mailboxes->at[i].lock);
    }
    memory_free(context, mailboxes);
}

static bool send_parcel(Link *link, size_t to, const void *bytes, size_t size) {
    MailboxLink *self = (MailboxLink *)link;
    Mailbox *mailbox = &self->mailboxes->at[to];
    Parcel *parcel = malloc(sizeof *parcel + size);
    if (!parcel)
        return FAIL(self->context, LAMSTAR_LIMIT,
                    "the system has no more memory, short of --max-memory");
    *parcel = (Parcel){.size = size};
    memcpy(parcel->bytes, bytes, size);
    pthread_mutex_lock(&mailbox->lock);
    *(mailbox->first ? &mailbox->last->next : &mailbox->first) = parcel;
    mailbox->last = parcel;
    pthread_mutex_unlock(&mailbox->lock);
    atomic_store(&mailbox->has_mail, true);
    pthread_cond_signal(&mailbox->filled);
    return true;
}

static Parcel *take_all(MailboxLink *self, double wait) {
    Mailbox *mailbox = &self->mailboxes->at[self->link.self];
    double end = clock_seconds() + wait;
    while (!atomic_load(&mailbox->has_mail)) {
        double now = clock_seconds();
        if (now >= end)
            return NULL;
        if (now > self->last_parcel + LOOKING_SECONDS)
            break;
        sched_yield();
    }
    pthread_mutex_lock(&mailbox->lock);
    if (!mailbox->first && wait > 0)
        condition_wait(&mailbox->filled, &mailbox->lock, end);
    Parcel *parcels = mailbox->first;
    mailbox->first = NULL;
    atomic_store(&mailbox->has_mail, false);
    pthread_mutex_unlock(&mailbox->lock);
    self->last_parcel = parcels ? clock_seconds() : self->last_parcel;
    return parcels;
}

static bool receive_parcel(Link *link, double wait, const char **bytes, size_t *size) {
    MailboxLink *self = (MailboxLink *)link;
    if (self->mailboxes->has_failed) {
        self->context->error = self->mailboxes->failure;
        return false;
    }
    free(self->current);
    self->current = self->taken ? self->taken : take_all(self, wait);
    self->taken = self->current ? self->current->next : NULL;
    *bytes = self->current ? self->current->bytes : NULL;
    *size = self->current ? self->current->size : 0;
    return true;
}

static void abort_all(Link *link, const Error *failure) {
    Mailboxes *mailboxes = ((MailboxLink *)link)->mailboxes;
    if (atomic_exchange(&mailboxes->is_failing, true))
        return;
    mailboxes->failure = *failure;
    mailboxes->has_failed = true;
    for (size_t i = 0; i < mailboxes->count; i++)
        pthread_cond_signal(&mailboxes->at[i].filled);
}

static void destroy(Link *link, bool failed) {
    MailboxLink *self = (MailboxLink *)link;
    (void)failed;
    free(self->current);
    free_parcels(self->taken);
    memory_free(self->context, self);
}

Link *mailbox_link(Context *context, Mailboxes *mailboxes, size_t self) {
    MailboxLink *link = memory_new(context, sizeof *link);
    if (link)
        *link = (MailboxLink){.link = {"threads", mailboxes->count, self, 2048, 200e-6, send_parcel,
                                       receive_parcel, destroy, .abort = abort_all},
                              .context = context,
                              .mailboxes = mailboxes};
    return (Link *)link;
}

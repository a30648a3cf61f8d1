/* This folder draws a run: it takes a *subject* through its steps, and writes a picture of each. A
 * subject is whatever takes steps and can sketch itself. Drawing takes the same steps as running.
 */
#ifndef MACHINE_DRAW_SUBJECT_H
#define MACHINE_DRAW_SUBJECT_H

#include "machine/engine.h"
#include "machine/picture/picture.h"

/* The first member of each kind's own state. */
typedef struct Subject Subject;
struct Subject {
    Context *context;
    const char *name;
    uint64_t steps; /* taken */
    bool has_ended;
    bool only_grows; /* each picture has the lines of those before it, by their keys */
    Text result;     /* what it has printed */
    /* Takes one step, or on the stream machine a few that belong together. NULL if it never moves.
     */
    bool (*step)(Subject *self);
    bool (*sketch)(Subject *self, Picture *picture);
    /* Frees all but the result. */
    void (*destroy)(Subject *self);
};

/* Each is at its start, or NULL on failure. They borrow what they are given. */
Subject *engine_subject_new(const Engine *engine, const Job *job, const Settings *settings);
Subject *machine_subject_new(const Job *job, const Settings *settings);
Subject *term_subject_new(Context *context, const Term *term);
Subject *stream_subject_new(Stream *stream);

#endif

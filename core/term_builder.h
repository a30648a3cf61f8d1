/* From the events of a result to a term. What has not come stays as cuts. */
#ifndef CORE_TERM_BUILDER_H
#define CORE_TERM_BUILDER_H

#include "core/result.h"

typedef struct {
    ResultSink sink;
    Term *term;
    ARRAY(Hole) holes;      /* the next one last */
    ARRAY(TermRef) binders; /* by level */
    uint64_t lacking;       /* how many of the holes belong to the open form */
    /* Where that form began, in case it turns out to be opaque. */
    Hole form_hole;
    size_t form_nodes;
} TermBuilder;

/* Borrows an empty term. The caller destroys the builder even if this fails. */
bool term_builder_init(TermBuilder *builder, Term *term);
void term_builder_destroy(TermBuilder *builder);
/* The sink does this for each event. */
bool term_builder_add(TermBuilder *builder, const Result *result, Event event);

#endif

/* The first job of a stream, such as a dump, edge by edge. */
#include "machine/draw/actions.h"
#include "machine/draw/subject.h"

typedef struct {
    Subject subject;
    Stream *stream;
    ActionTexts texts;
    Actions edges;
    const Item *next; /* the edge of the next step */
    Map renamed;      /* from the name of a complete node to that of the next node to have it */
    uint64_t fresh;
} Edges;

static lamstar_side rename_side(const Edges *self, lamstar_side side) {
    uint64_t name = map_get(&self->renamed, side.node);
    return (lamstar_side){name ? name : side.node, side.polarity};
}

static bool keep(Edges *self, const Item *item) {
    Item renamed = *item;
    renamed.target = rename_side(self, item->target);
    renamed.source = rename_side(self, item->source);
    return actions_add_item(&self->texts, &self->edges, &renamed, MARK_NONE);
}

static bool is_in_graph(const Item *item) {
    return has_edge(item->kind) &&
           !(item->weight.length && letter_kind(item->weight.letters[0]) == FIELD_RULE);
}

static bool find_next(Edges *self) {
    static const char cut[] = "the job stopped early, so this is only a part";
    for (;;) {
        if (!self->stream->next(self->stream, &self->next))
            return false;
        const Item *item = self->next;
        self->subject.has_ended = !item || (item->job == 1 && item->kind == LAMSTAR_END);
        if (item && self->subject.has_ended && item->status)
            return text_append(self->subject.context, &self->subject.result, cut, strlen(cut));
        if (self->subject.has_ended || (item->job == 1 && is_in_graph(item)))
            return true;
        if (item->job == 1 && item->kind == LAMSTAR_TERMINAL && !keep(self, item))
            return false;
        if (item->job == 1 && item->kind == LAMSTAR_COMPLETE &&
            !map_set(self->subject.context, &self->renamed, item->target.node,
                     FIRST_SAVED_NAME + ++self->fresh))
            return false;
    }
}

static bool step(Subject *subject) {
    Edges *self = (Edges *)subject;
    subject->steps++;
    return keep(self, self->next) && find_next(self);
}

static bool sketch(Subject *subject, Picture *picture) {
    Edges *self = (Edges *)subject;
    Written *latest =
        self->edges.count && !subject->has_ended ? &ARRAY_LAST(self->edges) : &(Written){0};
    latest->mark = MARK_CURRENT;
    bool drawn = actions_sketch(&self->texts, (const Actions *[]){&self->edges}, 1, picture);
    latest->mark = MARK_NONE;
    return drawn;
}

static void destroy(Subject *subject) {
    Edges *self = (Edges *)subject;
    action_texts_destroy(&self->texts);
    map_destroy(subject->context, &self->renamed);
    MEMORY_FREE_ALL(subject->context, self->edges.at, self);
}

Subject *stream_subject_new(Stream *stream) {
    Edges *self = memory_new(stream->context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Edges){{stream->context, "actions", .only_grows = true, .step = step, .sketch = sketch,
                     .destroy = destroy},
                    stream,
                    .texts.context = stream->context};
    if (find_next(self))
        return &self->subject;
    destroy(&self->subject);
    return NULL;
}

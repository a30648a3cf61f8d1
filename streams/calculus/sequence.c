/* Operations that go by an element's place: cons, shift, head and zip. */
#include "streams/calculus/operation.h"
#include "streams/wire/format.h"

typedef struct {
    Operation operation; /* its tape has the element */
    enum { BEFORE_FIRST_JOB, AT_ELEMENT, AT_OWN_END, PASSING } stage;
    bool own_job; /* the operand had none */
} Cons;

static bool next_of_cons(Stream *stream, const Item **item) {
    Cons *self = (Cons *)stream;
    Operation *operation = &self->operation;
    if (self->stage == AT_ELEMENT) {
        self->stage = self->own_job ? AT_OWN_END : PASSING;
        return yield(operation, tape_item(&operation->tape, 0, 1), item);
    }
    if (self->stage == AT_OWN_END) {
        self->stage = PASSING;
        return yield(operation, (Item){.kind = LAMSTAR_END, .job = 1}, item);
    }
    if (!pull(operation->operands[0], item))
        return false;
    if (self->stage == PASSING || (*item && (*item)->kind != LAMSTAR_BEGIN))
        return true;
    self->stage = AT_ELEMENT;
    self->own_job = !*item;
    return *item || yield(operation, (Item){.kind = LAMSTAR_BEGIN, .job = 1}, item);
}

lamstar_stream *lamstar_stream_cons(const lamstar_item *element, lamstar_stream *stream) {
    Operation *self = operation_new(sizeof(Cons), next_of_cons, 1, stream, NULL);
    if (self && !is_element(element))
        return operation_if(self,
                            FAIL(stream->context, LAMSTAR_BAD_INPUT, "cons takes an action or 0"));
    return operation_if(self, self && tape_put(&self->tape, element));
}

typedef struct {
    Operation operation; /* for head, its maps have the open jobs, and those with a reading */
    uint64_t left;
    size_t cursor;
} Counted;

static Stream *counted(bool (*next)(Stream *, const Item **), Stream *stream, uint64_t count) {
    Counted *self = operation_new(sizeof *self, next, 1, stream, NULL);
    if (self)
        self->left = count;
    return (Stream *)self;
}

static bool next_of_shift(Stream *stream, const Item **item) {
    Counted *self = (Counted *)stream;
    for (; pull(self->operation.operands[0], item); self->left--)
        if (!*item || !is_element(*item) || !self->left)
            return true;
    return false;
}

lamstar_stream *lamstar_stream_shift(lamstar_stream *stream, uint64_t count) {
    return counted(next_of_shift, stream, count);
}

/* A job that names a reading would be printed as if it were whole, so it ends as a failure. */
static bool next_of_head(Stream *stream, const Item **item) {
    Counted *self = (Counted *)stream;
    Map *open = &self->operation.maps[0];
    Map *named = &self->operation.maps[1];
    *item = NULL;
    if (!self->left) {
        uint64_t job = map_drain(open, &self->cursor);
        bool cut = map_remove(named, job);
        return !job || yield(&self->operation,
                             (Item){.kind = LAMSTAR_END,
                                    .job = job,
                                    .status = cut ? LAMSTAR_LIMIT : LAMSTAR_OK,
                                    .label = cut ? "'head' has cut this job" : NULL},
                             item);
    }
    if (!pull(self->operation.operands[0], item))
        return false;
    const Item *next = *item;
    self->left -= next && is_element(next);
    if (next && next->kind == LAMSTAR_END) {
        map_remove(open, next->job);
        map_remove(named, next->job);
    }
    return !next || next->kind != LAMSTAR_BEGIN ||
           (map_set(stream->context, open, next->job, next->job) &&
            (!next->label || map_set(stream->context, named, next->job, 1)));
}

lamstar_stream *lamstar_stream_head(lamstar_stream *stream, uint64_t count) {
    return counted(next_of_head, stream, count);
}

typedef struct {
    Operation operation; /* its maps give each operand's open jobs their new numbers */
    bool one_job;
    size_t turn;
    bool ended[2];
    bool holding; /* an element, behind the null action of an operand that has ended */
    Item held;
    uint64_t jobs;
} Zip;

/* Leaves `*kept` false for an item that would not be true of the two streams together. */
static bool renumber(Zip *self, size_t operand, Item *item, bool *kept) {
    Map *jobs = &self->operation.maps[operand];
    *kept = item->job;
    if (self->one_job) {
        bool first = item->kind == LAMSTAR_BEGIN && self->jobs++ == 0;
        *kept = first || is_element(item) || item->kind == LAMSTAR_TERMINAL;
        if (item->status)
            return fail_as_writer_did(self->operation.stream.context, item->status, item->label);
        item->job = 1;
    } else if (item->kind == LAMSTAR_BEGIN) {
        uint64_t given = item->job;
        item->job = ++self->jobs;
        return map_set(self->operation.stream.context, jobs, given, item->job);
    } else {
        item->job =
            item->kind == LAMSTAR_END ? map_remove(jobs, item->job) : map_get(jobs, item->job);
    }
    return true;
}

static bool next_of_zip(Stream *stream, const Item **item) {
    Zip *self = (Zip *)stream;
    Operation *operation = &self->operation;
    if (self->holding) {
        self->holding = false;
        return yield(operation, self->held, item);
    }
    while (!(self->ended[0] && self->ended[1])) {
        size_t operand = self->turn ^ self->ended[self->turn];
        bool kept = false;
        if (!pull(operation->operands[operand], item))
            return false;
        self->ended[operand] = !*item;
        if (*item) {
            self->held = **item;
            if (!renumber(self, operand, &self->held, &kept))
                return false;
        }
        if (!kept)
            continue;
        self->holding = is_element(&self->held) && operand != self->turn;
        self->turn ^= is_element(&self->held) && !self->holding;
        return yield(
            operation,
            self->holding ? (Item){.kind = LAMSTAR_NULL, .job = self->held.job} : self->held, item);
    }
    *item = NULL;
    if (!self->one_job || !self->jobs)
        return true;
    self->jobs = 0;
    return yield(operation, (Item){.kind = LAMSTAR_END, .job = 1}, item);
}

lamstar_stream *lamstar_stream_zip(lamstar_stream *first, lamstar_stream *second, bool one_job) {
    Zip *self = operation_new(sizeof *self, next_of_zip, 2, first, second);
    if (self)
        self->one_job = one_job;
    return (Stream *)self;
}

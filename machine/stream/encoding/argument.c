#include "machine/stream/encoding/argument.h"

bool argument_begin(Argument *self, const Job *function, const Symbols *constructors,
                    const Item *begin, Sink *sink) {
    Context *context = sink->context;
    Reading given = reading_of(begin->label);
    JobLabel label = job_label(function);
    label.is_open = true;
    label.reading = given == READING_TERM ? label.reading : READING_VALUE;
    *self = (Argument){sink,
                       {.may_be_function = given == READING_TERM},
                       .admits_free_variables = label.reading == READING_TERM,
                       .word.context = context,
                       .result.context = context};
    if (given > READING_NAT)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "a result that is read as '%.80s' cannot be an argument", begin->label);
    if (label_read(begin->label).place.pieces)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "only the rest of this output is here; its start is in an earlier stream");
    if (!self->admits_free_variables && function->term.free_names.entries.count)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "a program that is applied to data cannot have the free variable '%.80s'",
                    symbols_spelling(&function->term.free_names, 0));
    if (!job_encode_term(function, label, function->origin,
                         levels_to_encode(&function->context->settings), &self->opening, sink))
        return false;
    self->next_node = self->opening.node + 1;
    return given == READING_TERM ||
           ((self->reader = reader_open(begin->label, &context->settings, &self->result)) &&
            self->reader->sink.put(&self->reader->sink, begin) &&
            symbols_copy(context, &self->constructors, constructors) &&
            ARRAY_PUSH(context, self->holes, self->opening.node));
}

void argument_destroy(Argument *self) {
    Context *context = self->result.context;
    if (!context)
        return;
    map_destroy(context, &self->nodes);
    word_destroy(&self->word);
    reader_destroy(self->reader);
    result_destroy(&self->result);
    symbols_destroy(context, &self->constructors);
    memory_free(context, self->holes.at);
}

static bool fail_as_no_result(const Argument *self) {
    return FAIL(self->sink->context, LAMSTAR_BAD_INPUT,
                "this is not the result of a term; 'reduce' makes one");
}

/* The root's side becomes the + side of the opening, whichever it was. */
enum { IS_FREE = 1, IS_TURNED = 2, MARKS = 4 };

static lamstar_side renamed(uint64_t entry, lamstar_side side) {
    side.node = entry / MARKS;
    return entry & IS_TURNED ? side_opposite(side) : side;
}

static bool put_terminal_again(Argument *self, const Item *item) {
    Context *context = self->sink->context;
    if (map_get(&self->nodes, item->target.node) || (!item->label && self->has_root))
        return fail_as_no_result(self);
    if (item->label && !self->admits_free_variables)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "a program with data cannot take a result with the free variable '%.80s'",
                    item->label);
    self->has_root |= !item->label;
    uint64_t entry = item->label ? MARKS * self->next_node++ + IS_FREE
                                 : MARKS * self->opening.node +
                                       (item->target.polarity == LAMSTAR_PLUS ? 0 : IS_TURNED);
    return map_set(context, &self->nodes, item->target.node, entry) &&
           (!item->label || put_terminal(self->sink, renamed(entry, item->target), item->label));
}

/* A free variable is outside the new box, so an edge to it leaves that by a door of its own. */
static bool put_boxed(Argument *self, const Item *item) {
    Context *context = self->sink->context;
    uint64_t target = map_get(&self->nodes, item->target.node);
    uint64_t source = map_get(&self->nodes, item->source.node);
    uint32_t door = self->opening.first_name;
    if (!target || is_agent(item->weight))
        return fail_as_no_result(self);
    self->word.letters.count = 0;
    if ((!source &&
         !map_set(context, &self->nodes, item->source.node, source = MARKS * self->next_node++)) ||
        (target & IS_FREE && !word_append(&self->word, (Letter){door, .lift = 1})))
        return false;
    for (size_t i = 0; i < item->weight.length; i++) {
        Letter letter = item->weight.letters[i];
        if (letter.level >= MAX_LEVEL || (uint64_t)letter.name + door >= FIRST_AGENT_NAME)
            return FAIL(
                context, LAMSTAR_LIMIT,
                "a result's levels or generators leave no room for more; no option raises that");
        letter.level++;
        letter.name += letter_is_exponential(letter) ? door + 1 - LAMSTAR_W : 0;
        if (!word_append(&self->word, letter))
            return false;
    }
    return put_action(self->sink, renamed(target, item->target), renamed(source, item->source),
                      word_span(&self->word));
}

static bool put_pure(Argument *self, const Item *item) {
    if (item->kind == LAMSTAR_TERMINAL)
        return put_terminal_again(self, item);
    if (item->kind != LAMSTAR_COMPLETE)
        return item->kind != LAMSTAR_ACTION || put_boxed(self, item);
    uint64_t entry = map_remove(&self->nodes, item->target.node);
    return !entry || put_complete(self->sink, entry / MARKS);
}

static bool put_cell(Argument *self) {
    uint64_t parts = self->next_node;
    self->next_node += 2;
    return encode_cell(self->sink, ARRAY_POP(self->holes), parts) &&
           ARRAY_PUSH(self->sink->context, self->holes, parts + 1) &&
           ARRAY_PUSH(self->sink->context, self->holes, parts);
}

static bool put_scalar(Argument *self, ValueKind kind, int64_t number) {
    return encode_scalar(self->sink, ARRAY_POP(self->holes), (Value){kind, number});
}

/* Each program numbers its constructors in its own way. */
static bool put_constructor(Argument *self, const char *name) {
    Symbol number = 0;
    if (!symbols_find(&self->constructors, name, strlen(name), &number))
        return FAIL(self->sink->context, LAMSTAR_BAD_INPUT,
                    "the result has the constructor '%.80s', which the program lacks", name);
    return put_cell(self) && put_scalar(self, VALUE_INTEGER, number);
}

static bool put_event(Argument *self, Event event) {
    switch (event.kind) {
    case EVENT_INTEGER:
    case EVENT_BOOLEAN:
        return put_scalar(self, event.kind == EVENT_INTEGER ? VALUE_INTEGER : VALUE_BOOLEAN,
                          event.number);
    case EVENT_NIL:
    case EVENT_NO_FIELD:
        return put_scalar(self, VALUE_NIL, 0);
    case EVENT_CONS:
    case EVENT_FIELD:
        return put_cell(self);
    case EVENT_CONSTRUCTOR:
        return put_constructor(self, event_name(&self->result, event));
    case EVENT_CUT_VALUE:
        return FAIL(self->sink->context, LAMSTAR_LIMIT,
                    "the argument is cut short; raise --max-size");
    default:
        return FAIL(self->sink->context, LAMSTAR_BAD_INPUT,
                    "a function in a result with data cannot be an argument");
    }
}

/* What has come before a fault is passed on first. */
static bool put_value(Argument *self, const Item *item, bool *is_whole) {
    ReadState state = READ_PAUSED;
    reader_put(self->reader, item);
    while (state == READ_PAUSED) {
        bool has_read = reader_advance(self->reader, &state);
        for (size_t i = 0; i < self->result.events.count; i++)
            if (!put_event(self, self->result.events.at[i]))
                return false;
        self->result.events.count = 0;
        if (!has_read)
            return false;
    }
    *is_whole = is_read(state);
    return true;
}

bool argument_put(Argument *self, const Item *item, bool *is_whole) {
    *is_whole = item->kind == LAMSTAR_END;
    return self->reader ? put_value(self, item, is_whole) : put_pure(self, item);
}

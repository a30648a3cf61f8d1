/* Reads the result of a job with data: numbered tokens, and for a function whose normal form was
 * asked for, the edges of that function. Each such function has a read-back of its own. */
#include "core/value_events.h"
#include "machine/stream/readback/observed.h"
#include "machine/stream/readback/reader.h"

enum { SLICE_TOKENS = 1 << 16 };

/* What `sides` has for the terminal. Any other side has FIRST_FUNCTION plus a token's number. */
enum { TERMINAL = 1, FIRST_FUNCTION = 2 };

typedef struct {
    Value value;
    Site site;
    char message[]; /* of a fault */
} Token;

typedef struct {
    Reader reader;
    ValueEvents value;
    Symbols constructors;
    Map tokens;    /* that have come, by number */
    Map functions; /* likewise, to their readers */
    Map sides;
    uint64_t terminal; /* its key */
    Map file_names;    /* by the file's number */
    bool ended;
} ValueReader;

static void *take_pointer(Map *map, uint64_t key) {
    void *pointer = map_get_pointer(map, key);
    map_remove(map, key);
    return pointer;
}

static bool keep(Context *context, Map *map, uint64_t key, void *block) {
    memory_free(context, take_pointer(map, key));
    bool kept = block && map_set(context, map, key, (uintptr_t)block);
    if (!kept)
        memory_free(context, block);
    return kept;
}

static bool read_token(ValueReader *self, Span agent) {
    Value value = letter_value(agent.letters[1]);
    size_t capacity = value.kind == VALUE_FAULT ? FAULT_CAPACITY : 1;
    Token *token = memory_new(self->reader.sink.context, sizeof *token + capacity);
    if (token) {
        token->value = value;
        token->site = letter_site(agent.letters[value.kind == VALUE_FAULT ? 2 : 0]);
        agent_text(agent, token->message, capacity);
    }
    return keep(self->reader.sink.context, &self->tokens, agent.letters[0].level, token);
}

static bool read_agent(ValueReader *self, Span agent) {
    Context *context = self->reader.sink.context;
    if (!agent_check(context, agent))
        return false;
    if (letter_kind(agent.letters[0]) == AGENT_TOKEN)
        return read_token(self, agent);
    if (letter_kind(agent.letters[0]) != AGENT_SOURCE)
        return FAIL(context, LAMSTAR_FAILED, "a value has reached the terminal with no 'print'");
    char *name = memory_new(context, agent.length * TEXT_BYTES);
    if (name)
        agent_text(agent, name, agent.length * TEXT_BYTES);
    return keep(context, &self->file_names, agent.letters[0].lift, name);
}

static bool open_function(ValueReader *self, const Item *item) {
    Context *context = self->reader.sink.context;
    uint64_t number = item->weight.length ? item->weight.letters[0].level : 0;
    lamstar_side root = side_opposite(item->source);
    if (map_get(&self->functions, number))
        return FAIL(context, LAMSTAR_FAILED, "two functions have reached the terminal as one part");
    Sink *function = (Sink *)reader_open(NULL, self->reader.settings, self->reader.result);
    if (!function || !map_set(context, &self->functions, number, (uintptr_t)function)) {
        lamstar_sink_destroy(function);
        return false;
    }
    return put_terminal(function, root, NULL) &&
           map_set(context, &self->sides, side_key(root), FIRST_FUNCTION + number);
}

/* A function that has been printed has no reader any more. */
static bool pass_on(ValueReader *self, uint64_t owner, const Item *item) {
    Sink *function =
        owner < FIRST_FUNCTION ? NULL : map_get_pointer(&self->functions, owner - FIRST_FUNCTION);
    return !function || function->put(function, item);
}

static bool read_action(ValueReader *self, const Item *item) {
    Context *context = self->reader.sink.context;
    uint64_t owner = observed_target(context, &self->sides, item);
    if (owner == TERMINAL)
        return is_agent(item->weight) ? read_agent(self, item->weight) : open_function(self, item);
    return owner && pass_on(self, owner, item) &&
           (is_agent(item->weight) ||
            map_set(context, &self->sides, side_key(side_opposite(item->source)), owner));
}

static bool put(Sink *sink, const Item *item) {
    ValueReader *self = (ValueReader *)sink;
    self->ended |= item->kind == LAMSTAR_END;
    if (item->kind == LAMSTAR_BEGIN)
        return label_read_words(sink->context, label_read(item->label), &self->constructors);
    if (item->kind == LAMSTAR_TERMINAL)
        return map_set(sink->context, &self->sides, self->terminal = side_key(item->target),
                       TERMINAL);
    if (item->kind != LAMSTAR_COMPLETE)
        return item->kind != LAMSTAR_ACTION || read_action(self, item);
    return pass_on(self, map_remove(&self->sides, side_key(item->target)), item) &&
           pass_on(self, map_remove(&self->sides, side_key(side_opposite(item->target))), item);
}

static void free_all(Context *context, Map *map) {
    for (size_t cursor = 0; map->count;)
        memory_free(context, map_drain_pointer(map, &cursor));
    map_destroy(context, map);
}

static void destroy(Sink *sink) {
    ValueReader *self = (ValueReader *)sink;
    for (size_t cursor = 0; self->functions.count;)
        lamstar_sink_destroy(map_drain_pointer(&self->functions, &cursor));
    map_destroy(sink->context, &self->functions);
    map_destroy(sink->context, &self->sides);
    free_all(sink->context, &self->tokens);
    free_all(sink->context, &self->file_names);
    symbols_destroy(sink->context, &self->constructors);
    memory_free(sink->context, self);
}

static void start(Reader *reader) {
    ValueReader *self = (ValueReader *)reader;
    self->value = value_events(reader->result, reader->settings->limits.max_size);
    self->value.lacking = reader->place.depth;
    reader->result->constructors = &self->constructors;
    reader->has_faults = true;
}

/* A function whose read-back comes upon data is not pure. `*state` is READ_WHOLE once it is added.
 */
static bool read_function(ValueReader *self, ReadState *state) {
    Reader *function = map_get_pointer(&self->functions, self->reader.place.pieces);
    *state = READ_WAITING;
    if (!function && map_get(&self->sides, self->terminal) == TERMINAL)
        self->reader.awaited = (uint32_t)self->terminal;
    if (!function || (self->ended && !put_end(&function->sink)))
        return !function;
    bool is_pure = reader_advance(function, state);
    self->reader.awaited = function->awaited;
    if (is_pure ? !is_read(*state) : self->reader.sink.context->error.status != LAMSTAR_FAILED)
        return is_pure;
    bool added = is_pure ? value_events_pass_form(&self->value)
                         : value_events_add(&self->value, (Value){.kind = VALUE_FUNCTION});
    self->value.is_cut |= *state == READ_CUT && !self->value.lacking;
    *state = READ_WHOLE;
    lamstar_sink_destroy(take_pointer(&self->functions, self->reader.place.pieces));
    return added;
}

static bool read_next(ValueReader *self, ReadState *state) {
    const Token *token = map_get_pointer(&self->tokens, self->reader.place.pieces);
    *state = READ_WAITING;
    self->reader.awaited = 0;
    if (!token)
        return true;
    if (token->value.kind == VALUE_FUNCTION && token->value.number)
        return read_function(self, state);
    if (token->value.kind == VALUE_FAULT) {
        const char *file = map_get_pointer(&self->file_names, token->site.file);
        Position at = {token->site.line ? file : NULL, token->site.line, token->site.column};
        return (at.line && !file && !self->ended) ||
               fail_with_fault(self->reader.sink.context, at, token->message);
    }
    *state = READ_WHOLE;
    return value_events_add(&self->value, token->value);
}

static bool advance(Reader *reader, ReadState *state) {
    ValueReader *self = (ValueReader *)reader;
    for (size_t count = 0; count < SLICE_TOKENS && self->value.lacking; count++) {
        if (!read_next(self, state))
            return false;
        if (*state != READ_WHOLE)
            return *state == READ_PAUSED || !self->ended ||
                   fail_with_no_value(reader->sink.context);
        Token *token = take_pointer(&self->tokens, reader->place.pieces);
        bool is_cell = token->value.kind == VALUE_CONS;
        memory_free(reader->sink.context, token);
        list_place_pass(&reader->place, is_cell);
    }
    *state = self->value.lacking ? READ_PAUSED : self->value.is_cut ? READ_CUT : READ_WHOLE;
    return true;
}

const ReaderType value_reader = {sizeof(ValueReader), start, put, advance, destroy};

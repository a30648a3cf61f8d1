#include "core/input.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>

enum { ITEMS_A_FILL = 1 << 12, ITEMS_KEPT = 1 << 16 };

typedef ARRAY(int64_t) Items;

/* The number that is being read. */
typedef struct {
    Position start;
    uint64_t size;
    bool is_negative, has_digits;
} Numeral;

struct Input {
    Context *context;
    InputPlan plan;
    lamstar_input_fn *read; /* may be NULL */
    void *user;
    Source *source;
    size_t start_taken;
    Position position; /* of the next character */
    Numeral numeral;
    Items fresh;
    bool is_used_up;
    Error fault;
    _Atomic uint64_t fills;
    pthread_mutex_t lock; /* for the rest */
    Items kept;
    uint64_t first; /* the number of the oldest */
    bool has_ended;
};

const char *io_item_name(int kind) {
    return kind == IO_BITS ? "a bit" : kind == IO_NUMBERS ? "a number" : "a byte";
}

Input *input_open(Context *context, const InputPlan *plan) {
    Input *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Input){context, *plan, plan->kind <= IO_LINES ? context->settings.input.read : NULL,
                    context->settings.input.read_user, .source = plan->source};
    if (!self->read && !self->source && !(self->source = source_open(context, plan->path))) {
        context->error.located = true; /* it is not about the program */
        memory_free(context, self);
        return NULL;
    }
    self->position = self->read || plan->start.count ? (Position){"<input>", 1, 1}
                                                     : source_position(self->source);
    self->position.column += plan->skipped;
    pthread_mutex_init(&self->lock, NULL);
    return self;
}

void input_close(Input *self) {
    if (!self)
        return;
    if (self->source != self->plan.source)
        source_close(self->source);
    pthread_mutex_destroy(&self->lock);
    MEMORY_FREE_ALL(self->context, self->fresh.at, self->kept.at, self);
}

static bool add(Input *self, int64_t item) {
    return ARRAY_PUSH(self->context, self->fresh, item);
}

static void pass(Input *self, uint32_t code) {
    self->position.line += code == '\n';
    self->position.column = code == '\n' ? 1 : self->position.column + 1;
}

static bool end_numeral(Input *self) {
    Numeral numeral = self->numeral;
    self->numeral = (Numeral){0};
    if (!numeral.has_digits)
        return !numeral.start.line ||
               FAIL_AT(self->context, numeral.start, "expected a number, found only its sign");
    if (numeral.is_negative && numeral.size && self->plan.is_natural)
        return FAIL_AT(self->context, numeral.start, "a Church numeral cannot be negative");
    return add(self, (int64_t)(numeral.is_negative ? 0 - numeral.size : numeral.size));
}

static bool add_digit(Input *self, unsigned digit) {
    Numeral *numeral = &self->numeral;
    if (numeral->size > ((uint64_t)INT64_MAX + numeral->is_negative - digit) / 10)
        return FAIL_AT(self->context, numeral->start, "this number does not fit in 64 bits");
    numeral->size = 10 * numeral->size + digit;
    numeral->has_digits = true;
    return true;
}

static bool take_digit(Input *self, uint32_t code) {
    Numeral *numeral = &self->numeral;
    if (code == '\n' || code == '\r' || code == '\f' || code == '\v' || code == END_OF_TEXT ||
        is_blank(code))
        return end_numeral(self);
    if (self->plan.kind == IO_BITS)
        return code == '0' || code == '1'
                   ? add(self, code - '0')
                   : fail_expecting_code(self->context, self->position, "0 or 1", code);
    if (!numeral->start.line) {
        *numeral = (Numeral){self->position, .is_negative = code == '-'};
        if (code == '-' || code == '+')
            return true;
    }
    return code >= '0' && code <= '9'
               ? add_digit(self, code - '0')
               : fail_expecting_code(self->context, self->position, "a digit", code);
}

bool input_check_character(Context *context, uint32_t code, Position position) {
    return (code && code < NOT_UTF8) || fail_expecting_code(context, position, "a character", code);
}

static bool take_character(Input *self, uint32_t code) {
    int kind = self->plan.kind;
    self->is_used_up = code == END_OF_TEXT || (kind == IO_LINE_END && code == '\n');
    bool is_taken =
        kind < IO_TEXT
            ? take_digit(self, code)
            : self->is_used_up ||
                  (input_check_character(self->context, code, self->position) && add(self, code));
    pass(self, code);
    return is_taken;
}

static bool is_text(const Input *self) {
    return self->plan.kind != IO_BYTES && self->plan.kind != IO_LINES;
}

static bool read_start(Input *self) {
    const Text *start = &self->plan.start;
    for (size_t count = 0; count < ITEMS_A_FILL && self->start_taken < start->count; count++) {
        unsigned char byte = (unsigned char)start->at[self->start_taken++];
        if (!(is_text(self) ? take_character(self, byte) : add(self, byte)))
            return false;
    }
    return true;
}

static bool read_text(Input *self) {
    uint32_t code = 0;
    for (size_t count = 0;
         !count || (count < ITEMS_A_FILL && !self->is_used_up && source_is_at_hand(self->source));
         count++)
        if (!source_character(self->source, &code) || !take_character(self, code))
            return false;
    return true;
}

static bool read_bytes(Input *self) {
    const char *bytes = NULL;
    size_t size = 0;
    if (!source_peek(self->source, 1, &bytes, &size) ||
        !ARRAY_RESERVE(self->context, self->fresh, ITEMS_A_FILL))
        return false;
    size = size < ITEMS_A_FILL ? size : ITEMS_A_FILL;
    for (size_t i = 0; i < size; i++)
        self->fresh.at[self->fresh.count++] = (unsigned char)bytes[i];
    source_skip(self->source, size);
    self->is_used_up = !size;
    return true;
}

static bool call_back(Input *self) {
    int64_t item = 0;
    self->is_used_up = !self->read(self->user, &item);
    if (!context_poll(self->context))
        return false;
    if (self->is_used_up ||
        (io_admits(self->plan.kind, item) && (item >= 0 || !self->plan.is_natural)))
        return self->is_used_up || add(self, item);
    error_set(self->context, LAMSTAR_BAD_INPUT, "input item %" PRIu64 " is %" PRId64 ", not %s",
              self->first + self->kept.count + 1, item,
              self->plan.kind == IO_NUMBERS ? "a Church numeral" : io_item_name(self->plan.kind));
    self->context->error.located = true;
    return false;
}

static bool read_some(Input *self) {
    if (self->start_taken < self->plan.start.count)
        return read_start(self);
    return self->read ? call_back(self) : is_text(self) ? read_text(self) : read_bytes(self);
}

static bool publish(Input *self) {
    Items *kept = &self->kept;
    pthread_mutex_lock(&self->lock);
    if (kept->count >= (size_t)2 * ITEMS_KEPT) {
        self->first += kept->count - ITEMS_KEPT;
        memmove(kept->at, kept->at + kept->count - ITEMS_KEPT, ITEMS_KEPT * sizeof *kept->at);
        kept->count = ITEMS_KEPT;
    }
    bool has_room = ARRAY_RESERVE(self->context, *kept, self->fresh.count);
    for (size_t i = 0; has_room && i < self->fresh.count; i++)
        kept->at[kept->count++] = self->fresh.at[i];
    self->has_ended = has_room && self->is_used_up && !self->fault.status;
    self->fills++;
    pthread_mutex_unlock(&self->lock);
    return has_room;
}

bool input_fill(Input *self) {
    self->fresh.count = 0;
    while (!self->fresh.count && !self->is_used_up && !self->fault.status)
        if (!read_some(self))
            self->fault = self->context->error;
    if (!self->fault.status || (self->fresh.count && self->fault.status == LAMSTAR_BAD_INPUT))
        return publish(self);
    self->context->error = self->fault;
    return false;
}

uint64_t input_fills(const Input *self) {
    return self->fills;
}

static bool hold_from(InputCursor *cursor, uint64_t number) {
    Input *input = cursor->input;
    pthread_mutex_lock(&input->lock);
    bool is_gone = number < input->first;
    cursor->first = number;
    for (cursor->count = 0; !is_gone && cursor->count < COUNT_OF(cursor->held) &&
                            number - input->first < input->kept.count;
         number++)
        cursor->held[cursor->count++] = input->kept.at[number - input->first];
    cursor->is_waiting = !is_gone && !cursor->count && !input->has_ended;
    pthread_mutex_unlock(&input->lock);
    return !is_gone ||
           FAIL(cursor->context, INPUT_IS_GONE, "the input has gone on without this engine");
}

bool input_item(InputCursor *cursor, uint64_t number, Value *item) {
    if (number - cursor->first >= cursor->count && !hold_from(cursor, number))
        return false;
    *item = cursor->count ? (Value){VALUE_INTEGER, cursor->held[number - cursor->first]}
                          : (Value){.kind = VALUE_NIL};
    return true;
}

#include "core/value_events.h"

static bool has_constructors(const ValueEvents *self) {
    return self->result->constructors && self->result->constructors->entries.count;
}

static bool add(ValueEvents *self, EventKind kind, uint32_t parts, int64_t number) {
    self->lacking = self->lacking - 1 + parts;
    return result_add(self->result, (Event){kind, parts, number});
}

static bool fail_to_fit(const ValueEvents *self) {
    return FAIL(self->result->context, LAMSTAR_FAILED,
                "the result is not made of the job's constructors");
}

bool value_events_cut(ValueEvents *self) {
    self->is_cut = true;
    self->lacking = 1;
    return add(self, EVENT_CUT_VALUE, 0, 0);
}

static bool add_to_constructor(ValueEvents *self, Value piece) {
    if (self->place == AT_VALUE && piece.kind == VALUE_CONS) {
        self->place = AT_NUMBER;
        return self->room-- || value_events_cut(self);
    }
    if (self->place == AT_VALUE && piece.kind == VALUE_INTEGER) {
        self->place = AT_FIELDS;
        return add(self, EVENT_INTEGER, 0, piece.number);
    }
    if (self->place == AT_NUMBER && piece.kind == VALUE_INTEGER &&
        (uint64_t)piece.number < self->result->constructors->entries.count) {
        self->place = AT_FIELDS;
        return add(self, EVENT_CONSTRUCTOR, 1, piece.number);
    }
    if (self->place == AT_FIELDS && piece.kind == VALUE_CONS) {
        self->place = AT_VALUE;
        return add(self, EVENT_FIELD, 2, 0);
    }
    return self->place == AT_FIELDS && piece.kind == VALUE_NIL ? add(self, EVENT_NO_FIELD, 0, 0)
                                                               : fail_to_fit(self);
}

bool value_events_pass_form(ValueEvents *self) {
    if (has_constructors(self) && self->place != AT_VALUE)
        return fail_to_fit(self);
    self->place = AT_FIELDS;
    self->lacking--;
    return true;
}

bool value_events_add(ValueEvents *self, Value piece) {
    if (piece.kind == VALUE_FUNCTION)
        return value_events_pass_form(self) &&
               result_add(self->result, (Event){.kind = EVENT_OPAQUE});
    if (has_constructors(self))
        return add_to_constructor(self, piece);
    if (piece.kind == VALUE_CONS)
        return add(self, EVENT_CONS, 2, 0) && (self->room-- || value_events_cut(self));
    return piece.kind == VALUE_NIL
               ? add(self, EVENT_NIL, 0, 0)
               : add(self, piece.kind == VALUE_INTEGER ? EVENT_INTEGER : EVENT_BOOLEAN, 0,
                     piece.number);
}

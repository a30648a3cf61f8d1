#include "core/device.h"

#include "core/input.h"
#include "core/printer.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST_SHOWN = 16 };
#define PATIENCE_SECONDS 0.25

static bool fail_as_shown(const Device *self, Context *context) {
    uint64_t items = self->place.items;
    if (self->place.depth > 1)
        return FAIL(context, LAMSTAR_FAILED, "output item %" PRIu64 " %s %s, not %s", items,
                    self->place.depth > 2 ? "has" : "is", self->shown,
                    self->kind == IO_LINES && self->place.depth == 2 ? "a list of bytes"
                                                                     : io_item_name(self->kind));
    return items ? FAIL(context, LAMSTAR_FAILED,
                        "the output after item %" PRIu64 " is %s, not a list", items, self->shown)
                 : FAIL(context, LAMSTAR_FAILED, "the output is %s, not a list", self->shown);
}

bool device_check(const Device *self, Context *context) {
    return self->waits_until <= 0 || fail_as_shown(self, context);
}

static bool show(void *device, const char *text, size_t size) {
    char *shown = ((Device *)device)->shown;
    size_t used = strlen(shown);
    snprintf(shown + used, sizeof((Device *)device)->shown - used, "%.*s", (int)size, text);
    return true;
}

/* Returns whether more events would show more. */
static bool show_form(const Result *result, size_t at, Output *out) {
    Event form[MOST_SHOWN + 1];
    size_t count = 0;
    uint64_t lacking = 1;
    while (lacking && count < MOST_SHOWN && at < result->events.count)
        lacking = form_lacks(lacking, form[count++] = result->events.at[at++]);
    form[count] = (Event){.kind = EVENT_CUT};
    if (count && form[count - 1].kind == EVENT_OPAQUE)
        output_string(out, "a function");
    else
        form_print(result, form, count + (lacking > 0), PRINT_TERM, out);
    return lacking && count < MOST_SHOWN;
}

static bool refuse(Device *self, const Result *result, size_t at) {
    Event event = result->events.at[at];
    Output out;
    bool may_wait = false;
    *self->shown = '\0';
    output_open(&out, result->context, show, self);
    if (event.kind <= EVENT_OPAQUE)
        may_wait = show_form(result, at, &out);
    else if (event.kind == EVENT_INTEGER)
        output_integer(&out, event.number);
    else
        output_string(&out, event.kind != EVENT_BOOLEAN ? "a list"
                            : event.number              ? "true"
                                                        : "false");
    output_flush(&out);
    self->waits_until =
        self->waits_until > 0 ? self->waits_until : clock_seconds() + PATIENCE_SECONDS;
    return (may_wait && clock_seconds() < self->waits_until) ||
           fail_as_shown(self, result->context);
}

bool device_next(Device *self, const Result *result, size_t *at, int64_t *item, bool *found) {
    uint64_t depth_of_items = self->kind == IO_LINES ? 3 : 2;
    for (*found = false; !*found && *at < result->events.count; ++*at) {
        Event event = result->events.at[*at];
        bool is_item = self->place.depth == depth_of_items;
        if (event.kind == EVENT_CUT_VALUE)
            continue;
        if (is_item ? event.kind != EVENT_INTEGER || !io_admits(self->kind, event.number)
                    : event.kind != EVENT_CONS && event.kind != EVENT_NIL)
            return refuse(self, result, *at);
        *found = is_item || (event.kind == EVENT_NIL && self->place.depth > 1);
        *item = is_item ? event.number : '\n';
        list_place_pass(&self->place, event.kind == EVENT_CONS);
    }
    return true;
}

void device_write(const Device *self, int64_t item, Output *out) {
    if (self->kind == IO_NUMBERS)
        output_integer(out, item);
    output_char(out, (char)(self->kind == IO_NUMBERS ? '\n'
                            : self->kind == IO_BITS  ? '0' + item
                                                     : item));
}

#include "core/printer.h"

static void say(Printer *self, const char *text) {
    self->line_begun = true;
    output_string(self->out, text);
}

static bool say_atom(Printer *self, const Result *result, const Event *first, const Event *last) {
    switch (last->kind) {
    case EVENT_INTEGER:
        self->line_begun = true;
        output_integer(self->out, last->number);
        return true;
    case EVENT_BOOLEAN:
        say(self, last->number ? "true" : "false");
        return true;
    case EVENT_NIL:
    case EVENT_OPAQUE:
        say(self, last->kind == EVENT_NIL ? "[]" : "<function>");
        return true;
    default:
        /* These two write nothing if they fail. */
        self->line_begun |= self->format != PRINT_NAT && self->format != PRINT_BLC;
        size_t count = (size_t)(last - first) + 1;
        return (self->format == PRINT_NAMED && last->kind != EVENT_CUT
                    ? form_print_named(result, first, count, self->glossary, self->out)
                    : form_print(result, first, count, self->format, self->out)) &&
               (self->line_begun = true);
    }
}

/* A list that does not end in nil, as a tuple does not, shows its last tail after a bar. */
static bool print_atom(Printer *self, const Result *result, const Event *first, const Event *last) {
    bool closes = self->at_tail;
    self->at_tail = !self->has_fields;
    self->depth -= closes;
    if (closes && last->kind != EVENT_NIL)
        say(self, "|");
    if ((!closes || last->kind != EVENT_NIL) && !say_atom(self, result, first, last))
        return false;
    if (closes)
        say(self, "]");
    return true;
}

static bool print_piece(Printer *self, const Result *result, const Event *first,
                        const Event *last) {
    bool after_name = self->after_name;
    self->after_name = last->kind == EVENT_CONSTRUCTOR;
    switch (last->kind) {
    case EVENT_CONS:
        say(self, self->at_tail ? "," : "[");
        self->depth += !self->at_tail;
        self->at_tail = false;
        return true;
    case EVENT_CONSTRUCTOR:
        self->has_fields = true;
        say(self, event_name(result, *last));
        return true;
    case EVENT_FIELD:
        say(self, after_name ? "(" : ",");
        self->depth += after_name;
        return true;
    case EVENT_NO_FIELD:
        say(self, after_name ? "" : ")");
        self->depth -= !after_name;
        return true;
    case EVENT_CUT_VALUE:
        say(self, self->at_tail ? ",..." : "...");
        for (; self->depth; self->depth--)
            say(self, self->has_fields ? ")" : "]");
        return true;
    default:
        return print_atom(self, result, first, last);
    }
}

static bool take(ResultSink *sink, Result *result) {
    Printer *self = (Printer *)sink;
    if (self->format == PRINT_NONE)
        result->events.count = result->lines.count = 0;
    const Event *events = result->events.at;
    size_t done = 0;
    bool going = true;
    for (size_t i = self->seen; going && i < result->events.count; i++) {
        self->lacking = form_lacks(self->lacking, events[i]);
        if (!self->lacking) {
            going = print_piece(self, result, events + done, events + i);
            done = i + 1;
        }
    }
    result_drop(result, going ? done : result->events.count);
    self->seen = result->events.count;
    output_bytes(self->out, result->lines.at, result->lines.count);
    result->lines.count = 0;
    return going && output_flush(self->out);
}

static bool take_items(ResultSink *sink, Result *result) {
    Printer *self = (Printer *)sink;
    size_t done = 0;
    bool going = true;
    for (bool found = true; going && found;) {
        int64_t item = 0;
        going = device_next(&self->device, result, &done, &item, &found);
        if (found)
            device_write(&self->device, item, self->out);
    }
    result_drop(result, done);
    return output_flush(self->out) && going;
}

/* An empty piece tells the writer that a wait comes. */
static bool prepare_to_wait(ResultSink *sink) {
    Printer *self = (Printer *)sink;
    return device_check(&self->device, self->out->context) &&
           (self->out->write(self->out->user, "", 0) || fail_to_write(self->out->context));
}

Printer printer_of(int format, Output *out) {
    return (Printer){{take, prepare_to_wait}, format, .out = out};
}

void printer_use_device(Printer *printer, int kind, ListPlace place) {
    printer->device = (Device){kind, .place = place};
    if (kind && printer->format != PRINT_NONE)
        printer->sink.take = take_items;
}

bool printer_end(Printer *printer) {
    if (printer->line_begun)
        output_char(printer->out, '\n');
    printer->line_begun = false;
    return output_flush(printer->out) && device_check(&printer->device, printer->out->context);
}

bool term_print(const Term *term, int format, Output *out) {
    Result result = {.context = out->context};
    Symbols names = {0};
    Printer printer = printer_of(format, out);
    bool printed = result_add_term(&result, term, &names) && take(&printer.sink, &result) &&
                   printer_end(&printer);
    symbols_destroy(out->context, &names);
    result_destroy(&result);
    return printed;
}

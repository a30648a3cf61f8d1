#include "frontends/value_print.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void value_printer_init(ValuePrinter *printer, Context *context) {
    *printer = (ValuePrinter){
        .context = context, .room = context->options.max_size, .state = READ_WAITING};
}

void value_printer_destroy(ValuePrinter *printer) {
    memory_free(printer->context, printer->text.at);
}

static bool say(ValuePrinter *printer, const char *text) {
    printer->line_begun = true;
    return text_append(printer->context, &printer->text, text, strlen(text));
}

static bool add_cell(ValuePrinter *printer) {
    bool going = say(printer, printer->at_tail ? "," : "[");
    printer->depth += !printer->at_tail;
    printer->at_tail = false;
    if (printer->room--)
        return going;
    printer->state = READ_CUT;
    for (going = going && say(printer, "..."); going && printer->depth; printer->depth--)
        going = say(printer, "]");
    return going;
}

static bool say_form(ValuePrinter *printer, const Term *form) {
    Context *context = printer->context;
    size_t before = printer->text.count;
    Output out;
    output_open(&out, context, text_write, &(TextWriter){context, &printer->text});
    bool said = term_print(form, context->options.print, &out);
    printer->text.count = said ? printer->text.count - 1 : before; /* less the line's end */
    printer->line_begun |= said;
    return said;
}

static bool say_atom(ValuePrinter *printer, Value atom, const Term *form) {
    char digits[24];
    switch (atom.kind) {
    case VALUE_INTEGER:
        snprintf(digits, sizeof digits, "%" PRId64, atom.number);
        return say(printer, digits);
    case VALUE_BOOLEAN:
        return say(printer, atom.number ? "true" : "false");
    case VALUE_NIL:
        return say(printer, "[]");
    default:
        return form ? say_form(printer, form) : say(printer, "<function>");
    }
}

/* A list that does not end in nil, as a tuple does not, shows its last tail after a bar. */
static bool add_atom(ValuePrinter *printer, Value piece, const Term *form) {
    bool closes = printer->at_tail;
    printer->at_tail = true;
    printer->depth -= closes;
    printer->state = printer->depth ? READ_WAITING : READ_WHOLE;
    if (!closes)
        return say_atom(printer, piece, form);
    return (piece.kind == VALUE_NIL || (say(printer, "|") && say_atom(printer, piece, form))) &&
           say(printer, "]");
}

bool value_printer_add(ValuePrinter *printer, Value piece) {
    return piece.kind == VALUE_CONS ? add_cell(printer) : add_atom(printer, piece, NULL);
}

bool value_printer_add_function(ValuePrinter *printer, const Term *form) {
    return add_atom(printer, (Value){.kind = VALUE_FUNCTION}, form);
}

bool value_printer_write(ValuePrinter *printer, bool last, Output *out) {
    output_bytes(out, printer->text.at, printer->text.count);
    printer->text.count = 0;
    if (last && printer->line_begun)
        output_char(out, '\n');
    printer->line_begun &= !last;
    return output_flush(out);
}

bool fail_with_fault(Context *context, const char *file, Site site, const char *message) {
    error_set(context, LAMSTAR_FAILED, "%s", message);
    if (file)
        error_locate(context, (Position){file, site.line, site.column});
    return false;
}

bool fail_with_no_value(Context *context) {
    return FAIL(context, LAMSTAR_FAILED, "the result needs a value that depends on itself");
}

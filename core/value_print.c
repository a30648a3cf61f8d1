#include "core/value_print.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void value_printer_init(ValuePrinter *printer, Context *context) {
    *printer = (ValuePrinter){
        .context = context, .room = context->options.max_size, .state = READ_WAITING};
}

bool value_printer_read_as(ValuePrinter *printer, const char *reading) {
    Symbol number = 0;
    for (const char *at = reading ? strchr(reading, ' ') : NULL; at; at = strchr(at + 1, ' '))
        if (!symbols_intern(printer->context, &printer->constructors, at + 1, strcspn(at + 1, " "),
                            &number))
            return false;
    return true;
}

void value_printer_destroy(ValuePrinter *printer) {
    symbols_destroy(printer->context, &printer->constructors);
    memory_free(printer->context, printer->text.at);
}

static bool say(ValuePrinter *printer, const char *text) {
    printer->line_begun = true;
    return text_append(printer->context, &printer->text, text, strlen(text));
}

static bool cut(ValuePrinter *printer, const char *closing) {
    bool going = say(printer, "...");
    for (printer->state = READ_CUT; going && printer->depth; printer->depth--)
        going = say(printer, closing);
    return going;
}

static bool add_cell(ValuePrinter *printer) {
    bool going = say(printer, printer->at_tail ? "," : "[");
    printer->depth += !printer->at_tail;
    printer->at_tail = false;
    return going && (printer->room-- || cut(printer, "]"));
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

static bool end_value(ValuePrinter *printer, const char *text) {
    printer->place = AT_LATER_FIELD;
    printer->state = printer->depth ? READ_WAITING : READ_WHOLE;
    return say(printer, text);
}

static bool add_field(ValuePrinter *printer, ValueKind kind) {
    bool is_first = printer->place == AT_FIRST_FIELD;
    if (kind == VALUE_NIL) {
        printer->depth -= !is_first;
        return end_value(printer, is_first ? "" : ")");
    }
    printer->depth += is_first;
    printer->place = AT_VALUE;
    return say(printer, is_first ? "(" : ",");
}

static bool add_to_constructor(ValuePrinter *printer, Value piece) {
    const Symbols *names = &printer->constructors;
    if (printer->place == AT_VALUE && piece.kind == VALUE_FUNCTION)
        return end_value(printer, "<function>");
    if (printer->place == AT_VALUE && piece.kind == VALUE_CONS) {
        printer->place = AT_NUMBER;
        return printer->room-- || cut(printer, ")");
    }
    if (printer->place == AT_NUMBER && piece.kind == VALUE_INTEGER &&
        (uint64_t)piece.number < names->entries.count) {
        printer->place = AT_FIRST_FIELD;
        return say(printer, symbols_spelling(names, (Symbol)piece.number));
    }
    if (printer->place >= AT_FIRST_FIELD && (piece.kind == VALUE_CONS || piece.kind == VALUE_NIL))
        return add_field(printer, piece.kind);
    return FAIL(printer->context, LAMSTAR_FAILED,
                "the result is not made of the job's constructors");
}

bool value_printer_add(ValuePrinter *printer, Value piece) {
    if (printer->constructors.entries.count)
        return add_to_constructor(printer, piece);
    return piece.kind == VALUE_CONS ? add_cell(printer) : add_atom(printer, piece, NULL);
}

bool value_printer_add_function(ValuePrinter *printer, const Term *form) {
    Value function = {.kind = VALUE_FUNCTION};
    return printer->constructors.entries.count ? add_to_constructor(printer, function)
                                               : add_atom(printer, function, form);
}

bool value_printer_write(ValuePrinter *printer, bool last, Output *out) {
    bool is_shown = printer->context->options.print != PRINT_NONE;
    output_bytes(out, printer->text.at, is_shown ? printer->text.count : 0);
    printer->text.count = 0;
    if (is_shown && last && printer->line_begun)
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

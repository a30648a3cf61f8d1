/* The one printer of results. It writes a list cell by cell, while the rest is still being
 * computed. A form stays in the result until it is whole, because the names of its λs depend on all
 * its free variables. */
#ifndef CORE_PRINTER_H
#define CORE_PRINTER_H

#include "core/device.h"
#include "core/glossary.h"

/* It starts zeroed but for what printer_of sets. */
typedef struct {
    ResultSink sink;
    int format;       /* as --print names it */
    Output *out;      /* borrowed; it may change between calls */
    size_t seen;      /* how many events of the open form have come */
    uint64_t lacking; /* how many parts that form lacks */
    uint64_t depth;   /* how many lists or constructors are open */
    bool at_tail;     /* the next value is the tail of a cell */
    bool after_name;  /* the last event was a constructor */
    bool has_fields;  /* what is open is constructors */
    bool line_begun;
    Device device;
    const Glossary *glossary; /* for --print named; may be NULL */
} Printer;

Printer printer_of(int format, Output *out);
/* Unless the kind is IO_NONE, the result is an output list, which has been told up to `place`. */
void printer_use_device(Printer *printer, int kind, ListPlace place);
/* Ends the line, even of a value that is not whole. */
bool printer_end(Printer *printer);

/* Writes a term as one line. */
bool term_print(const Term *term, int format, Output *out);

/* form_print.c: writes the `count` events of one whole form, which are in `result`. */
bool form_print(const Result *result, const Event *form, size_t count, int format, Output *out);

enum { BINDER_NAME_CAPACITY = 24 };

/* Writes the nth of x, y, z, a, b, … w, x1, y1, …, which may lack its NUL, and gives its length. */
size_t binder_spelling(uint64_t ordinal, char name[BINDER_NAME_CAPACITY]);

/* named.c: as form_print, with names, numerals, pairs and lists folded back. */
bool form_print_named(const Result *result, const Event *form, size_t count,
                      const Glossary *glossary, Output *out);

#endif

/* The one printer of data. It is told a value piece by piece, from left to right, so a list can be
 * written out while the rest of it is still being computed. */
#ifndef CORE_VALUE_PRINT_H
#define CORE_VALUE_PRINT_H

#include "core/term.h"
#include "machine/stream/readback/reader.h"

typedef struct {
    Context *context;
    Text text;            /* that has not been written yet */
    uint64_t depth;       /* how many lists are open */
    uint64_t room;        /* for list cells, under --max-size */
    bool at_tail;         /* the next piece is the tail of a cell */
    bool line_begun;      /* and not yet ended */
    Symbols constructors; /* if there are any, each list is [number, field…] */
    enum { AT_VALUE, AT_NUMBER, AT_FIRST_FIELD, AT_LATER_FIELD } place; /* in such a list */
    ReadState state; /* READ_WAITING until it is whole or cut */
} ValuePrinter;

void value_printer_init(ValuePrinter *printer, Context *context);
/* Takes the names of any constructors from a job's reading, which may be NULL. */
bool value_printer_read_as(ValuePrinter *printer, const char *reading);
void value_printer_destroy(ValuePrinter *printer);

/* The next piece, which is no fault. After a VALUE_CONS come its head and then its tail. */
bool value_printer_add(ValuePrinter *printer, Value piece);
/* A function, as its normal form unless that is NULL. */
bool value_printer_add_function(ValuePrinter *printer, const Term *form);

/* Writes the text so far. With `last` it ends the line, even of a value that is not whole. */
bool value_printer_write(ValuePrinter *printer, bool last, Output *out);

/* Fails with a fault that the result needs. */
bool fail_with_fault(Context *context, const char *file, Site site, const char *message);
bool fail_with_no_value(Context *context);

#endif

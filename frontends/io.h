/* Engines know one kind of input and of output, which is a list of integers, or of lists of them. A
 * pure term and a fun program have lists of their own. So a program is put between two conversions,
 * which are terms too, and every engine with data can run it. */
#ifndef FRONTENDS_IO_H
#define FRONTENDS_IO_H

#include "streams/job.h"

typedef struct {
    int input, output; /* the kinds of the lists. With IO_NONE there is no conversion. */
    bool reads;        /* it reads as the context says, and is not given an argument later */
} Conversions;

/* Fills a new job with the function that the conversions make of a program. If it `reads`, that is
 * applied to its input. The new job does not borrow the old. */
bool io_convert(Job *job, const Job *program, Conversions conversions);

#endif

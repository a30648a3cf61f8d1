#include "machine/stream/readback/reader.h"

static const Reading *const readings[] = {&term_reading, &value_reading, &nat_reading,
                                          &words_reading, &accept_reading};

const Reading *reading_named(Context *context, const char *name) {
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        if (!name || is_reading(name, readings[i]->name))
            return readings[i];
    error_set(context, LAMSTAR_BAD_INPUT, "a result cannot be read as '%s'", name);
    return NULL;
}

#include "streams/calculus/operation.h"

#include "base/wait.h"

#include <string.h>

static void destroy(Stream *stream) {
    Operation *self = (Operation *)stream;
    Context *context = stream->context;
    for (size_t i = 0; i < 2; i++) {
        lamstar_stream_destroy(self->operands[i]);
        map_destroy(context, &self->maps[i]);
        memory_free(context, self->keys[i].at);
    }
    symbols_destroy(context, &self->seen);
    tape_clear(&self->tape);
    memory_free(context, self);
}

static Operation *allocate(Context *context, size_t size, bool (*next)(Stream *, const Item **)) {
    Operation *self = memory_new(context, size);
    if (self) {
        self->stream = (Stream){.context = context, .next = next, .destroy = destroy};
        tape_init(&self->tape, context);
    }
    return self;
}

void *operation_new(size_t size, bool (*next)(Stream *, const Item **), size_t count, Stream *first,
                    Stream *second) {
    Operation *self = first && (second || count == 1) ? allocate(first->context, size, next) : NULL;
    if (!self) {
        lamstar_stream_destroy(first);
        lamstar_stream_destroy(second);
        return NULL;
    }
    self->operands[0] = first;
    self->operands[1] = second;
    return self;
}

Stream *operation_if(Operation *operation, bool succeeded) {
    if (operation && !succeeded)
        destroy(&operation->stream);
    return operation && succeeded ? &operation->stream : NULL;
}

bool pull_element(Stream *stream, const Item **item) {
    do
        if (!pull(stream, item))
            return false;
    while (*item && !is_element(*item));
    return true;
}

bool same_element(Context *context, const Item *one, const Item *other, Text keys[2], bool *same) {
    Item items[] = {one ? *one : (Item){.kind = LAMSTAR_NULL},
                    other ? *other : (Item){.kind = LAMSTAR_NULL}};
    items[0].job = items[1].job = 0;
    if (!element_key(context, &items[0], &keys[0]) || !element_key(context, &items[1], &keys[1]))
        return false;
    *same = keys[0].count == keys[1].count && memcmp(keys[0].at, keys[1].at, keys[0].count) == 0;
    return true;
}

typedef struct {
    Operation operation;
    unsigned rounds;
} Nil;

static bool next_of_nil(Stream *stream, const Item **item) {
    Nil *self = (Nil *)stream;
    int sleep_ms = 0;
    bool begun = self->operation.item.job;
    return (++self->rounds % 4096 || chores_do(stream->context, true, &sleep_ms)) &&
           yield(&self->operation, (Item){.kind = begun ? LAMSTAR_NULL : LAMSTAR_BEGIN, .job = 1},
                 item);
}

lamstar_stream *lamstar_stream_nil(lamstar_context *context) {
    return operation_if(allocate(context, sizeof(Nil), next_of_nil), true);
}

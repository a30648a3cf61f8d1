#include "machine/net/engines.h"

typedef struct {
    Context *context;
    const Engine *driver;
    void *self;
} Choice;

static void *load(Context *context, const Job *job) {
    Choice *choice = memory_new(context, sizeof *choice);
    if (!choice)
        return NULL;
    choice->context = context;
    choice->driver = job->net   ? &net_script_engine
                     : job->rho ? &net_fun_engine
                                : &net_lambda_engine;
    choice->self = choice->driver->load(context, job);
    if (choice->self)
        return choice;
    memory_free(context, choice);
    return NULL;
}

static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    const Choice *choice = opaque;
    return choice->driver->advance(choice->self, steps, state);
}

static bool print(void *opaque, Output *out) {
    const Choice *choice = opaque;
    return engine_print(choice->driver, choice->self, out);
}

static bool print_part(void *opaque, bool last, Output *out) {
    const Choice *choice = opaque;
    return engine_print_part(choice->driver, choice->self, last, out);
}

static void destroy(void *opaque) {
    Choice *choice = opaque;
    choice->driver->destroy(choice->self);
    memory_free(choice->context, choice);
}

static uint64_t count_pending(const void *opaque) {
    const Choice *choice = opaque;
    return choice->driver->count_pending ? choice->driver->count_pending(choice->self) : NO_QUEUE;
}

static bool sketch(void *opaque, Picture *picture) {
    const Choice *choice = opaque;
    return choice->driver->sketch(choice->self, picture);
}

const Engine net_engine = {.name = "net",
                           .takes = TAKES_NETS,
                           .load = load,
                           .advance = advance,
                           .print = print,
                           .print_part = print_part,
                           .destroy = destroy,
                           .count_pending = count_pending,
                           .sketch = sketch};

/* Where `needed` gets its demand: from the machine's reader, and on several units from scouts. */
#include "machine/stream/needed.h"
#include "machine/stream/parallel/driver.h"

/* A slice of reading takes about as long as so many steps. */
enum { READING_STEPS = 1 << 14 };

/* The reader of a machine that has been lent none. It passes the result on. */
struct OwnReader {
    Sink sink;
    Sink *output; /* may be NULL */
    Reader *reader;
    Result result; /* which is thrown away as it comes */
};

static bool read_and_pass_on(Sink *sink, const Item *item) {
    OwnReader *self = (OwnReader *)sink;
    Sink *output = self->output;
    reader_put(self->reader, item);
    if (!output)
        return true;
    Item numbered = *item;
    numbered.job = item->kind == LAMSTAR_BEGIN ? ++output->jobs_begun : output->job;
    output->job = item->kind == LAMSTAR_END ? 0 : numbered.job;
    return output->put(output, &numbered);
}

bool asking_open_reader(Machine *machine, const char *label) {
    Context *context = machine->context;
    OwnReader *self = machine->strategy.own_reader = memory_new(context, sizeof *self);
    if (!self)
        return false;
    *self = (OwnReader){
        {.context = context, .put = read_and_pass_on}, machine->output, .result.context = context};
    machine->output = &self->sink;
    machine->reader = self->reader = reader_open(label, machine->settings, &self->result);
    return self->reader;
}

void asking_destroy(Machine *machine) {
    OwnReader *self = machine->strategy.own_reader;
    scouts_destroy(machine->strategy.scouts);
    if (self) {
        reader_destroy(self->reader);
        result_destroy(&self->result);
        memory_free(machine->context, self);
    }
}

/* Under --max-size an argument may never be read, so none is asked for early. */
static bool wants_scouts(const Machine *machine) {
    return machine->driver && machine->reader->trie &&
           machine->settings->limits.max_size == UNLIMITED;
}

bool asking_begin(Machine *machine) {
    Strategy *self = &machine->strategy;
    self->asked = 0;
    self->may_ask = true;
    if (self->scouts || !wants_scouts(machine))
        return true;
    self->scouts = scouts_new(machine->context, machine->first.setup.units);
    return self->scouts;
}

/* `side` is as the output names it. */
static bool demand(Machine *machine, SideRef side, uint32_t home) {
    Unit *first = &machine->first;
    if (machine->driver)
        machine->driver->quiet = false;
    return needed_demand(first, first->post && side >> first->post->shift ? side | REMOTE : side, 0,
                         home);
}

/* Each unit is the home of one. What is no term stops the scouts, and the reader tells of it when
 * it comes there. */
static bool send_scouts(Machine *machine) {
    Strategy *self = &machine->strategy;
    for (uint32_t i = 0; self->scouts && i < machine->first.setup.units; i++) {
        SideRef side = 0;
        if (!scouts_advance(self->scouts, machine->reader->trie, i, &side)) {
            scouts_destroy(self->scouts);
            self->scouts = NULL;
            return machine->context->error.status == LAMSTAR_FAILED;
        }
        if (side && !demand(machine, side, i))
            return false;
    }
    return true;
}

bool asking_advance(Machine *machine, bool *is_reading) {
    Strategy *self = &machine->strategy;
    Reader *reader = machine->reader;
    ReadState state = READ_WAITING;
    bool reads = reader && reader_advance(reader, &state);
    SideRef side = reads && state == READ_WAITING ? reader->awaited : 0;
    if (self->own_reader)
        self->own_reader->result.events.count = 0;
    *is_reading = reads && state == READ_PAUSED;
    self->reading += *is_reading ? READING_STEPS : 0;
    uint64_t results = machine_total(machine).counters.results;
    bool is_new = side && (side != self->asked || results != self->results_when_asked);
    self->may_ask = *is_reading || is_new;
    if (side && !send_scouts(machine))
        return false;
    if (!is_new)
        return true;
    self->asked = side;
    self->results_when_asked = results;
    return demand(machine, side, 0);
}

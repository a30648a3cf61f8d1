/* All units on one thread (Lai et al., Figures 18 and 19), so that a run can be replayed.
 *
 * A unit's cycle has three transitions: it pops an action if it has one, performs it, and sends the
 * residuals. The synchronous machine makes each transition on all units at once. The asynchronous
 * one makes one transition of the unit that the schedule names next. */
#include "base/random.h"
#include "machine/stream/parallel/driver.h"

enum { SLICE_WORK = 1 << 16, CYCLES_BETWEEN_GIFTS = 8 };

typedef enum { POP, PERFORM, SEND, TRANSITIONS } Transition;

typedef struct {
    Unit *unit;
    Transition next;
    bool popped;
    bool scheduled;
} Seat;

typedef struct {
    Driver driver;
    Context *context;
    const UnitSettings *settings;
    uint32_t count;
    Seat *seats;
    Balance balance;
    ARRAY(uint32_t) schedule; /* it repeats; with none, the seed chooses */
    size_t place;
    uint64_t random;
    bool delays; /* a batch may wait for a later turn of its sender */
    ARRAY(uint32_t) senders;
    uint64_t cycles;
    uint64_t steps, work; /* in this slice */
} Turns;

static bool deliver(Turns *self, Unit *from, size_t index) {
    Post *post = from->post;
    uint32_t to = post->pending.at[index];
    Batch *batch = &post->batches[to];
    post->pending.at[index] = ARRAY_LAST(post->pending);
    post->pending.count--;
    post->is_pending[to] = false;
    post->batches_sent++;
    size_t words = batch->count - BATCH_HEADER_WORDS;
    batch->count = BATCH_HEADER_WORDS;
    return post_deliver(self->seats[to].unit, from->number,
                        (const char *)(batch->at + BATCH_HEADER_WORDS), words * sizeof(uint32_t));
}

/* Sends all that a unit has, and all that this makes others send. */
static bool send_all(Turns *self, Unit *unit) {
    for (;;) {
        while (unit->post->pending.count) {
            size_t last = unit->post->pending.count - 1;
            if (!ARRAY_PUSH(self->context, self->senders, unit->post->pending.at[last]) ||
                !deliver(self, unit, last))
                return false;
        }
        if (!self->senders.count)
            return true;
        unit = self->seats[ARRAY_POP(self->senders)].unit;
    }
}

static bool send_some(Turns *self, Unit *unit) {
    for (size_t i = unit->post->pending.count; i--;)
        if (random_next(&self->random) % 2 && !deliver(self, unit, i))
            return false;
    return true;
}

static bool perform(Turns *self, Unit *unit) {
    uint64_t steps = unit->counters.steps;
    uint64_t work = unit_work(unit);
    bool ran = unit_run(unit, (Pause){steps + 1, UINT64_MAX});
    self->steps += unit->counters.steps - steps;
    self->work += unit_work(unit) - work;
    return ran;
}

static bool make_transition(Turns *self, Seat *seat, Transition transition) {
    if (transition == POP) {
        seat->popped = unit_has_work(seat->unit);
        return true;
    }
    if (transition == PERFORM)
        return !seat->popped || perform(self, seat->unit);
    return self->delays ? send_some(self, seat->unit) : send_all(self, seat->unit);
}

static bool run_round(Turns *self) {
    self->driver.rounds++;
    for (Transition transition = POP; transition < TRANSITIONS; transition++)
        for (uint32_t i = 0; i < self->count; i++)
            if (!make_transition(self, &self->seats[i], transition))
                return false;
    return true;
}

/* As many transitions as a synchronous round has. */
static bool run_schedule(Turns *self) {
    for (uint32_t turn = 0; turn < TRANSITIONS * self->count; turn++) {
        Seat *seat = &self->seats[self->schedule.count
                                      ? self->schedule.at[self->place++ % self->schedule.count]
                                      : random_next(&self->random) % self->count];
        Transition transition = seat->next;
        seat->next = (transition + 1) % TRANSITIONS;
        if (!make_transition(self, seat, transition))
            return false;
    }
    return true;
}

static void take_reports(Turns *self) {
    for (uint32_t i = 0; i < self->count; i++)
        self->driver.reports[i] = unit_report(self->seats[i].unit);
}

/* A unit that the schedule leaves out must get no work, so it counts as overloaded. */
static void share_load(Turns *self) {
    take_reports(self);
    balance_update(&self->balance, self->driver.reports);
    for (uint32_t i = 0; i < self->count; i++)
        self->balance.loads[i] = self->seats[i].scheduled ? self->balance.loads[i] : UINT32_MAX;
    for (uint32_t i = 0; i < self->count; i++) {
        Gift gift = self->balance.gifts[i];
        place_advise(self->seats[i].unit, self->balance.loads,
                     self->seats[gift.recipient].scheduled ? gift : (Gift){0});
    }
}

static bool look_for_work(Turns *self) {
    const Unit *left_out = NULL;
    self->driver.quiet = false;
    for (const Seat *seat = self->seats; seat < self->seats + self->count; seat++) {
        bool busy = unit_has_work(seat->unit) || seat->unit->post->pending.count;
        if (busy && seat->scheduled)
            return true;
        left_out = busy ? seat->unit : left_out;
    }
    self->driver.quiet = !left_out;
    return !left_out ||
           FAIL(self->context, LAMSTAR_BAD_INPUT,
                "unit %u has work, but --schedule never gives it a turn", left_out->number + 1);
}

static bool run(Driver *driver, uint64_t steps) {
    Turns *self = (Turns *)driver;
    const Unit *first = self->seats[0].unit;
    bool synchronous = self->settings->mode == MODE_SYNC;
    bool going = (self->delays || send_all(self, self->seats[0].unit)) && look_for_work(self);
    self->steps = self->work = 0;
    for (; going && !driver->quiet && self->steps < steps && self->work < SLICE_WORK;
         self->work += self->count / 4) {
        if (self->cycles++ % CYCLES_BETWEEN_GIFTS == 0 && first->setup.placement == PLACEMENT_LOAD)
            share_load(self);
        going = (synchronous ? run_round(self) : run_schedule(self)) && look_for_work(self);
    }
    take_reports(self);
    return going;
}

static bool send_everything(Turns *self) {
    for (uint32_t i = 0; i < self->count; i++)
        if (!send_all(self, self->seats[i].unit))
            return false;
    return true;
}

static bool command_all(Driver *driver, Command command) {
    Turns *self = (Turns *)driver;
    bool going = true;
    for (uint32_t i = 0; going && i < self->count; i++)
        going = unit_obey(self->seats[i].unit, command);
    going = going && send_everything(self) && look_for_work(self);
    take_reports(self);
    return going;
}

static void destroy(Driver *driver) {
    Turns *self = (Turns *)driver;
    Context *context = self->context;
    for (uint32_t i = 1; self->seats && i < self->count && self->seats[i].unit; i++) {
        unit_destroy(self->seats[i].unit);
        memory_free(context, self->seats[i].unit);
    }
    balance_destroy(context, &self->balance);
    MEMORY_FREE_ALL(context, driver->reports, self->seats, self->schedule.at, self->senders.at,
                    self);
}

static bool read_schedule(Turns *self) {
    const char *text = self->settings->schedule;
    for (const char *at = text; *at; at += *at == ',') {
        uint64_t number = 0;
        if (!scan_number(&at, &number) || number < 1 || number > self->count)
            return FAIL(self->context, LAMSTAR_BAD_INPUT,
                        "--schedule takes units from 1 to %u, as in 1,2,2, not '%s'", self->count,
                        text);
        self->seats[number - 1].scheduled = true;
        if (!ARRAY_PUSH(self->context, self->schedule, (uint32_t)number - 1))
            return false;
    }
    return true;
}

static bool seat_units(Turns *self, Unit *first) {
    for (uint32_t i = 0; i < self->count; i++) {
        Unit *unit = self->seats[i].unit = i ? memory_new(self->context, sizeof *unit) : first;
        if (!unit || (i && !unit_init(unit, self->context, first->setup, i)))
            return false;
        unit->trace = first->trace;
        unit->monoid.custom = first->monoid.custom;
        unit->monoid.user = first->monoid.user;
        self->seats[i].scheduled = !*self->settings->schedule;
    }
    return true;
}

Driver *turns_new(Unit *first, const Settings *settings) {
    Context *context = first->context;
    uint32_t count = first->setup.units;
    Turns *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Turns){.driver = {.run = run, .command = command_all, .destroy = destroy},
                    .context = context,
                    .settings = &settings->units,
                    .count = count,
                    .random = ~settings->machine.seed,
                    .delays = settings->units.mode == MODE_ASYNC && !*settings->units.schedule};
    if ((self->driver.reports = memory_new(context, count * sizeof(Report))) &&
        (self->seats = memory_new(context, count * sizeof(Seat))) &&
        balance_init(context, &self->balance, count) && seat_units(self, first) &&
        read_schedule(self))
        return &self->driver;
    destroy(&self->driver);
    return NULL;
}

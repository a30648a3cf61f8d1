#include "core/comparer.h"

#include "core/printer.h"

#include <inttypes.h>

void comparer_init(Comparer *comparer, Context *context, Result *const results[2], bool with_eta) {
    *comparer = (Comparer){.context = context, .with_eta = with_eta, .lacking = 1};
    for (size_t i = 0; i < 2; i++) {
        comparer->sides[i].result = results[i];
        comparer->sides[i].variable = -1;
    }
}

void comparer_destroy(Comparer *comparer) {
    MEMORY_FREE_ALL(comparer->context, comparer->sides[0].levels.at, comparer->sides[1].levels.at,
                    comparer->matches.at);
}

static size_t available(const ComparedSide *side) {
    return side->result->events.count - side->next;
}

/* Without η, nearly all events are the same bit for bit. */
static void skip_same(Comparer *self) {
    ComparedSide *sides = self->sides;
    size_t most = available(sides) < available(sides + 1) ? available(sides) : available(sides + 1);
    if (!most)
        return;
    const Event *one = sides[0].result->events.at + sides[0].next;
    const Event *other = sides[1].result->events.at + sides[1].next;
    uint64_t lacking = self->lacking;
    size_t count = 0;
    for (; count < most && one[count].kind <= EVENT_BOUND && one[count].kind == other[count].kind &&
           one[count].parts == other[count].parts && one[count].number == other[count].number;
         count++)
        lacking += (uint64_t)one[count].parts - 1;
    self->lacking = lacking;
    sides[0].next += count;
    sides[1].next += count;
}

/* The head in hand, in common levels and with the arguments that η has added. */
static Event head_of(const Comparer *self, const ComparedSide *side) {
    if (side->variable >= 0)
        return (Event){EVENT_BOUND, side->added, side->variable};
    Event head = side->result->events.at[side->next];
    if (self->with_eta && head.kind <= EVENT_BOUND)
        head.number = head.kind == EVENT_LAMBDA ? self->level : side->levels.at[head.number];
    head.parts += side->added;
    return head;
}

static bool check_comparable(Context *context, Event head, Event against) {
    if (head.kind == EVENT_CUT || head.kind == EVENT_CUT_VALUE)
        return FAIL(context, LAMSTAR_LIMIT, "they agree as far as --max-size allows; raise that");
    return head.kind != EVENT_OPAQUE || against.kind > EVENT_OPAQUE ||
           FAIL(context, LAMSTAR_BAD_INPUT,
                "a function with data in it has no normal form to compare; apply it first");
}

/* One side has a λ, and the other has a λ or is given one. */
static bool pass_lambda(Comparer *self) {
    for (size_t i = 0; i < 2; i++) {
        ComparedSide *side = &self->sides[i];
        if (self->heads[i].kind != EVENT_LAMBDA) {
            side->added++;
            continue;
        }
        side->levels.count = (size_t)side->result->events.at[side->next++].number;
        if (!ARRAY_PUSH(self->context, side->levels, self->level))
            return false;
    }
    self->level++;
    return true;
}

/* The arguments that η has added are the last, and are the variables of the innermost λs. */
static void begin_part(Comparer *self) {
    Match *match = &ARRAY_LAST(self->matches);
    self->level = match->level;
    for (size_t i = 0; i < 2; i++) {
        self->sides[i].added = 0;
        self->sides[i].variable =
            match->parts <= match->added[i] ? (int64_t)(match->level - match->parts) : -1;
    }
    self->matches.count -= !--match->parts;
}

static bool pass_heads(Comparer *self) {
    Match match = {self->heads[0].parts, self->level, {self->sides[0].added, self->sides[1].added}};
    self->lacking += (uint64_t)match.parts - 1;
    for (size_t i = 0; i < 2; i++)
        self->sides[i].next += self->sides[i].variable < 0;
    if (self->with_eta && match.parts && !ARRAY_PUSH(self->context, self->matches, match))
        return false;
    if (self->matches.count)
        begin_part(self);
    return true;
}

static bool compare_heads(Comparer *self) {
    Event one = self->heads[0] = head_of(self, &self->sides[0]);
    Event other = self->heads[1] = head_of(self, &self->sides[1]);
    if (!check_comparable(self->context, one, other) ||
        !check_comparable(self->context, other, one))
        return false;
    if (self->with_eta && one.kind <= EVENT_FREE && other.kind <= EVENT_FREE &&
        (one.kind == EVENT_LAMBDA || other.kind == EVENT_LAMBDA))
        return pass_lambda(self);
    if (events_match(self->sides[0].result, one, self->sides[1].result, other))
        return pass_heads(self);
    self->state = FOUND_DIFFERENT;
    return true;
}

static bool wants_more(const ComparedSide *side) {
    return side->variable < 0 && !available(side);
}

static void drop_passed(ComparedSide *side) {
    for (size_t i = 0; i < side->result->events.count && side->passed + i < MOST_EVENTS_SHOWN; i++)
        side->shown[side->passed + i] = side->result->events.at[i];
    side->passed += side->next;
    result_drop(side->result, side->next);
    side->next = 0;
}

bool comparer_advance(Comparer *comparer) {
    bool going = true;
    while (going && comparer->state != FOUND_DIFFERENT) {
        if (!comparer->with_eta)
            skip_same(comparer);
        if (!comparer->lacking || wants_more(&comparer->sides[0]) ||
            wants_more(&comparer->sides[1])) {
            comparer->state = !comparer->lacking                ? FOUND_EQUAL
                              : wants_more(&comparer->sides[0]) ? WANTS_FIRST
                                                                : WANTS_SECOND;
            break;
        }
        going = compare_heads(comparer);
    }
    drop_passed(&comparer->sides[0]);
    drop_passed(&comparer->sides[1]);
    return going;
}

static void describe(const Result *result, Event head, Output *out) {
    static const char *const words[] = {[EVENT_LAMBDA] = "a λ",
                                        [EVENT_BOUND] = "the variable of λ number ",
                                        [EVENT_FREE] = "the free variable ",
                                        [EVENT_OPAQUE] = "a function",
                                        [EVENT_INTEGER] = "the integer ",
                                        [EVENT_BOOLEAN] = "",
                                        [EVENT_NIL] = "the empty list",
                                        [EVENT_CONS] = "a list cell",
                                        [EVENT_CONSTRUCTOR] = "the constructor ",
                                        [EVENT_FIELD] = "a field",
                                        [EVENT_NO_FIELD] = "no more fields"};
    output_string(out, words[head.kind]);
    if (event_name(result, head))
        output_string(out, event_name(result, head));
    if (head.kind == EVENT_BOOLEAN)
        output_string(out, head.number ? "true" : "false");
    if (head.kind == EVENT_BOUND || head.kind == EVENT_INTEGER)
        output_format(out, "%" PRId64, head.number + (head.kind == EVENT_BOUND));
    if ((head.kind == EVENT_BOUND || head.kind == EVENT_FREE) && head.parts)
        output_format(out, " with %" PRIu32 " argument%s", head.parts, head.parts == 1 ? "" : "s");
}

/* Prints a side up to its head in hand, and cuts it there. */
static bool print_start(const ComparedSide *side, Output *out) {
    Result start = {out->context, .variables = side->result->variables,
                    .constructors = side->result->constructors};
    Printer printer = printer_of(PRINT_TERM, out);
    uint64_t in_form = 0;
    uint64_t in_all = 1;
    bool going = true;
    for (size_t i = 0; going && i < side->passed + (side->variable < 0); i++) {
        in_all += (uint64_t)side->shown[i].parts -
                  (side->shown[i].kind == EVENT_OPAQUE && in_form ? in_form : 1);
        in_form = form_lacks(in_form, side->shown[i]);
        going = result_add(&start, side->shown[i]);
    }
    output_string(out, "  ");
    going = going && (!in_form || result_add(&start, (Event){.kind = EVENT_CUT})) &&
            (in_all == in_form || result_add(&start, (Event){.kind = EVENT_CUT_VALUE})) &&
            printer.sink.take(&printer.sink, &start) && printer_end(&printer);
    result_destroy(&start);
    return going;
}

bool comparer_show_difference(const Comparer *comparer, Output *out) {
    const ComparedSide *sides = comparer->sides;
    output_format(out, "at part %" PRIu64 ", the first has ", sides[0].passed + 1);
    describe(sides[0].result, comparer->heads[0], out);
    output_string(out, " and the second has ");
    describe(sides[1].result, comparer->heads[1], out);
    output_char(out, '\n');
    if (sides[0].passed >= MOST_EVENTS_SHOWN || sides[1].passed >= MOST_EVENTS_SHOWN)
        return output_flush(out);
    return print_start(&sides[0], out) && print_start(&sides[1], out);
}

/* Two streams are weakly bisimilar when they are equal but for their null actions. */
#include "streams/calculus/operation.h"
#include "streams/wire/text.h"

typedef struct {
    Stream *stream;
    uint64_t read;
    const Item *action; /* NULL at the end, or at the bound */
    bool ended;
} Side;

static bool next_action(Side *side, uint64_t bound) {
    const Item *element = NULL;
    side->action = NULL;
    while (side->read < bound && !side->action && !side->ended) {
        if (!pull_element(side->stream, &element))
            return false;
        side->read++;
        side->ended = !element;
        side->action = element && element->kind != LAMSTAR_NULL ? element : NULL;
    }
    return true;
}

static void print_action(Output *out, const Item *action) {
    if (action)
        element_print(out, action);
    else
        output_string(out, "nil");
}

static void print_verdict(Output *out, lamstar_verdict verdict, const Side sides[2],
                          uint64_t agreed, uint64_t bound) {
    if (verdict == LAMSTAR_DIFFERENT) {
        output_string(out, "different at action ");
        output_number(out, agreed + 1);
        output_string(out, ": ");
        print_action(out, sides[0].action);
        output_string(out, " against ");
        print_action(out, sides[1].action);
    } else {
        output_string(out, "bisimilar");
        if (verdict == LAMSTAR_BISIMILAR_TO_BOUND) {
            output_string(out, " up to the bound of ");
            output_number(out, bound);
        }
        output_string(out, ": ");
        output_number(out, agreed);
        output_string(out, agreed == 1 ? " action agrees" : " actions agree");
    }
    output_char(out, '\n');
}

lamstar_status lamstar_stream_bisimilar(lamstar_stream *first, lamstar_stream *second,
                                        uint64_t bound, lamstar_verdict *verdict,
                                        lamstar_write_fn *write, void *user) {
    Context *context = first->context;
    Side sides[2] = {{.stream = first}, {.stream = second}};
    Text keys[2] = {{0}};
    uint64_t agreed = 0;
    bool same = true;
    bool going = true;
    for (;; agreed++) {
        going = next_action(&sides[0], bound) && next_action(&sides[1], bound) &&
                same_element(context, sides[0].action, sides[1].action, keys, &same);
        if (!going || !same || !sides[0].action)
            break;
    }
    memory_free(context, keys[0].at);
    memory_free(context, keys[1].at);
    if (!going)
        return context->error.status;
    *verdict = same ? LAMSTAR_BISIMILAR : LAMSTAR_DIFFERENT;
    for (size_t i = 0; i < 2; i++)
        if (!sides[i].action && !sides[i].ended)
            *verdict = LAMSTAR_BISIMILAR_TO_BOUND;
    Output out;
    output_open(&out, context, write, user);
    print_verdict(&out, *verdict, sides, agreed, bound);
    return status_of(context, output_flush(&out));
}

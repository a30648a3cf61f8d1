/* The stream machine on a second dynamic monoid: the positive integers under multiplication.
 *
 * With a* read as 1/a, the stable form of b*a is the fraction a/b in its lowest terms. The ratio
 * of a gear train is a path of such factors, and the machine cancels them against each other.
 *
 *     $ gears 48 12 30 45        48 teeth drive 12, and on the same shaft 30 drive 45
 *     8/3 */
#include <inttypes.h>
#include <lamstar/lamstar.h>
#include <stdio.h>
#include <stdlib.h>

/* A number other than 1 is one letter, which holds it in its level. */
static uint64_t value_of(lamstar_weight weight) {
    return weight.length ? weight.letters[0].level : 1;
}

static bool set_value(lamstar_word *word, uint64_t value) {
    return value == 1 || lamstar_word_append(word, (lamstar_letter){.level = value}) == LAMSTAR_OK;
}

static lamstar_product lowest_terms(void *user, lamstar_weight a, lamstar_weight b,
                                    lamstar_word *a_residual, lamstar_word *b_residual) {
    (void)user;
    uint64_t divisor = value_of(a);
    for (uint64_t other = value_of(b); other;) {
        uint64_t remainder = divisor % other;
        divisor = other;
        other = remainder;
    }
    bool done = set_value(a_residual, value_of(a) / divisor) &&
                set_value(b_residual, value_of(b) / divisor);
    return done ? LAMSTAR_STABLE : LAMSTAR_NO_ANSWER;
}

/* The result is two chains of edges, one to each terminal. Each edge follows the one before it in
 * its chain, so it is enough to remember where the chains end. */
typedef struct {
    lamstar_side end[2];
    uint64_t product[2];
    size_t terminals;
    bool overflowed;
} Ratio;

static bool take_result(void *user, const lamstar_item *item) {
    Ratio *ratio = user;
    lamstar_side target = lamstar_item_target(item);
    if (lamstar_item_kind(item) == LAMSTAR_TERMINAL)
        ratio->end[ratio->terminals++] = target;
    if (lamstar_item_kind(item) != LAMSTAR_ACTION)
        return true;
    size_t chain = ratio->end[1].node == target.node && ratio->end[1].polarity == target.polarity;
    lamstar_side source = lamstar_item_source(item);
    ratio->end[chain] = (lamstar_side){source.node, !source.polarity};
    ratio->overflowed |= __builtin_mul_overflow(
        ratio->product[chain], value_of(lamstar_item_weight(item)), &ratio->product[chain]);
    return true;
}

/* Gear i is node i + 1. The drivers form a chain down to the + side of node 0, and the driven gears
 * one down to its - side. What is left of each chain comes out at the top of the other. */
static lamstar_status put_train(lamstar_sink *input, char **teeth, uint64_t count) {
    lamstar_status status = lamstar_put_terminal(input, (lamstar_side){count, LAMSTAR_PLUS}, "a");
    if (!status)
        status = lamstar_put_terminal(input, (lamstar_side){count - 1, LAMSTAR_PLUS}, "b");
    for (uint64_t i = 0; i < count && !status; i++) {
        lamstar_side below = {i < 2 ? 0 : i - 1, i == 0 ? LAMSTAR_PLUS : LAMSTAR_MINUS};
        lamstar_letter letter = {.level = strtoull(teeth[i], NULL, 10)};
        status = lamstar_put_action(input, below, (lamstar_side){i + 1, LAMSTAR_PLUS},
                                    (lamstar_weight){&letter, letter.level != 1});
    }
    return status ? status : lamstar_put_end(input);
}

int main(int argc, char **argv) {
    bool usable = argc >= 3 && argc % 2 == 1;
    for (int i = 1; i < argc; i++)
        usable = usable && strtoll(argv[i], NULL, 10) > 0;
    if (!usable) {
        fputs("usage: gears DRIVER DRIVEN [DRIVER DRIVEN...], each a count of teeth\n", stderr);
        return 2;
    }
    lamstar_context *context = lamstar_context_new();
    if (!context)
        return 1;
    Ratio ratio = {.product = {1, 1}};
    lamstar_sink *output = lamstar_sink_new(context, take_result, &ratio);
    lamstar_machine *machine =
        output ? lamstar_machine_new_on(context, output, lowest_terms, NULL) : NULL;
    bool done = machine &&
                !put_train(lamstar_machine_input(machine), argv + 1, (uint64_t)argc - 1) &&
                !lamstar_machine_advance(machine, UINT64_MAX) && !ratio.overflowed;
    if (done)
        printf("%" PRIu64 "/%" PRIu64 "\n", ratio.product[0], ratio.product[1]);
    else
        fprintf(stderr, "gears: %s\n",
                ratio.overflowed ? "the ratio is too large" : lamstar_error_message(context));
    lamstar_machine_destroy(machine);
    lamstar_sink_destroy(output);
    lamstar_context_destroy(context);
    return !done;
}

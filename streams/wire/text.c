#include "streams/wire/text.h"

#include <inttypes.h>
#include <string.h>

/* Each is worth its place here plus 1, in base 64, and the first is the lowest digit. */
static const char digits[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

enum { LETTERS = 52, DIGIT_BITS = 6, DIGIT_MASK = 63 };

bool node_scan(const char **at, uint64_t *node) {
    size_t length = strspn(*at, digits);
    if (length && strchr(digits, **at) - digits >= LETTERS)
        return scan_number(at, node) && *node <= MAX_NODE_NAME;
    if (length == 0 || length > LONGEST_NODE_WORD)
        return false;
    *node = FIRST_WORD_NAME;
    for (size_t i = 0; i < length; i++)
        *node |= (uint64_t)(strchr(digits, *(*at)++) - digits + 1) << (DIGIT_BITS * i);
    return true;
}

static bool is_word(uint64_t node) {
    uint64_t rest = node - FIRST_WORD_NAME;
    if (node <= FIRST_WORD_NAME || rest >> (DIGIT_BITS * LONGEST_NODE_WORD) ||
        (rest & DIGIT_MASK) > LETTERS)
        return false;
    while (rest & DIGIT_MASK)
        rest >>= DIGIT_BITS;
    return rest == 0;
}

void node_print(Output *out, uint64_t node) {
    if (!is_word(node)) {
        output_number(out, node);
        return;
    }
    for (uint64_t rest = node - FIRST_WORD_NAME; rest; rest >>= DIGIT_BITS)
        output_char(out, digits[(rest & DIGIT_MASK) - 1]);
}

void side_print(Output *out, lamstar_side side) {
    node_print(out, side.node);
    output_char(out, side.polarity == LAMSTAR_PLUS ? '+' : '-');
}

void quoted_print(Output *out, const char *string) {
    output_string(out, " \"");
    for (; *string; string++) {
        if (*string == '"' || *string == '\\')
            output_char(out, '\\');
        if ((unsigned char)*string < ' ')
            output_format(out, "\\x%02X", (unsigned)*string);
        else
            output_char(out, *string);
    }
    output_char(out, '"');
}

void element_print(Output *out, const Item *item) {
    if (item->kind == LAMSTAR_NULL) {
        output_char(out, '0');
        return;
    }
    Span weight = item->weight;
    if (is_in_rule(weight)) {
        output_format(out, "rule %" PRIu32 " ", weight.letters[0].lift);
        weight = span_after(weight, 1);
    }
    side_print(out, item->target);
    if (is_agent(weight)) {
        output_string(out, " <=");
        agent_print(out, weight, side_print);
        return;
    }
    output_string(out, " <- ");
    side_print(out, item->source);
    output_char(out, ' ');
    word_print(out, weight);
}

lamstar_status lamstar_node_named(lamstar_context *context, const char *name, uint64_t *node) {
    const char *at = name;
    return status_of(context,
                     (node_scan(&at, node) && !*at) ||
                         FAIL(context, LAMSTAR_BAD_INPUT, "'%s' is not " NODE_NAME_RULE, name));
}

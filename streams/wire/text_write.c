/* Items to lines. docs/streams.md gives the syntax. */
#include "streams/wire/format.h"
#include "streams/wire/text.h"

typedef struct {
    Packer packer;
    TextWriter writer;
    Output out;
} TextPacker;

static void print_numbered(Output *out, const char *words, uint64_t number) {
    output_string(out, words);
    output_number(out, number);
}

static void print_begin(Output *out, const Item *item) {
    print_numbered(out, "job ", item->job);
    if (item->label) {
        output_string(out, " as");
        quoted_print(out, item->label);
    }
    if (item->origin) {
        output_string(out, " from");
        quoted_print(out, item->origin);
    }
    if (item->number)
        print_numbered(out, " resumes ", item->number);
}

static void print_outcome(Output *out, lamstar_status status, const char *message) {
    if (status == LAMSTAR_OK || status == SUSPENDED) {
        output_string(out, status == SUSPENDED ? "suspended" : "done");
        return;
    }
    print_numbered(out, "failed ", status);
    quoted_print(out, message ? message : "");
}

static void print_item(Output *out, const Item *item) {
    switch (item->kind) {
    case LAMSTAR_DUMPED:
    case LAMSTAR_EMITTED:
        output_string(out, item->kind == LAMSTAR_DUMPED ? "dumped " : "emitted ");
        element_print(out, item);
        break;
    case LAMSTAR_ACTION:
    case LAMSTAR_NULL:
        element_print(out, item);
        break;
    case LAMSTAR_TERMINAL:
        output_string(out, "terminal ");
        side_print(out, item->target);
        if (item->label)
            quoted_print(out, item->label);
        break;
    case LAMSTAR_COMPLETE:
        output_string(out, "complete ");
        node_print(out, item->target.node);
        break;
    case LAMSTAR_BEGIN:
        print_begin(out, item);
        break;
    case LAMSTAR_END:
        print_outcome(out, item->status, item->label);
        break;
    case LAMSTAR_LAST_JOB:
        output_string(out, "last");
        break;
    case LAMSTAR_SAVED:
        print_numbered(out, "saved ", item->number);
        print_numbered(out, " ", item->digest);
        break;
    }
}

static bool has_text_form(Span weight) {
    weight = span_after(weight, is_in_rule(weight));
    if (is_agent(weight))
        return agent_is_well_formed(weight);
    for (size_t i = 0; i < weight.length; i++) {
        Letter letter = weight.letters[i];
        if (letter.level > MAX_LEVEL || letter_is_of_agent(letter) ||
            (letter.lift && !letter_is_exponential(letter)))
            return false;
    }
    return true;
}

static bool put(Packer *packer, const Item *item) {
    TextPacker *self = (TextPacker *)packer;
    if (!has_text_form(item->weight))
        return FAIL(packer->context, LAMSTAR_BAD_INPUT,
                    "a weight is not in Λ*, so it has no text form");
    if (item->job && item->job != packer->job && item->kind != LAMSTAR_BEGIN) {
        print_numbered(&self->out, "job ", item->job);
        output_char(&self->out, '\n');
    }
    packer->job = item->job ? item->job : packer->job;
    print_item(&self->out, item);
    output_char(&self->out, '\n');
    return output_flush(&self->out);
}

static bool seal(Packer *packer) {
    return output_flush(&((TextPacker *)packer)->out);
}

static bool put_stream_end(Packer *packer, uint64_t actions, const Error *fault) {
    Output *out = &((TextPacker *)packer)->out;
    print_numbered(out, "end ", actions);
    if (fault) {
        output_char(out, ' ');
        print_outcome(out, fault->status, fault->message);
    }
    output_char(out, '\n');
    return seal(packer);
}

static void destroy(Packer *packer) {
    memory_free(packer->context, packer->bytes.at);
    memory_free(packer->context, packer);
}

Packer *text_packer_new(Context *context) {
    TextPacker *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->packer = (Packer){context, {0}, 0, 0, put, seal, put_stream_end, destroy};
    self->writer = (TextWriter){context, &self->packer.bytes};
    output_open(&self->out, context, text_write, &self->writer);
    print_numbered(&self->out, "lamstar ", WIRE_VERSION);
    output_char(&self->out, '\n');
    return &self->packer;
}

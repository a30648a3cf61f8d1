#include "machine/picture/picture.h"

#include <inttypes.h>

enum { LABEL, DOT, JSON, KEYS };
/* Graphviz takes minutes beyond the first, and refuses a label that is much longer than the second.
 */
enum { MOST_PARTS = 3000, LONGEST_LABEL = 200 };

/* Okabe and Ito's colours, which most eyes can tell apart. page.html has the same. */
static const char *const unit_colours[] = {"#bfe2f6", "#f7dca4", "#b2e2d3", "#f0d7e5",
                                           "#faf6b8", "#f3cfb3", "#d3d3ee", "#dddddd"};

static const struct {
    const char *name, *attributes;
} marks[] = {
    [MARK_NONE] = {"", ""},
    [MARK_CURRENT] = {"current", " color=\"#d55e00\" fontcolor=\"#d55e00\" penwidth=2.5"},
    [MARK_MET] = {"met", " color=\"#0072b2\" fontcolor=\"#0072b2\" penwidth=2"},
    [MARK_NEW] = {"new", " color=\"#009e73\" fontcolor=\"#007a59\" penwidth=2 style=dashed"},
    [MARK_PENDING] = {"pending", " color=\"#888888\" fontcolor=\"#666666\" style=dashed"},
    [MARK_BACK] = {"back", " color=\"#888888\" constraint=false"}};

void picture_open(Picture *picture, Context *context) {
    *picture = (Picture){.context = context};
    Output *outs[] = {&picture->label, &picture->dot, &picture->json, &picture->keys};
    for (size_t i = 0; i < COUNT_OF(outs); i++) {
        picture->writers[i] = (TextWriter){context, &picture->texts[i]};
        output_open(outs[i], context, text_write, &picture->writers[i]);
    }
    output_string(
        &picture->dot,
        "digraph {\ngraph [fontname=Helvetica ranksep=0.35 pad=0.15]\n"
        "node [fontname=Helvetica fontsize=12 width=0.35 height=0.35 margin=\"0.08,0.03\"]\n"
        "edge [fontname=Helvetica fontsize=11 arrowsize=0.7]\n");
    output_char(&picture->json, '[');
    output_char(&picture->keys, '[');
}

void picture_destroy(Picture *picture) {
    map_destroy(picture->context, &picture->numbers);
    MEMORY_FREE_ALL(picture->context, picture->texts[LABEL].at, picture->texts[DOT].at,
                    picture->texts[JSON].at, picture->texts[KEYS].at);
}

bool picture_may_have(Context *context, uint64_t parts) {
    uint64_t most = context->settings.limits.max_size == UNLIMITED
                        ? MOST_PARTS
                        : context->settings.limits.max_size;
    return parts <= most ||
           FAIL(context, LAMSTAR_LIMIT,
                "the picture has more than %" PRIu64 " nodes and edges; raise --max-size", most);
}

bool picture_is_sound(Picture *picture) {
    return !picture->label.failed && !picture->dot.failed && !picture->json.failed &&
           picture_may_have(picture->context, picture->parts);
}

/* It lasts until the label is written to. */
static const char *take_label(Picture *picture) {
    Text *text = &picture->texts[LABEL];
    bool has_text = output_flush(&picture->label) && text->count;
    text->count = 0;
    return has_text ? text->at : "";
}

/* Writes one character, and moves past it. DOT and JSON share three escapes, and each has one more.
 */
static void quote_next(Output *out, const char **at, char special, const char *escape) {
    char bytes[4];
    char first = **at;
    size_t size = utf8_encode(utf8_next_shown(at), bytes);
    if (first == special)
        output_string(out, escape);
    else if (first == '"' || first == '\\' || first == '\n')
        output_bytes(out, (char[]){'\\', (char)(first == '\n' ? 'n' : first)}, 2);
    else
        output_bytes(out, bytes, size);
}

/* Graphviz reads entities in a label too. */
static void dot_label(Output *out, const char *text) {
    output_string(out, " label=\"");
    for (size_t length = 0; *text && length < LONGEST_LABEL; length++)
        quote_next(out, &text, '&', "&amp;");
    output_string(out, *text ? "...\"" : "\"");
}

void json_quote(Output *out, const char *text) {
    output_char(out, '"');
    while (*text)
        quote_next(out, &text, '<', "\\u003c");
    output_char(out, '"');
}

bool picture_close(Picture *picture) {
    output_string(&picture->dot, "graph [labelloc=t");
    dot_label(&picture->dot, take_label(picture));
    output_string(&picture->dot, "]\n}\n");
    output_string(&picture->json, picture->has_panel ? "]}]" : "]");
    output_char(&picture->keys, ']');
    return output_flush(&picture->keys) && output_flush(&picture->dot) &&
           output_flush(&picture->json) && picture_is_sound(picture);
}

const char *picture_dot(const Picture *picture) {
    return picture->texts[DOT].at;
}

const char *picture_panels(const Picture *picture) {
    return picture->texts[JSON].at;
}

const char *picture_keys(const Picture *picture) {
    return picture->texts[KEYS].at;
}

uint32_t picture_number(Picture *picture, uint64_t key, bool *is_new) {
    uint32_t number = (uint32_t)map_get(&picture->numbers, key);
    *is_new = !number;
    if (!number)
        picture->dot.failed |=
            !map_set(picture->context, &picture->numbers, key, number = ++picture->nodes);
    return number;
}

void picture_node(Picture *picture, uint32_t number, Look look) {
    static const char *const shapes[] = {[SHAPE_ROUND] = "ellipse",
                                         [SHAPE_BOX] = "box",
                                         [SHAPE_FAN_IN] = "invtriangle margin=0",
                                         [SHAPE_FAN_OUT] = "triangle margin=0",
                                         [SHAPE_POINT] = "point width=0.07 height=0.07",
                                         [SHAPE_END] = "plaintext height=0.2"};
    Output *out = &picture->dot;
    picture->parts++;
    output_format(out, "%" PRIu32 " [shape=%s%s", number, shapes[look.shape],
                  marks[look.mark].attributes);
    if (look.unit)
        output_format(out, " style=filled fillcolor=\"%s\"",
                      unit_colours[(look.unit - 1) % COUNT_OF(unit_colours)]);
    dot_label(out, take_label(picture));
    output_string(out, "]\n");
}

uint32_t picture_add(Picture *picture, Look look) {
    picture_node(picture, ++picture->nodes, look);
    return picture->nodes;
}

void picture_line(Picture *picture, Line line) {
    static const char *const arrows[] = {"forward", "both", "none", "back"};
    static const char *const tails[] = {"", " dir=both arrowtail=dot", " dir=both arrowtail=odot"};
    static const char *const heads[] = {"", "", " arrowhead=empty"};
    static const char *const branches[] = {"", " tailport=sw", " tailport=se"};
    const char *label = take_label(picture);
    Output *out = &picture->dot;
    picture->parts++;
    output_format(out, "%" PRIu32 " -> %" PRIu32 " [dir=%s%s%s%s%s", line.from, line.to,
                  arrows[line.arrows], tails[line.from_sign], heads[line.to_sign],
                  branches[line.branch], marks[line.mark].attributes);
    if (line.key) {
        output_format(out, " class=k%" PRIu32, line.key);
        output_format(&picture->keys, "%s\n[%" PRIu32 ", \"%s\"]", picture->has_key ? "," : "",
                      line.key, marks[line.mark].name);
        picture->has_key = true;
    }
    if (*label)
        dot_label(out, label);
    output_string(out, "]\n");
}

void picture_keep_order(Picture *picture) {
    output_string(&picture->dot, "graph [ordering=out]\n");
}

void picture_begin_box(Picture *picture) {
    output_format(&picture->dot,
                  "subgraph cluster%" PRIu64
                  " { graph [style=dashed color=\"#888888\" label=\"\"]\n",
                  picture->parts);
}

void picture_end_box(Picture *picture) {
    output_string(&picture->dot, "}\n");
}

void picture_panel(Picture *picture, const char *title, uint32_t unit) {
    output_format(&picture->json, "%s{\"title\": \"%s\", \"unit\": %" PRIu32 ", \"entries\": [",
                  picture->has_panel ? "]}, " : "", title, unit);
    picture->has_panel = true;
    picture->has_entry = false;
}

void picture_entry(Picture *picture, Mark mark) {
    output_format(&picture->json,
                  "%s\n{\"mark\": \"%s\", \"text\": ", picture->has_entry ? "," : "",
                  marks[mark].name);
    json_quote(&picture->json, take_label(picture));
    output_char(&picture->json, '}');
    picture->has_entry = true;
}

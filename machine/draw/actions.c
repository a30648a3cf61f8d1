#include "machine/draw/actions.h"

#include "streams/wire/text.h"

typedef struct {
    ActionTexts *texts;
    Picture *picture;
    Symbols nodes; /* by name */
    Map units;     /* of those */
} Sketch;

void action_texts_destroy(ActionTexts *texts) {
    symbols_destroy(texts->context, &texts->texts);
    memory_free(texts->context, texts->terminals.at);
}

bool actions_add(ActionTexts *texts, Actions *list, const char *text, Mark mark, uint32_t unit) {
    Written written = {0, mark, unit};
    return picture_may_have(texts->context, list->count + 1) &&
           symbols_intern(texts->context, &texts->texts, text, strcspn(text, "\n"),
                          &written.text) &&
           ARRAY_PUSH(texts->context, *list, written);
}

bool actions_add_item(ActionTexts *texts, Actions *list, const Item *item, Mark mark) {
    Text text = {0};
    Output out;
    output_open(&out, texts->context, text_write, &(TextWriter){texts->context, &text});
    if (item->kind == LAMSTAR_TERMINAL) {
        side_print(&out, item->target);
        output_char(&out, ' ');
        output_string(&out, item->label ? item->label : "result");
    } else {
        element_print(&out, item);
    }
    bool added = output_flush(&out) &&
                 actions_add(texts, item->kind == LAMSTAR_TERMINAL ? &texts->terminals : list,
                             text.at, mark, 0);
    memory_free(texts->context, text.at);
    return added;
}

/* Reads a side, and moves past the space after it. The node's number is that of its name. */
static uint32_t read_side(Sketch *self, const char **at, Sign *sign) {
    size_t length = strcspn(*at, "+-");
    Symbol name = 0;
    self->picture->dot.failed |=
        !symbols_intern(self->picture->context, &self->nodes, *at, length, &name);
    *sign = (*at)[length] == '+' ? SIGN_PLUS : SIGN_MINUS;
    *at += length + ((*at)[length] != '\0');
    *at += **at == ' ';
    return picture_number(self->picture, name, &(bool){false});
}

static void draw_agent(Sketch *self, Line line, const char *agent) {
    Picture *picture = self->picture;
    output_string(&picture->label, agent);
    line.from = picture_add(picture, (Look){.shape = SHAPE_BOX, .mark = line.mark});
    picture_line(picture, line);
    while (*(agent += strcspn(agent, "@\"")) == '@') {
        Line port = {line.from, .mark = MARK_BACK, .key = line.key + 1};
        agent++;
        port.to = read_side(self, &agent, &port.to_sign);
        picture_line(picture, port);
    }
}

static void draw_action(Sketch *self, Written action) {
    const char *at = symbols_spelling(&self->texts->texts, action.text);
    Line line = {.mark = action.mark, .key = 2 * action.text + 1}; /* the next is for its ports */
    if (!strchr(at, '<'))                                          /* the null action */
        return;
    line.to = read_side(self, &at, &line.to_sign);
    if (action.unit)
        self->picture->dot.failed |=
            !map_set(self->picture->context, &self->units, line.to, action.unit);
    if (strncmp(at, "<= ", 3) == 0) {
        draw_agent(self, line, at + 3);
        return;
    }
    at += 3;
    line.from = read_side(self, &at, &line.from_sign);
    output_format(&self->picture->label, " %s ", at);
    picture_line(self->picture, line);
}

bool actions_sketch(ActionTexts *texts, const Actions *const *lists, size_t count,
                    Picture *picture) {
    Sketch self = {.texts = texts, .picture = picture};
    for (size_t i = 0; i < texts->terminals.count; i++) {
        const char *at = symbols_spelling(&texts->texts, texts->terminals.at[i].text);
        Line line = {0};
        line.from = read_side(&self, &at, &line.from_sign);
        output_string(&picture->label, at);
        line.to = picture_add(picture, (Look){.shape = SHAPE_END});
        picture_line(picture, line);
    }
    for (size_t list = 0; list < count; list++)
        for (size_t i = 0; i < lists[list]->count && picture_is_sound(picture); i++)
            draw_action(&self, lists[list]->at[i]);
    for (Symbol name = 0; name < self.nodes.entries.count; name++) {
        uint32_t number = picture_number(picture, name, &(bool){false});
        const char *spelling = symbols_spelling(&self.nodes, name);
        size_t length = strlen(spelling);
        bool is_hash = length > LONGEST_NODE_WORD; /* as a dump has them */
        output_format(&picture->label, "%s%s", is_hash ? "…" : "",
                      spelling + (is_hash ? length - 4 : 0));
        picture_node(picture, number,
                     (Look){.shape = SHAPE_ROUND, .unit = (uint32_t)map_get(&self.units, number)});
    }
    symbols_destroy(picture->context, &self.nodes);
    map_destroy(picture->context, &self.units);
    return picture_is_sound(picture);
}

#include "machine/picture/term.h"

static void draw_part(const Term *term, Picture *picture, uint32_t first, uint32_t from,
                      TermRef part, unsigned branch) {
    TermNode node = term->nodes.at[part];
    if (node.kind == TERM_BOUND)
        picture_line(picture,
                     (Line){from, first + node.binder, .mark = MARK_BACK, .branch = branch});
    else if (part)
        picture_line(picture, (Line){from, first + part, .arrows = ARROW_NONE, .branch = branch});
}

/* The array also has the λs of definitions that nothing uses, and no node leads to those. */
static bool *find_parts(const Term *term, Context *context) {
    bool *is_part = memory_new(context, term->nodes.count * sizeof *is_part);
    ARRAY(TermRef) pending = {0};
    bool going = is_part && ARRAY_PUSH(context, pending, term->root);
    while (going && pending.count) {
        TermRef at = ARRAY_POP(pending);
        TermNode node = term->nodes.at[at];
        is_part[at] = true;
        if (node.kind == TERM_LAMBDA || node.kind == TERM_APPLY || node.kind == TERM_REC)
            going = ARRAY_PUSH(context, pending, node.body) &&
                    (node.kind != TERM_APPLY || ARRAY_PUSH(context, pending, node.argument));
    }
    MEMORY_FREE_ALL(context, pending.at, going ? NULL : is_part);
    return going ? is_part : NULL;
}

bool term_sketch(const Term *term, Picture *picture, uint32_t parent) {
    uint32_t first = picture->nodes;
    picture->nodes += (uint32_t)term->nodes.count;
    draw_part(term, picture, first, parent, term->root, 0);
    bool *is_part = find_parts(term, picture->context);
    for (TermRef at = 1; is_part && at < term->nodes.count && picture_is_sound(picture); at++) {
        TermNode node = term->nodes.at[at];
        if (node.kind == TERM_BOUND || !is_part[at])
            continue;
        char room[LEAF_SPELLING_CAPACITY];
        const char *inner = node.kind == TERM_LAMBDA  ? "λ"
                            : node.kind == TERM_APPLY ? "@"
                            : node.kind == TERM_REC   ? "rec"
                                                      : NULL;
        output_string(&picture->label, inner ? inner : term_leaf_spelling(term, node, room));
        picture_node(picture, first + at, (Look){.shape = inner ? SHAPE_ROUND : SHAPE_END});
        if (inner)
            draw_part(term, picture, first, first + at, node.body, node.kind == TERM_APPLY);
        if (node.kind == TERM_APPLY)
            draw_part(term, picture, first, first + at, node.argument, 2);
    }
    memory_free(picture->context, is_part);
    return is_part && picture_is_sound(picture);
}

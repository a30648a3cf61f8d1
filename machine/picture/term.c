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

bool term_sketch(const Term *term, Picture *picture, uint32_t parent) {
    uint32_t first = picture->nodes;
    picture->nodes += (uint32_t)term->nodes.count;
    draw_part(term, picture, first, parent, term->root, 0);
    for (TermRef at = 1; at < term->nodes.count && picture_is_sound(picture); at++) {
        TermNode node = term->nodes.at[at];
        if (node.kind == TERM_BOUND)
            continue;
        output_string(&picture->label, node.kind == TERM_FREE
                                           ? symbols_spelling(&term->free_names, node.name)
                                       : node.kind == TERM_LAMBDA ? "λ"
                                                                  : "@");
        picture_node(picture, first + at,
                     (Look){.shape = node.kind == TERM_FREE ? SHAPE_END : SHAPE_ROUND});
        if (node.kind != TERM_FREE)
            draw_part(term, picture, first, first + at, node.body, node.kind == TERM_APPLY);
        if (node.kind == TERM_APPLY)
            draw_part(term, picture, first, first + at, node.argument, 2);
    }
    return picture_is_sound(picture);
}

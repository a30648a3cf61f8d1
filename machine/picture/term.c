/* A variable with a name is a leaf, and any other is an arrow back to its λ. */
#include "machine/picture/term.h"

typedef struct {
    TermRef node;
    uint32_t parent;
    unsigned branch;
} Twig;

typedef struct {
    const Term *term;
    Picture *picture;
    uint32_t first; /* the number of node 0 */
    ARRAY(Twig) twigs;
} TreeSketch;

static const char *name_of(const Term *term, TermRef binder) {
    return naming_spelling(term, term_naming(term, binder));
}

static bool add_parts(TreeSketch *self, uint32_t parent, TermRef left, TermRef right) {
    Context *context = self->picture->context;
    return (!right || ARRAY_PUSH(context, self->twigs, (Twig){right, parent, 2})) &&
           ARRAY_PUSH(context, self->twigs, (Twig){left, parent, right != 0});
}

/* A let has its value on the left. */
static bool label_and_branch(TreeSketch *self, TermRef at, uint32_t number, Shape *shape) {
    const Term *term = self->term;
    Output *label = &self->picture->label;
    TermNode node = term->nodes.at[at];
    char room[LEAF_SPELLING_CAPACITY];
    if (term_let_binder(term, at) && *name_of(term, node.function)) {
        TermRef itself = term_fixed_function(term, node.argument);
        output_format(label, "let %s%.80s", itself ? "rec " : "", name_of(term, node.function));
        *shape = SHAPE_BOX;
        return add_parts(self, number, itself ? term->nodes.at[itself].body : node.argument,
                         term->nodes.at[node.function].body);
    }
    if (node.kind == TERM_APPLY) {
        output_char(label, '@');
        return add_parts(self, number, node.function, node.argument);
    }
    bool is_numeral = term_naming(term, at).kind == NAMES_NUMERAL;
    if (!is_numeral && (node.kind == TERM_LAMBDA || node.kind == TERM_REC)) {
        output_format(label, "%s%.80s", node.kind == TERM_REC ? "rec " : "λ", name_of(term, at));
        return add_parts(self, number, node.body, 0);
    }
    *shape = SHAPE_END;
    output_string(label, is_numeral                ? name_of(term, at)
                         : node.kind == TERM_BOUND ? name_of(term, node.binder)
                                                   : term_leaf_spelling(term, node, room));
    return true;
}

static bool draw_twig(TreeSketch *self, Twig twig) {
    Picture *picture = self->picture;
    TermNode node = self->term->nodes.at[twig.node];
    uint32_t number = self->first + twig.node;
    Shape shape = SHAPE_ROUND;
    if (node.kind == TERM_BOUND && !*name_of(self->term, node.binder)) {
        picture_line(picture, (Line){twig.parent, self->first + node.binder, .mark = MARK_BACK,
                                     .branch = twig.branch});
    } else if (twig.node) {
        picture_line(picture,
                     (Line){twig.parent, number, .arrows = ARROW_NONE, .branch = twig.branch});
        if (!label_and_branch(self, twig.node, number, &shape))
            return false;
        picture_node(picture, number, (Look){.shape = shape});
    }
    return picture_is_sound(picture);
}

bool term_sketch(const Term *term, Picture *picture, uint32_t parent) {
    TreeSketch self = {term, picture, .first = picture->nodes};
    picture->nodes += (uint32_t)term->nodes.count;
    bool going = draw_twig(&self, (Twig){term->root, parent, 0});
    while (going && self.twigs.count)
        going = draw_twig(&self, ARRAY_POP(self.twigs));
    memory_free(picture->context, self.twigs.at);
    return going;
}

/* From a flat program to the core term. A constructor with its fields is the list [number, field…].
 */
#include "frontends/fun/flat.h"
#include "frontends/syntax/syntax.h"

#include <string.h>

typedef struct {
    const RhoTerm *term;
    const Tree *tree;
    Syntax syntax;
    ARRAY(SyntaxRef) results;
    Site site; /* of the latest node that has one */
} Lowering;

/* A variable has two more names, for the number and for the fields of its value. */
typedef enum { ITSELF, ITS_NUMBER, ITS_FIELDS } Part;

static SyntaxRef named(Lowering *self, SyntaxNode node, int64_t variable, Part part) {
    int64_t key = 4 * variable + part;
    if (!symbols_intern(self->syntax.context, &self->syntax.symbols, (const char *)&key, sizeof key,
                        &node.name))
        return 0;
    return syntax_add(&self->syntax, node);
}

static SyntaxRef use(Lowering *self, int64_t variable, Part part) {
    return named(self, (SyntaxNode){.kind = SYNTAX_NAME}, variable, part);
}

static SyntaxRef let(Lowering *self, int64_t variable, Part part, SyntaxRef value, SyntaxRef body) {
    return value && body
               ? named(self, (SyntaxNode){SYNTAX_PLAIN_LET, .operand = value, .body = body},
                       variable, part)
               : 0;
}

#define OPERATE(self, op, ...)                                                                     \
    syntax_operation(&(self)->syntax, (self)->site, op, (SyntaxRef[3]){__VA_ARGS__})

static SyntaxRef integer(Lowering *self, int64_t number) {
    return syntax_constant(&self->syntax, self->site, VALUE_INTEGER, number);
}

static SyntaxRef lower_construction(Lowering *self, int64_t number, size_t count) {
    SyntaxRef list = syntax_constant(&self->syntax, self->site, VALUE_NIL, 0);
    for (; count; count--)
        list = OPERATE(self, OPERATOR_CONS, ARRAY_POP(self->results), list);
    return OPERATE(self, OPERATOR_CONS, integer(self, number), list);
}

static SyntaxRef lower_operation(Lowering *self, Operator op) {
    SyntaxRef right = operator_arity(op) == 2 ? ARRAY_POP(self->results) : 0;
    SyntaxRef value = OPERATE(self, op, ARRAY_POP(self->results), right);
    if (!operator_compares(op))
        return value;
    SyntaxRef yes = lower_construction(self, self->term->truths[1], 0);
    return OPERATE(self, OPERATOR_IF, value, yes,
                   lower_construction(self, self->term->truths[0], 0));
}

/* The results end with the arm's fields, as nodes of the tree, and its body. */
static SyntaxRef lower_arm(Lowering *self, TreeRef arm, int64_t subject) {
    SyntaxRef body = ARRAY_POP(self->results);
    for (size_t count = tree_count_children(self->tree, arm) - 1; count; count--) {
        TreeRef field = ARRAY_POP(self->results);
        SyntaxRef before = count > 1 ? use(self, ARRAY_LAST(self->results), ITS_FIELDS)
                                     : use(self, subject, ITSELF);
        body = let(self, field, ITSELF, OPERATE(self, OPERATOR_HEAD, use(self, field, ITS_FIELDS)),
                   body);
        body = let(self, field, ITS_FIELDS, OPERATE(self, OPERATOR_TAIL, before), body);
    }
    return body;
}

/* The results end with the number and the body of each arm. */
static SyntaxRef lower_switch(Lowering *self, TreeRef node) {
    int64_t subject = tree_at(self->tree, node)->number;
    SyntaxRef rest = OPERATE(self, OPERATOR_MISMATCH, use(self, subject, ITS_NUMBER));
    for (size_t count = tree_count_children(self->tree, node); count; count--) {
        SyntaxRef body = ARRAY_POP(self->results);
        SyntaxRef test =
            OPERATE(self, OPERATOR_EQUAL, use(self, subject, ITS_NUMBER), ARRAY_POP(self->results));
        rest = OPERATE(self, OPERATOR_IF, test, body, rest);
    }
    return let(self, subject, ITS_NUMBER, OPERATE(self, OPERATOR_HEAD, use(self, subject, ITSELF)),
               rest);
}

static bool give(Lowering *self, SyntaxRef result) {
    return result && ARRAY_PUSH(self->syntax.context, self->results, result);
}

static bool enter(void *opaque, TreeVisit *visit) {
    Lowering *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    visit_flat(self->tree, visit);
    return node->kind != FLAT_ARM || give(self, integer(self, node->number));
}

static bool leave(void *opaque, TreeVisit *visit) {
    Lowering *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    SyntaxRef last = 0;
    self->site = node->site.line ? node->site : self->site;
    switch (node->kind) {
    case FLAT_VARIABLE:
        return give(self, use(self, node->number, ITSELF));
    case FLAT_FUNCTION:
    case FLAT_FIX:
        return give(self, named(self,
                                (SyntaxNode){node->kind == FLAT_FIX ? SYNTAX_REC : SYNTAX_LAMBDA,
                                             .body = ARRAY_POP(self->results)},
                                node->number, ITSELF));
    case FLAT_LET:
        last = ARRAY_POP(self->results);
        return give(self, let(self, node->number, ITSELF, ARRAY_POP(self->results), last));
    case FLAT_APPLY:
        last = ARRAY_POP(self->results);
        return give(self, syntax_apply(&self->syntax, node->site, ARRAY_POP(self->results), last));
    case FLAT_CONSTRUCT:
        return give(self, lower_construction(self, node->number,
                                             tree_count_children(self->tree, visit->node)));
    case FLAT_INTEGER:
        return give(self, integer(self, node->number));
    case FLAT_OPERATION:
        return give(self, lower_operation(self, (Operator)node->number));
    case FLAT_ARM:
        return give(self, lower_arm(self, visit->node, tree_at(self->tree, visit->parent)->number));
    case FLAT_FIELD:
        return give(self, visit->node);
    default:
        return node->kind == FLAT_BRANCH || give(self, lower_switch(self, visit->node));
    }
}

bool fun_lower(const RhoTerm *term, Term *core) {
    const Tree *tree = &term->tree;
    Lowering self = {term, tree, .site = tree_at(tree, term->root)->site};
    bool lowered = syntax_init(&self.syntax, core->context) &&
                   symbols_copy(core->context, &self.syntax.files, &tree->files) &&
                   tree_walk(tree, term->flat, (Visitor){enter, leave}, &self) &&
                   syntax_lower(&self.syntax, self.results.at[0], core);
    syntax_destroy(&self.syntax);
    memory_free(core->context, self.results.at);
    return lowered;
}

/* From a structure to a tree of switches. It prefers a part of the value that every branch still in
 * question looks at. Such a part is looked at once, and so is never copied. */
#include "frontends/fun/flat.h"

/* A pattern that a variable must match, in a list that rows share. 0 ends one. */
typedef struct {
    TreeRef pattern, subject;
    uint32_t next;
} Link;

typedef struct {
    uint32_t tests, bindings;
    TreeRef body;
} Row;

/* The rows that are left at one place in the tree. */
typedef struct {
    TreeRef place;
    size_t first, count;
    bool is_nested;
} Choice;

typedef struct {
    RhoTerm *term;
    Tree *tree;
    ARRAY(TreeRef) results;
    ARRAY(Link) links;
    ARRAY(Row) rows;
    ARRAY(Choice) choices;
    ARRAY(TreeRef) fields;
    unsigned rounds;
} Flattener;

static bool add_link(Flattener *self, Row *row, TreeRef pattern, TreeRef subject) {
    Context *context = self->tree->context;
    uint32_t *list =
        tree_at(self->tree, pattern)->kind == RHO_BINDER ? &row->bindings : &row->tests;
    if (self->links.count == UINT32_MAX)
        return FAIL(context, LAMSTAR_LIMIT, "a case needs 2^32 tests; no option raises that");
    Link link = {pattern, subject, *list};
    *list = (uint32_t)self->links.count;
    return context_tick(context, &self->rounds) && ARRAY_PUSH(context, self->links, link);
}

/* 0 if the row takes any value there. */
static uint32_t find_test(const Flattener *self, Row row, TreeRef subject) {
    uint32_t at = row.tests;
    while (at && self->links.at[at].subject != subject)
        at = self->links.at[at].next;
    return at;
}

static uint32_t constructor_of(const Flattener *self, uint32_t test) {
    const TreeNode *head = tree_at(self->tree, self->links.at[test].pattern);
    while (head->kind == RHO_APPLY)
        head = tree_at(self->tree, head->child);
    return (uint32_t)head->number;
}

static uint32_t choose_test(const Flattener *self, Choice choice) {
    const Row *rows = self->rows.at + choice.first;
    for (uint32_t at = rows[0].tests; at; at = self->links.at[at].next) {
        size_t sharing = 1;
        while (sharing < choice.count && find_test(self, rows[sharing], self->links.at[at].subject))
            sharing++;
        if (sharing == choice.count)
            return at;
    }
    return rows[0].tests;
}

/* The row without that test, and with the tests of its pattern's parts on the arm's fields. */
static bool add_narrowed_row(Flattener *self, Row row, uint32_t test) {
    Row narrowed = {test ? self->links.at[test].next : row.tests, row.bindings, row.body};
    for (uint32_t at = row.tests; test && at != test; at = self->links.at[at].next)
        if (!add_link(self, &narrowed, self->links.at[at].pattern, self->links.at[at].subject))
            return false;
    TreeRef pattern = self->links.at[test].pattern;
    for (size_t i = test ? self->fields.count : 0; i--;
         pattern = tree_at(self->tree, pattern)->child)
        if (!add_link(self, &narrowed, tree_child(self->tree, pattern, 1), self->fields.at[i]))
            return false;
    return ARRAY_PUSH(self->tree->context, self->rows, narrowed);
}

static TreeRef new_variable(Tree *tree, const char *name) {
    TreeNode node = {.kind = FLAT_FIELD};
    return tree_intern(tree, name, &node.name) ? tree_add(tree, node) : 0;
}

static bool add_fields(Flattener *self, uint32_t constructor, Siblings *parts) {
    self->fields.count = 0;
    for (size_t i = 0; i < self->term->constructors.at[constructor].arity; i++)
        if (!siblings_add(self->tree, parts, new_variable(self->tree, "field")) ||
            !ARRAY_PUSH(self->tree->context, self->fields, parts->last))
            return false;
    return true;
}

static bool add_arm(Flattener *self, Choice choice, TreeRef subject, uint32_t constructor,
                    Siblings *arms) {
    Tree *tree = self->tree;
    Choice narrowed = {.first = self->rows.count, .is_nested = true};
    Siblings parts = {0};
    for (size_t i = choice.first; i < choice.first + choice.count; i++) {
        uint32_t test = find_test(self, self->rows.at[i], subject);
        if (test && constructor_of(self, test) != constructor)
            continue;
        if ((!narrowed.count++ && !add_fields(self, constructor, &parts)) ||
            !add_narrowed_row(self, self->rows.at[i], test))
            return false;
    }
    if (!narrowed.count)
        return context_tick(tree->context, &self->rounds);
    narrowed.place = tree_add(tree, NODE(0));
    return siblings_add(tree, &parts, narrowed.place) &&
           siblings_add(
               tree, arms,
               tree_add(tree, NODE(FLAT_ARM, .child = parts.first, .number = constructor))) &&
           ARRAY_PUSH(tree->context, self->choices, narrowed);
}

/* Patterns do not overlap, so a row with no test left is the only one. */
static TreeRef bind_variables(Flattener *self, Row row) {
    Tree *tree = self->tree;
    TreeRef body = tree_add(tree, NODE(FLAT_BRANCH, .number = row.body));
    for (uint32_t at = row.bindings; at; at = self->links.at[at].next) {
        Link link = self->links.at[at];
        body = TREE_JOIN(tree, NODE(FLAT_LET, .number = link.pattern),
                         tree_add(tree, NODE(FLAT_VARIABLE, .number = link.subject)), body);
    }
    return body;
}

static TreeRef decide(Flattener *self, Choice choice, Site site) {
    uint32_t test = choose_test(self, choice);
    if (!test)
        return bind_variables(self, self->rows.at[choice.first]);
    TreeRef subject = self->links.at[test].subject;
    Constructor any = self->term->constructors.at[constructor_of(self, test)];
    Siblings arms = {0};
    for (uint32_t constructor = any.first; constructor < any.first + any.count; constructor++)
        if (!add_arm(self, choice, subject, constructor, &arms))
            return 0;
    return tree_add(self->tree,
                    NODE(choice.is_nested && choice.count == 1 ? FLAT_CHECK : FLAT_SWITCH,
                         .child = arms.first, .number = subject, .site = site));
}

/* The results end with the bodies of the branches. */
static TreeRef flatten_structure(Flattener *self, TreeRef structure) {
    Tree *tree = self->tree;
    Choice whole = {tree_add(tree, NODE(0)), 0, tree_count_children(tree, structure), false};
    TreeRef subject = new_variable(tree, "subject");
    size_t body = self->results.count -= whole.count;
    self->rows.count = self->links.count = 0;
    bool going = whole.place && subject && ARRAY_PUSH(tree->context, self->links, (Link){0}) &&
                 ARRAY_PUSH(tree->context, self->choices, whole);
    for (TreeRef at = tree_at(tree, structure)->child; going && at; at = tree_at(tree, at)->next) {
        Row row = {.body = self->results.at[body++]};
        going = add_link(self, &row, tree_at(tree, at)->child, subject) &&
                ARRAY_PUSH(tree->context, self->rows, row);
    }
    while (going && self->choices.count) {
        Choice choice = ARRAY_POP(self->choices);
        TreeRef decision = decide(self, choice, tree_at(tree, structure)->site);
        if (decision)
            tree_replace(tree, choice.place, *tree_at(tree, decision));
        going = decision;
    }
    return going ? tree_add(tree, NODE(FLAT_FUNCTION, .child = whole.place, .number = subject)) : 0;
}

static TreeRef flatten_application(Flattener *self, const TreeNode *node) {
    Tree *tree = self->tree;
    TreeRef argument = ARRAY_POP(self->results);
    TreeRef function = ARRAY_POP(self->results);
    TreeNode head = *tree_at(tree, function);
    if (head.kind == RHO_FIX) {
        tree_at(tree, argument)->kind = FLAT_FIX;
        return argument;
    }
    if (head.kind == FLAT_FUNCTION)
        return TREE_JOIN(tree, NODE(FLAT_LET, .number = head.number), argument, head.child);
    if (head.kind != FLAT_CONSTRUCT)
        return TREE_JOIN(tree, NODE(FLAT_APPLY, .site = node->site), function, argument);
    Siblings fields = {head.child, head.mark};
    siblings_add(tree, &fields, argument);
    tree_at(tree, function)->child = fields.first;
    tree_at(tree, function)->mark = fields.last;
    return function;
}

static bool skip_pattern(void *opaque, TreeVisit *visit) {
    const Tree *tree = ((Flattener *)opaque)->tree;
    uint32_t kind = tree_at(tree, visit->node)->kind;
    if (kind == RHO_ABSTRACTION || kind == RHO_MATCH)
        visit->next = tree_at(tree, visit->next)->next;
    return true;
}

static TreeRef flatten_node(Flattener *self, const TreeVisit *visit) {
    Tree *tree = self->tree;
    TreeNode node = *tree_at(tree, visit->node);
    TreeRef body = 0;
    switch (node.kind) {
    case RHO_VARIABLE:
        return tree_add(tree, NODE(FLAT_VARIABLE, .number = node.number));
    case RHO_CONSTANT:
        return tree_add(tree, NODE(FLAT_CONSTRUCT, .number = node.number, .site = node.site));
    case RHO_INTEGER:
        return tree_add(tree, NODE(FLAT_INTEGER, .number = node.number, .site = node.site));
    case RHO_OPERATOR:
        self->results.count -= operator_arity((Operator)node.number);
        return tree_join(tree, NODE(FLAT_OPERATION, .number = node.number, .site = node.site),
                         self->results.at + self->results.count,
                         operator_arity((Operator)node.number));
    case RHO_ABSTRACTION:
        body = ARRAY_POP(self->results);
        return tree_at(tree, visit->parent)->kind == RHO_STRUCTURE
                   ? body
                   : tree_add(tree, NODE(FLAT_FUNCTION, .child = body, .number = node.child));
    case RHO_MATCH:
        body = ARRAY_POP(self->results);
        return TREE_JOIN(tree, NODE(FLAT_LET, .number = node.child), ARRAY_POP(self->results),
                         body);
    case RHO_APPLY:
        return flatten_application(self, &node);
    case RHO_STRUCTURE:
        return flatten_structure(self, visit->node);
    default: /* Y, which its application takes away */
        return visit->node;
    }
}

static bool leave(void *opaque, TreeVisit *visit) {
    Flattener *self = opaque;
    TreeRef flat = flatten_node(self, visit);
    return flat && ARRAY_PUSH(self->tree->context, self->results, flat);
}

bool fun_flatten(RhoTerm *term) {
    Flattener self = {.term = term, .tree = &term->tree};
    bool flattened = tree_walk(self.tree, term->root, (Visitor){skip_pattern, leave}, &self);
    term->flat = flattened ? self.results.at[0] : 0;
    MEMORY_FREE_ALL(self.tree->context, self.results.at, self.links.at, self.rows.at,
                    self.choices.at, self.fields.at);
    return flattened;
}

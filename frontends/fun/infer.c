/* Declarations of types, and the type of a program. A `let` is polymorphic. */
#include "frontends/fun/fun.h"
#include "frontends/fun/types.h"

#include "base/random.h"

typedef struct {
    RhoTerm *term;
    Tree *tree;
    Types types;
    TypeRef *of_node; /* for binders and constructors */
    ARRAY(TypeRef) results;
    TypeRef integer;
    Map declarations; /* by name */
    Map variables;    /* of the declaration in hand, to their types */
} Inference;

static bool give(Inference *self, TypeRef type) {
    return type && ARRAY_PUSH(self->tree->context, self->results, type);
}

static TypeRef arrow(Inference *self, TypeRef from, TypeRef to) {
    return type_pair(&self->types, TYPE_ARROW, from, to);
}

static size_t count_variables(const Tree *tree, TreeRef declaration) {
    size_t count = 0;
    for (TreeRef at = tree_at(tree, declaration)->child;
         tree_at(tree, at)->kind == FUN_TYPE_VARIABLE; at = tree_at(tree, at)->next)
        count++;
    return count;
}

static bool fail_with_count(const Tree *tree, TreeRef node, size_t wanted, size_t given) {
    return TREE_FAIL(tree, node, "'%.80s' takes %zu argument%s, not %zu", tree_name(tree, node),
                     wanted, wanted == 1 ? "" : "s", given);
}

static bool build_named_type(Inference *self, TreeRef node) {
    const Tree *tree = self->tree;
    TreeRef declaration = (TreeRef)map_get(&self->declarations, tree_at(tree, node)->name);
    size_t count = tree_count_children(tree, node);
    if (!declaration && strcmp(tree_name(tree, node), "Int") == 0)
        return count ? fail_with_count(tree, node, 0, count) : give(self, self->integer);
    if (!declaration)
        return TREE_FAIL(tree, node, "there is no type '%.80s'", tree_name(tree, node)) ||
               tree_suggest(tree, node);
    if (count != count_variables(tree, declaration))
        return fail_with_count(tree, node, count_variables(tree, declaration), count);
    TypeRef type = type_name(&self->types, tree_at(tree, node)->name);
    self->results.count -= count;
    for (size_t i = 0; i < count; i++)
        type = type_pair(&self->types, TYPE_APPLY, type, self->results.at[self->results.count + i]);
    return give(self, type);
}

static bool build_type(void *opaque, TreeVisit *visit) {
    Inference *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    if (node->kind == FUN_TYPE_VARIABLE)
        return map_get(&self->variables, node->name)
                   ? give(self, (TypeRef)map_get(&self->variables, node->name))
                   : TREE_FAIL(self->tree, visit->node, "'%.80s' is not a variable of this type",
                               tree_name(self->tree, visit->node));
    if (node->kind != FUN_ARROW)
        return node->kind == FUN_CONSTRUCTOR || build_named_type(self, visit->node);
    TypeRef to = ARRAY_POP(self->results);
    TypeRef from = ARRAY_POP(self->results);
    return give(self, arrow(self, from, to));
}

bool fun_add_constructor(RhoTerm *term, Constructor constructor) {
    Tree *tree = &term->tree;
    if (map_get(&term->constructor_numbers, constructor.name))
        return TREE_FAIL(tree, constructor.declaration, "the constructor '%.80s' is declared twice",
                         symbols_spelling(&tree->names, constructor.name));
    return ARRAY_PUSH(tree->context, term->constructors, constructor) &&
           map_set(tree->context, &term->constructor_numbers, constructor.name,
                   term->constructors.count);
}

static bool declare_constructors(Inference *self, TreeRef declaration) {
    Tree *tree = self->tree;
    Constructor constructor = {.first = (uint32_t)self->term->constructors.count,
                               .count = (uint32_t)(tree_count_children(tree, declaration) -
                                                   count_variables(tree, declaration))};
    TypeRef whole = type_name(&self->types, tree_at(tree, declaration)->name);
    TreeRef at = tree_at(tree, declaration)->child;
    for (size_t cursor = 0; self->variables.count;)
        map_drain(&self->variables, &cursor);
    for (; tree_at(tree, at)->kind == FUN_TYPE_VARIABLE; at = tree_at(tree, at)->next) {
        if (map_get(&self->variables, tree_at(tree, at)->name))
            return TREE_FAIL(tree, at, "'%.80s' is a variable of this type twice",
                             tree_name(tree, at));
        TypeRef variable = type_variable(&self->types, GENERIC);
        whole = type_pair(&self->types, TYPE_APPLY, whole, variable);
        if (!whole || !map_set(tree->context, &self->variables, tree_at(tree, at)->name, variable))
            return false;
    }
    for (; at; at = tree_at(tree, at)->next) {
        if (!tree_walk(tree, at, (Visitor){NULL, build_type}, self))
            return false;
        constructor = (Constructor){tree_at(tree, at)->name, (uint32_t)self->results.count,
                                    constructor.first, constructor.count, at};
        for (self->of_node[at] = whole; self->results.count;)
            self->of_node[at] = arrow(self, ARRAY_POP(self->results), self->of_node[at]);
        if (!self->of_node[at] || !fun_add_constructor(self->term, constructor))
            return false;
    }
    return true;
}

typedef struct {
    const Tree *tree;
    uint64_t hash;
} Digest;

static bool add_to_digest(void *opaque, TreeVisit *visit) {
    Digest *digest = opaque;
    const TreeNode *node = tree_at(digest->tree, visit->node);
    digest->hash = hash_mix(digest->hash + ((uint64_t)node->name << 8 | node->kind));
    return true;
}

/* Several files may each declare a type, if they do so in the same words. */
static bool name_type(Inference *self, TreeRef declaration) {
    const Tree *tree = self->tree;
    Symbol name = tree_at(tree, declaration)->name;
    TreeRef earlier = (TreeRef)map_get(&self->declarations, name);
    Digest digests[] = {{tree, 0}, {tree, 0}};
    Visitor visitor = {add_to_digest, add_to_digest};
    if (!earlier)
        return map_set(tree->context, &self->declarations, name, declaration);
    return tree_walk(tree, earlier, visitor, &digests[0]) &&
           tree_walk(tree, declaration, visitor, &digests[1]) &&
           (digests[0].hash == digests[1].hash ||
            TREE_FAIL(tree, declaration, "the type '%.80s' is declared twice",
                      tree_name(tree, declaration)));
}

static bool declare_types(Inference *self, TreeRef declarations) {
    const Tree *tree = self->tree;
    for (TreeRef at = declarations; at; at = tree_at(tree, at)->next)
        if (!name_type(self, at))
            return false;
    Symbol name = 0;
    if (!tree_intern(self->tree, "Int", &name) ||
        (map_get(&self->declarations, name) && !tree_intern(self->tree, "built-in Int", &name)) ||
        !(self->integer = type_name(&self->types, name)))
        return false;
    for (TreeRef at = declarations; at; at = tree_at(tree, at)->next)
        if (map_get(&self->declarations, tree_at(tree, at)->name) == at &&
            !declare_constructors(self, at))
            return false;
    return true;
}

static bool infer_constant(Inference *self, TreeRef at) {
    TreeNode *node = tree_at(self->tree, at);
    uint64_t known = map_get(&self->term->constructor_numbers, node->name);
    if (!known)
        return TREE_FAIL(self->tree, at, "no type has a constructor '%.80s'",
                         tree_name(self->tree, at)) ||
               tree_suggest(self->tree, at);
    Constructor constructor = self->term->constructors.at[known - 1];
    if (node->number != constructor.arity)
        return fail_with_count(self->tree, at, constructor.arity, (size_t)node->number);
    node->number = (int64_t)known - 1;
    return give(self, type_instantiate(&self->types, self->of_node[constructor.declaration]));
}

/* The constructor of that name and arity, or NULL. */
static const Constructor *find_constructor(const Inference *self, const char *name,
                                           uint32_t arity) {
    Symbol symbol = 0;
    uint64_t known = symbols_find(&self->tree->names, name, strlen(name), &symbol)
                         ? map_get(&self->term->constructor_numbers, symbol)
                         : 0;
    const Constructor *found = known ? &self->term->constructors.at[known - 1] : NULL;
    return found && found->arity == arity ? found : NULL;
}

static uint32_t number_of(const Inference *self, const Constructor *constructor) {
    return (uint32_t)(constructor - self->term->constructors.at);
}

static TypeRef type_of(Inference *self, const Constructor *constructor) {
    return type_instantiate(&self->types, self->of_node[constructor->declaration]);
}

static bool infer_integer(Inference *self, TreeRef at) {
    const char *digits = tree_name(self->tree, at);
    uint64_t number = 0;
    if (!scan_number(&digits, &number) || number > INT64_MAX)
        return TREE_FAIL(self->tree, at, "this integer does not fit in 64 bits");
    tree_at(self->tree, at)->number = (int64_t)number;
    self->term->has_integers = true;
    return give(self, self->integer);
}

static bool infer_comparison(Inference *self, TreeRef at) {
    const Constructor *no = find_constructor(self, "False", 0);
    const Constructor *yes = find_constructor(self, "True", 0);
    if (!no || !yes || no->first != yes->first)
        return TREE_FAIL(self->tree, at, "a comparison needs one type with both False and True");
    self->term->truths[0] = number_of(self, no);
    self->term->truths[1] = number_of(self, yes);
    return give(self, type_of(self, no));
}

static bool infer_operation(Inference *self, TreeRef at) {
    const Tree *tree = self->tree;
    Operator op = OPERATOR_ADD;
    while (strcmp(operator_name(op), tree_name(tree, at)) != 0)
        op++;
    tree_at(tree, at)->number = op;
    self->term->has_integers = true;
    size_t place = self->results.count -= operator_arity(op);
    for (TreeRef operand = tree_at(tree, at)->child; operand;
         operand = tree_at(tree, operand)->next)
        if (!types_unify(&self->types, operand, self->results.at[place++], self->integer))
            return false;
    return operator_compares(op) ? infer_comparison(self, at) : give(self, self->integer);
}

static bool infer_application(Inference *self, TreeRef node) {
    Types *types = &self->types;
    TypeRef argument = ARRAY_POP(self->results);
    TypeRef function = type_find(types, ARRAY_POP(self->results));
    Type known = types->all.at[function];
    if (known.kind == TYPE_ARROW)
        return types_unify(types, tree_child(self->tree, node, 1), argument, known.left) &&
               give(self, known.right);
    TypeRef result = type_variable(types, types->level);
    return types_unify(types, node, function, arrow(self, argument, result)) && give(self, result);
}

/* All the branches have the type of the first. */
static bool infer_structure(Inference *self, TreeRef node) {
    size_t first = self->results.count - tree_count_children(self->tree, node);
    Type wanted = self->types.all.at[type_find(&self->types, self->results.at[first])];
    size_t place = first;
    for (TreeRef at = tree_at(self->tree, node)->child; at; at = tree_at(self->tree, at)->next) {
        Type found = self->types.all.at[type_find(&self->types, self->results.at[place++])];
        if (!types_unify(&self->types, tree_child(self->tree, at, 0), found.left, wanted.left) ||
            !types_unify(&self->types, tree_child(self->tree, at, 1), found.right, wanted.right))
            return false;
    }
    self->results.count = first + 1;
    return true;
}

/* The results are the types of the binders, and then those of their values. */
static bool end_definitions(Inference *self, TreeRef let) {
    const Tree *tree = self->tree;
    TreeRef value = tree_child(tree, let, 1);
    bool is_group = tree_at(tree, let)->kind == RHO_GROUP;
    size_t count = is_group ? tree_count_children(tree, value) : 1;
    const TypeRef *binders = self->results.at + (self->results.count -= 2 * count);
    value = is_group ? tree_at(tree, value)->child : value;
    for (size_t i = 0; i < count; i++, value = tree_at(tree, value)->next)
        if (!types_unify(&self->types, value, binders[count + i], binders[i]))
            return false;
    self->types.level--;
    for (size_t i = 0; i < count; i++)
        if (!type_generalise(&self->types, binders[i]))
            return false;
    return true;
}

static bool is_let(const Tree *tree, TreeRef node) {
    return tree_at(tree, node)->kind == RHO_MATCH || tree_at(tree, node)->kind == RHO_GROUP;
}

static bool enter(void *opaque, TreeVisit *visit) {
    Inference *self = opaque;
    if (is_let(self->tree, visit->parent) && !tree_at(self->tree, visit->node)->next &&
        !end_definitions(self, visit->parent))
        return false;
    self->types.level += is_let(self->tree, visit->node);
    return true;
}

static bool leave(void *opaque, TreeVisit *visit) {
    Inference *self = opaque;
    Types *types = &self->types;
    const TreeNode *node = tree_at(self->tree, visit->node);
    TypeRef type = 0;
    switch (node->kind) {
    case RHO_BINDER:
        return give(self, self->of_node[visit->node] = type_variable(types, types->level));
    case RHO_VARIABLE:
        return give(self, type_instantiate(types, self->of_node[node->number]));
    case RHO_CONSTANT:
        return infer_constant(self, visit->node);
    case RHO_INTEGER:
        return infer_integer(self, visit->node);
    case RHO_OPERATOR:
        return infer_operation(self, visit->node);
    case RHO_FIX:
        type = type_variable(types, types->level);
        return give(self, arrow(self, arrow(self, type, type), type));
    case RHO_ABSTRACTION:
        type = ARRAY_POP(self->results);
        return give(self, arrow(self, ARRAY_POP(self->results), type));
    case RHO_APPLY:
        return infer_application(self, visit->node);
    case RHO_STRUCTURE:
        return tree_at(self->tree, visit->parent)->kind == RHO_GROUP ||
               infer_structure(self, visit->node);
    default:
        return node->kind != RHO_FAIL || give(self, type_variable(types, types->level));
    }
}

/* 0 if Nil and Cons make no list of such items. */
static TypeRef list_of(Inference *self, TypeRef item) {
    Types *types = &self->types;
    TypeRef list = item ? type_of(self, find_constructor(self, "Nil", 0)) : 0;
    return list && types_unify(types, self->term->root,
                               type_of(self, find_constructor(self, "Cons", 2)),
                               arrow(self, item, arrow(self, list, list)))
               ? list
               : 0;
}

/* Sets the bit of each kind that such a list is of, if it can be the program's argument, or its
 * result. */
static bool try_list(Inference *self, bool has_lines, bool is_argument, uint8_t *kinds) {
    Types *types = &self->types;
    TypeRef list = list_of(self, has_lines ? list_of(self, self->integer) : self->integer);
    TypeRef other = list ? type_variable(types, 0) : 0;
    bool fits =
        other && types_unify(types, self->term->root, type_instantiate(types, self->results.at[0]),
                             is_argument ? arrow(self, list, other) : arrow(self, other, list));
    types->pending.count = 0;
    if (fits)
        *kinds |= has_lines ? 1 << IO_LINES : 1 << IO_BITS | 1 << IO_BYTES | 1 << IO_NUMBERS;
    return fits || self->tree->context->error.status == LAMSTAR_BAD_INPUT;
}

static bool find_lists(Inference *self, FunLists *lists) {
    Context *context = self->tree->context;
    const Constructor *nil = find_constructor(self, "Nil", 0);
    const Constructor *cons = find_constructor(self, "Cons", 2);
    if (!nil || !cons || nil->count != 2)
        return true;
    Error before = context->error;
    *lists = (FunLists){number_of(self, nil), .cons = number_of(self, cons)};
    self->types.level = 0;
    bool going = type_generalise(&self->types, self->results.at[0]);
    for (unsigned trial = 0; going && trial < 4; trial++)
        going = try_list(self, trial / 2, trial % 2, trial % 2 ? &lists->takes : &lists->gives);
    if (going)
        context->error = before;
    return going;
}

bool fun_check_types(RhoTerm *term, TreeRef declarations, FunLists *lists) {
    Tree *tree = &term->tree;
    Inference self = {term, tree, .types = {.tree = tree, .level = 1}};
    self.of_node = memory_new(tree->context, tree->nodes.count * sizeof(TypeRef));
    bool checked = self.of_node && declare_types(&self, declarations) &&
                   tree_walk(tree, term->root, (Visitor){enter, leave}, &self) &&
                   find_lists(&self, lists);
    types_destroy(&self.types);
    map_destroy(tree->context, &self.declarations);
    map_destroy(tree->context, &self.variables);
    MEMORY_FREE_ALL(tree->context, self.of_node, self.results.at);
    return checked;
}

/* A binder keeps its name unless that is in use, and then it gets a number. */
#include "core/rho.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Symbol given, shown;
} Binding;

typedef struct {
    const Tree *tree;
    Output *out;
    bool shows_bullets;
    Symbols spellings;
    Map taken;  /* the spellings of constants, and of the binders on the path */
    Map depths; /* from a name to how many of those binders have it */
    Map shown;  /* from a binder's number to 1 + its spelling */
    ARRAY(Binding) bindings;
    ARRAY(size_t) starts;
    Text name;
} Printer;

static bool spell(Printer *self, const char *name, uint64_t number, Symbol *spelling) {
    Context *context = self->tree->context;
    char digits[24];
    snprintf(digits, sizeof digits, "%.0" PRIu64, number);
    self->name.count = 0;
    return text_append(context, &self->name, name, strlen(name)) &&
           text_append(context, &self->name, digits, strlen(digits)) &&
           symbols_intern(context, &self->spellings, self->name.at, self->name.count, spelling);
}

static bool take_constant(void *opaque, TreeVisit *visit) {
    Printer *self = opaque;
    Symbol spelling = 0;
    return tree_at(self->tree, visit->node)->kind != RHO_CONSTANT ||
           (spell(self, tree_name(self->tree, visit->node), 0, &spelling) &&
            map_set(self->tree->context, &self->taken, spelling, true));
}

static bool print_binder(Printer *self, TreeRef binder) {
    Context *context = self->tree->context;
    const TreeNode *node = tree_at(self->tree, binder);
    uint64_t depth = map_get(&self->depths, node->name);
    Binding binding = {.given = node->name};
    if (strcmp(tree_name(self->tree, binder), "_") == 0) {
        output_char(self->out, '_');
        return true;
    }
    for (uint64_t number = depth; number == depth || map_get(&self->taken, binding.shown); number++)
        if (!spell(self, tree_name(self->tree, binder), number, &binding.shown))
            return false;
    output_string(self->out, self->name.at);
    return ARRAY_PUSH(context, self->bindings, binding) &&
           map_set(context, &self->taken, binding.shown, true) &&
           map_set(context, &self->depths, node->name, depth + 1) &&
           map_set(context, &self->shown, (uint64_t)node->number, (uint64_t)binding.shown + 1);
}

static bool is_application(uint32_t kind) {
    return kind == RHO_APPLY || kind == RHO_BULLET;
}

static bool needs_parentheses(const Printer *self, const TreeVisit *visit) {
    const TreeNode *parent = tree_at(self->tree, visit->parent);
    uint32_t kind = tree_at(self->tree, visit->node)->kind;
    bool differs = self->shows_bullets && kind != parent->kind;
    return is_application(parent->kind) &&
           (rho_binds(kind) || (is_application(kind) && (parent->child != visit->node || differs)));
}

/* What comes before a child that is not the first. */
static const char *separator(const Printer *self, const TreeVisit *visit) {
    switch (tree_at(self->tree, visit->parent)->kind) {
    case RHO_ABSTRACTION:
        return " -> ";
    case RHO_MATCH:
        return tree_at(self->tree, visit->node)->next ? " << " : "] ";
    case RHO_STRUCTURE:
        return ", ";
    case RHO_BULLET:
        return self->shows_bullets ? " • " : " ";
    default:
        return " ";
    }
}

static bool enter(void *opaque, TreeVisit *visit) {
    static const char *const openings[RHO_KINDS] = {
        [RHO_MATCH] = "[",
        [RHO_STRUCTURE] = "<",
        [RHO_FAIL] = "fail",
        [RHO_FIX] = "(y -> x -> x (y y x)) (y -> x -> x (y y x))"}; /* always a function */
    Printer *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    if (visit->parent && tree_at(self->tree, visit->parent)->child != visit->node)
        output_string(self->out, separator(self, visit));
    output_string(self->out, needs_parentheses(self, visit) ? "(" : "");
    if (node->kind == RHO_BINDER)
        return print_binder(self, visit->node);
    if (node->kind == RHO_VARIABLE)
        output_string(self->out,
                      symbols_spelling(&self->spellings,
                                       (Symbol)map_get(&self->shown, (uint64_t)node->number) - 1));
    else if (node->kind == RHO_CONSTANT || openings[node->kind])
        output_string(self->out, openings[node->kind] ? openings[node->kind]
                                                      : tree_name(self->tree, visit->node));
    return !rho_binds(node->kind) ||
           ARRAY_PUSH(self->tree->context, self->starts, self->bindings.count);
}

static bool leave(void *opaque, TreeVisit *visit) {
    Printer *self = opaque;
    uint32_t kind = tree_at(self->tree, visit->node)->kind;
    output_string(self->out, kind == RHO_STRUCTURE            ? ">"
                             : needs_parentheses(self, visit) ? ")"
                                                              : "");
    for (size_t start = rho_binds(kind) ? ARRAY_POP(self->starts) : SIZE_MAX;
         self->bindings.count > start;) {
        Binding binding = ARRAY_POP(self->bindings);
        uint64_t depth = map_remove(&self->depths, binding.given) - 1;
        map_remove(&self->taken, binding.shown);
        if (depth && !map_set(self->tree->context, &self->depths, binding.given, depth))
            return false;
    }
    return true;
}

bool rho_print(const Tree *tree, TreeRef root, bool shows_bullets, Output *out) {
    Context *context = tree->context;
    Printer self = {.tree = tree, .out = out, .shows_bullets = shows_bullets};
    bool printed = tree_walk(tree, root, (Visitor){take_constant, NULL}, &self) &&
                   tree_walk(tree, root, (Visitor){enter, leave}, &self);
    symbols_destroy(context, &self.spellings);
    map_destroy(context, &self.taken);
    map_destroy(context, &self.depths);
    map_destroy(context, &self.shown);
    MEMORY_FREE_ALL(context, self.bindings.at, self.starts.at, self.name.at);
    output_char(out, '\n');
    return printed && output_flush(out);
}

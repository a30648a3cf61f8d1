#include "core/tree.h"

#include "base/suggest.h"

#include <string.h>

bool tree_init(Tree *tree, Context *context) {
    *tree = (Tree){.context = context};
    return ARRAY_PUSH(context, tree->nodes, (TreeNode){0});
}

bool tree_init_copy(Tree *tree, Context *context, const Tree *original) {
    *tree = (Tree){.context = context, .unused = original->unused};
    if (!ARRAY_RESERVE(context, tree->nodes, original->nodes.count))
        return false;
    tree->nodes.count = original->nodes.count;
    memcpy(tree->nodes.at, original->nodes.at, tree->nodes.count * sizeof(TreeNode));
    return symbols_copy(context, &tree->names, &original->names) &&
           symbols_copy(context, &tree->files, &original->files);
}

void tree_destroy(Tree *tree) {
    memory_free(tree->context, tree->nodes.at);
    symbols_destroy(tree->context, &tree->names);
    symbols_destroy(tree->context, &tree->files);
}

TreeRef tree_child(const Tree *tree, TreeRef parent, size_t place) {
    TreeRef child = tree_at(tree, parent)->child;
    while (place--)
        child = tree_at(tree, child)->next;
    return child;
}

size_t tree_count_children(const Tree *tree, TreeRef parent) {
    size_t count = 0;
    for (TreeRef at = tree_at(tree, parent)->child; at; at = tree_at(tree, at)->next)
        count++;
    return count;
}

bool tree_intern(Tree *tree, const char *spelling, Symbol *name) {
    return symbols_intern(tree->context, &tree->names, spelling, strlen(spelling), name);
}

bool tree_suggest(const Tree *tree, TreeRef ref) {
    const Symbols *names = tree->all_names ? tree->all_names : &tree->names;
    Suggestion suggestion = {.typed = tree_name(tree, ref)};
    for (Symbol name = 0; name < names->entries.count; name++)
        suggestion_try(&suggestion, symbols_spelling(names, name));
    return error_suggest(tree->context, &suggestion);
}

TreeRef tree_add(Tree *tree, TreeNode node) {
    TreeRef ref = tree->unused;
    if (ref) {
        tree->unused = tree_at(tree, ref)->next;
        *tree_at(tree, ref) = node;
        return ref;
    }
    if (tree->nodes.count == INT32_MAX)
        return FAIL(tree->context, LAMSTAR_LIMIT, "a tree has 2^31 nodes; no option raises that");
    return ARRAY_PUSH(tree->context, tree->nodes, node) ? (TreeRef)tree->nodes.count - 1 : 0;
}

TreeRef tree_join(Tree *tree, TreeNode node, const TreeRef *children, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!children[i])
            return 0;
        if (i)
            tree_at(tree, children[i - 1])->next = children[i];
    }
    node.child = children[0];
    return tree_add(tree, node);
}

void tree_give_back(Tree *tree, TreeRef ref) {
    tree_at(tree, ref)->next = tree->unused;
    tree->unused = ref;
}

void tree_replace(Tree *tree, TreeRef ref, TreeNode contents) {
    contents.next = tree_at(tree, ref)->next;
    *tree_at(tree, ref) = contents;
}

bool siblings_add(Tree *tree, Siblings *siblings, TreeRef ref) {
    if (!ref)
        return false;
    *(siblings->first ? &tree_at(tree, siblings->last)->next : &siblings->first) = ref;
    siblings->last = ref;
    tree_at(tree, ref)->next = 0;
    return true;
}

typedef ARRAY(TreeVisit) Path;

static bool enter(const Tree *tree, Path *path, TreeVisit visit, Visitor visitor, void *self) {
    visit.next = tree_at(tree, visit.node)->child;
    return (!visitor.enter || visitor.enter(self, &visit)) &&
           ARRAY_PUSH(tree->context, *path, visit);
}

bool tree_walk(const Tree *tree, TreeRef root, Visitor visitor, void *self) {
    Path path = {0};
    unsigned rounds = 0;
    bool going = enter(tree, &path, (TreeVisit){.node = root}, visitor, self);
    while (going && path.count) {
        TreeVisit *top = &ARRAY_LAST(path);
        TreeRef child = top->next;
        if (child == top->end) {
            path.count--;
            going = !visitor.leave || visitor.leave(self, top);
        } else {
            top->next = tree_at(tree, child)->next;
            going =
                context_tick(tree->context, &rounds) &&
                enter(tree, &path, (TreeVisit){.node = child, .parent = top->node}, visitor, self);
        }
    }
    memory_free(tree->context, path.at);
    return going;
}

typedef struct {
    Tree *tree;
    const Tree *from;
    ARRAY(Siblings) copies; /* of the children of each node on the path */
} Import;

static bool begin_children(void *opaque, TreeVisit *visit) {
    Import *self = opaque;
    (void)visit;
    return ARRAY_PUSH(self->tree->context, self->copies, (Siblings){0});
}

static bool copy_node(void *opaque, TreeVisit *visit) {
    Import *self = opaque;
    Tree *tree = self->tree;
    TreeNode node = *tree_at(self->from, visit->node);
    const char *file = symbols_spelling(&self->from->files, node.site.file);
    node.child = ARRAY_POP(self->copies).first;
    return (tree == self->from ||
            ((!self->from->names.entries.count ||
              tree_intern(tree, tree_name(self->from, visit->node), &node.name)) &&
             symbols_intern(tree->context, &tree->files, file, strlen(file), &node.site.file))) &&
           siblings_add(tree, &ARRAY_LAST(self->copies), tree_add(tree, node));
}

TreeRef tree_import(Tree *tree, const Tree *from, TreeRef root) {
    Import self = {tree, from, {0}};
    bool copied = begin_children(&self, NULL) &&
                  tree_walk(from, root, (Visitor){begin_children, copy_node}, &self);
    TreeRef copy = copied ? self.copies.at[0].first : 0;
    memory_free(tree->context, self.copies.at);
    return copy;
}

/* The short forms of the inet language, in terms of agents and equations. */
#include "frontends/inet/inet.h"

#include <stdio.h>
#include <string.h>

TreeRef inet_agent(Tree *tree, Site site, const char *name, TreeRef ports) {
    TreeNode node = {INET_AGENT, .child = ports, .site = site};
    return tree_intern(tree, name, &node.name) ? tree_add(tree, node) : 0;
}

TreeRef inet_tuple(Tree *tree, Site site, TreeRef items) {
    size_t count = 0;
    char name[32];
    for (TreeRef at = items; at; at = tree_at(tree, at)->next)
        count++;
    snprintf(name, sizeof name, "Tuple%zu", count);
    return count == 1 ? items : inet_agent(tree, site, name, items);
}

TreeRef inet_list(Tree *tree, Site site, TreeRef items, TreeRef tail) {
    TreeRef list = items ? inet_agent(tree, site, "Cons", items) : tail;
    while (list && items) {
        TreeRef later = tree_at(tree, items)->next;
        TreeRef rest = later ? inet_agent(tree, tree_at(tree, later)->site, "Cons", later) : tail;
        tree_at(tree, items)->next = rest;
        list = rest ? list : 0;
        items = later;
    }
    return list;
}

TreeRef inet_operation(Tree *tree, Site site, Operator op, TreeRef left, TreeRef right) {
    return TREE_JOIN(tree, NODE(INET_OPERATION, .number = op, .site = site), left, right);
}

TreeRef inet_number(Tree *tree, Site site, Symbol digits) {
    const char *at = symbols_spelling(&tree->names, digits);
    uint64_t value = 0;
    bool fits = scan_number(&at, &value) && value <= MOST_ATTRIBUTE;
    TreeRef number = tree_add(tree, NODE(INET_NUMBER, .number = (int64_t)value, .site = site));
    return !number || fits ? number
                           : TREE_FAIL(tree, number, "this integer does not fit in 63 bits");
}

TreeRef inet_quote(Tree *tree, Site site, Symbol name) {
    const char *spelling = symbols_spelling(&tree->names, name);
    Text quoted = {0};
    TreeRef agent = text_append(tree->context, &quoted, "%", 1) &&
                            text_append(tree->context, &quoted, spelling, strlen(spelling))
                        ? inet_agent(tree, site, quoted.at, 0)
                        : 0;
    memory_free(tree->context, quoted.at);
    return agent;
}

/* The last argument meets the principal port. `Append` has its first there, and `Merger` and `Amb`
 * have their last two. */
TreeRef inet_call(Tree *tree, Siblings results, TreeRef agent) {
    Site site = tree_at(tree, agent)->site;
    size_t count = tree_count_children(tree, agent);
    const char *name = tree_name(tree, agent);
    bool takes_pair = count >= 2 && (strcmp(name, "Merger") == 0 || strcmp(name, "Amb") == 0);
    size_t place = strcmp(name, "Append") == 0 ? 0 : count - 1 - takes_pair;
    if (!count)
        return TREE_FAIL(tree, agent, "'<<' needs an agent with at least one argument");
    TreeRef principal = tree_child(tree, agent, place);
    for (TreeRef at = tree_at(tree, agent)->child, next = 0; at; at = next) {
        next = tree_at(tree, at)->next;
        if (at == principal && takes_pair)
            break;
        if (at != principal)
            siblings_add(tree, &results, at);
    }
    tree_at(tree, agent)->child = results.first;
    if (takes_pair)
        principal = inet_tuple(tree, site, principal);
    else
        tree_at(tree, principal)->next = 0;
    return TREE_JOIN(tree, NODE(INET_EQUATION, .site = site), agent, principal);
}

/* No program can spell it. */
static TreeRef fresh_name(Tree *tree, Site site, size_t number) {
    TreeNode node = {INET_NAME, .site = site};
    char name[32];
    snprintf(name, sizeof name, "#%zu", number);
    return tree_intern(tree, name, &node.name) ? tree_add(tree, node) : 0;
}

static bool add_equation(Tree *tree, Siblings *equations, TreeRef left, TreeRef right) {
    return left &&
           siblings_add(tree, equations,
                        TREE_JOIN(tree, NODE(INET_EQUATION, .site = tree_at(tree, left)->site),
                                  left, right));
}

static TreeRef rule_of(Tree *tree, TreeRef left, TreeRef right, Siblings equations) {
    Site site = tree_at(tree, left)->site;
    TreeRef body = tree_add(tree, NODE(INET_BODY, .child = equations.first, .site = site));
    return TREE_JOIN(tree, NODE(INET_RULE, .site = site), left, right, body);
}

/* The net paper, §3: each port t becomes a parameter p, with the equation t = p. */
TreeRef inet_lafont_rule(Tree *tree, TreeRef left, TreeRef right) {
    Siblings equations = {0};
    size_t count = 0;
    for (TreeRef side = left; side; side = side == left ? right : 0) {
        if (tree_at(tree, side)->kind != INET_AGENT)
            continue;
        for (TreeRef at = tree_at(tree, side)->child; at; at = tree_at(tree, at)->next) {
            TreeNode port = *tree_at(tree, at);
            if (port.kind == INET_ATTRIBUTE)
                continue;
            TreeRef parameter = fresh_name(tree, port.site, count++);
            if (!parameter || !add_equation(tree, &equations, tree_add(tree, port), parameter))
                return 0;
            tree_replace(tree, at, *tree_at(tree, parameter));
        }
    }
    return rule_of(tree, left, right, equations);
}

/* The first of `count` fresh names, which are numbered from `first`. */
static bool fresh_names(Tree *tree, Site site, size_t first, size_t count, TreeRef *names) {
    Siblings list = {0};
    for (size_t i = first; i < first + count; i++)
        if (!siblings_add(tree, &list, fresh_name(tree, site, i)))
            return false;
    *names = list.first;
    return true;
}

/* %f >< (ports, principal) => ports ~ (x1, …, xn), f(x1, …, xn) ~ principal */
TreeRef inet_unquote_rule(Tree *tree, TreeRef quote, Symbol name, uint32_t arity) {
    TreeNode quoted = *tree_at(tree, quote);
    Site site = quoted.site;
    TreeRef pair = 0;
    TreeRef items = 0;
    TreeNode agent = {INET_AGENT, name, .site = site};
    Siblings equations = {0};
    if (!fresh_names(tree, site, 0, 2, &pair) || !fresh_names(tree, site, 2, arity, &items) ||
        !fresh_names(tree, site, 2, arity, &agent.child) ||
        !add_equation(tree, &equations, fresh_name(tree, site, 0), inet_tuple(tree, site, items)) ||
        !add_equation(tree, &equations, tree_add(tree, agent), fresh_name(tree, site, 1)))
        return 0;
    return rule_of(tree, tree_add(tree, quoted), inet_tuple(tree, site, pair), equations);
}

/* The net of a program as text in the inet language, for --emit. No port of it has an agent. */
#include "frontends/fun/fun.h"

static void print_leaf(const Tree *tree, TreeRef leaf, Output *out) {
    if (tree_at(tree, leaf)->kind == INET_NUMBER)
        output_number(out, (uint64_t)tree_at(tree, leaf)->number);
    else
        output_string(out, tree_name(tree, leaf));
}

/* Only an agent in capitals can do without parentheses. */
static void print_term(const Tree *tree, TreeRef term, Output *out) {
    const TreeNode *node = tree_at(tree, term);
    char initial = *tree_name(tree, term);
    print_leaf(tree, term, out);
    if (node->kind != INET_AGENT || (!node->child && initial >= 'A' && initial <= 'Z'))
        return;
    output_char(out, '(');
    for (TreeRef port = node->child; port; port = tree_at(tree, port)->next) {
        output_string(out, port == node->child ? "" : ", ");
        print_leaf(tree, port, out);
    }
    output_char(out, ')');
}

static void print_pair(const Tree *tree, TreeRef pair, const char *between, Output *out) {
    print_term(tree, tree_child(tree, pair, 0), out);
    output_string(out, between);
    print_term(tree, tree_child(tree, pair, 1), out);
}

static void print_statement(const Tree *tree, TreeRef statement, Output *out) {
    bool is_rule = tree_at(tree, statement)->kind == INET_RULE;
    uint32_t line = tree_at(tree, statement)->site.line;
    if (is_rule) {
        print_pair(tree, statement, " >< ", out);
        output_string(out, " =>");
    }
    for (TreeRef at = tree_at(tree, tree_child(tree, statement, is_rule ? 2 : 0))->child; at;
         at = tree_at(tree, at)->next) {
        output_string(out, tree_at(tree, at)->site.line == line ? " " : "\n    ");
        line = tree_at(tree, at)->site.line;
        print_pair(tree, at, " ~ ", out);
        output_string(out, tree_at(tree, at)->next ? "," : "");
    }
    output_string(out, ";\n");
}

bool fun_print_net(const RhoTerm *source, Output *out) {
    NetProgram *program = net_program_new(out->context);
    TreeRef first = program ? fun_write_net(source, program) : 0;
    for (TreeRef at = first; at; at = tree_at(&program->tree, at)->next)
        print_statement(&program->tree, at, out);
    net_program_destroy(program);
    if (first)
        output_string(out, "result;\nfree result;\n");
    return first && output_flush(out);
}

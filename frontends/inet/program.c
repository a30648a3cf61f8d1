#include "frontends/inet/inet.h"

#include "frontends/syntax/load.h"

#include <string.h>

/* In the order of their ids. The machine has the rules of the last five. */
static const struct {
    const char *name;
    uint32_t arity;
} fixed_agents[] = {{"_", 0},   {"int", 0}, {"Nil", 0},   {"Cons", 2},   {"Eraser", 0},
                    {"Dup", 2}, {"Amb", 2}, {"_Side", 1}, {"_Waiter", 2}};

static const char built_in_rules[] =
    "() >< () => ;\n"
    "(a, b) >< (v, w) => a ~ v, b ~ w;\n"
    "(a, b, c) >< (v, w, x) => a ~ v, b ~ w, c ~ x;\n"
    "(a, b, c, d) >< (v, w, x, y) => a ~ v, b ~ w, c ~ x, d ~ y;\n"
    "(a, b, c, d, e) >< (v, w, x, y, z) => a ~ v, b ~ w, c ~ x, d ~ y, e ~ z;\n"
    "[] >< [] => ;\n"
    "a:b >< v:w => a ~ v, b ~ w;\n"
    "Add(out, first) >< (int m) => _Add(out, m) ~ first;\n"
    "Sub(out, first) >< (int m) => _Sub(out, m) ~ first;\n"
    "Mul(out, first) >< (int m) => _Mul(out, m) ~ first;\n"
    "Div(out, first) >< (int m) => _Div(out, m) ~ first;\n"
    "Mod(out, first) >< (int m) => _Mod(out, m) ~ first;\n"
    "_Add(out, int m) >< (int n) => out ~ n + m;\n"
    "_Sub(out, int m) >< (int n) => out ~ n - m;\n"
    "_Mul(out, int m) >< (int n) => out ~ n * m;\n"
    "_Div(out, int m) >< (int n) => out ~ n / m;\n"
    "_Mod(out, int m) >< (int n) => out ~ n % m;\n"
    "Append(out, back) >< [] => out ~ back;\n"
    "Append(out, back) >< h:t => out ~ h:rest, Append(rest, back) ~ t;\n"
    "Zip(out, firsts) >< [] => out ~ [], Eraser ~ firsts;\n"
    "Zip(out, firsts) >< h:t => _Zip(out, h, t) ~ firsts;\n"
    "_Zip(out, second, seconds) >< [] => out ~ [], Eraser ~ second:seconds;\n"
    "_Zip(out, second, seconds) >< h:t => out ~ (h, second):rest, Zip(rest, t) ~ seconds;\n"
    "Map(out, function) >< [] => out ~ [], Eraser ~ function;\n"
    "Map(out, function) >< h:t =>\n"
    "    out ~ image:rest, Dup((image, h), later) ~ function, Map(rest, later) ~ t;\n"
    "Merger(out) >< (one, two) => Amb(_Merger(out, other), other) ~ (one, two);\n"
    "_Merger(out, other) >< [] => out ~ other;\n"
    "_Merger(out, other) >< h:t => out ~ h:rest, Merger(rest) ~ (other, t);\n";

NetProgram *net_program_new(Context *context) {
    NetProgram *program = memory_new(context, sizeof *program);
    bool going = program && tree_init(&program->tree, context);
    for (size_t id = 0; going && id < COUNT_OF(fixed_agents); id++) {
        NetAgent agent = {.arity = fixed_agents[id].arity};
        going = tree_intern(&program->tree, fixed_agents[id].name, &agent.name) &&
                ARRAY_PUSH(context, program->agents, agent) &&
                (!id || map_set(context, &program->agent_ids, agent.name, id));
    }
    if (going && net_program_read(program, built_in_rules, (Position){"<built-in>", 1, 1})) {
        program->built_in_agents = program->agents.count;
        return program;
    }
    net_program_destroy(program);
    return NULL;
}

void inet_mention(NetProgram *program, Symbol name) {
    uint64_t text = map_get(&program->interface, name);
    program->needs_earlier_nets |= text && text <= program->texts;
}

static bool keep(NetProgram *program, TreeRef statement) {
    return ARRAY_PUSH(program->tree.context, program->statements, (NetStatement){statement, false});
}

static bool add_rule(NetProgram *program, TreeRef rule) {
    return rule && inet_check_rule(program, rule) && keep(program, rule);
}

static bool add_unquote_rules(NetProgram *program) {
    for (size_t i = program->quoted.count; i--;) {
        TreeRef quote = program->quoted.at[i];
        AgentId id = net_program_agent(program, tree_name(&program->tree, quote) + 1);
        if (!id)
            continue;
        NetAgent agent = program->agents.at[id];
        TreeRef last = ARRAY_POP(program->quoted);
        program->quoted.at[i] = last;
        if (!add_rule(program, inet_unquote_rule(&program->tree, quote, agent.name, agent.arity)))
            return false;
    }
    return true;
}

/* The file's statements take the place of the `use`, and `mark` is how many files they are in. */
static bool use_file(NetProgram *program, TreeRef use) {
    Tree *tree = &program->tree;
    uint32_t depth = tree_at(tree, use)->mark;
    Loaded file = {0};
    Siblings statements = {0};
    bool used =
        load_file(tree->context, tree_name(tree, use), tree_position(tree, use), depth, &file) &&
        tree_parse(tree, &inet_grammar, file.text.at, (Position){file.path.at, 1, 1}, &statements);
    MEMORY_FREE_ALL(tree->context, file.path.at, file.text.at);
    for (TreeRef at = statements.first; at; at = tree_at(tree, at)->next)
        tree_at(tree, at)->mark = depth + 1;
    if (statements.first) {
        tree_at(tree, statements.last)->next = tree_at(tree, use)->next;
        tree_at(tree, use)->next = statements.first;
    }
    return used;
}

static bool add_statement(NetProgram *program, TreeRef statement) {
    Tree *tree = &program->tree;
    TreeNode node = *tree_at(tree, statement);
    if (program->skips_nets && node.kind != INET_RULE && node.kind != INET_CONST &&
        node.kind != INET_USE)
        return true;
    switch (node.kind) {
    case INET_RULE:
        return add_rule(program, statement);
    case INET_NET:
        return inet_check_net(program, statement) && add_unquote_rules(program) &&
               keep(program, statement);
    case INET_CONST:
        return (!map_get(&program->constants, node.name) ||
                TREE_FAIL(tree, statement, "the constant '%.80s' is defined already",
                          tree_name(tree, statement))) &&
               map_set(tree->context, &program->constants, node.name, node.child);
    case INET_USE:
        return use_file(program, statement);
    default:
        program->needs_earlier_nets |= node.kind == INET_INTERFACE;
        for (TreeRef at = node.child; at; at = tree_at(tree, at)->next)
            inet_mention(program, tree_at(tree, at)->name);
        return keep(program, statement);
    }
}

bool net_program_add(NetProgram *program, TreeRef statements) {
    Tree *tree = &program->tree;
    for (size_t i = 0; i < program->statements.count; i++)
        program->statements.at[i].is_silent = true;
    for (size_t cursor = 0; program->rules.count;)
        map_drain(&program->rules, &cursor);
    program->texts++;
    program->needs_earlier_nets = false;
    for (TreeRef at = statements; at && tree_at(tree, at)->kind != INET_EXIT;
         at = tree_at(tree, at)->next)
        if (!add_statement(program, at))
            return false;
    return true;
}

bool net_program_read(NetProgram *program, const char *text, Position start) {
    Siblings statements = {0};
    return tree_parse(&program->tree, &inet_grammar, text, start, &statements) &&
           net_program_add(program, statements.first);
}

/* The right-hand side of one rule. */
#include "frontends/fun/writer.h"

#include <stdio.h>
#include <string.h>

void writer_add(Writer *self, Siblings *list, TreeRef node) {
    self->has_failed |= !siblings_add(&self->program->tree, list, node);
}

/* The number 0 is left out. */
static void spell(Writer *self, const char *text, size_t number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%.0zu", number);
    self->has_failed |= !text_append(self->context, &self->name, text, strlen(text)) ||
                        !text_append(self->context, &self->name, digits, strlen(digits));
}

/* Its name is what has been spelled. */
static TreeRef add_named(Writer *self, InetKind kind, TreeRef ports) {
    Tree *net = &self->program->tree;
    TreeNode node = {kind, .child = ports, .site = self->site};
    self->name.count = 0;
    return !self->has_failed && tree_intern(net, self->name.at, &node.name) ? tree_add(net, node)
                                                                            : 0;
}

TreeRef writer_name(Writer *self, const char *prefix, size_t number) {
    spell(self, prefix, number);
    return add_named(self, INET_NAME, 0);
}

TreeRef writer_wire(Writer *self, Wire wire) {
    if (!wire.variable)
        return writer_name(self, wire.number ? "t" : "result", wire.number);
    spell(self, tree_name(self->tree, wire.variable), 0);
    spell(self, ".", wire.variable);
    return writer_name(self, wire.number ? "." : "", wire.number);
}

void writer_port(Writer *self, Wire wire) {
    writer_add(self, &self->ports, writer_wire(self, wire));
}

TreeRef writer_agent(Writer *self, const char *name) {
    TreeRef ports = self->ports.first;
    self->ports = (Siblings){0};
    spell(self, name, 0);
    return add_named(self, INET_AGENT, ports);
}

TreeRef writer_constructor(Writer *self, int64_t number) {
    Constructor constructor = self->term->constructors.at[number];
    const char *name = symbols_spelling(&self->tree->names, constructor.name);
    AgentId id = net_program_agent(self->program, name);
    bool is_list =
        (id == ID_NIL || id == ID_CONS) && self->program->agents.at[id].arity == constructor.arity;
    spell(self, name, 0);
    return writer_agent(self, (id && !is_list) || strncmp(name, "Tuple", 5) == 0 ? "." : "");
}

TreeRef writer_agent_for(Writer *self, TreeRef node) {
    static const char *const names[] = {
        [FLAT_FIX] = "fix.", [FLAT_SWITCH] = "case.", [FLAT_CHECK] = "check."};
    spell(self, is_function(self->tree, node) ? "fn." : names[tree_at(self->tree, node)->kind],
          node);
    return writer_agent(self, "");
}

void writer_equate(Writer *self, TreeRef left, TreeRef right) {
    writer_add(
        self, &self->equations,
        TREE_JOIN(&self->program->tree, NODE(INET_EQUATION, .site = self->site), left, right));
}

void writer_equate_on_new_line(Writer *self, TreeRef left, TreeRef right) {
    self->site.line++;
    writer_equate(self, left, right);
}

static void link_to(Writer *self, TreeRef agent, Wire wire) {
    writer_equate_on_new_line(self, agent, writer_wire(self, wire));
}

static Wire new_temporary(Writer *self) {
    return (Wire){0, ++self->temporaries};
}

static Wire new_use(Writer *self, TreeRef variable) {
    return (Wire){variable, ++self->uses[variable]};
}

static Wire source_of(const Writer *self, TreeRef variable) {
    return (Wire){variable, self->uses[variable] == 1};
}

void writer_connect_uses(Writer *self, TreeRef variable) {
    Wire source = source_of(self, variable);
    if (!self->uses[variable])
        link_to(self, writer_agent(self, "Eraser"), source);
    for (uint32_t use = 1; use < self->uses[variable]; use++) {
        Wire rest =
            use + 1 < self->uses[variable] ? new_temporary(self) : (Wire){variable, use + 1};
        writer_port(self, (Wire){variable, use});
        writer_port(self, rest);
        link_to(self, writer_agent(self, "Dup"), source);
        source = rest;
    }
}

static bool do_later(Writer *self, Task task) {
    return ARRAY_PUSH(self->context, self->tasks, task);
}

static bool is_plain_variable(const Writer *self, const TreeNode *node) {
    return node->kind == FLAT_VARIABLE && !self->captures.of[node->number].names;
}

/* A wire that will have the value of a term. */
static bool find_wire(Writer *self, TreeRef term, Wire *wire) {
    const TreeNode *node = tree_at(self->tree, term);
    bool is_plain = is_plain_variable(self, node);
    *wire = is_plain ? new_use(self, (TreeRef)node->number) : new_temporary(self);
    return is_plain || do_later(self, (Task){term, *wire, false});
}

static bool write_operand(Writer *self, TreeRef term) {
    Wire wire;
    bool found = find_wire(self, term, &wire);
    writer_port(self, wire);
    return found;
}

static const TreeRef *captures_of(const Writer *self, TreeRef agent, size_t *count) {
    *count = self->captures.of[agent].count;
    return *count ? self->captures.variables.at + self->captures.of[agent].first : NULL;
}

static bool need_rules(Writer *self, TreeRef agent) {
    return self->uses[agent]++ || ARRAY_PUSH(self->context, self->agents, agent);
}

/* The captures follow any port that has been added. */
static TreeRef agent_with_captures(Writer *self, TreeRef agent) {
    size_t count = 0;
    const TreeRef *captures = captures_of(self, agent, &count);
    for (size_t i = 0; i < count; i++)
        writer_port(self, new_use(self, captures[i]));
    self->has_failed |= !need_rules(self, agent);
    return writer_agent_for(self, agent);
}

TreeRef writer_body_of_arm(const Tree *tree, TreeRef arm) {
    return tree_child(tree, arm, tree_count_children(tree, arm) - 1);
}

void writer_each_field(Writer *self, TreeRef arm, void (*visit)(Writer *, TreeRef)) {
    for (TreeRef at = tree_at(self->tree, arm)->child; tree_at(self->tree, at)->kind == FLAT_FIELD;
         at = tree_at(self->tree, at)->next)
        visit(self, at);
}

void writer_each_capture(Writer *self, TreeRef agent, void (*visit)(Writer *, TreeRef)) {
    size_t count = 0;
    const TreeRef *captures = captures_of(self, agent, &count);
    for (size_t i = 0; i < count; i++)
        visit(self, captures[i]);
}

void writer_forget_uses(Writer *self, TreeRef variable) {
    self->uses[variable] = 0;
}

void writer_source(Writer *self, TreeRef variable) {
    writer_port(self, source_of(self, variable));
}

static bool write_let(Writer *self, Task task) {
    const TreeNode *node = tree_at(self->tree, task.node);
    TreeRef variable = (TreeRef)node->number;
    if (!task.is_after_body) {
        writer_forget_uses(self, variable);
        return do_later(self, (Task){task.node, task.target, true}) &&
               do_later(self, (Task){tree_child(self->tree, task.node, 1), task.target, false});
    }
    if (!self->uses[variable])
        return true;
    writer_connect_uses(self, variable);
    return do_later(self, (Task){node->child, source_of(self, variable), false});
}

static bool write_check(Writer *self, Task task) {
    const TreeNode *node = tree_at(self->tree, task.node);
    if (task.is_after_body) {
        writer_each_field(self, node->child, writer_connect_uses);
        writer_port(self, task.target);
        writer_each_field(self, node->child, writer_source);
        link_to(self, writer_agent_for(self, task.node), new_use(self, (TreeRef)node->number));
        return need_rules(self, task.node);
    }
    Wire verdict = new_temporary(self);
    Wire value = new_temporary(self);
    writer_each_field(self, node->child, writer_forget_uses);
    writer_port(self, task.target);
    writer_port(self, value);
    link_to(self, writer_agent(self, "guard"), verdict);
    return do_later(self, (Task){task.node, verdict, true}) &&
           do_later(self, (Task){writer_body_of_arm(self->tree, node->child), value, false});
}

static bool write_application(Writer *self, Task task) {
    Wire function;
    writer_port(self, task.target);
    bool going = write_operand(self, tree_child(self->tree, task.node, 1));
    going &= find_wire(self, tree_child(self->tree, task.node, 0), &function);
    link_to(self, writer_agent(self, "apply"), function);
    return going;
}

static TreeRef value_of(Writer *self, TreeRef term) {
    const TreeNode *node = tree_at(self->tree, term);
    if (is_plain_variable(self, node))
        return writer_wire(self, new_use(self, (TreeRef)node->number));
    if (node->kind != FLAT_CONSTRUCT)
        return agent_with_captures(
            self, node->kind == FLAT_VARIABLE ? self->captures.of[node->number].names : term);
    for (TreeRef at = node->child; at; at = tree_at(self->tree, at)->next)
        self->has_failed |= !write_operand(self, at);
    return writer_constructor(self, node->number);
}

static bool write_value(Writer *self, Task task) {
    bool is_forced =
        tree_at(self->tree, task.node)->kind == FLAT_FIX && !is_function(self->tree, task.node);
    if (is_forced)
        writer_port(self, task.target);
    TreeRef user = is_forced ? writer_agent(self, "force") : writer_wire(self, task.target);
    writer_equate_on_new_line(self, user, value_of(self, task.node));
    return true;
}

static bool perform(Writer *self, Task task) {
    const TreeNode *node = tree_at(self->tree, task.node);
    if (node->kind == FLAT_BRANCH)
        return do_later(self, (Task){(TreeRef)node->number, task.target, false});
    if (node->kind == FLAT_LET || node->kind == FLAT_CHECK)
        return (node->kind == FLAT_LET ? write_let : write_check)(self, task);
    if (node->kind != FLAT_SWITCH)
        return (node->kind == FLAT_APPLY ? write_application : write_value)(self, task);
    writer_port(self, task.target);
    TreeRef agent = agent_with_captures(self, task.node);
    link_to(self, agent, new_use(self, (TreeRef)node->number));
    return true;
}

bool writer_term(Writer *self, TreeRef term) {
    unsigned rounds = 0;
    self->temporaries = 0;
    bool going = do_later(self, (Task){.node = term});
    while (going && !self->has_failed && self->tasks.count)
        going = context_tick(self->context, &rounds) && perform(self, ARRAY_POP(self->tasks));
    return going && !self->has_failed;
}

/* The right-hand side of one rule. */
#include "frontends/fun/writer.h"

#include <string.h>

static void write_wire(Writer *self, Wire wire) {
    output_string(self->out, wire.variable ? tree_name(self->tree, wire.variable)
                             : wire.number ? "t"
                                           : "result");
    if (wire.variable)
        output_format(self->out, ".%u%s", wire.variable, wire.number ? "." : "");
    output_format(self->out, "%.0u", wire.number);
}

static void begin_equation(Writer *self) {
    output_string(self->out, self->equation_count++ ? ",\n    " : "\n    ");
}

static void begin_port(Writer *self) {
    output_string(self->out, self->has_port ? ", " : "(");
    self->has_port = true;
}

void writer_port(Writer *self, Wire wire) {
    begin_port(self);
    write_wire(self, wire);
}

void writer_end_agent(Writer *self, bool is_constructor) {
    output_string(self->out, self->has_port ? ")" : is_constructor ? "" : "()");
    self->has_port = false;
}

static void write_link(Writer *self, Wire wire) {
    output_string(self->out, " ~ ");
    write_wire(self, wire);
}

void writer_constructor(Writer *self, int64_t number) {
    Constructor constructor = self->term->constructors.at[number];
    const char *name = symbols_spelling(&self->tree->names, constructor.name);
    AgentId id = net_program_agent(self->built_in, name);
    bool is_list =
        (id == ID_NIL || id == ID_CONS) && self->built_in->agents.at[id].arity == constructor.arity;
    output_string(self->out, name);
    output_string(self->out, (id && !is_list) || strncmp(name, "Tuple", 5) == 0 ? "." : "");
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
    if (!self->uses[variable]) {
        begin_equation(self);
        output_string(self->out, "Eraser");
        write_link(self, source);
    }
    for (uint32_t use = 1; use < self->uses[variable]; use++) {
        Wire rest =
            use + 1 < self->uses[variable] ? new_temporary(self) : (Wire){variable, use + 1};
        begin_equation(self);
        output_string(self->out, "Dup");
        writer_port(self, (Wire){variable, use});
        writer_port(self, rest);
        writer_end_agent(self, true);
        write_link(self, source);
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

void writer_agent_name(Writer *self, TreeRef agent) {
    static const char *const names[] = {
        [FLAT_FIX] = "fix", [FLAT_SWITCH] = "case", [FLAT_CHECK] = "check"};
    output_format(self->out, "%s.%u",
                  is_function(self->tree, agent) ? "fn" : names[tree_at(self->tree, agent)->kind],
                  agent);
}

static const TreeRef *captures_of(const Writer *self, TreeRef agent, size_t *count) {
    *count = self->captures.of[agent].count;
    return *count ? self->captures.variables.at + self->captures.of[agent].first : NULL;
}

static bool need_rules(Writer *self, TreeRef agent) {
    return self->uses[agent]++ || ARRAY_PUSH(self->context, self->agents, agent);
}

/* `first` is a port before the captures, or NULL. */
static bool write_agent(Writer *self, TreeRef agent, const Wire *first) {
    size_t count = 0;
    const TreeRef *captures = captures_of(self, agent, &count);
    writer_agent_name(self, agent);
    if (first)
        writer_port(self, *first);
    for (size_t i = 0; i < count; i++)
        writer_port(self, new_use(self, captures[i]));
    writer_end_agent(self, false);
    return need_rules(self, agent);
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
        begin_equation(self);
        writer_agent_name(self, task.node);
        writer_port(self, task.target);
        writer_each_field(self, node->child, writer_source);
        writer_end_agent(self, false);
        write_link(self, new_use(self, (TreeRef)node->number));
        return need_rules(self, task.node);
    }
    Wire verdict = new_temporary(self);
    Wire value = new_temporary(self);
    writer_each_field(self, node->child, writer_forget_uses);
    begin_equation(self);
    output_string(self->out, "guard");
    writer_port(self, task.target);
    writer_port(self, value);
    writer_end_agent(self, false);
    write_link(self, verdict);
    return do_later(self, (Task){task.node, verdict, true}) &&
           do_later(self, (Task){writer_body_of_arm(self->tree, node->child), value, false});
}

static bool write_application(Writer *self, Task task) {
    Wire function;
    output_string(self->out, "apply");
    writer_port(self, task.target);
    bool going = write_operand(self, tree_child(self->tree, task.node, 1));
    writer_end_agent(self, false);
    going &= find_wire(self, tree_child(self->tree, task.node, 0), &function);
    write_link(self, function);
    return going;
}

static bool write_value(Writer *self, Task task) {
    const TreeNode *node = tree_at(self->tree, task.node);
    bool is_forced = node->kind == FLAT_FIX && !is_function(self->tree, task.node);
    output_string(self->out, is_forced ? "force(" : "");
    write_wire(self, task.target);
    output_string(self->out, is_forced ? ") ~ " : " ~ ");
    if (is_plain_variable(self, node)) {
        write_wire(self, new_use(self, (TreeRef)node->number));
        return true;
    }
    if (node->kind != FLAT_CONSTRUCT)
        return write_agent(
            self, node->kind == FLAT_VARIABLE ? self->captures.of[node->number].names : task.node,
            NULL);
    writer_constructor(self, node->number);
    for (TreeRef at = node->child; at; at = tree_at(self->tree, at)->next)
        if (!write_operand(self, at))
            return false;
    writer_end_agent(self, true);
    return true;
}

static bool perform(Writer *self, Task task) {
    const TreeNode *node = tree_at(self->tree, task.node);
    if (node->kind == FLAT_BRANCH)
        return do_later(self, (Task){(TreeRef)node->number, task.target, false});
    if (node->kind == FLAT_LET || node->kind == FLAT_CHECK)
        return (node->kind == FLAT_LET ? write_let : write_check)(self, task);
    begin_equation(self);
    if (node->kind != FLAT_SWITCH)
        return (node->kind == FLAT_APPLY ? write_application : write_value)(self, task);
    bool written = write_agent(self, task.node, &task.target);
    write_link(self, new_use(self, (TreeRef)node->number));
    return written;
}

bool writer_term(Writer *self, TreeRef term) {
    unsigned rounds = 0;
    self->temporaries = 0;
    self->equation_count = 0;
    bool going = do_later(self, (Task){.node = term});
    while (going && self->tasks.count)
        going = context_tick(self->context, &rounds) && perform(self, ARRAY_POP(self->tasks));
    return going;
}

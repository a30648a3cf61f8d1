/* From a flat program to the text of a net and its rules (Cirstea and others, §4).
 *
 * A constructor is an agent with its fields as ports. A switch is one agent that meets the value. A
 * check does not hold its branch back: the branch is built beside it, and a `guard` lets the result
 * out once the check has passed. A failed match is a value, so it matters only if it is needed. */
#include "frontends/fun/captures.h"

#include <string.h>

/* A name in the text. With no variable, 0 is `result` and any other number is a temporary. A
 * variable has 0 for its source, and each other number for one use. */
typedef struct {
    TreeRef variable;
    uint32_t number;
} Wire;

typedef struct {
    TreeRef node;
    Wire target;
    bool is_after_body; /* of a let or a check */
} Task;

typedef struct {
    const RhoTerm *term;
    const Tree *tree;
    const NetProgram *built_in;
    Context *context;
    Captures captures;
    uint32_t *uses; /* of each variable so far; for an agent, whether it has been queued */
    uint32_t temporaries;
    ARRAY(Task) tasks;
    ARRAY(TreeRef) agents; /* that need rules */
    Output *out;           /* where the writing goes now */
    Text equations;        /* of one rule, whose left side depends on them */
    bool has_port;         /* the agent that is being written */
    size_t equation_count;
} Writer;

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

static void write_port(Writer *self, Wire wire) {
    begin_port(self);
    write_wire(self, wire);
}

/* Only an agent in capitals can do without parentheses. */
static void end_agent(Writer *self, bool is_constructor) {
    output_string(self->out, self->has_port ? ")" : is_constructor ? "" : "()");
    self->has_port = false;
}

static void write_link(Writer *self, Wire wire) {
    output_string(self->out, " ~ ");
    write_wire(self, wire);
}

/* A name that is built in gets a dot, unless it is that of a list with the same arity. */
static void write_constructor(Writer *self, int64_t number) {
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

/* Once all its uses are known, a variable is erased or copied. */
static void connect_uses(Writer *self, TreeRef variable) {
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
        write_port(self, (Wire){variable, use});
        write_port(self, rest);
        end_agent(self, true);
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
    write_port(self, wire);
    return found;
}

static void write_agent_name(Writer *self, TreeRef agent) {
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
    write_agent_name(self, agent);
    if (first)
        write_port(self, *first);
    for (size_t i = 0; i < count; i++)
        write_port(self, new_use(self, captures[i]));
    end_agent(self, false);
    return need_rules(self, agent);
}

static TreeRef body_of_arm(const Tree *tree, TreeRef arm) {
    return tree_child(tree, arm, tree_count_children(tree, arm) - 1);
}

/* These call `visit` with each field of an arm. */
static void each_field(Writer *self, TreeRef arm, void (*visit)(Writer *, TreeRef)) {
    for (TreeRef at = tree_at(self->tree, arm)->child; tree_at(self->tree, at)->kind == FLAT_FIELD;
         at = tree_at(self->tree, at)->next)
        visit(self, at);
}

static void each_capture(Writer *self, TreeRef agent, void (*visit)(Writer *, TreeRef)) {
    size_t count = 0;
    const TreeRef *captures = captures_of(self, agent, &count);
    for (size_t i = 0; i < count; i++)
        visit(self, captures[i]);
}

static void forget_uses(Writer *self, TreeRef variable) {
    self->uses[variable] = 0;
}

static void write_source(Writer *self, TreeRef variable) {
    write_port(self, source_of(self, variable));
}

static bool write_let(Writer *self, Task task) {
    const TreeNode *node = tree_at(self->tree, task.node);
    TreeRef variable = (TreeRef)node->number;
    if (!task.is_after_body) {
        forget_uses(self, variable);
        return do_later(self, (Task){task.node, task.target, true}) &&
               do_later(self, (Task){tree_child(self->tree, task.node, 1), task.target, false});
    }
    if (!self->uses[variable])
        return true;
    connect_uses(self, variable);
    return do_later(self, (Task){node->child, source_of(self, variable), false});
}

static bool write_check(Writer *self, Task task) {
    const TreeNode *node = tree_at(self->tree, task.node);
    if (task.is_after_body) {
        each_field(self, node->child, connect_uses);
        begin_equation(self);
        write_agent_name(self, task.node);
        write_port(self, task.target);
        each_field(self, node->child, write_source);
        end_agent(self, false);
        write_link(self, new_use(self, (TreeRef)node->number));
        return need_rules(self, task.node);
    }
    Wire verdict = new_temporary(self);
    Wire value = new_temporary(self);
    each_field(self, node->child, forget_uses);
    begin_equation(self);
    output_string(self->out, "guard");
    write_port(self, task.target);
    write_port(self, value);
    end_agent(self, false);
    write_link(self, verdict);
    return do_later(self, (Task){task.node, verdict, true}) &&
           do_later(self, (Task){body_of_arm(self->tree, node->child), value, false});
}

static bool write_application(Writer *self, Task task) {
    Wire function;
    output_string(self->out, "apply");
    write_port(self, task.target);
    bool going = write_operand(self, tree_child(self->tree, task.node, 1));
    end_agent(self, false);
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
    write_constructor(self, node->number);
    for (TreeRef at = node->child; at; at = tree_at(self->tree, at)->next)
        if (!write_operand(self, at))
            return false;
    end_agent(self, true);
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

static bool write_term(Writer *self, TreeRef term) {
    unsigned rounds = 0;
    self->temporaries = 0;
    self->equation_count = 0;
    bool going = do_later(self, (Task){.node = term});
    while (going && self->tasks.count)
        going = context_tick(self->context, &rounds) && perform(self, ARRAY_POP(self->tasks));
    return going;
}

/* The rule of a function or a fixed point, or that of a switch for one arm. */
static bool write_rule(Writer *self, TreeRef agent, TreeRef arm, Output *rules) {
    const TreeNode *node = tree_at(self->tree, agent);
    bool applies = is_function(self->tree, agent);
    const TreeNode *inner =
        applies && node->kind == FLAT_FIX ? tree_at(self->tree, node->child) : node;
    Output equations;
    output_open(self->out = &equations, self->context, text_write,
                &(TextWriter){self->context, &self->equations});
    self->equations.count = 0;
    each_capture(self, agent, forget_uses);
    each_field(self, arm, forget_uses);
    forget_uses(self, applies ? (TreeRef)inner->number : 0);
    bool going = write_term(self, arm ? body_of_arm(self->tree, arm) : inner->child);
    each_capture(self, agent, connect_uses);
    each_field(self, arm, connect_uses);
    if (applies)
        connect_uses(self, (TreeRef)inner->number);
    self->out = rules;
    write_agent_name(self, agent);
    if (arm)
        write_port(self, (Wire){0});
    each_capture(self, agent, write_source);
    end_agent(self, false);
    output_string(rules, applies ? " >< apply" : arm ? " >< " : " >< result");
    if (applies) {
        write_port(self, (Wire){0});
        write_source(self, (TreeRef)inner->number);
    } else if (arm) {
        write_constructor(self, tree_at(self->tree, arm)->number);
        each_field(self, arm, write_source);
    }
    end_agent(self, true);
    going = going && output_flush(&equations);
    output_string(rules, " =>");
    output_bytes(rules, self->equations.at, self->equations.count);
    output_string(rules, ";\n");
    return going;
}

static void write_numbered(Writer *self, const char *format, size_t count) {
    for (size_t i = 1; i <= count; i++)
        output_format(self->out, format, i, i);
}

/* The rules of a switch or a check for a failure, and for a constructor that it has no arm for. In
 * a failed check, erasers take the place of the fields. */
static void write_failures(Writer *self, TreeRef agent, size_t ports) {
    const TreeNode *node = tree_at(self->tree, agent);
    Constructor any = self->term->constructors.at[tree_at(self->tree, node->child)->number];
    for (int is_own = 0; is_own <= (tree_count_children(self->tree, agent) < any.count); is_own++) {
        write_agent_name(self, agent);
        output_string(self->out, "(result");
        write_numbered(self, ", x%zu", ports);
        if (is_own)
            output_format(self->out,
                          ") >< other =>\n    result ~ failed(%u, %u, %u), Eraser ~ other",
                          node->site.line, node->site.column, node->site.file);
        else
            output_string(self->out, ") >< failed(line, column, file) =>\n"
                                     "    result ~ failed(line, column, file)");
        write_numbered(self, ", Eraser ~ x%zu", ports);
        output_string(self->out, ";\n");
    }
}

static void write_check_rules(Writer *self, TreeRef check) {
    int64_t constructor = tree_at(self->tree, tree_at(self->tree, check)->child)->number;
    size_t arity = self->term->constructors.at[constructor].arity;
    write_agent_name(self, check);
    output_string(self->out, "(result");
    write_numbered(self, ", x%zu", arity);
    output_string(self->out, ") >< ");
    write_constructor(self, constructor);
    for (uint32_t i = 1; i <= arity; i++)
        write_port(self, (Wire){0, i});
    end_agent(self, true);
    output_string(self->out, " =>\n    result ~ passed()");
    write_numbered(self, ", x%zu ~ t%zu", arity);
    output_string(self->out, ";\n");
    write_failures(self, check, arity);
}

static bool write_rules(Writer *self, TreeRef agent, Output *rules) {
    const TreeNode *node = tree_at(self->tree, agent);
    self->out = rules;
    if (node->kind == FLAT_CHECK) {
        write_check_rules(self, agent);
        return true;
    }
    if (node->kind != FLAT_SWITCH)
        return write_rule(self, agent, 0, rules);
    for (TreeRef arm = node->child; arm; arm = tree_at(self->tree, arm)->next)
        if (!write_rule(self, agent, arm, rules))
            return false;
    write_failures(self, agent, self->captures.of[agent].count);
    return true;
}

/* The rules of fixed points come first, so that their wildcards win over the others. */
static bool write_program(Writer *self, Output *out) {
    Text texts[2] = {{0}};
    Output net;
    Output rules;
    output_open(self->out = &net, self->context, text_write,
                &(TextWriter){self->context, &texts[0]});
    output_open(&rules, self->context, text_write, &(TextWriter){self->context, &texts[1]});
    bool going = write_term(self, self->term->flat);
    for (size_t i = 0; going && i < self->agents.count; i++) {
        TreeRef agent = self->agents.at[i];
        bool waits =
            tree_at(self->tree, agent)->kind == FLAT_FIX && !is_function(self->tree, agent);
        going = write_rules(self, agent, waits ? out : &rules);
    }
    output_string(&rules, "force(result) >< value => result ~ value;\n"
                          "guard(result, value) >< passed() => result ~ value;\n"
                          "guard(result, value) >< failed(line, column, file) =>\n"
                          "    result ~ failed(line, column, file), Eraser ~ value;\n"
                          "apply(result, argument) >< failed(line, column, file) =>\n"
                          "    result ~ failed(line, column, file), Eraser ~ argument;\n");
    going = going && output_flush(&net) && output_flush(&rules);
    output_bytes(out, texts[1].at, texts[1].count);
    output_bytes(out, texts[0].at, texts[0].count);
    output_string(out, ";\nresult;\nfree result;\n");
    MEMORY_FREE_ALL(self->context, texts[0].at, texts[1].at);
    self->out = NULL;
    return going && output_flush(out);
}

bool fun_write_net(const RhoTerm *term, const NetProgram *built_in, Output *out) {
    Context *context = out->context;
    Writer self = {term, &term->tree, built_in, .context = context};
    bool written = captures_find(&self.captures, context, term) &&
                   (self.uses = memory_new(context, term->tree.nodes.count * sizeof(uint32_t))) &&
                   write_program(&self, out);
    captures_destroy(context, &self.captures);
    MEMORY_FREE_ALL(context, self.uses, self.tasks.at, self.agents.at, self.equations.at);
    return written;
}

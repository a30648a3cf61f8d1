/* The rules of each agent, and the whole program. */
#include "frontends/fun/writer.h"

/* These serve every program. */
static const char common_rules[] = "force(result) >< value => result ~ value;\n"
                                   "guard(result, value) >< passed() => result ~ value;\n"
                                   "guard(result, value) >< failed(line, column, file) =>\n"
                                   "    result ~ failed(line, column, file), Eraser ~ value;\n"
                                   "apply(result, argument) >< failed(line, column, file) =>\n"
                                   "    result ~ failed(line, column, file), Eraser ~ argument;\n";

static TreeRef take_body(Writer *self) {
    TreeRef equations = self->equations.first;
    self->equations = (Siblings){0};
    self->site.line++;
    return tree_add(&self->program->tree, NODE(INET_BODY, .child = equations, .site = self->site));
}

/* Its body is the equations that have been added. */
static void add_rule(Writer *self, TreeRef left, TreeRef right, Siblings *rules) {
    TreeRef body = take_body(self);
    writer_add(
        self, rules,
        TREE_JOIN(&self->program->tree, NODE(INET_RULE, .site = self->site), left, right, body));
}

static TreeRef result_name(Writer *self) {
    return writer_wire(self, (Wire){0});
}

/* The rule of a function or a fixed point, or that of a switch for one arm. */
static bool write_rule(Writer *self, TreeRef agent, TreeRef arm, Siblings *rules) {
    const TreeNode *node = tree_at(self->tree, agent);
    bool applies = is_function(self->tree, agent);
    const TreeNode *inner =
        applies && node->kind == FLAT_FIX ? tree_at(self->tree, node->child) : node;
    writer_each_capture(self, agent, writer_forget_uses);
    writer_each_field(self, arm, writer_forget_uses);
    writer_forget_uses(self, applies ? (TreeRef)inner->number : 0);
    if (!writer_term(self, arm ? writer_body_of_arm(self->tree, arm) : inner->child))
        return false;
    writer_each_capture(self, agent, writer_connect_uses);
    writer_each_field(self, arm, writer_connect_uses);
    if (applies)
        writer_connect_uses(self, (TreeRef)inner->number);
    if (arm)
        writer_port(self, (Wire){0});
    writer_each_capture(self, agent, writer_source);
    TreeRef left = writer_agent_for(self, agent);
    if (applies) {
        writer_port(self, (Wire){0});
        writer_source(self, (TreeRef)inner->number);
    }
    writer_each_field(self, arm, writer_source);
    add_rule(self, left,
             applies ? writer_agent(self, "apply")
             : arm   ? writer_constructor(self, tree_at(self->tree, arm)->number)
                     : result_name(self),
             rules);
    return true;
}

/* An agent with the ports result, x1, x2 and so on. */
static TreeRef numbered_agent(Writer *self, TreeRef agent, size_t ports) {
    writer_port(self, (Wire){0});
    for (size_t i = 1; i <= ports; i++)
        writer_add(self, &self->ports, writer_name(self, "x", i));
    return writer_agent_for(self, agent);
}

/* A failure carries the site of its switch, or with no site the names for one. */
static TreeRef failure(Writer *self, const Site *site) {
    static const char *const names[] = {"line", "column", "file"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        writer_add(
            self, &self->ports,
            site ? tree_add(&self->program->tree,
                            NODE(INET_NUMBER,
                                 .number = (uint32_t[]){site->line, site->column, site->file}[i],
                                 .site = self->site))
                 : writer_name(self, names[i], 0));
    return writer_agent(self, "failed");
}

static void erase(Writer *self, TreeRef name) {
    writer_equate(self, writer_agent(self, "Eraser"), name);
}

/* The rules of a switch or a check for a failure, and for a constructor that it has no arm for. In
 * a failed check, erasers take the place of the fields. */
static void write_failures(Writer *self, TreeRef agent, size_t ports, Siblings *rules) {
    const TreeNode *node = tree_at(self->tree, agent);
    Constructor any = self->term->constructors.at[tree_at(self->tree, node->child)->number];
    for (int is_own = 0; is_own <= (tree_count_children(self->tree, agent) < any.count); is_own++) {
        TreeRef left = numbered_agent(self, agent, ports);
        TreeRef right = is_own ? writer_name(self, "other", 0) : failure(self, NULL);
        TreeRef result = result_name(self);
        writer_equate_on_new_line(self, result, failure(self, is_own ? &node->site : NULL));
        if (is_own)
            erase(self, writer_name(self, "other", 0));
        for (size_t i = 1; i <= ports; i++)
            erase(self, writer_name(self, "x", i));
        add_rule(self, left, right, rules);
    }
}

static void write_check_rules(Writer *self, TreeRef check, Siblings *rules) {
    int64_t constructor = tree_at(self->tree, tree_at(self->tree, check)->child)->number;
    uint32_t arity = self->term->constructors.at[constructor].arity;
    TreeRef left = numbered_agent(self, check, arity);
    for (uint32_t i = 1; i <= arity; i++)
        writer_port(self, (Wire){0, i});
    TreeRef right = writer_constructor(self, constructor);
    TreeRef result = result_name(self);
    writer_equate_on_new_line(self, result, writer_agent(self, "passed"));
    for (uint32_t i = 1; i <= arity; i++) {
        TreeRef field = writer_name(self, "x", i);
        writer_equate(self, field, writer_wire(self, (Wire){0, i}));
    }
    add_rule(self, left, right, rules);
    write_failures(self, check, arity, rules);
}

static bool write_rules(Writer *self, TreeRef agent, Siblings *rules) {
    const TreeNode *node = tree_at(self->tree, agent);
    if (node->kind == FLAT_CHECK) {
        write_check_rules(self, agent, rules);
        return true;
    }
    if (node->kind != FLAT_SWITCH)
        return write_rule(self, agent, 0, rules);
    for (TreeRef arm = node->child; arm; arm = tree_at(self->tree, arm)->next)
        if (!write_rule(self, agent, arm, rules))
            return false;
    write_failures(self, agent, self->captures.of[agent].count, rules);
    return true;
}

/* The rules of fixed points come first, so that their wildcards win over the others. */
static TreeRef write_program(Writer *self) {
    Tree *net = &self->program->tree;
    enum { WAITING, OTHER, COMMON, NET, PARTS };
    Siblings parts[PARTS] = {{0}};
    if (!tree_parse(net, &inet_grammar, common_rules, (Position){"<net>", 1, 1}, &parts[COMMON]))
        return 0;
    self->site = tree_at(net, parts[COMMON].first)->site;
    bool going = writer_term(self, self->term->flat);
    TreeRef body = take_body(self);
    writer_add(self, &parts[NET], TREE_JOIN(net, NODE(INET_NET, .site = self->site), body));
    for (size_t i = 0; going && i < self->agents.count; i++) {
        TreeRef agent = self->agents.at[i];
        bool waits =
            tree_at(self->tree, agent)->kind == FLAT_FIX && !is_function(self->tree, agent);
        going = write_rules(self, agent, &parts[waits ? WAITING : OTHER]);
    }
    TreeRef first = 0;
    for (size_t i = PARTS; going && !self->has_failed && i--;)
        if (parts[i].first) {
            tree_at(net, parts[i].last)->next = first;
            first = parts[i].first;
        }
    return first;
}

/* The source may belong to another context, so its tree is walked through a view in this one. */
TreeRef fun_write_net(const RhoTerm *source, NetProgram *program) {
    Context *context = program->tree.context;
    RhoTerm view = *source;
    view.tree.context = context;
    Writer self = {&view, &view.tree, program, .context = context};
    bool is_ready = captures_find(&self.captures, context, &view) &&
                    (self.uses = memory_new(context, view.tree.nodes.count * sizeof(uint32_t)));
    TreeRef statements = is_ready ? write_program(&self) : 0;
    captures_destroy(context, &self.captures);
    MEMORY_FREE_ALL(context, self.uses, self.tasks.at, self.agents.at, self.name.at);
    return statements;
}

NetProgram *fun_translate(Context *context, const RhoTerm *source) {
    NetProgram *program = net_program_new(context);
    TreeRef statements = program ? fun_write_net(source, program) : 0;
    if (statements && net_program_add(program, statements))
        return program;
    net_program_destroy(program);
    return NULL;
}

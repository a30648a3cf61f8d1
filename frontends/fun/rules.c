/* The rules of each agent, and the whole program. */
#include "frontends/fun/writer.h"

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
    writer_each_capture(self, agent, writer_forget_uses);
    writer_each_field(self, arm, writer_forget_uses);
    writer_forget_uses(self, applies ? (TreeRef)inner->number : 0);
    bool going = writer_term(self, arm ? writer_body_of_arm(self->tree, arm) : inner->child);
    writer_each_capture(self, agent, writer_connect_uses);
    writer_each_field(self, arm, writer_connect_uses);
    if (applies)
        writer_connect_uses(self, (TreeRef)inner->number);
    self->out = rules;
    writer_agent_name(self, agent);
    if (arm)
        writer_port(self, (Wire){0});
    writer_each_capture(self, agent, writer_source);
    writer_end_agent(self, false);
    output_string(rules, applies ? " >< apply" : arm ? " >< " : " >< result");
    if (applies) {
        writer_port(self, (Wire){0});
        writer_source(self, (TreeRef)inner->number);
    } else if (arm) {
        writer_constructor(self, tree_at(self->tree, arm)->number);
        writer_each_field(self, arm, writer_source);
    }
    writer_end_agent(self, true);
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
        writer_agent_name(self, agent);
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
    writer_agent_name(self, check);
    output_string(self->out, "(result");
    write_numbered(self, ", x%zu", arity);
    output_string(self->out, ") >< ");
    writer_constructor(self, constructor);
    for (uint32_t i = 1; i <= arity; i++)
        writer_port(self, (Wire){0, i});
    writer_end_agent(self, true);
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
    bool going = writer_term(self, self->term->flat);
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

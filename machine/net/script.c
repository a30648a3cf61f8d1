/* Runs the statements of an inet program, one after another. The interface holds the second
 * occurrence of each name that a net has used once, until a later net takes it. */
#include "machine/engine.h"
#include "machine/net/print.h"
#include "machine/net/sketch.h"

#include <inttypes.h>

typedef ARRAY(Symbol) Names;

typedef struct {
    Context *context;
    const Settings *settings;
    Result *result;
    const NetProgram *program;
    const Tree *tree;
    Net *net;
    size_t next;     /* statement */
    TreeRef running; /* the net that is not yet in normal form, or 0 */
    Interface interface;
    Interface taken; /* by the net that is being built */
    Map seen;        /* the names that it has used an odd number of times, to their nodes */
} Script;

static void destroy(void *opaque) {
    Script *self = opaque;
    net_destroy(self->net);
    map_destroy(self->context, &self->interface);
    map_destroy(self->context, &self->taken);
    map_destroy(self->context, &self->seen);
    memory_free(self->context, self);
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    Script *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    const NetProgram *program = evaluation->job->net;
    *self = (Script){context, evaluation->settings, evaluation->result, program,
                     .tree = &program->tree};
    self->net = net_new(context, self->settings, program, DEPTH_FIRST, self->settings->units.count);
    if (self->net)
        return self;
    destroy(self);
    return NULL;
}

static bool count_name(void *opaque, TreeVisit *visit) {
    Script *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    if (node->kind != INET_NAME)
        return true;
    if (!map_remove(&self->seen, node->name))
        return map_set(self->context, &self->seen, node->name, visit->node);
    return !map_get(&self->interface, node->name) ||
           TREE_FAIL(
               self->tree, visit->node,
               "the name '%.80s' is used a third time, as an earlier net has it; 'free' it first",
               tree_name(self->tree, visit->node));
}

static bool build_net(Script *self, TreeRef statement) {
    if (!tree_walk(self->tree, statement, (Visitor){count_name, NULL}, self))
        return false;
    for (size_t cursor = 0; self->seen.count;) {
        Symbol name = tree_at(self->tree, (TreeRef)map_drain(&self->seen, &cursor))->name;
        Port old = map_remove(&self->interface, name);
        Port port = old ? old : net_name(self->net);
        if (!port || !map_set(self->context, &self->taken, name, port) ||
            (!old && !map_set(self->context, &self->interface, name, port)))
            return false;
    }
    bool built = net_build(self->net, statement, &self->taken);
    map_destroy(self->context, &self->taken);
    self->taken = (Interface){0};
    self->running = statement;
    return built;
}

typedef ARRAY(Port) Ports;

/* An empty name has its other end elsewhere. That leaves the interface too, and stays allocated. */
static bool free_term(Script *self, NetPrinter *names, Port term, Ports *parts) {
    uint64_t other = 0;
    if (is_name(term) && !value_of(term)) {
        bool found = net_printer_find(names, term, &other);
        if (other)
            map_remove(&self->interface, other - 1);
        return found;
    }
    if (id_of(term) == ID_SIDE)
        return true;
    size_t count = is_name(term) ? 1 : self->net->code.rows[id_of(term)].arity;
    term = is_name(term) ? term : net_open(self->net, term);
    if (!term || !ARRAY_RESERVE(self->context, *parts, count))
        return false;
    for (size_t i = 0; i < count; i++)
        parts->at[parts->count++] = cell_of(term)[i];
    net_release(self->net, term);
    return true;
}

static bool free_names(Script *self, const Names *names) {
    Ports terms = {0};
    NetPrinter others = {self->net, .interface = &self->interface};
    bool going = ARRAY_RESERVE(self->context, terms, names->count);
    for (size_t i = 0; going && i < names->count; i++)
        if (map_get(&self->interface, names->at[i]))
            terms.at[terms.count++] = map_remove(&self->interface, names->at[i]);
    while (going && terms.count) {
        Port term = ARRAY_POP(terms);
        going = free_term(self, &others, term, &terms);
    }
    net_printer_destroy(&others);
    memory_free(self->context, terms.at);
    return going;
}

/* In the order in which the program first mentions them. */
static bool list_interface(const Script *self, Names *names) {
    for (Symbol name = 0; name < self->tree->names.entries.count; name++)
        if (map_get(&self->interface, name) && !ARRAY_PUSH(self->context, *names, name))
            return false;
    return true;
}

static bool list_names(const Script *self, TreeRef statement, Names *names) {
    const TreeNode *node = tree_at(self->tree, statement);
    if (node->kind == INET_INTERFACE || node->kind == INET_FREE_ALL)
        return list_interface(self, names);
    for (TreeRef at = node->child; at; at = tree_at(self->tree, at)->next)
        if (!ARRAY_PUSH(self->context, *names, tree_at(self->tree, at)->name))
            return false;
    return true;
}

static bool print_name(const Script *self, NetPrinter *printer, Symbol name) {
    Port port = map_get(&self->interface, name);
    if (port && value_of(port))
        return net_print(printer, port);
    output_string(printer->out, port ? "<EMPTY>" : "<NON-DEFINED>");
    return true;
}

static bool print_number(const Script *self, TreeRef name, Output *out) {
    AgentId successor = net_program_agent(self->program, "S");
    AgentId zero = net_program_agent(self->program, "Z");
    Port port = map_get(&self->interface, tree_at(self->tree, name)->name);
    uint64_t number = 0;
    bool counts = successor && self->program->agents.at[successor].arity == 1;
    for (; port && counts && id_of(follow(port)) == successor; number++)
        port = port_at(follow(port), 0);
    if (port && zero && id_of(follow(port)) == zero) {
        output_number(out, number);
        return true;
    }
    error_set(self->context, LAMSTAR_FAILED, "'%.80s' is not a number made of S and Z",
              tree_name(self->tree, name));
    error_locate(self->context, tree_position(self->tree, name));
    return false;
}

static bool print_interface(const Script *self, NetPrinter *printer, const Names *names) {
    for (size_t i = 0; i < names->count; i++) {
        output_string(printer->out, i ? "\n" : "");
        output_string(printer->out, symbols_spelling(&self->tree->names, names->at[i]));
        output_string(printer->out, " -> ");
        if (!print_name(self, printer, names->at[i]))
            return false;
    }
    return true;
}

static bool print_statement(Script *self, const TreeNode *node, const Names *names) {
    Output out;
    TextWriter writer;
    NetPrinter printer = {self->net, &self->interface, &out,
                          .max_size = self->settings->limits.max_size};
    result_open_lines(self->result, &writer, &out);
    bool going = true;
    if (node->kind == INET_MEMORY)
        output_format(&out, "%zu bytes of cells", self->net->cell_bytes);
    else if (node->kind == INET_PRINT_NAT)
        going = print_number(self, node->child, &out);
    else if (node->kind == INET_INTERFACE)
        going = print_interface(self, &printer, names);
    for (size_t i = 0; going && node->kind == INET_PRINT && i < names->count; i++) {
        output_string(&out, i ? " " : "");
        going = print_name(self, &printer, names->at[i]);
    }
    net_printer_destroy(&printer);
    output_char(&out, '\n');
    return going && output_flush(&out);
}

static bool perform(Script *self, NetStatement statement) {
    const TreeNode *node = tree_at(self->tree, statement.node);
    if (node->kind == INET_RULE)
        return compile_rule(&self->net->code, statement.node);
    if (statement.is_silent && !self->program->needs_earlier_nets)
        return true;
    if (node->kind == INET_NET)
        return build_net(self, statement.node);
    bool frees = node->kind == INET_FREE || node->kind == INET_FREE_ALL;
    Names names = {0};
    bool going = list_names(self, statement.node, &names) &&
                 (frees ? free_names(self, &names)
                        : statement.is_silent || print_statement(self, node, &names));
    memory_free(self->context, names.at);
    return going;
}

static bool reduce(Script *self, uint64_t *steps) {
    bool going = net_is_idle(self->net) || net_run(self->net, steps);
    bool is_idle = net_is_idle(self->net);
    going = going &&
            (is_idle ? net_check_pairs(self->net)
                     : context_poll(self->context) &&
                           (*steps || self->settings->engine.is_stepped ||
                            fail_out_of_steps(self->context, self->settings->limits.max_steps)));
    if (!going)
        error_locate(self->context,
                     tree_position(self->tree, tree_at(self->tree, self->running)->child));
    self->running = is_idle ? 0 : self->running;
    return going;
}

static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    Script *self = opaque;
    *state = ENGINE_OUT_OF_STEPS;
    if (self->settings->engine.is_stepped && self->running && !*steps && !net_is_idle(self->net))
        return true;
    bool going = self->running ? reduce(self, steps)
                               : perform(self, self->program->statements.at[self->next++]);
    *state = !self->running && self->next == self->program->statements.count ? ENGINE_DONE
                                                                             : ENGINE_RUNNING;
    return going;
}

static uint64_t count_pending(const void *opaque) {
    return net_count_pairs(((const Script *)opaque)->net);
}

static bool sketch(void *opaque, Picture *picture) {
    const Script *self = opaque;
    Names names = {0};
    bool going = list_interface(self, &names);
    for (size_t i = 0; going && i < names.count; i++) {
        output_string(&picture->label, symbols_spelling(&self->tree->names, names.at[i]));
        going =
            net_sketch_term(self->net, picture, picture_add(picture, (Look){.shape = SHAPE_END}),
                            map_get(&self->interface, names.at[i]));
    }
    memory_free(self->context, names.at);
    return going && net_sketch_pairs(self->net, picture);
}

const Engine net_script_engine = {
    .name = "net",
    .summary = "interaction nets; the inet and fun languages, and pure terms",
    .ability = "pure λ-terms, and the inet and fun languages (with no integers in fun)",
    .options = ENGINE_OPTIONS("units", "mode", "trace"),
    .takes = TAKES_NETS,
    .load = load,
    .advance = advance,
    .destroy = destroy,
    .count_pending = count_pending,
    .sketch = sketch};

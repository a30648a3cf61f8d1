/* What makes a rule or a net well formed: one arity for each agent, each name used twice, and
 * integers wherever there is arithmetic. */
#include "frontends/inet/inet.h"

typedef struct {
    TreeRef first; /* occurrence */
    unsigned uses;
    bool is_attribute;
} Name;

typedef struct {
    NetProgram *program;
    Tree *tree;
    bool in_rule;
    ARRAY(Name) names; /* the parameters, and then those of one body */
    size_t parameters;
    Map places; /* from a symbol to 1 + its place there */
} Checker;

static Name *name_of(const Checker *self, TreeRef node) {
    uint64_t place = map_get(&self->places, tree_at(self->tree, node)->name);
    return place && self->names.at ? &self->names.at[place - 1] : NULL;
}

static bool add_name(Checker *self, TreeRef node, bool is_attribute) {
    Context *context = self->tree->context;
    if (name_of(self, node))
        return TREE_FAIL(self->tree, node, "'%.80s' is in use already",
                         tree_name(self->tree, node));
    return ARRAY_PUSH(context, self->names, (Name){node, 1, is_attribute}) &&
           map_set(context, &self->places, tree_at(self->tree, node)->name, self->names.count);
}

static bool fail_with_arity(const NetProgram *program, TreeRef agent, AgentId id) {
    const Tree *tree = &program->tree;
    NetAgent known = program->agents.at[id];
    size_t arity = tree_count_children(tree, agent);
    Position first = tree_position(tree, known.first_use);
    if (id < program->built_in_agents)
        return TREE_FAIL(tree, agent,
                         "'%.80s' has arity %zu here, but it is built in with arity %u",
                         tree_name(tree, agent), arity, known.arity);
    return TREE_FAIL(tree, agent, "'%.80s' has arity %zu here, but arity %u at %.200s:%u:%u",
                     tree_name(tree, agent), arity, known.arity, first.origin, (unsigned)first.line,
                     (unsigned)first.column);
}

bool inet_declare(NetProgram *program, TreeRef agent) {
    Tree *tree = &program->tree;
    TreeNode *node = tree_at(tree, agent);
    uint32_t arity = (uint32_t)tree_count_children(tree, agent);
    AgentId id = (AgentId)map_get(&program->agent_ids, node->name);
    node->number = id ? id : (int64_t)program->agents.count;
    if (id && program->built_in_agents && (id == ID_SIDE || id == ID_WAITER))
        return TREE_FAIL(tree, agent, "only the machine can make '%s'", tree_name(tree, agent));
    if (id)
        return program->agents.at[id].arity == arity || fail_with_arity(program, agent, id);
    if (program->agents.count == MOST_AGENTS)
        return TREE_FAIL(tree, agent, "a program can have only %d kinds of agent", MOST_AGENTS);
    return (*tree_name(tree, agent) != '%' || ARRAY_PUSH(tree->context, program->quoted, agent)) &&
           map_set(tree->context, &program->agent_ids, node->name, program->agents.count) &&
           ARRAY_PUSH(tree->context, program->agents, (NetAgent){node->name, arity, agent});
}

static bool must_be_integer(const Tree *tree, const TreeVisit *visit) {
    const TreeNode *parent = tree_at(tree, visit->parent);
    return parent->kind == INET_OPERATION || parent->kind == INET_BINDING ||
           (parent->kind == INET_GUARD && parent->child == visit->node);
}

/* As in Inpla, a parameter that a rule computes with is an attribute even without `int`. */
static bool find_attribute(void *opaque, TreeVisit *visit) {
    Checker *self = opaque;
    Name *name =
        tree_at(self->tree, visit->node)->kind == INET_NAME && must_be_integer(self->tree, visit)
            ? name_of(self, visit->node)
            : NULL;
    if (name) {
        name->is_attribute = true;
        tree_at(self->tree, name->first)->kind = INET_ATTRIBUTE;
    }
    return true;
}

static bool check_name(Checker *self, const TreeVisit *visit) {
    Tree *tree = self->tree;
    Name *name = name_of(self, visit->node);
    if (name && name->is_attribute) {
        tree_at(tree, visit->node)->kind = INET_ATTRIBUTE;
        return true;
    }
    if (must_be_integer(tree, visit))
        return TREE_FAIL(tree, visit->node,
                         "'%.80s' is a name, not an integer; Add, Sub, Mul, Div and Mod take names",
                         tree_name(tree, visit->node));
    if (!name)
        return add_name(self, visit->node, false);
    return ++name->uses == 2 ||
           TREE_FAIL(tree, visit->node, "the name '%.80s' is used a third time",
                     tree_name(tree, visit->node));
}

static bool check_agent(Checker *self, const TreeVisit *visit) {
    TreeNode *node = tree_at(self->tree, visit->node);
    TreeRef constant = node->child ? 0 : (TreeRef)map_get(&self->program->constants, node->name);
    if (constant) {
        node->kind = INET_NUMBER;
        node->number = tree_at(self->tree, constant)->number;
        return true;
    }
    if (must_be_integer(self->tree, visit))
        return TREE_FAIL(self->tree, visit->node, "'%.80s' is an agent, not an integer",
                         tree_name(self->tree, visit->node));
    return inet_declare(self->program, visit->node);
}

static bool enter(void *opaque, TreeVisit *visit) {
    Checker *self = opaque;
    switch (tree_at(self->tree, visit->node)->kind) {
    case INET_NAME:
        return check_name(self, visit);
    case INET_AGENT:
        return check_agent(self, visit);
    case INET_ATTRIBUTE:
        return TREE_FAIL(self->tree, visit->node, "'int' belongs on the left of a rule");
    default:
        return true;
    }
}

/* A name that a net uses once joins the interface. */
static bool end_name(Checker *self, Name *name) {
    NetProgram *program = self->program;
    Symbol symbol = tree_at(self->tree, name->first)->name;
    if (name->is_attribute || name->uses == 2)
        return true;
    if (self->in_rule)
        return TREE_FAIL(self->tree, name->first,
                         "the name '%.80s' is used once; in a rule each name is used twice",
                         tree_name(self->tree, name->first));
    inet_mention(program, symbol);
    return map_set(self->tree->context, &program->interface, symbol, program->texts + 1);
}

static bool leave(void *opaque, TreeVisit *visit) {
    Checker *self = opaque;
    uint32_t kind = tree_at(self->tree, visit->node)->kind;
    if (kind != INET_BODY)
        return kind != INET_BINDING || add_name(self, visit->node, true);
    for (size_t i = 0; i < self->names.count; i++) {
        if (!end_name(self, &self->names.at[i]))
            return false;
        self->names.at[i].uses = 1;
        if (i >= self->parameters)
            map_remove(&self->places, tree_at(self->tree, self->names.at[i].first)->name);
    }
    self->names.count = self->parameters;
    return true;
}

static bool add_parameter(Checker *self, TreeRef port) {
    uint32_t kind = tree_at(self->tree, port)->kind;
    if (kind != INET_NAME && kind != INET_ATTRIBUTE)
        return TREE_FAIL(self->tree, port,
                         "on the left of '=>', expected a name or 'int' and a name");
    self->parameters++;
    return add_name(self, port, kind == INET_ATTRIBUTE);
}

static bool check_side(Checker *self, TreeRef side) {
    if (tree_at(self->tree, side)->kind != INET_AGENT)
        return add_parameter(self, side);
    for (TreeRef at = tree_at(self->tree, side)->child; at; at = tree_at(self->tree, at)->next)
        if (!add_parameter(self, at))
            return false;
    return inet_declare(self->program, side);
}

static bool check_pair(NetProgram *program, TreeRef rule) {
    const Tree *tree = &program->tree;
    uint64_t left = rule_side_id(tree_at(tree, tree_child(tree, rule, 0)));
    uint64_t right = rule_side_id(tree_at(tree, tree_child(tree, rule, 1)));
    uint64_t pair = left < right ? left << 32 | right : right << 32 | left;
    TreeRef earlier = (TreeRef)map_get(&program->rules, pair);
    if (!pair)
        return TREE_FAIL(tree, rule, "only one side of a rule can be a wildcard");
    if (!earlier)
        return map_set(tree->context, &program->rules, pair, rule);
    Position first = tree_position(tree, earlier);
    return TREE_FAIL(tree, rule, "a second rule for %.80s >< %.80s; the first is at %.200s:%u:%u",
                     net_agent_name(program, (AgentId)left),
                     net_agent_name(program, (AgentId)right), first.origin, (unsigned)first.line,
                     (unsigned)first.column);
}

static bool finish(Checker *self, bool checked) {
    memory_free(self->tree->context, self->names.at);
    map_destroy(self->tree->context, &self->places);
    return checked;
}

bool inet_check_rule(NetProgram *program, TreeRef rule) {
    Tree *tree = &program->tree;
    Checker self = {.program = program, .tree = tree, .in_rule = true};
    TreeRef outcome = tree_child(tree, rule, 2);
    return finish(&self, check_side(&self, tree_child(tree, rule, 0)) &&
                             check_side(&self, tree_child(tree, rule, 1)) &&
                             tree_walk(tree, outcome, (Visitor){find_attribute, NULL}, &self) &&
                             check_pair(program, rule) &&
                             tree_walk(tree, outcome, (Visitor){enter, leave}, &self));
}

bool inet_check_net(NetProgram *program, TreeRef net) {
    Checker self = {.program = program, .tree = &program->tree};
    return finish(&self, tree_walk(self.tree, net, (Visitor){enter, leave}, &self));
}

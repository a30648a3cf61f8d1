/* From a rule or a net to its code.
 *
 * An equation x = t for a local name is the paper's substitution, and is done here once: t takes
 * the place of the other x. The agents that are built last take over the cells of the active pair,
 * and one equation is the tail, which the machine goes on with and does not queue. */
#include "machine/net/code.h"

typedef struct {
    Register place;
    bool has_place;
    TreeRef definition;
} Variable;

typedef struct {
    NetCode *code;
    const Tree *tree;
    const Interface *interface; /* NULL in a rule */
    ARRAY(Variable) variables;
    ARRAY(Symbol) names; /* of those */
    Map places;          /* from a name to 1 + its variable */
    ARRAY(Register) results;
    ARRAY(size_t) jumps;      /* that await their targets */
    ARRAY(TreeRef) equations; /* that substitution leaves */
    Register next, first_free, registers;
    size_t parameters;
    unsigned classes[2]; /* of the cells of the active pair */
    unsigned spare[2];   /* the same, or 0 once a cell is taken */
    TreeRef call;  /* the agent on the left of the equation in hand, which will soon be wanted */
    bool has_hole; /* the latest result is a name that its agent is to make */
    TreeRef tail_agent; /* the left cell is kept for it */
} Compiler;

static bool emit(Compiler *self, Instruction instruction) {
    return ARRAY_PUSH(self->code->context, self->code->instructions, instruction);
}

#define EMIT(self, opcode, ...) emit(self, (Instruction){.op = (uint16_t)(opcode), __VA_ARGS__})

static Register new_register(Compiler *self) {
    if (self->next >= self->registers)
        self->registers = self->next + 1;
    if ((size_t)self->registers > self->code->registers)
        self->code->registers = (size_t)self->registers;
    return self->next++;
}

static bool give(Compiler *self, Register result) {
    return ARRAY_PUSH(self->code->context, self->results, result);
}

static bool give_constant(Compiler *self, Port value) {
    Register place = 0;
    return net_code_constant(self->code, value, &place) && give(self, place);
}

/* NULL on failure. */
static Variable *variable_of(Compiler *self, TreeRef node) {
    Context *context = self->code->context;
    Symbol name = tree_at(self->tree, node)->name;
    uint64_t known = map_get(&self->places, name);
    if (known)
        return &self->variables.at[known - 1];
    Variable fresh = {0};
    Port port = self->interface ? map_get(self->interface, name) : 0;
    fresh.has_place = port;
    return (!port || net_code_constant(self->code, port, &fresh.place)) &&
                   ARRAY_PUSH(context, self->variables, fresh) &&
                   ARRAY_PUSH(context, self->names, name) &&
                   map_set(context, &self->places, name, self->variables.count)
               ? &ARRAY_LAST(self->variables)
               : NULL;
}

static bool place_variable(Compiler *self, TreeRef node, Register place) {
    Variable *variable = variable_of(self, node);
    if (variable)
        *variable = (Variable){place, true, 0};
    return variable;
}

static void land_jump(Compiler *self) {
    size_t jump = ARRAY_POP(self->jumps);
    self->code->instructions.at[jump].a = (Register)(self->code->instructions.count - jump);
}

static bool stops_early(const TreeNode *node) {
    return node->kind == INET_OPERATION &&
           (node->number == OPERATOR_AND || node->number == OPERATOR_OR);
}

/* The truth of the left operand is the result, unless the right one is needed and replaces it. */
static bool skip_if_decided(Compiler *self, const TreeNode *operation) {
    Register left = ARRAY_POP(self->results);
    Register truth = new_register(self);
    return EMIT(self, OP_unequal, .a = truth, .b = left, .c = ZERO_REGISTER) && give(self, truth) &&
           ARRAY_PUSH(self->code->context, self->jumps, self->code->instructions.count) &&
           EMIT(self, operation->number == OPERATOR_AND ? OP_if_unequal : OP_if_equal, .b = truth,
                .c = ZERO_REGISTER);
}

static bool enter_term(void *opaque, TreeVisit *visit) {
    Compiler *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    const TreeNode *parent = tree_at(self->tree, visit->parent);
    if (stops_early(parent) && parent->child != visit->node && !skip_if_decided(self, parent))
        return false;
    if (node->kind == INET_NUMBER)
        return give_constant(self, integer_port(node->number));
    if (node->kind != INET_NAME && node->kind != INET_ATTRIBUTE)
        return true;
    Variable *variable = variable_of(self, visit->node);
    if (!variable || variable->has_place)
        return variable && give(self, variable->place);
    if (variable->definition) {
        visit_only(self->tree, visit, variable->definition);
        return true;
    }
    *variable = (Variable){new_register(self), true, 0};
    self->has_hole = parent->kind == INET_AGENT && visit->parent != self->call && !node->next &&
                     self->code->rows[parent->number].arity <= 2;
    return (self->has_hole || EMIT(self, OP_name, .a = variable->place)) &&
           give(self, variable->place);
}

/* The register of a cell that the agent can take over, or -1. */
static Register take_spare_cell(Compiler *self, TreeRef agent, unsigned class) {
    for (Register side = RIGHT; side >= LEFT; side--) {
        bool is_kept = side == LEFT && self->tail_agent && self->tail_agent != agent;
        bool prefers_left = side == RIGHT && self->tail_agent == agent;
        if (self->spare[side] == class && !is_kept && !prefers_left) {
            self->spare[side] = 0;
            return side;
        }
    }
    return -1;
}

static bool build_agent(Compiler *self, TreeRef agent) {
    AgentId id = (AgentId)tree_at(self->tree, agent)->number;
    size_t arity = self->code->rows[id].arity;
    unsigned class = class_of_arity(arity);
    if (!arity)
        return give_constant(self, port_of(NULL, tag_of_id(id)));
    const Register *ports = self->results.at + (self->results.count -= arity);
    Register cell = class <= 2 ? take_spare_cell(self, agent, class) : -1;
    Opcode op = cell < 0 ? OP_new_2 : OP_reuse_2;
    cell = cell < 0 ? new_register(self) : cell;
    if (self->has_hole) {
        self->has_hole = false;
        return EMIT(self, op - 1, tag_of_id(id), cell, arity > 1 ? ports[0] : ZERO_REGISTER,
                    .c = arity > 1, .d = ports[arity - 1]) &&
               give(self, cell);
    }
    if (class <= 2)
        return EMIT(self, op + class - 1, tag_of_id(id), cell, ports[0], ports[arity > 1],
                    ports[arity > 2 ? 2 : 0], ports[arity - 1]) &&
               give(self, cell);
    bool going = EMIT(self, OP_new_large, tag_of_id(id), cell, .b = (Register) class);
    for (size_t i = 0; going && i < arity; i++)
        going = EMIT(self, OP_store, .a = cell, .b = ports[i], .c = (Register)i);
    return going && give(self, cell);
}

/* The grammar has turned > and >= round. */
static Opcode opcode_of(const TreeNode *operation) {
    static const Opcode opcodes[] = {
        [OPERATOR_ADD] = OP_add,           [OPERATOR_SUBTRACT] = OP_subtract,
        [OPERATOR_MULTIPLY] = OP_multiply, [OPERATOR_DIVIDE] = OP_divide,
        [OPERATOR_MODULO] = OP_modulo,     [OPERATOR_AND] = OP_join,
        [OPERATOR_OR] = OP_join,           [OPERATOR_RANDOM] = OP_random,
        [OPERATOR_LESS] = OP_less,         [OPERATOR_AT_MOST] = OP_at_most,
        [OPERATOR_EQUAL] = OP_equal,       [OPERATOR_UNEQUAL] = OP_unequal};
    return opcodes[operation->number];
}

static bool leave_term(void *opaque, TreeVisit *visit) {
    Compiler *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    if (node->kind != INET_OPERATION)
        return node->kind != INET_AGENT || build_agent(self, visit->node);
    Register right = ARRAY_POP(self->results);
    Register left = ARRAY_POP(self->results);
    Register result = stops_early(node) ? left : new_register(self);
    if (!EMIT(self, opcode_of(node), .a = result, .b = left, .c = right,
              .e = (Register)visit->node))
        return false;
    if (stops_early(node))
        land_jump(self);
    return give(self, result);
}

static bool build(Compiler *self, TreeRef term, Register *result) {
    if (!tree_walk(self->tree, term, (Visitor){enter_term, leave_term}, self))
        return false;
    *result = ARRAY_POP(self->results);
    return true;
}

static bool substitute_or_keep(Compiler *self, TreeRef equation) {
    for (size_t side = 0; side < 2; side++) {
        TreeRef name = tree_child(self->tree, equation, side);
        if (tree_at(self->tree, name)->kind != INET_NAME)
            continue;
        Variable *variable = variable_of(self, name);
        if (!variable)
            return false;
        if (!variable->has_place && !variable->definition) {
            variable->definition = tree_child(self->tree, equation, 1 - side);
            return true;
        }
    }
    return ARRAY_PUSH(self->code->context, self->equations, equation);
}

/* The agent on the left of an equation, once names have been substituted; or 0. */
static TreeRef left_agent(const Compiler *self, TreeRef equation) {
    TreeRef term = tree_child(self->tree, equation, 0);
    while (tree_at(self->tree, term)->kind == INET_NAME) {
        uint64_t known = map_get(&self->places, tree_at(self->tree, term)->name);
        term = known ? self->variables.at[known - 1].definition : 0;
    }
    return tree_at(self->tree, term)->kind == INET_AGENT ? term : 0;
}

/* Programs write a call as `f(…) ~ argument`, so the last such equation is the likeliest to be an
 * active pair. It moves to the end. */
static void choose_tail(Compiler *self) {
    size_t at = self->equations.count;
    TreeRef agent = 0;
    while (at && !agent)
        agent = left_agent(self, self->equations.at[--at]);
    for (; agent && at + 1 < self->equations.count; at++) {
        TreeRef tail = self->equations.at[at];
        self->equations.at[at] = self->equations.at[at + 1];
        self->equations.at[at + 1] = tail;
    }
    bool fits =
        agent && class_of_arity(tree_count_children(self->tree, agent)) == self->spare[LEFT];
    self->tail_agent = fits ? agent : 0;
}

static bool release_spare_cells(Compiler *self) {
    for (Register side = LEFT; side <= RIGHT; side++)
        if (self->spare[side] &&
            !EMIT(self, OP_release, .a = side, .b = (Register)self->spare[side]))
            return false;
    return true;
}

/* An equation that substitution has made part of a cycle is not reached, and nothing can see it. */
static bool compile_equations(Compiler *self) {
    choose_tail(self);
    for (size_t i = 0; i < self->equations.count; i++) {
        bool is_tail = i + 1 == self->equations.count;
        Register left = 0;
        Register right = 0;
        self->call = left_agent(self, self->equations.at[i]);
        if (!build(self, tree_child(self->tree, self->equations.at[i], 1), &right) ||
            !build(self, tree_child(self->tree, self->equations.at[i], 0), &left) ||
            (is_tail && !release_spare_cells(self)) ||
            !EMIT(self, is_tail && !self->interface ? OP_tail : OP_link, .a = left, .b = right,
                  .c = NO_PAIR))
            return false;
    }
    if (self->equations.count)
        return !self->interface || EMIT(self, OP_done, 0);
    return release_spare_cells(self) && EMIT(self, OP_done, 0);
}

static bool compile_body(Compiler *self, TreeRef body) {
    while (self->variables.count > self->parameters) {
        self->variables.count--;
        map_remove(&self->places, ARRAY_POP(self->names));
    }
    self->next = self->first_free;
    self->equations.count = 0;
    self->spare[LEFT] = self->classes[LEFT];
    self->spare[RIGHT] = self->classes[RIGHT];
    for (TreeRef at = tree_at(self->tree, body)->child; at; at = tree_at(self->tree, at)->next) {
        Register value = 0;
        if (tree_at(self->tree, at)->kind == INET_EQUATION
                ? !substitute_or_keep(self, at)
                : !build(self, tree_at(self->tree, at)->child, &value) ||
                      !place_variable(self, at, value))
            return false;
    }
    return compile_equations(self);
}

static bool compile_condition(Compiler *self, TreeRef condition) {
    const TreeNode *node = tree_at(self->tree, condition);
    bool compares = node->kind == INET_OPERATION && opcode_of(node) >= OP_less;
    Register left = 0;
    Register right = ZERO_REGISTER;
    self->next = self->first_free;
    return build(self, compares ? node->child : condition, &left) &&
           (!compares || build(self, tree_child(self->tree, condition, 1), &right)) &&
           ARRAY_PUSH(self->code->context, self->jumps, self->code->instructions.count) &&
           EMIT(self, compares ? OP_if_less + (opcode_of(node) - OP_less) : OP_if_unequal,
                .b = left, .c = right);
}

static bool enter_outcome(void *opaque, TreeVisit *visit) {
    Compiler *self = opaque;
    const TreeNode *node = tree_at(self->tree, visit->node);
    if (visit->parent && !node->next)
        land_jump(self);
    bool is_body = node->kind == INET_BODY;
    visit->next = is_body ? 0 : tree_at(self->tree, node->child)->next;
    return is_body ? compile_body(self, visit->node) : compile_condition(self, node->child);
}

/* The attributes among the parameters are left in `results`. */
static bool place_parameters(Compiler *self, TreeRef agent, Register side) {
    const Tree *tree = self->tree;
    Register count = 0;
    if (tree_at(tree, agent)->kind != INET_AGENT)
        return place_variable(self, agent, side);
    for (TreeRef at = tree_at(tree, agent)->child; at; at = tree_at(tree, at)->next, count++) {
        Register place =
            count >= 4 ? new_register(self) : (side ? RIGHT_PORTS : LEFT_PORTS) + count;
        if (!place_variable(self, at, place) ||
            (count >= 4 && !EMIT(self, OP_load, .a = place, .b = side, .c = count)) ||
            (tree_at(tree, at)->kind == INET_ATTRIBUTE && !give(self, place)))
            return false;
    }
    self->classes[side] = class_of_arity((size_t)count);
    return true;
}

/* A check has its rule in e, to find the ports that it is about. */
static bool compile_entry(Compiler *self, TreeRef rule) {
    size_t start = self->code->instructions.count;
    if (!EMIT(self, OP_enter_0_0, .e = (Register)rule) ||
        !place_parameters(self, tree_child(self->tree, rule, LEFT), LEFT) ||
        !place_parameters(self, tree_child(self->tree, rule, RIGHT), RIGHT))
        return false;
    bool has_loads = self->code->instructions.count > start + 1;
    for (bool is_first = true; is_first || self->results.count; is_first = false) {
        Register checked[3] = {ZERO_REGISTER, ZERO_REGISTER, ZERO_REGISTER};
        for (size_t i = 0; i < 3 && self->results.count && !(is_first && has_loads); i++)
            checked[i] = ARRAY_POP(self->results);
        Instruction check = {OP_check, 0, checked[0], checked[1], checked[2], 0, (Register)rule};
        unsigned words[] = {self->classes[LEFT] < 2 ? self->classes[LEFT] : 2,
                            self->classes[RIGHT] < 2 ? self->classes[RIGHT] : 2};
        if (is_first) {
            check.op = (uint16_t)(OP_enter_0_0 + 3 * words[LEFT] + words[RIGHT]);
            self->code->instructions.at[start] = check;
        } else if (!emit(self, check)) {
            return false;
        }
    }
    return true;
}

/* The second of two keeps its own opcode, since a jump may lead to it. */
static void fuse(NetCode *code, size_t start) {
#define AS_ROW(first, second) {OP_##first, OP_##second, OP_##first##_then_##second},
    static const uint16_t fusions[][3] = {NET_FUSIONS(AS_ROW)};
    for (size_t at = start; at + 1 < code->instructions.count; at++) {
        Instruction *both = &code->instructions.at[at];
        for (size_t i = 0; i < COUNT_OF(fusions); i++) {
            if (both[0].op == fusions[i][0] && both[1].op == fusions[i][1]) {
                both[0].op = fusions[i][2];
                at++;
                break;
            }
        }
    }
}

static bool finish(Compiler *self, TreeRef outcome) {
    self->first_free = self->next;
    self->parameters = self->variables.count;
    bool compiled = outcome && tree_walk(self->tree, outcome, (Visitor){enter_outcome, NULL}, self);
    map_destroy(self->code->context, &self->places);
    MEMORY_FREE_ALL(self->code->context, self->variables.at, self->names.at, self->results.at,
                    self->jumps.at, self->equations.at);
    return compiled;
}

bool compile_rule(NetCode *code, TreeRef rule) {
    const Tree *tree = &code->program->tree;
    Compiler self = {.code = code, .tree = tree, .next = FIRST_TEMPORARY};
    size_t start = code->instructions.count;
    const TreeNode *left = tree_at(tree, tree_child(tree, rule, LEFT));
    bool is_add =
        net_is_built_in(left) && rule_side_id(left) == net_program_agent(code->program, "Add");
    if (!finish(&self, (!is_add || EMIT(&self, OP_add_at_once, 0)) && compile_entry(&self, rule)
                           ? tree_child(tree, rule, 2)
                           : 0))
        return false;
    fuse(code, start);
    CompiledRule compiled = {
        (uint32_t)start,
        (uint32_t)(code->instructions.count - start),
        (uint32_t)self.registers,
        {rule_side_id(left), rule_side_id(tree_at(tree, tree_child(tree, rule, RIGHT)))}};
    return ARRAY_PUSH(code->context, code->rules, compiled) &&
           net_code_set_rule(code, compiled.sides[LEFT], compiled.sides[RIGHT], start);
}

bool compile_net(NetCode *code, TreeRef net, const Interface *interface) {
    const Tree *tree = &code->program->tree;
    Compiler self = {.code = code, .tree = tree, .interface = interface, .next = FIRST_TEMPORARY};
    return finish(&self, tree_at(tree, net)->child);
}

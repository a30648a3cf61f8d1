#include "machine/lazy/demand.h"

/* It looks only so deep into a function, and at only so many of its parts. */
enum { DEEPEST = 8, MOST_VISITS = 256, LONGEST_SPINE = MOST_PARAMETERS };

typedef struct {
    const Regions *regions;
    const TermNode *nodes;
    Demand *demands;
    TermRef parameters[MOST_PARAMETERS];
    uint32_t arity;
    unsigned visits;
} Analysis;

/* Each of these adds what evaluating a term needs first. It returns whether that is all that it
 * does, and the value is then sure to be an integer. */
static bool follow(Analysis *self, TermRef term, bool as_integer, unsigned depth, Demand *demand);

static bool follow_variable(const Analysis *self, TermRef binder, bool as_integer, Demand *demand) {
    uint8_t parameter = 0;
    while (parameter < self->arity && self->parameters[parameter] != binder)
        parameter++;
    for (size_t i = 0; i < demand->count; i++)
        if (demand->parameters[i] == parameter)
            return true;
    if (parameter == self->arity || demand->count == COUNT_OF(demand->parameters))
        return false;
    demand->parameters[demand->count++] = parameter;
    demand->last_takes_any = !as_integer;
    return as_integer;
}

static bool is_integer(const Analysis *self, TermRef term) {
    return term_is_immediate(self->regions->term, OPERATOR_ADD, term);
}

// NOLINTBEGIN(misc-no-recursion): `depth` is a small constant
static bool follow_operands(Analysis *self, const Operation *operation, unsigned depth,
                            Demand *demand) {
    Operator op = operation->detail->op;
    bool are_integers = op < OPERATOR_EQUAL || op == OPERATOR_NEGATE ||
                        (op <= OPERATOR_UNEQUAL && is_integer(self, operation->operands[1]));
    if (op == OPERATOR_KIND || op == OPERATOR_CONS)
        return false;
    for (size_t i = 0; i < operation->count; i++)
        if (!follow(self, operation->operands[i], are_integers, depth, demand) || !are_integers)
            return false;
    return true;
}

/* Integers compare with no fault. After that, it keeps what both branches start with. */
static void follow_if(Analysis *self, const Operation *conditional, bool as_integer, unsigned depth,
                      Demand *demand) {
    Operation test;
    if (!term_operation(self->regions->term, conditional->operands[0], &test) ||
        !operator_compares(test.detail->op)) {
        follow(self, conditional->operands[0], false, depth, demand);
        return;
    }
    if (!follow_operands(self, &test, depth, demand))
        return;
    Demand other = *demand;
    follow(self, conditional->operands[1], as_integer, depth, demand);
    follow(self, conditional->operands[2], as_integer, depth, &other);
    uint8_t common = 0;
    while (common < demand->count && common < other.count &&
           demand->parameters[common] == other.parameters[common])
        common++;
    demand->last_takes_any = (common == demand->count && demand->last_takes_any) ||
                             (common == other.count && other.last_takes_any);
    demand->count = common;
}

static void follow_application(Analysis *self, TermRef head, unsigned depth, Demand *demand) {
    TermRef arguments[LONGEST_SPINE]; /* the first one last */
    size_t count = 0;
    for (; self->nodes[head].kind == TERM_APPLY && count < LONGEST_SPINE;
         head = self->nodes[head].function)
        arguments[count++] = self->nodes[head].argument;
    RegionRef function = regions_function(self->regions, head);
    Demand first = self->demands[function];
    if (!function && self->nodes[head].kind == TERM_BOUND)
        follow_variable(self, self->nodes[head].binder, false, demand);
    for (size_t i = 0; count >= self->regions->all.at[function].arity && i < first.count; i++)
        if (!follow(self, arguments[count - 1 - first.parameters[i]],
                    i + 1 < first.count || !first.last_takes_any, depth, demand))
            break;
}

static bool follow(Analysis *self, TermRef term, bool as_integer, unsigned depth, Demand *demand) {
    const TermNode *nodes = self->nodes;
    Operation operation;
    while (nodes[term].kind == TERM_APPLY && nodes[nodes[term].function].kind == TERM_LAMBDA &&
           ++self->visits < MOST_VISITS)
        term = nodes[nodes[term].function].body;
    if (nodes[term].kind == TERM_BOUND)
        return follow_variable(self, nodes[term].binder, as_integer, demand);
    if (nodes[term].kind != TERM_APPLY || !depth || ++self->visits >= MOST_VISITS)
        return is_integer(self, term);
    if (!term_operation(self->regions->term, term, &operation))
        follow_application(self, term, depth - 1, demand);
    else if (operation.detail->op == OPERATOR_IF)
        follow_if(self, &operation, as_integer, depth - 1, demand);
    else
        follow_operands(self, &operation, depth - 1, demand);
    return false;
}
// NOLINTEND(misc-no-recursion)

/* Each round may rely on the one before, which is sound for a function that calls itself. */
static void analyse(Analysis *self, RegionRef function) {
    Region region = self->regions->all.at[function];
    for (self->arity = 0; self->arity < region.arity; region.root = self->nodes[region.root].body)
        self->parameters[self->arity++] = region.root;
    for (bool has_grown = true; has_grown;) {
        Demand demand = {0};
        self->visits = 0;
        follow(self, region.body, false, DEEPEST, &demand);
        has_grown = demand.count > self->demands[function].count;
        self->demands[function] = demand;
    }
}

Demand *demands_find(const Regions *regions) {
    Analysis self = {regions, regions->term->nodes.at,
                     .demands = memory_new(regions->context, regions->all.count * sizeof(Demand))};
    for (RegionRef region = 1; self.demands && region < regions->all.count; region++)
        if (regions->all.at[region].is_function)
            analyse(&self, region);
    return self.demands;
}

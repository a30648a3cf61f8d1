/* Isomorphism of polarised dynamic graphs (Lai et al., Definition 15).
 *
 * Equal names are a witness, and are all that the machine's own dumps need. Failing that, the sides
 * of both graphs are coloured by what surrounds them until the colours settle. Where several sides
 * still look alike, one pairing is tried after another. A pairing is accepted only if it really
 * takes one graph to the other. */
#include "base/random.h"
#include "machine/check/graph.h"

typedef struct {
    size_t one, other;
} Choice;

typedef struct {
    Context *context;
    Graph *graphs[2];
    /* Sides are numbered in pairs, the first graph's first. */
    ARRAY(uint64_t) keys;
    size_t second_start;
    ARRAY(GraphEdge) edges; /* by those numbers */
    uint64_t *colours, *next;
    Map classes; /* from a colour to how many sides have it: the first graph's in the high half */
    ARRAY(Choice) choices;
} Search;

static bool number_side(Search *self, Map *numbers, uint64_t *key) {
    uint64_t node = *key & ~UINT64_C(1);
    uint64_t number = map_get(numbers, node);
    if (!number && !(map_set(self->context, numbers, node, number = self->keys.count + 1) &&
                     ARRAY_PUSH(self->context, self->keys, node) &&
                     ARRAY_PUSH(self->context, self->keys, node | 1)))
        return false;
    *key = number - 1 + (*key & 1);
    return true;
}

static bool number_graph(Search *self, const Graph *graph) {
    Map numbers = {0};
    bool going = true;
    self->second_start = self->keys.count;
    for (size_t i = 0; going && i < graph->edges.count; i++) {
        GraphEdge edge = graph->edges.at[i];
        going = number_side(self, &numbers, &edge.target) &&
                number_side(self, &numbers, &edge.source) &&
                ARRAY_PUSH(self->context, self->edges, edge);
    }
    map_destroy(self->context, &numbers);
    return going;
}

static uint64_t blend(uint64_t one, uint64_t other) {
    return hash_mix(hash_mix(one + 1) ^ other);
}

static bool is_uneven(const Search *self, size_t side) {
    uint64_t counts = map_get(&self->classes, self->colours[side]);
    return counts >> 32 != (uint32_t)counts;
}

static bool recolour(Search *self, bool *even) {
    uint64_t *old = self->colours;
    uint64_t *next = self->next;
    for (size_t side = 0; side < self->keys.count; side++)
        next[side] = blend(old[side], old[side ^ 1]);
    for (const GraphEdge *edge = self->edges.at; edge < self->edges.at + self->edges.count;
         edge++) {
        next[edge->target] += blend(2 * (uint64_t)edge->label, old[edge->source]);
        next[edge->source] += blend(2 * (uint64_t)edge->label + 1, old[edge->target]);
    }
    self->colours = next;
    self->next = old;
    map_destroy(self->context, &self->classes);
    for (size_t side = 0; side < self->keys.count; side++)
        if (!map_set(self->context, &self->classes, next[side],
                     map_get(&self->classes, next[side]) +
                         (side < self->second_start ? UINT64_C(1) << 32 : 1)))
            return false;
    *even = true;
    for (size_t side = 0; *even && side < self->keys.count; side++)
        *even = !is_uneven(self, side);
    return context_poll(self->context);
}

/* `*even` is false as soon as a colour is commoner in one graph than in the other. */
static bool refine(Search *self, bool *even) {
    for (size_t classes = 0;; classes = self->classes.count) {
        if (!recolour(self, even))
            return false;
        if (!*even || self->classes.count <= classes)
            return true;
    }
}

static bool apply(Search *self, Choice choice, bool *even) {
    self->colours[choice.one] = self->colours[choice.other] =
        blend(self->colours[choice.one], choice.one);
    return refine(self, even);
}

static bool start_again(Search *self, size_t choices, bool *even) {
    for (size_t side = 0; side < self->keys.count; side++)
        self->colours[side] = 0;
    bool going = refine(self, even);
    for (size_t i = 0; going && i < choices; i++)
        going = apply(self, self->choices.at[i], even);
    return going;
}

static bool next_candidate(const Search *self, Choice *choice) {
    while (++choice->other < self->keys.count)
        if (self->colours[choice->other] == self->colours[choice->one])
            return true;
    return false;
}

/* Every colour has one side in each graph, which pairs them. */
static bool verify(Search *self, bool *isomorphic) {
    Graph renamed;
    Map partners = {0};
    graph_init(&renamed, self->context, NULL);
    bool going = true;
    for (size_t side = self->second_start; going && side < self->keys.count; side++)
        going = map_set(self->context, &partners, self->colours[side], side);
    for (size_t i = 0; going && i < self->graphs[0]->edges.count; i++) {
        GraphEdge edge = self->edges.at[i];
        edge.target = self->keys.at[map_get(&partners, self->colours[edge.target])];
        edge.source = self->keys.at[map_get(&partners, self->colours[edge.source])];
        going = ARRAY_PUSH(self->context, renamed.edges, edge);
    }
    *isomorphic = going && graph_difference(&renamed, self->graphs[1]).count == 0;
    for (size_t side = 0; *isomorphic && side < self->second_start; side += 2)
        *isomorphic = (map_get(&partners, self->colours[side]) ^
                       map_get(&partners, self->colours[side + 1])) == 1;
    graph_clear(&renamed);
    map_destroy(self->context, &partners);
    return going;
}

/* Moves on to the next untried choice, and leaves none if there is no such. */
static bool backtrack(Search *self, bool *even) {
    for (; self->choices.count; self->choices.count--) {
        if (!start_again(self, self->choices.count - 1, even))
            return false;
        if (next_candidate(self, &ARRAY_LAST(self->choices)))
            return apply(self, ARRAY_LAST(self->choices), even);
    }
    return true;
}

static bool search(Search *self, bool *isomorphic) {
    for (bool even = true;;) {
        Choice choice = {0, self->second_start - 1};
        while (even && choice.one < self->second_start &&
               map_get(&self->classes, self->colours[choice.one]) >> 32 == 1)
            choice.one++;
        if (even && choice.one < self->second_start && next_candidate(self, &choice)) {
            if (!ARRAY_PUSH(self->context, self->choices, choice) || !apply(self, choice, &even))
                return false;
            continue;
        }
        if ((even && !verify(self, isomorphic)) || (!*isomorphic && !backtrack(self, &even)))
            return false;
        if (*isomorphic || !self->choices.count)
            return true;
    }
}

/* Most for a side that has no like in the other graph. */
static unsigned oddness_of(const Search *self, size_t side) {
    uint64_t counts = map_get(&self->classes, self->colours[side]);
    return counts >> 32 && (uint32_t)counts ? is_uneven(self, side) : 3;
}

/* Where names say little, it shows an edge whose surroundings differ most. */
static void point_at_surroundings(const Search *self, Difference *difference) {
    size_t first_count = self->graphs[0]->edges.count;
    unsigned best = 0;
    for (size_t i = 0; i < self->edges.count; i++) {
        GraphEdge edge = self->edges.at[i];
        size_t owner = i >= first_count;
        unsigned oddness = oddness_of(self, edge.target) + oddness_of(self, edge.source);
        if (oddness > best || (best && oddness == best && owner == difference->owner &&
                               edge.order < difference->first.order)) {
            best = oddness;
            difference->by_surroundings = true;
            difference->owner = owner;
            difference->first = self->graphs[owner]->edges.at[i - owner * first_count];
        }
    }
}

bool graph_compare(Graph *one, Graph *other, Difference *difference) {
    *difference = graph_difference(one, other);
    if (!difference->count || !one->edges.count || !other->edges.count)
        return true;
    Context *context = one->sink.context;
    Search self = {.context = context, .graphs = {one, other}};
    bool even = false;
    bool isomorphic = false;
    bool done = number_graph(&self, one) && number_graph(&self, other) &&
                (self.colours = memory_new(context, self.keys.count * sizeof(uint64_t))) &&
                (self.next = memory_new(context, self.keys.count * sizeof(uint64_t))) &&
                refine(&self, &even);
    if (done && !even && difference->count > one->edges.count && difference->count > 2)
        point_at_surroundings(&self, difference);
    done = done && (!even || search(&self, &isomorphic));
    difference->count = isomorphic ? 0 : difference->count;
    map_destroy(context, &self.classes);
    MEMORY_FREE_ALL(context, self.keys.at, self.edges.at, self.colours, self.next, self.choices.at);
    return done;
}

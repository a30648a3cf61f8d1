/* From types to levels. An arc from one type to another says that the second is no lower:
 *
 * - a type is no higher than its parts;
 * - a λ is no higher than any subterm that has its variable, or than the function of one;
 * - a λ is strictly lower than its variable, if that is shared.
 *
 * A subterm needs an arc only from the innermost binder that it has a variable of, since the others
 * have one to that binder. A `rec` binds as a λ does, with its twin in the place of the λ's type.
 */
#include "base/components.h"
#include "core/levels/levels.h"
#include "core/levels/typing.h"

/* The binders of a subterm's free variables are a skew heap, with the innermost on top. */
typedef struct {
    TermRef binder;
    uint32_t children[2];
} Occurrence;

typedef struct {
    uint32_t depth; /* from 1 */
    uint32_t uses;  /* 2 stands for any more */
} Binder;

typedef struct {
    TermRef node;
    uint32_t parts; /* that are done, or 0 if it has not begun */
    uint32_t depth;
    uint32_t loop_depth; /* of the innermost recursive function around it */
} Visit;

typedef struct {
    Context *context;
    const Term *term;
    Certificate *certificate;
    Typing typing;
    Binder *binders; /* by node */
    ARRAY(Visit) visits;
    ARRAY(Occurrence) occurrences; /* the first stands for none */
    ARRAY(uint32_t) heaps;         /* of the subterms that are done */
    ARRAY(TypePair) arcs;
    ARRAY(TermRef) seen; /* each λ, rec and application, and each leaf that they have */
    Digraph graph;
} Inference;

static uint32_t depth_of(const Inference *self, uint32_t heap) {
    return self->binders[self->occurrences.at[heap].binder].depth;
}

static uint32_t merge(const Inference *self, uint32_t one, uint32_t other) {
    uint32_t top = 0;
    uint32_t *place = &top;
    while (one && other) {
        bool is_first = depth_of(self, one) >= depth_of(self, other);
        uint32_t *children = self->occurrences.at[ *place = is_first ? one : other].children;
        other = is_first ? other : one;
        one = children[1];
        children[1] = children[0];
        place = &children[0];
    }
    *place = one | other;
    return top;
}

static TypeRef type_of_binder(const Inference *self, TermRef binder) {
    return self->term->nodes.at[binder].kind == TERM_REC ? twin_of(binder) : 2 * binder;
}

static bool add_arc(Inference *self, uint32_t heap, TypeRef to) {
    return !heap ||
           ARRAY_PUSH(self->context, self->arcs,
                      (TypePair){type_of_binder(self, self->occurrences.at[heap].binder), to});
}

static bool is_recursive_function(const Inference *self, TermRef at) {
    const TermNode *nodes = self->term->nodes.at;
    return nodes[at].kind == TERM_REC && nodes[nodes[at].body].kind == TERM_LAMBDA;
}

/* A recursive function is built afresh for each call. So its name is never shared, and each other
 * variable that it has always is. */
static bool add_leaf(Inference *self, Visit at) {
    TermNode node = self->term->nodes.at[at.node];
    if (node.kind != TERM_BOUND)
        return ARRAY_PUSH(self->context, self->heaps, 0);
    Binder *binder = &self->binders[node.binder];
    if (!is_recursive_function(self, node.binder))
        binder->uses = binder->uses || binder->depth < at.loop_depth ? 2 : 1;
    uint32_t heap = (uint32_t)self->occurrences.count;
    return ARRAY_PUSH(self->context, self->occurrences, (Occurrence){.binder = node.binder}) &&
           ARRAY_PUSH(self->context, self->heaps, heap);
}

static bool begin(Inference *self, Visit at) {
    TermNode node = self->term->nodes.at[at.node];
    Operation operation = {.count = 2, .operands = {node.function, node.argument}};
    if (!ARRAY_PUSH(self->context, self->seen, at.node))
        return false;
    if (node.kind == TERM_APPLY) {
        term_operation(self->term, at.node, &operation);
    } else if (node.kind == TERM_LAMBDA || node.kind == TERM_REC) {
        bool is_loop = is_recursive_function(self, at.node);
        self->binders[at.node] = (Binder){++at.depth, node.kind == TERM_REC && !is_loop};
        at.loop_depth = is_loop ? at.depth : at.loop_depth;
        operation.count = 1;
    } else {
        return add_leaf(self, at);
    }
    if (!ARRAY_RESERVE(self->context, self->visits, operation.count + 1))
        return false;
    self->visits.at[self->visits.count++] = (Visit){at.node, .parts = (uint32_t)operation.count};
    for (size_t i = 0; i < operation.count; i++)
        self->visits.at[self->visits.count++] =
            (Visit){operation.operands[i], 0, at.depth, at.loop_depth};
    return true;
}

/* The type of a function is no higher than that of its application, so one arc serves for both. */
static bool finish(Inference *self, Visit at) {
    TermNode node = self->term->nodes.at[at.node];
    Operation operation;
    bool is_operation = node.kind == TERM_APPLY && term_operation(self->term, at.node, &operation);
    uint32_t heap = 0;
    while (at.parts--)
        heap = merge(self, heap, ARRAY_POP(self->heaps));
    while (heap && self->occurrences.at[heap].binder == at.node)
        heap = merge(self, self->occurrences.at[heap].children[0],
                     self->occurrences.at[heap].children[1]);
    TermRef lowest = node.kind == TERM_APPLY && !is_operation ? node.function : at.node;
    return typing_add(&self->typing, at.node, is_operation ? &operation : NULL) &&
           add_arc(self, heap, type_of(&self->typing, lowest)) &&
           (node.kind != TERM_REC || add_arc(self, heap, twin_of(at.node))) &&
           ARRAY_PUSH(self->context, self->heaps, heap);
}

static bool walk(Inference *self) {
    bool going = ARRAY_PUSH(self->context, self->occurrences, (Occurrence){0}) &&
                 ARRAY_PUSH(self->context, self->visits, (Visit){.node = self->term->root});
    for (unsigned rounds = 0; going && self->visits.count;) {
        Visit at = ARRAY_POP(self->visits);
        going = context_tick(self->context, &rounds) && (at.parts ? finish : begin)(self, at);
    }
    return going;
}

static bool connect(Inference *self, TypeRef from, TypeRef to) {
    from = typing_find(&self->typing, from);
    to = typing_find(&self->typing, to);
    return from == to || digraph_add(&self->graph, from, to);
}

/* The arc from a binder to its variable. */
static TypePair arc_of_binder(const Inference *self, TermRef binder) {
    TypeRef type = type_of_binder(self, binder);
    return (TypePair){typing_find(&self->typing, type), typing_find(&self->typing, type ^ 1)};
}

static bool build_graph(Inference *self) {
    bool going = digraph_init(&self->graph, self->context, 2 * (uint32_t)self->term->nodes.count);
    for (TypeRef type = 0; going && type < self->graph.size; type++) {
        TypeClass own = self->typing.classes[type];
        going = own.merged_into || !own.parts.one ||
                (connect(self, type, own.parts.one) && connect(self, type, own.parts.other));
    }
    for (size_t i = 0; going && i < self->arcs.count; i++)
        going = connect(self, self->arcs.at[i].one, self->arcs.at[i].other);
    for (size_t i = 0; going && i < self->seen.count; i++)
        going = self->term->nodes.at[self->seen.at[i]].kind != TERM_REC ||
                connect(self, twin_of(self->seen.at[i]), 2 * self->seen.at[i]);
    return going && digraph_condense(&self->graph);
}

#define UNCERTIFIED UINT32_MAX

/* By component: its level, from 0. Each arc into one that has a shared variable counts as a rise,
 * which costs some further levels but needs no second kind of arc. */
typedef struct {
    uint32_t level;
    bool rises;
} Rank;

static Rank *rank_of(const Inference *self, Rank *ranks, TypeRef type) {
    return &ranks[self->graph.leaders[typing_find(&self->typing, type)]];
}

static void mark_rises(Inference *self, Rank *ranks) {
    for (size_t i = 0; i < self->seen.count; i++) {
        TermRef binder = self->seen.at[i];
        if (self->binders[binder].uses < 2)
            continue;
        TypePair arc = arc_of_binder(self, binder);
        Rank *rank = rank_of(self, ranks, arc.other);
        rank->rises = true;
        if (rank == rank_of(self, ranks, arc.one)) {
            rank->level = UNCERTIFIED;
            if (!self->certificate->conflict || term_use(self->term, binder).name)
                self->certificate->conflict = binder;
        }
    }
}

/* A variable with arguments is a value whose parts may be lower than itself, and a labelled fan
 * must not find a certified λ there. The result's run of λs may be a cycle of types. */
static void mark_outside(const Inference *self, Rank *ranks, Outside outside) {
    TypeRef type = type_of(&self->typing, self->term->root);
    if (outside == OUTSIDE_ASKS)
        rank_of(self, ranks, type)->level = UNCERTIFIED;
    for (size_t i = 0; outside == OUTSIDE_APPLIES && type && i < self->seen.count; i++) {
        TypePair parts = self->typing.classes[typing_find(&self->typing, type)].parts;
        rank_of(self, ranks, parts.one)->level = UNCERTIFIED;
        type = parts.other;
    }
    for (size_t i = 0; i < self->seen.count; i++)
        if (self->term->nodes.at[self->seen.at[i]].kind == TERM_FREE)
            rank_of(self, ranks, 2 * self->seen.at[i])->level = UNCERTIFIED;
}

static void spread_levels(const Inference *self, Rank *ranks) {
    const Digraph *graph = &self->graph;
    for (uint32_t i = graph->size; i--;) {
        const Rank *from = &ranks[graph->leaders[graph->order[i]]];
        for (uint32_t arc = graph->last_arc[graph->order[i]]; arc;
             arc = graph->arcs.at[arc - 1].next) {
            Rank *to = &ranks[graph->leaders[graph->arcs.at[arc - 1].to]];
            uint32_t level = from->level + (to->rises && to != from && from->level != UNCERTIFIED);
            to->level = level > to->level ? level : to->level;
        }
    }
}

/* UNCERTIFIED wraps round to 0. */
static void record(Inference *self, Rank *ranks, TermRef at) {
    Certificate *certificate = self->certificate;
    NodeLevel *found = &certificate->nodes[at];
    found->level = rank_of(self, ranks, type_of(&self->typing, at))->level + 1;
    if (self->term->nodes.at[at].kind != TERM_LAMBDA)
        return;
    found->variable_level = rank_of(self, ranks, twin_of(at))->level + 1;
    found->is_shared = self->binders[at].uses > 1;
    ++*(found->level ? &certificate->certified : &certificate->uncertified);
    certificate->labelled +=
        found->is_shared && found->variable_level &&
        self->typing.classes[typing_find(&self->typing, twin_of(at))].parts.one;
    if (found->is_shared && found->variable_level > certificate->highest)
        certificate->highest = found->variable_level;
}

static bool find_levels(Inference *self, Outside outside) {
    Rank *ranks = memory_new(self->context, self->graph.size * sizeof *ranks);
    if (!ranks)
        return false;
    mark_outside(self, ranks, outside);
    mark_rises(self, ranks);
    spread_levels(self, ranks);
    for (size_t i = 0; i < self->seen.count; i++)
        record(self, ranks, self->seen.at[i]);
    memory_free(self->context, ranks);
    return true;
}

bool certificate_infer(Certificate *self, Context *context, Outside outside) {
    const Term *term = self->term;
    self->highest = 1;
    size_t count = term->nodes.count;
    Inference work = {context, term, self, .graph = {.context = context}};
    bool inferred = typing_init(&work.typing, context, term) &&
                    (work.binders = memory_new(context, count * sizeof(Binder))) &&
                    (self->nodes = memory_new(context, count * sizeof(NodeLevel))) &&

                    walk(&work) && build_graph(&work) && find_levels(&work, outside);
    typing_destroy(&work.typing);
    digraph_destroy(&work.graph);
    MEMORY_FREE_ALL(context, work.binders, work.visits.at, work.occurrences.at, work.heaps.at,
                    work.arcs.at, work.seen.at);
    return inferred;
}

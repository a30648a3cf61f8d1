/* The strategy for the explicit ρ-calculus: leftmost and outermost.
 *
 * Under the strict semantics, a constraint first reduces its term to a value, and ⊥ spreads at once
 * to the nearest structure. Under the other, only an application of ⊥ or a match against it fails.
 */
#include "machine/engine.h"
#include "machine/rho/rules.h"

enum { SLICE_WORK = 1 << 15 };

/* How far a term is to be reduced. Its `mark` is how far it has been. A VALUE has no redex but
 * under a pattern. A SEARCH only spreads the ⊥s that the program has written. */
typedef enum { SEARCH, HEAD, VALUE, WHOLE } Goal;

typedef struct {
    TreeRef node;
    Goal goal;
    TreeRef child; /* the latest that the goal has gone on to */
} Task;

typedef struct {
    Rewriter rewriter;
    Tree *tree;
    Context *context;
    const Settings *settings;
    Result *result;
    TreeRef root;
    bool is_strict;
    ARRAY(Task) tasks;
    uint64_t *steps;
    bool is_out_of_steps;
} Machine;

static void destroy(void *opaque) {
    Machine *self = opaque;
    tree_destroy(self->tree);
    MEMORY_FREE_ALL(self->context, self->tasks.at, self);
}

static bool begin(Machine *self, TreeRef node, Goal goal) {
    return ARRAY_PUSH(self->context, self->tasks, (Task){node, goal, 0});
}

static bool note_binder(void *opaque, TreeVisit *visit) {
    Rewriter *rewriter = opaque;
    int64_t number = tree_at(&rewriter->tree, visit->node)->number;
    rewriter->binders = number > rewriter->binders ? number : rewriter->binders;
    return true;
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    Machine *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Machine){.tree = &self->rewriter.tree,
                      .context = context,
                      .settings = evaluation->settings,
                      .result = evaluation->result,
                      .root = evaluation->job->rho->root,
                      .is_strict = evaluation->settings->engine.semantics == SEMANTICS_STRICT};
    if (tree_init_copy(self->tree, context, &evaluation->job->rho->tree) &&
        tree_walk(self->tree, self->root, (Visitor){note_binder, NULL}, &self->rewriter) &&
        begin(self, self->root, WHOLE) && (!self->is_strict || begin(self, self->root, SEARCH)))
        return self;
    destroy(self);
    return NULL;
}

static bool apply(Machine *self, const char *name, bool (*rule)(Rewriter *, TreeRef)) {
    const EngineSettings *settings = &self->settings->engine;
    Task *task = &ARRAY_LAST(self->tasks);
    self->is_out_of_steps = !*self->steps;
    if (self->is_out_of_steps)
        return true;
    --*self->steps;
    task->child = 0;
    if (!rule(&self->rewriter, task->node))
        return false;
    if (!settings->trace)
        return true;
    Output out;
    output_open(&out, self->context, settings->trace, settings->trace_user);
    output_format(&out, "%-11s", name);
    return rho_print(self->tree, self->root, true, &out);
}

static bool spread_failure(Machine *self) {
    return apply(self, self->is_strict ? "strict" : "non-strict", rule_fail);
}

static bool has_reached(const Machine *self, TreeRef node, Goal goal) {
    return tree_at(self->tree, node)->mark >= goal;
}

static bool reach_head(Machine *self, TreeRef node) {
    tree_at(self->tree, node)->mark = HEAD;
    return true;
}

static bool reduce_application(Machine *self, TreeRef node) {
    TreeRef function = tree_child(self->tree, node, 0);
    if (!has_reached(self, function, HEAD))
        return begin(self, function, HEAD);
    switch (tree_at(self->tree, function)->kind) {
    case RHO_ABSTRACTION:
        return apply(self, "rho", rule_rho);
    case RHO_STRUCTURE:
        return apply(self, "delta", rule_delta);
    case RHO_CONSTANT:
        return apply(self, "a_c", rule_bullet);
    case RHO_BULLET:
        return apply(self, "a_a", rule_bullet);
    case RHO_FAIL:
        return spread_failure(self);
    default:
        return reach_head(self, node);
    }
}

/* A match against a variable or a structure is blocked. */
static bool compare(Machine *self, TreeRef node, const TreeNode *pattern, const TreeNode *term) {
    bool is_constant = pattern->kind == RHO_CONSTANT;
    switch (term->kind) {
    case RHO_CONSTANT:
        if (is_constant && pattern->name == term->name)
            return apply(self, "sigma_c", rule_sigma_c);
        return apply(self, is_constant ? "bot_1" : "bot_4", rule_fail);
    case RHO_BULLET:
        return is_constant ? apply(self, "bot_2", rule_fail) : apply(self, "sigma_a", rule_sigma_a);
    case RHO_ABSTRACTION:
        return apply(self, is_constant ? "bot_3" : "bot_5", rule_fail);
    case RHO_FAIL:
        return spread_failure(self);
    default:
        return reach_head(self, node);
    }
}

static bool reduce_match(Machine *self, TreeRef node) {
    TreeRef pattern = tree_child(self->tree, node, 0);
    TreeRef term = tree_child(self->tree, node, 1);
    if (self->is_strict && !has_reached(self, term, VALUE))
        return begin(self, term, VALUE);
    if (self->is_strict && tree_at(self->tree, term)->kind == RHO_FAIL)
        return spread_failure(self);
    if (tree_at(self->tree, pattern)->kind == RHO_BINDER)
        return apply(self, "sigma_v", rule_sigma_v);
    if (!has_reached(self, term, HEAD) || !has_reached(self, pattern, HEAD))
        return begin(self, has_reached(self, term, HEAD) ? pattern : term, HEAD);
    return compare(self, node, tree_at(self->tree, pattern), tree_at(self->tree, term));
}

static bool reduce_structure(Machine *self, TreeRef node) {
    TreeRef at = tree_child(self->tree, node, 0);
    if (!tree_at(self->tree, at)->next)
        return apply(self, "singleton", rule_singleton);
    for (; at; at = tree_at(self->tree, at)->next, self->rewriter.work++) {
        if (tree_at(self->tree, at)->kind == RHO_FAIL)
            return apply(self, "stk", rule_stk);
        if (!has_reached(self, at, HEAD))
            return begin(self, at, HEAD);
    }
    return reach_head(self, node);
}

/* A child that has failed changes its parent, which must then be looked at again. */
static bool go_on_to_children(Machine *self, Task *task) {
    TreeNode *node = tree_at(self->tree, task->node);
    bool binds = rho_binds(node->kind);
    bool has_failed = tree_at(self->tree, task->child)->kind == RHO_FAIL;
    if (has_failed && node->kind == RHO_STRUCTURE) {
        node->mark = SEARCH;
        return tree_at(self->tree, node->child)->next ? apply(self, "stk", rule_stk)
                                                      : apply(self, "singleton", rule_singleton);
    }
    if (has_failed && self->is_strict)
        return spread_failure(self);
    task->child = task->child ? tree_at(self->tree, task->child)->next
                              : tree_child(self->tree, task->node, binds);
    if (task->child && !(binds && task->goal == VALUE))
        return begin(self, task->child, task->goal);
    node->mark = task->goal;
    self->tasks.count--;
    return true;
}

static bool work(Machine *self) {
    Task *task = &ARRAY_LAST(self->tasks);
    uint32_t kind = tree_at(self->tree, task->node)->kind;
    if (task->goal != SEARCH && has_reached(self, task->node, task->goal)) {
        self->tasks.count--;
        return true;
    }
    if (task->goal == SEARCH || has_reached(self, task->node, HEAD))
        return go_on_to_children(self, task);
    if (kind == RHO_APPLY)
        return reduce_application(self, task->node);
    if (kind == RHO_MATCH)
        return reduce_match(self, task->node);
    return kind == RHO_STRUCTURE ? reduce_structure(self, task->node)
                                 : reach_head(self, task->node);
}

static bool give_result(const Machine *self) {
    TextWriter writer;
    Output out;
    result_open_lines(self->result, &writer, &out);
    return self->settings->output.print == PRINT_NONE ||
           rho_print(self->tree, self->root, false, &out);
}

static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    Machine *self = opaque;
    bool going = true;
    self->steps = steps;
    for (self->rewriter.work = 0; going && self->tasks.count && !self->is_out_of_steps &&
                                  self->rewriter.work++ < SLICE_WORK;)
        going = work(self);
    *state = self->is_out_of_steps ? ENGINE_OUT_OF_STEPS
             : self->tasks.count   ? ENGINE_RUNNING
                                   : ENGINE_DONE;
    return going && (*state != ENGINE_DONE || give_result(self));
}

const Engine rho_engine = {.name = "rho",
                           .summary = "the explicit ρ-calculus; the rho language",
                           .ability = "the rho language",
                           .options = ENGINE_OPTIONS("semantics", "trace"),
                           .takes = TAKES_RHO_TERMS,
                           .load = load,
                           .advance = advance,
                           .destroy = destroy};

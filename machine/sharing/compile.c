/* From a core term to the recipes of its regions. */
#include "core/inert.h"
#include "machine/sharing/graph.h"

/* Either a term to compile, or if that is 0, a step to add. */
typedef struct {
    TermRef term;
    BuildStep step;
} Task;

typedef struct {
    Context *context;
    const Term *term;
    const Certificate *certificate;
    const TermNode *nodes;
    SharingCode *code;
    bool *inert;
    Regions regions;
    uint32_t *slot_of; /* by binder, in the region being compiled */
    Recipe recipe;
    ARRAY(Task) tasks; /* the next last */
    Spine spine;
    ARRAY(uint32_t) marks; /* by slot */
} Compiler;

static bool is_function(const void *user, TermRef binder, TermRef value) {
    const Compiler *self = user;
    (void)binder;
    return is_built_afresh(self->term, self->inert, value);
}

static bool add_step(Compiler *self, BuildStep step) {
    if (step.count > MOST_PORTS)
        return FAIL(self->context, LAMSTAR_LIMIT, "a subterm has more than 2^24 free variables");
    return ARRAY_PUSH(self->context, self->code->steps, step);
}

static bool step_later(Compiler *self, BuildKind kind, uint32_t operand, size_t count) {
    return ARRAY_PUSH(self->context, self->tasks, (Task){0, {kind, operand, (uint32_t)count}});
}

static bool term_later(Compiler *self, TermRef term) {
    return ARRAY_PUSH(self->context, self->tasks, (Task){.term = term});
}

static bool arguments_later(Compiler *self) {
    for (size_t i = 0; i < self->spine.taken; i++)
        if (!term_later(self, self->nodes[spine_taken(&self->spine)[i]].argument))
            return false;
    return true;
}

/* A closure or a call, on its free variables and the arguments in hand. */
static bool compile_region(Compiler *self, RegionRef ref) {
    Region region = self->regions.all.at[ref];
    size_t given = self->spine.taken;
    self->recipe.betas += (uint32_t)given;
    for (size_t i = region.first; i < region.first + region.count; i++)
        if (!add_step(self,
                      (BuildStep){BUILD_SHARE, self->slot_of[self->regions.variables.at[i]], 0}))
            return false;
    return step_later(self, given == region.arity ? BUILD_THUNK : BUILD_CLOSURE, ref,
                      region.count + given) &&
           arguments_later(self);
}

/* A variable that both branches use is one port, so it needs no fan. */
static bool route_variables(Compiler *self, const Select *select, unsigned branch) {
    SharingCode *code = self->code;
    Region region = self->regions.all.at[select->branches[branch]];
    for (uint32_t i = 0; i < region.count; i++) {
        uint32_t slot = self->slot_of[self->regions.variables.at[region.first + i]];
        while (self->marks.count <= slot)
            if (!ARRAY_PUSH(self->context, self->marks, 0))
                return false;
        if (self->marks.at[slot] <= select->first) {
            self->marks.at[slot] = (uint32_t)code->routes.count + 1;
            if (!ARRAY_PUSH(self->context, code->routes, (Route){{NO_SLOT, NO_SLOT}}) ||
                !add_step(self, (BuildStep){BUILD_SHARE, slot, 0}))
                return false;
        }
        code->routes.at[self->marks.at[slot] - 1].slots[branch] = i;
    }
    return true;
}

static bool compile_select(Compiler *self, uint32_t detail) {
    SharingCode *code = self->code;
    const TermRef *applications = spine_taken(&self->spine);
    Select select = {.detail = detail, .first = code->routes.count};
    for (unsigned branch = 0; branch < 2; branch++) {
        select.branches[branch] =
            self->regions.roles[self->nodes[applications[branch]].argument].thunk;
        if (!route_variables(self, &select, branch))
            return false;
    }
    return step_later(self, BUILD_SELECT, (uint32_t)code->selects.count,
                      code->routes.count - select.first + 1) &&
           ARRAY_PUSH(self->context, code->selects, select) &&
           term_later(self, self->nodes[applications[2]].argument);
}

static bool compile_operation(Compiler *self, uint32_t detail) {
    Operator op = self->term->details.at[detail].op;
    if (op == OPERATOR_IF)
        return compile_select(self, detail);
    return step_later(self, op == OPERATOR_CONS ? BUILD_CONS : BUILD_OPERATOR, detail,
                      self->spine.taken) &&
           arguments_later(self);
}

static bool compile_lets(Compiler *self, TermRef lambda) {
    TermRef body = lambda;
    for (size_t i = 0; i < self->spine.taken; i++)
        body = self->nodes[body].body;
    bool going = term_later(self, body);
    for (; going && self->spine.taken; lambda = self->nodes[lambda].body) {
        TermRef value = self->nodes[spine_taken(&self->spine)[--self->spine.taken]].argument;
        self->recipe.betas += self->nodes[lambda].origin != LAMBDA_COPY;
        if (!self->regions.roles[lambda].function) {
            self->slot_of[lambda] = self->recipe.slots++;
            going =
                step_later(self, BUILD_LET, self->slot_of[lambda], 0) && term_later(self, value);
        }
    }
    return going;
}

static bool compile_head(Compiler *self, TermRef head) {
    TermNode node = self->nodes[head];
    RegionRef function = regions_function(&self->regions, head);
    if (function || self->regions.roles[head].closure)
        return compile_region(self, function ? function : self->regions.roles[head].closure);
    switch (node.kind) {
    case TERM_BOUND:
        return add_step(self, (BuildStep){BUILD_SHARE, self->slot_of[node.binder], 0});
    case TERM_LAMBDA:
        return compile_lets(self, head);
    case TERM_REC:
        self->slot_of[head] = self->recipe.slots++;
        return add_step(self, (BuildStep){BUILD_CYCLE, self->slot_of[head], 0}) &&
               step_later(self, BUILD_TIE, 0, 0) && term_later(self, node.body);
    case TERM_OPERATOR:
        return compile_operation(self, node.detail);
    default:
        return add_step(self, (BuildStep){node.kind == TERM_FREE ? BUILD_ATOM : BUILD_CONSTANT,
                                          node.detail, 0});
    }
}

static bool compile_term(Compiler *self, TermRef head) {
    if (!regions_split_spine(&self->regions, head, &self->spine))
        return false;
    for (size_t i = 0; i < self->spine.others; i++) {
        TermRef application = self->spine.applications.at[i];
        if (!step_later(self, BUILD_APPLY, application, 2) ||
            !term_later(self, self->nodes[application].argument))
            return false;
    }
    return compile_head(self, self->spine.head);
}

/* Going backwards, the first use of a slot that it meets is the last. */
static bool end_recipe(Compiler *self) {
    SharingCode *code = self->code;
    size_t steps = code->steps.count - self->recipe.start;
    bool *is_used = memory_new(self->context, self->recipe.slots);
    bool going = is_used;
    for (size_t i = code->steps.count; going && i-- > self->recipe.start;) {
        BuildStep *step = &code->steps.at[i];
        if (step->kind == BUILD_SHARE && !is_used[step->operand]) {
            is_used[step->operand] = true;
            step->kind = BUILD_TAKE;
        }
    }
    for (uint32_t slot = 0; going && slot < self->recipe.slots; slot++)
        going = is_used[slot] || add_step(self, (BuildStep){BUILD_DROP, slot, 0});
    memory_free(self->context, is_used);
    if (code->room < self->recipe.slots + steps)
        code->room = self->recipe.slots + steps;
    return going && add_step(self, (BuildStep){.kind = BUILD_END}) &&
           ARRAY_PUSH(self->context, code->recipes, self->recipe);
}

static bool compile_recipe(Compiler *self, Region region, unsigned *rounds) {
    Recipe *recipe = &self->recipe;
    *recipe = (Recipe){.start = self->code->steps.count,
                       .free = (uint32_t)region.count,
                       .feeds_recursion = region.feeds_recursion,
                       .first_level = self->code->levels.count};
    for (; recipe->slots < recipe->free; recipe->slots++)
        self->slot_of[self->regions.variables.at[region.first + recipe->slots]] = recipe->slots;
    for (uint32_t i = 0; i < region.arity; i++, region.root = self->nodes[region.root].body) {
        self->slot_of[region.root] = recipe->slots++;
        recipe->inert |= (uint32_t)self->inert[region.root] << i;
        if (!ARRAY_PUSH(self->context, self->code->levels,
                        certificate_at(self->certificate, region.root).level))
            return false;
    }
    recipe->ports = recipe->slots;
    bool going = term_later(self, region.body);
    while (going && self->tasks.count) {
        Task task = ARRAY_POP(self->tasks);
        going = context_tick(self->context, rounds) &&
                (task.term ? compile_term(self, task.term) : add_step(self, task.step));
    }
    return going && end_recipe(self);
}

bool code_compile(SharingCode *code, Context *context, const Certificate *certificate) {
    const Term *term = certificate->term;
    Compiler self = {context, term, certificate, term->nodes.at, .code = code};
    RegionStyle style = {
        .closures = true, .branches = true, .is_function = is_function, .user = &self};
    bool going = (self.inert = find_inert_lambdas(context, term)) &&
                 regions_find(&self.regions, context, term, style) &&
                 (self.slot_of = memory_new(context, term->nodes.count * sizeof *self.slot_of));
    unsigned rounds = 0;
    for (size_t i = 0; going && i < self.regions.all.count; i++)
        going = compile_recipe(&self, self.regions.all.at[i], &rounds);
    regions_destroy(&self.regions);
    MEMORY_FREE_ALL(context, self.inert, self.slot_of, self.tasks.at, self.spine.applications.at,
                    self.marks.at);
    return going;
}

void code_destroy(SharingCode *code, Context *context) {
    MEMORY_FREE_ALL(context, code->steps.at, code->recipes.at, code->selects.at, code->routes.at,
                    code->levels.at);
}

/* λ-terms as nets: Lamping's optimal reduction, with the indices and doors of docs/sharing.md, and
 * made lazy by turning principal ports round.
 *
 * Every part of a term faces its user. One that is no value yet meets a *consumer* (`apply`,
 * `lift`, `split` or `read`), and only then sends a consumer of its own further down. So just the
 * needed redex is active, and a term that has a normal form gets there. A shared term may be asked
 * for by either user first, which takes an Amb. */
#include "frontends/inet/inet.h"
#include "machine/net/net.h"
#include "machine/net/sketch.h"
#include "machine/readout.h"

/* Values are Lam(door, variable, body), Out(index, lift, term), Sup(index, one, other),
 * Neutral(head, argument), and integers for atoms. `Fan(index, one, other) ~ Share(term)` shares a
 * term. */
static const char rules[] =
    "App(f, a) >< user => apply(user, a) ~ f;\n"
    "In(i, l, t) >< user => lift(user, i, l) ~ t;\n"
    "Branch(side, amb) >< user => amb ~ Want(side, user);\n"

    "Fan(i, one, other) >< Share(t) => one ~ Branch(0, a), other ~ Branch(1, b),\n"
    "    Amb(first(i, t, rest), second(rest)) ~ (a, b);\n"
    "first(i, t, rest) >< Want(int side, user)\n"
    "  | side == 0 => split(user, rest, i) ~ t\n"
    "  | _ => split(rest, user, i) ~ t;\n"
    "second(rest) >< Want(int side, user) => user ~ rest;\n"
    "Eraser >< Branch(side, amb) => amb ~ Drop(side);\n"
    "first(int i, t, rest) >< Drop(int side)\n"
    "  | i == 0 => rest ~ t\n"
    "  | _ => rest ~ Half(side, i, t);\n"
    "second(rest) >< Drop(int side) => Eraser ~ rest;\n"
    "Half(int dropped, i, t) >< user\n"
    "  | dropped == 1 => split(user, Eraser, i) ~ t\n"
    "  | _ => split(Eraser, user, i) ~ t;\n"

    "apply(r, a) >< Lam(int door, x, body)\n"
    "  | door == 1 => x ~ In(0, 2, a), lift(r, 1, 0) ~ body\n"
    "  | door == 2 => x ~ a, r ~ body\n"
    "  | _ => x ~ Out(1, door - 1, a), lift(r, 1, door - 1) ~ body;\n"
    "apply(r, a) >< Out(int j, int m, f) => r ~ Out(j, m, App(f, In(j, m, a)));\n"
    "apply(r, a) >< Sup(int j, f, g) => Fan(j, b, c) ~ Share(a), r ~ Sup(j, App(f, b), App(g, "
    "c));\n"
    "apply(r, a) >< Neutral(f, b) => r ~ Neutral(Neutral(f, b), a);\n"
    "apply(r, a) >< (int atom) => r ~ Neutral(atom, a);\n"

    "lift(r, int i, int l) >< In(int j, int m, t)\n"
    "  | (j != 0) or (m <= i) => lift(lift(r, i, l), j, m) ~ t\n"
    "  | m + l == 2 => r ~ t\n"
    "  | _ => lift(r, 0, m + l - 1) ~ t;\n"
    "lift(r, int i, int l) >< Lam(int door, x, body)\n"
    "  | i < door => r ~ Lam(door + l - 1, x, body)\n"
    "  | _ => x ~ Out(j, l, y), r ~ Lam(door, y, In(j, l, body)) where j = i - door + 2;\n"
    "lift(r, int i, int l) >< Out(int j, int m, t)\n"
    "  | i == j => r ~ t\n"
    "  | i > j => r ~ Out(j, m, In(i + m - 1, l, t))\n"
    "  | _ => r ~ Out(j + l - 1, m, In(i, l, t));\n"
    "lift(r, int i, int l) >< Sup(int j, a, b) =>\n"
    "    r ~ Sup(j + (i < j) * (l - 1), In(i, l, a), In(i, l, b));\n"
    "lift(r, int i, int l) >< Neutral(f, a) => r ~ Neutral(In(i, l, f), In(i, l, a));\n"
    "lift(r, int i, int l) >< (int atom) => r ~ atom;\n"

    "split(r, s, int i) >< Lam(int door, x, body) =>\n"
    "    x ~ Sup(j, y, z), Fan(j, b, c) ~ Share(body), r ~ Lam(door, y, b), s ~ Lam(door, z, c)\n"
    "    where j = 1 + (i >= door) * (i - door + 1);\n"
    "split(r, s, int i) >< Out(int j, int m, t) =>\n"
    "    Fan(i + (i > j) * (m - 1), a, b) ~ Share(t), r ~ Out(j, m, a), s ~ Out(j, m, b);\n"
    "split(r, s, int i) >< Sup(int j, a, b)\n"
    "  | i == j => r ~ a, s ~ b\n"
    "  | _ => Fan(i, a1, a2) ~ Share(a), Fan(i, b1, b2) ~ Share(b),\n"
    "         r ~ Sup(j, a1, b1), s ~ Sup(j, a2, b2);\n"
    "split(r, s, int i) >< Neutral(f, a) => Fan(i, f1, f2) ~ Share(f), Fan(i, a1, a2) ~ Share(a),\n"
    "    r ~ Neutral(f1, a1), s ~ Neutral(f2, a2);\n"
    "split(r, s, int i) >< (int atom) => r ~ atom, s ~ atom;\n"

    "read(r) >< Lam(door, x, body) => r ~ Lam(door, x, body);\n"
    "read(r) >< Neutral(f, a) => r ~ Neutral(f, a);\n"
    "read(r) >< (int atom) => r ~ atom;\n";

typedef struct {
    Evaluator evaluator;
    NetProgram *program;
    Net *net;
    AgentId lam, app, in, fan, share, read, neutral;
    Port answer;  /* the name that a `read` will fill, or 0 */
    size_t asked; /* the entries of the agenda below this place have their `read` already */
} Lambda;

typedef struct {
    Port variable; /* the end of the wire that its uses so far hang on, or 0 */
    uint64_t depth;
} Binder;

typedef struct {
    Lambda *engine;
    Binder *binders;     /* by node */
    ARRAY(TermRef) work; /* a node, or twice for one whose parts are built */
    ARRAY(bool) is_built;
    ARRAY(Port) results;
    uint64_t depth;
} Builder;

#define AGENT(self, id, ...) net_agent((self)->net, (self)->id, (Port[]){__VA_ARGS__})

/* A variable passes a bracket for each λ between it and its binder. They are one door. */
static Port build_variable(Builder *self, Binder *binder) {
    Lambda *engine = self->engine;
    Port use = net_name(engine->net);
    Port source = binder->variable ? net_name(engine->net) : use;
    if (binder->variable &&
        !net_link(engine->net, AGENT(engine, fan, integer_port(0), binder->variable, use),
                  AGENT(engine, share, source)))
        return 0;
    binder->variable = source;
    if (self->depth == binder->depth)
        return use;
    return AGENT(engine, in, integer_port(0),
                 integer_port((int64_t)(self->depth - binder->depth + 1)), use);
}

static bool build_later(Builder *self, TermRef node, bool is_built) {
    Context *context = self->engine->evaluator.context;
    return ARRAY_PUSH(context, self->work, node) && ARRAY_PUSH(context, self->is_built, is_built);
}

static bool give(Builder *self, Port port) {
    return port && ARRAY_PUSH(self->engine->evaluator.context, self->results, port);
}

static bool build_node(Builder *self, TermRef at, bool is_built) {
    Lambda *engine = self->engine;
    TermNode node = engine->evaluator.term->nodes.at[at];
    if (node.kind == TERM_FREE)
        return give(self, integer_port((int64_t)atom_of_free_variable(node.name)));
    if (node.kind == TERM_BOUND)
        return give(self, build_variable(self, &self->binders[node.binder]));
    if (!is_built && node.kind == TERM_LAMBDA)
        self->binders[at] = (Binder){0, ++self->depth};
    if (!is_built)
        return build_later(self, at, true) && build_later(self, node.body, false) &&
               (node.kind == TERM_LAMBDA || build_later(self, node.argument, false));
    Port first = ARRAY_POP(self->results);
    if (node.kind == TERM_APPLY)
        return give(self, AGENT(engine, app, first, ARRAY_POP(self->results)));
    Port variable = self->binders[at].variable;
    self->depth--;
    return give(self, AGENT(engine, lam, integer_port(1),
                            variable ? variable : port_of(NULL, tag_of_id(ID_ERASER)), first));
}

static bool build(Lambda *engine) {
    Context *context = engine->evaluator.context;
    const Term *term = engine->evaluator.term;
    Builder self = {engine, .binders = memory_new(context, term->nodes.count * sizeof(Binder))};
    bool going = self.binders && build_later(&self, term->root, false);
    for (unsigned rounds = 0; going && self.work.count;) {
        TermRef node = ARRAY_POP(self.work);
        going = context_tick(context, &rounds) && build_node(&self, node, ARRAY_POP(self.is_built));
    }
    going = going && ARRAY_PUSH(context, engine->evaluator.agenda, ARRAY_POP(self.results));
    MEMORY_FREE_ALL(context, self.binders, self.work.at, self.is_built.at, self.results.at);
    return going;
}

/* Gives the name that the answer will fill, or 0. */
static Port ask_for(Lambda *self, Port term) {
    Port answer = net_name(self->net);
    return net_link(self->net, AGENT(self, read, answer), term) ? answer : 0;
}

/* The result needs all of the agenda, so with more threads all is asked for at once. */
static bool ask(Lambda *self) {
    Evaluator *evaluator = &self->evaluator;
    self->answer = ask_for(self, ARRAY_POP(evaluator->agenda));
    for (; self->net->worker_count > 1 && self->asked < evaluator->agenda.count; self->asked++)
        if (!(evaluator->agenda.at[self->asked] = ask_for(self, evaluator->agenda.at[self->asked])))
            return false;
    self->asked = evaluator->agenda.count;
    return self->answer;
}

/* A neutral value gives up one argument at a time. */
static bool evaluate(Evaluator *evaluator, uint64_t *steps, WeakHead *head) {
    Lambda *self = (Lambda *)evaluator;
    if ((!self->answer && !ask(self)) || !net_run(self->net, steps))
        return false;
    Port value = value_of(self->answer);
    if (!net_is_idle(self->net) && (!value || self->net->worker_count == 1))
        return true;
    if (!net_check_pairs(self->net))
        return false;
    net_release(self->net, self->answer);
    self->answer = 0;
    if (is_integer(value)) {
        *head = (WeakHead){HEAD_NEUTRAL, .atom = (Atom)integer_of(value)};
        return true;
    }
    if (id_of(value) == self->lam) {
        *head = (WeakHead){HEAD_VALUE, .value = {.kind = VALUE_FUNCTION}};
        return ARRAY_PUSH(evaluator->context, evaluator->agenda, value);
    }
    if (!(value = net_open(self->net, value)))
        return false;
    Pair parts = {cell_of(value)[0], cell_of(value)[1]};
    net_release(self->net, value);
    return ARRAY_PUSH(evaluator->context, evaluator->agenda, parts.right) &&
           ARRAY_PUSH(evaluator->context, evaluator->agenda, parts.left);
}

/* Nothing is above the root for a control node to meet, so the λ's box need not be opened. */
static bool enter(Evaluator *evaluator, Atom variable) {
    Net *net = ((Lambda *)evaluator)->net;
    Port lambda = ARRAY_LAST(evaluator->agenda);
    Port bound = cell_of(lambda)[1];
    ARRAY_LAST(evaluator->agenda) = cell_of(lambda)[2];
    net_release(net, lambda);
    return net_link(net, bound, integer_port((int64_t)variable));
}

static bool drop(Evaluator *evaluator) {
    return net_link(((Lambda *)evaluator)->net, port_of(NULL, tag_of_id(ID_ERASER)),
                    ARRAY_POP(evaluator->agenda));
}

static bool sketch(Evaluator *evaluator, Picture *picture, const uint32_t *parents) {
    const Lambda *self = (Lambda *)evaluator;
    for (size_t i = 0; i <= evaluator->agenda.count; i++) {
        Port term = i < evaluator->agenda.count ? evaluator->agenda.at[i] : self->answer;
        if (term && !net_sketch_term(self->net, picture, parents[i], term))
            return false;
    }
    return net_sketch_pairs(self->net, picture);
}

static void destroy(Evaluator *evaluator) {
    Lambda *self = (Lambda *)evaluator;
    net_destroy(self->net);
    net_program_destroy(self->program);
    memory_free(evaluator->context, self);
}

/* A later part of the result may have no normal form, and must not hold an earlier one up. */
static bool start(Lambda *self) {
    Context *context = self->evaluator.context;
    self->program = net_program_new(context);
    if (!self->program || !net_program_read(self->program, rules, (Position){"<lambda>", 1, 1}))
        return false;
    AgentId *ids[] = {&self->lam,   &self->app,  &self->in,     &self->fan,
                      &self->share, &self->read, &self->neutral};
    static const char *const names[] = {"Lam", "App", "In", "Fan", "Share", "read", "Neutral"};
    for (size_t i = 0; i < COUNT_OF(ids); i++)
        *ids[i] = net_program_agent(self->program, names[i]);
    const Settings *settings = self->evaluator.settings;
    self->net = net_new(context, settings, self->program,
                        settings->units.count > 1 ? FAIR : DEPTH_FIRST, settings->units.count);
    return self->net && net_add_rules(self->net) && build(self);
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    Lambda *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->evaluator = evaluator_for(evaluation, (Evaluator){.evaluate = evaluate,
                                                            .enter = enter,
                                                            .drop = drop,
                                                            .destroy = destroy,
                                                            .sketch = sketch});
    return readout_new(evaluation, &self->evaluator, start(self));
}

const Engine net_lambda_engine = {.name = "net",
                                  .takes = TAKES_PURE_TERMS,
                                  .trials =
                                      ENGINE_TRIALS({.name = "net", .options = "--engine net"}),
                                  .load = load,
                                  .advance = readout_advance,
                                  .destroy = readout_destroy,
                                  .sketch = readout_sketch};

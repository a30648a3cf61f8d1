/* Syntax that is built by calls instead of parsed. */
#include "api/api.h"
#include "frontends/environment.h"
#include "frontends/syntax/syntax.h"

typedef struct lamstar_builder {
    Syntax syntax;
    Environment *environment; /* may be NULL */
    ARRAY(SyntaxRef) stack;
    Symbols constructors; /* of the terms that have been pushed */
    Error failure;
} Builder;

lamstar_builder *lamstar_builder_new(lamstar_context *context) {
    Builder *builder = memory_new(context, sizeof *builder);
    if (!builder || syntax_init(&builder->syntax, context))
        return builder;
    lamstar_builder_destroy(builder);
    return NULL;
}

lamstar_builder *lamstar_builder_new_in(lamstar_environment *environment) {
    Builder *builder = lamstar_builder_new(environment->context);
    if (builder)
        builder->environment = environment;
    return builder;
}

void lamstar_builder_destroy(lamstar_builder *builder) {
    if (!builder)
        return;
    Context *context = builder->syntax.context;
    syntax_destroy(&builder->syntax);
    symbols_destroy(context, &builder->constructors);
    MEMORY_FREE_ALL(context, builder->stack.at, builder);
}

/* Gives the last `count` terms, which last until the next push; NULL on failure. */
static const SyntaxRef *pop(Builder *builder, size_t count) {
    if (builder->stack.count < count) {
        error_set(builder->syntax.context, LAMSTAR_BAD_INPUT, "a term lacks one of its parts");
        return NULL;
    }
    builder->stack.count -= count;
    return builder->stack.at + builder->stack.count;
}

/* The term is 0 after a failure, which then sticks. */
static void push(Builder *builder, SyntaxRef term) {
    Context *context = builder->syntax.context;
    if (!(term && ARRAY_PUSH(context, builder->stack, term)) && !builder->failure.status)
        builder->failure = context->error;
}

static bool check_name(Context *context, const char *name) {
    return (name && *name) || FAIL(context, LAMSTAR_BAD_INPUT, "a name cannot be empty");
}

/* The last of its parts is the body. */
static SyntaxRef named(Builder *builder, SyntaxKind kind, const char *name, size_t count) {
    Syntax *syntax = &builder->syntax;
    const SyntaxRef *parts = count ? pop(builder, count) : NULL;
    SyntaxNode node = {kind, .operand = parts && count == 2 ? parts[0] : 0,
                       .body = parts ? parts[count - 1] : 0};
    return (parts || !count) && check_name(syntax->context, name) &&
                   symbols_intern(syntax->context, &syntax->symbols, name, strlen(name), &node.name)
               ? syntax_add(syntax, node)
               : 0;
}

void lamstar_build_name(lamstar_builder *builder, const char *name) {
    push(builder, named(builder, SYNTAX_NAME, name, 0));
}

void lamstar_build_lambda(lamstar_builder *builder, const char *name) {
    push(builder, named(builder, SYNTAX_LAMBDA, name, 1));
}

void lamstar_build_rec(lamstar_builder *builder, const char *name) {
    push(builder, named(builder, SYNTAX_REC, name, 1));
}

void lamstar_build_let(lamstar_builder *builder, const char *name) {
    push(builder, named(builder, SYNTAX_LET, name, 2));
}

void lamstar_build_apply(lamstar_builder *builder) {
    const SyntaxRef *parts = pop(builder, 2);
    push(builder, parts ? syntax_apply(&builder->syntax, (Site){0}, parts[0], parts[1]) : 0);
}

void lamstar_build_integer(lamstar_builder *builder, int64_t value) {
    push(builder, syntax_constant(&builder->syntax, (Site){0}, VALUE_INTEGER, value));
}

void lamstar_build_boolean(lamstar_builder *builder, bool value) {
    push(builder, syntax_constant(&builder->syntax, (Site){0}, VALUE_BOOLEAN, value));
}

void lamstar_build_nil(lamstar_builder *builder) {
    push(builder, syntax_constant(&builder->syntax, (Site){0}, VALUE_NIL, 0));
}

static bool find_operator(Context *context, const char *name, Detail *detail) {
    if (!check_name(context, name))
        return false;
    *detail = (Detail){.op = OPERATOR_PRIMITIVE, .primitive = primitive_named(context, name)};
    for (Operator op = OPERATOR_ADD; !detail->primitive && op <= OPERATOR_CONS; op++)
        if (op != OPERATOR_PRIMITIVE && op != OPERATOR_MISMATCH && op != OPERATOR_KIND &&
            strcmp(operator_name(op), name) == 0)
            detail->op = op;
    return detail_arity(detail) ||
           FAIL(context, LAMSTAR_BAD_INPUT, "there is no operator and no primitive '%.80s'", name);
}

void lamstar_build_operator(lamstar_builder *builder, const char *name) {
    Syntax *syntax = &builder->syntax;
    Detail detail;
    const SyntaxRef *operands =
        find_operator(syntax->context, name, &detail) ? pop(builder, detail_arity(&detail)) : NULL;
    SyntaxRef operation = operands ? syntax_leaf(syntax, SYNTAX_OPERATOR, 0, detail) : 0;
    for (size_t i = 0; operation && i < detail_arity(&detail); i++)
        operation = syntax_apply(syntax, (Site){0}, operation, operands[i]);
    push(builder, operation);
}

/* A constructor is only a number in a term, so two terms must number theirs alike. */
static bool adopt_constructors(Builder *builder, const Symbols *theirs) {
    Context *context = builder->syntax.context;
    const Text *ours = &builder->constructors.spellings;
    if (!ours->count || !theirs->spellings.count)
        return symbols_copy(context, &builder->constructors, theirs);
    return (ours->count == theirs->spellings.count &&
            memcmp(ours->at, theirs->spellings.at, ours->count) == 0) ||
           FAIL(context, LAMSTAR_BAD_INPUT, "the terms were read under different types");
}

void lamstar_build_term(lamstar_builder *builder, const lamstar_term *term) {
    push(builder, adopt_constructors(builder, &term->job.term.constructors)
                      ? syntax_raise(&builder->syntax, &term->job.term)
                      : 0);
}

static bool check_finished(Builder *builder) {
    Context *context = builder->syntax.context;
    if (builder->failure.status) {
        context->error = builder->failure;
        return false;
    }
    return builder->stack.count == 1 ||
           FAIL(context, LAMSTAR_BAD_INPUT, "expected one term, found %zu", builder->stack.count);
}

/* With a name it adds a definition, and leaves the job as it is. */
static bool read_in_environment(Builder *builder, const char *name, Job *job) {
    Environment *environment = builder->environment;
    Context *context = builder->syntax.context;
    if (!environment)
        return FAIL(context, LAMSTAR_BAD_INPUT, "only a builder with an environment can define");
    if (!environment->language->read_built || builder->constructors.entries.count)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "a term of the %s language cannot be built in an environment",
                    environment->language->read_built ? "fun" : environment->language->name);
    return environment_open(environment) &&
           environment->language->read_built(environment_session(environment),
                                             &(Built){&builder->syntax, builder->stack.at[0], name},
                                             job);
}

static bool make_job(Builder *builder, Job *job) {
    if (builder->environment)
        return read_in_environment(builder, NULL, job);
    if (!job_become(job, JOB_TERM))
        return false;
    job->strong = !builder->constructors.entries.count;
    return syntax_lower(&builder->syntax, builder->stack.at[0], &job->term) &&
           symbols_copy(job->context, &job->term.constructors, &builder->constructors) &&
           job_begin(job, (Position){0});
}

static void empty(Builder *builder) {
    builder->failure.status = LAMSTAR_OK;
    builder->stack.count = builder->syntax.details.count = 0;
    builder->syntax.nodes.count = 1;
    symbols_truncate(&builder->syntax.symbols, 0);
    symbols_truncate(&builder->syntax.files, 0);
    symbols_truncate(&builder->constructors, 0);
}

lamstar_term *lamstar_builder_finish_term(lamstar_builder *builder) {
    Job *job = check_finished(builder) ? lamstar_job_new(builder->syntax.context) : NULL;
    lamstar_term *term = term_of_job(job, job && make_job(builder, job));
    empty(builder);
    return term;
}

lamstar_job *lamstar_builder_finish(lamstar_builder *builder) {
    return (Job *)lamstar_builder_finish_term(builder);
}

lamstar_status lamstar_builder_define(lamstar_builder *builder, const char *name) {
    Context *context = builder->syntax.context;
    bool defined = check_finished(builder) && check_name(context, name) &&
                   read_in_environment(builder, name, &(Job){.context = context});
    empty(builder);
    return status_of(context, defined);
}

lamstar_term *lamstar_term_apply(lamstar_context *context, const lamstar_term *function,
                                 const lamstar_term *argument) {
    Builder *builder = lamstar_builder_new(context);
    if (!builder)
        return NULL;
    lamstar_build_term(builder, function);
    lamstar_build_term(builder, argument);
    lamstar_build_apply(builder);
    lamstar_term *term = lamstar_builder_finish_term(builder);
    lamstar_builder_destroy(builder);
    return term;
}

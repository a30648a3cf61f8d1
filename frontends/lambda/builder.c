/* The λ language for frontends in C: its syntax, built by calls instead of parsed. */
#include "frontends/syntax/syntax.h"

#include <string.h>

typedef struct lamstar_builder {
    Syntax syntax;
    ARRAY(SyntaxRef) stack;
    Error failure;
} Builder;

lamstar_builder *lamstar_builder_new(lamstar_context *context) {
    Builder *builder = memory_new(context, sizeof *builder);
    if (!builder || syntax_init(&builder->syntax, context))
        return builder;
    lamstar_builder_destroy(builder);
    return NULL;
}

void lamstar_builder_destroy(lamstar_builder *builder) {
    if (!builder)
        return;
    syntax_destroy(&builder->syntax);
    memory_free(builder->syntax.context, builder->stack.at);
    memory_free(builder->syntax.context, builder);
}

static bool pop(Builder *builder, SyntaxRef *term) {
    if (!builder->stack.count)
        return FAIL(builder->syntax.context, LAMSTAR_BAD_INPUT, "a term lacks one of its parts");
    *term = ARRAY_POP(builder->stack);
    return true;
}

static bool push(Builder *builder, SyntaxNode node, const char *name) {
    Syntax *syntax = &builder->syntax;
    if (node.kind != SYNTAX_APPLY && (!name || !*name))
        return FAIL(syntax->context, LAMSTAR_BAD_INPUT, "a name cannot be empty");
    if (name && !symbols_intern(syntax->context, &syntax->symbols, name, strlen(name), &node.name))
        return false;
    SyntaxRef added = syntax_add(syntax, node);
    return added && ARRAY_PUSH(syntax->context, builder->stack, added);
}

static void build(Builder *builder, SyntaxKind kind, const char *name) {
    SyntaxNode node = {.kind = kind};
    if (builder->failure.status ||
        ((kind != SYNTAX_APPLY || pop(builder, &node.operand)) &&
         (kind == SYNTAX_NAME || pop(builder, &node.body)) &&
         (kind != SYNTAX_LET || pop(builder, &node.operand)) && push(builder, node, name)))
        return;
    builder->failure = builder->syntax.context->error;
}

void lamstar_build_name(lamstar_builder *builder, const char *name) {
    build(builder, SYNTAX_NAME, name);
}

void lamstar_build_lambda(lamstar_builder *builder, const char *name) {
    build(builder, SYNTAX_LAMBDA, name);
}

void lamstar_build_apply(lamstar_builder *builder) {
    build(builder, SYNTAX_APPLY, NULL);
}

void lamstar_build_let(lamstar_builder *builder, const char *name) {
    build(builder, SYNTAX_LET, name);
}

static Job *make_job(Builder *builder) {
    Context *context = builder->syntax.context;
    if (builder->failure.status) {
        context->error = builder->failure;
        return NULL;
    }
    if (builder->stack.count != 1) {
        error_set(context, LAMSTAR_BAD_INPUT, "expected one term, found %zu", builder->stack.count);
        return NULL;
    }
    Job *job = lamstar_job_new(context);
    if (!job || (syntax_lower(&builder->syntax, builder->stack.at[0], &job->term) &&
                 put_begin(&job->input, "term", NULL, 0)))
        return job;
    lamstar_job_destroy(job);
    return NULL;
}

lamstar_job *lamstar_builder_finish(lamstar_builder *builder) {
    Job *job = make_job(builder);
    builder->failure.status = LAMSTAR_OK;
    builder->stack.count = 0;
    builder->syntax.nodes.count = 1;
    symbols_truncate(builder->syntax.context, &builder->syntax.symbols, 0);
    return job;
}

#include "frontends/syntax/syntax.h"

bool syntax_init(Syntax *syntax, Context *context) {
    *syntax = (Syntax){.context = context};
    return ARRAY_PUSH(context, syntax->nodes, (SyntaxNode){.kind = SYNTAX_NAME}) &&
           ARRAY_PUSH(context, syntax->details, (Detail){0});
}

void syntax_destroy(Syntax *syntax) {
    MEMORY_FREE_ALL(syntax->context, syntax->nodes.at, syntax->details.at, syntax->bindings.at);
    map_destroy(syntax->context, &syntax->hidden);
    symbols_destroy(syntax->context, &syntax->files);
    symbols_destroy(syntax->context, &syntax->symbols);
}

SyntaxRef syntax_add(Syntax *syntax, SyntaxNode node) {
    if (syntax->nodes.count == UINT32_MAX) {
        error_set(syntax->context, LAMSTAR_LIMIT, "a program has more than 2^32 nodes");
        return 0;
    }
    return ARRAY_PUSH(syntax->context, syntax->nodes, node) ? (SyntaxRef)syntax->nodes.count - 1
                                                            : 0;
}

SyntaxRef syntax_add_hidden(Syntax *syntax, SyntaxKind kind, uint32_t number, SyntaxRef body) {
    const uint32_t key[] = {0, number};
    SyntaxNode node = {kind, .body = body};
    return symbols_intern(syntax->context, &syntax->symbols, (const char *)key, sizeof key,
                          &node.name)
               ? syntax_add(syntax, node)
               : 0;
}

bool site_move(Context *context, const Symbols *from, Symbols *to, Site *site) {
    const char *file = site_position(from, *site).origin;
    return !file || symbols_intern(context, to, file, strlen(file), &site->file);
}

SyntaxRef syntax_leaf(Syntax *syntax, SyntaxKind kind, Symbol name, Detail detail) {
    SyntaxNode node = {.kind = kind, .name = name, .detail = (uint32_t)syntax->details.count};
    return ARRAY_PUSH(syntax->context, syntax->details, detail) ? syntax_add(syntax, node) : 0;
}

static SyntaxRef apply(Syntax *syntax, uint32_t site, SyntaxRef function, SyntaxRef argument) {
    SyntaxNode node = {.kind = SYNTAX_APPLY, .site = site, .body = function, .operand = argument};
    return function && argument ? syntax_add(syntax, node) : 0;
}

SyntaxRef syntax_apply(Syntax *syntax, Site site, SyntaxRef function, SyntaxRef argument) {
    if (!site.line)
        return apply(syntax, 0, function, argument);
    return ARRAY_PUSH(syntax->context, syntax->details, (Detail){.site = site})
               ? apply(syntax, (uint32_t)syntax->details.count, function, argument)
               : 0;
}

SyntaxRef syntax_constant(Syntax *syntax, Site site, ValueKind kind, int64_t number) {
    return syntax_leaf(syntax, SYNTAX_CONSTANT, 0, (Detail){.site = site, .value = {kind, number}});
}

SyntaxRef syntax_operation(Syntax *syntax, Site site, Operator op, const SyntaxRef operands[3]) {
    SyntaxRef result = syntax_leaf(syntax, SYNTAX_OPERATOR, 0, (Detail){.site = site, .op = op});
    for (unsigned i = 0; i < 3 && i < operator_arity(op); i++)
        result = apply(syntax, 0, result, operands[i]);
    return result;
}

/* Whether an expression can only be a boolean, if it has a value. */
static bool is_test(const Syntax *syntax, SyntaxRef at) {
    while (syntax->nodes.at[at].kind == SYNTAX_APPLY)
        at = syntax->nodes.at[at].body;
    if (syntax->nodes.at[at].kind != SYNTAX_OPERATOR)
        return false;
    Operator op = syntax->details.at[syntax->nodes.at[at].detail].op;
    return op >= OPERATOR_LESS && op <= OPERATOR_ISNIL && op != OPERATOR_NEGATE;
}

SyntaxRef syntax_connective(Syntax *syntax, Site site, bool is_and, SyntaxRef left,
                            SyntaxRef right) {
    SyntaxRef decided = syntax_constant(syntax, site, VALUE_BOOLEAN, !is_and);
    if (right && !is_test(syntax, right)) {
        SyntaxRef yes = syntax_constant(syntax, site, VALUE_BOOLEAN, true);
        SyntaxRef no = syntax_constant(syntax, site, VALUE_BOOLEAN, false);
        right = syntax_operation(syntax, site, OPERATOR_IF, (SyntaxRef[]){right, yes, no});
    }
    return syntax_operation(
        syntax, site, OPERATOR_IF,
        (SyntaxRef[]){left, is_and ? right : decided, is_and ? decided : right});
}

SyntaxRef chain_enclose(Syntax *syntax, Chain chain, SyntaxRef body) {
    if (!chain.first)
        return body;
    syntax->nodes.at[chain.last].body = body;
    return chain.first;
}

Chain chain_join(Syntax *syntax, Chain outer, Chain inner) {
    return inner.first ? (Chain){chain_enclose(syntax, outer, inner.first), inner.last} : outer;
}

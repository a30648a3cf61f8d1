#include "frontends/lambda/syntax.h"

bool syntax_init(Syntax *syntax, Context *context) {
    *syntax = (Syntax){.context = context};
    return ARRAY_PUSH(context, syntax->nodes, (SyntaxNode){.kind = SYNTAX_NAME});
}

void syntax_destroy(Syntax *syntax) {
    memory_free(syntax->context, syntax->nodes.at);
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

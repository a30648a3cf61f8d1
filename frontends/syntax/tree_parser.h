/* What the grammars that build trees share. */
#ifndef FRONTENDS_SYNTAX_TREE_PARSER_H
#define FRONTENDS_SYNTAX_TREE_PARSER_H

#include "core/tree.h"
#include "frontends/syntax/scanner.h"

typedef struct TreeParser {
    Tree *tree;
    Scanner scanner;
    uint32_t file;
    Siblings statements;
} TreeParser;

typedef struct {
    const Lexicon *lexicon;
    int (*parse)(TreeParser *parser); /* gives 0 on success */
} TreeGrammar;

bool tree_parse(Tree *tree, const TreeGrammar *grammar, const char *text, Position start,
                Siblings *statements);

/* Whether the latest token starts with one of A to Z. */
static inline bool is_capitalised(const Scanner *scanner) {
    return *scanner->start >= 'A' && *scanner->start <= 'Z';
}

/* For actions. */
#define LEAF(result, ...) KEEP(result, tree_add(parser->tree, NODE(__VA_ARGS__)))
#define JOIN(result, of_kind, at, ...)                                                             \
    KEEP(result, TREE_JOIN(parser->tree, NODE(.kind = (of_kind), .site = (at)), __VA_ARGS__))
#define START(list, ref) ((list) = (Siblings){ref, ref})
#define EXTEND(list, old, ref) ((list) = (old), siblings_add(parser->tree, &(list), ref))

#endif

#include "frontends/syntax/tree_parser.h"

#include <string.h>

bool tree_parse(Tree *tree, const TreeGrammar *grammar, const char *text, Position start,
                Siblings *statements) {
    TreeParser parser = {.tree = tree,
                         .scanner = {.cursor = {tree->context, text, start},
                                     .lexicon = grammar->lexicon,
                                     .symbols = &tree->names}};
    bool parsed = symbols_intern(tree->context, &tree->files, start.origin, strlen(start.origin),
                                 &parser.file) &&
                  grammar->parse(&parser) == 0;
    *statements = parsed ? parser.statements : (Siblings){0};
    return parsed;
}

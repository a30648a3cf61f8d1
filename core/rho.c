#include "core/rho.h"

void rho_term_destroy(RhoTerm *term) {
    if (!term)
        return;
    Context *context = term->tree.context;
    tree_destroy(&term->tree);
    map_destroy(context, &term->constructor_numbers);
    MEMORY_FREE_ALL(context, term->constructors.at, term);
}

/* Builds a term under some definitions, looks into its normal form, and compares two terms. */
#include <lamstar/lamstar.h>
#include <stdio.h>

static bool print(void *file, const char *text, size_t size) {
    return fwrite(text, 1, size, file) == size;
}

/* twice twice f */
static lamstar_term *build(lamstar_environment *environment) {
    lamstar_builder *builder = lamstar_builder_new_in(environment);
    if (!builder)
        return NULL;
    lamstar_build_name(builder, "twice");
    lamstar_build_name(builder, "twice");
    lamstar_build_apply(builder);
    lamstar_build_name(builder, "f");
    lamstar_build_apply(builder);
    lamstar_term *term = lamstar_builder_finish_term(builder);
    lamstar_builder_destroy(builder);
    return term;
}

static unsigned count_applications(const lamstar_term *term) {
    unsigned count = 0;
    lamstar_part part = lamstar_term_child(term, lamstar_term_root(term), 0); /* under the λ */
    for (; lamstar_term_kind(term, part) == LAMSTAR_PART_APPLY; count++)
        part = lamstar_term_child(term, part, 1);
    return count;
}

static bool show(lamstar_context *context, lamstar_environment *environment) {
    lamstar_term *built = build(environment);
    lamstar_term *parsed =
        built ? lamstar_environment_parse(environment, "example", "twice f") : NULL;
    lamstar_term *result = parsed ? lamstar_term_normalise(context, built) : NULL;
    bool equal = false;
    bool done = result && !lamstar_term_print(context, result, print, stdout) &&
                printf("%u applications\n", count_applications(result)) > 0 &&
                !lamstar_term_equal(context, built, parsed, false, &equal, print, stdout);
    lamstar_term_destroy(result);
    lamstar_term_destroy(parsed);
    lamstar_term_destroy(built);
    return done;
}

int main(void) {
    lamstar_context *context = lamstar_context_new();
    lamstar_environment *environment = context ? lamstar_environment_new(context) : NULL;
    bool done = environment &&
                !lamstar_environment_define(environment, "example", "let twice = \\f x.f (f x)") &&
                show(context, environment);
    if (!done)
        fprintf(stderr, "%s\n", context ? lamstar_error_message(context) : "out of memory");
    lamstar_environment_destroy(environment);
    lamstar_context_destroy(context);
    return !done;
}

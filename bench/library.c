/* Work that only a program which embeds the library can do. bench/library.py runs it.
 *
 *     bench_library normalise FILE TERM          prints the depth of the normal form's last branch
 *     bench_library queries LANGUAGE SIZE COUNT  prints the time of a query among SIZE definitions
 */
#include <lamstar/lamstar.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void require(const lamstar_context *context, bool holds) {
    if (!holds) {
        fprintf(stderr, "bench_library: %s\n", lamstar_error_message(context));
        exit(1);
    }
}

static lamstar_term *evaluate(lamstar_context *context, lamstar_environment *environment,
                              const char *text) {
    lamstar_term *term = lamstar_environment_parse(environment, "query", text);
    require(context, term);
    lamstar_term *result = lamstar_term_normalise(context, term);
    require(context, result);
    lamstar_term_destroy(term);
    return result;
}

static size_t last_depth(const lamstar_term *term) {
    size_t depth = 0;
    lamstar_part part = lamstar_term_root(term);
    for (size_t children = 0; (children = lamstar_term_children(term, part)); depth++)
        part = lamstar_term_child(term, part, children - 1);
    return depth;
}

static void normalise(lamstar_context *context, const char *path, const char *text) {
    lamstar_environment *environment = lamstar_environment_new(context);
    require(context, environment && !lamstar_environment_define_file(environment, path));
    lamstar_term *result = evaluate(context, environment, text);
    printf("depth %zu\n", last_depth(result));
    lamstar_term_destroy(result);
    lamstar_environment_destroy(environment);
}

/* Each definition gives its first argument, so every query has a result of depth 1. */
static const struct {
    const char *name;
    const char *definition[2], *query[2]; /* before and after a number */
} languages[] = {{"lambda", {"first", " = \\x y. x;\n"}, {"first", " (\\x.x) other"}},
                 {"bohm", {"def first", " = \\x.\\y.x;;\n"}, {"(first", " [1] 2)"}},
                 {"fun", {"let first", " = fn x y. x;\n"}, {"first", " S(Z) Z"}}};

static lamstar_environment *define(lamstar_context *context, size_t language, unsigned long size) {
    static const char *const openings[] = {"let ", "", "type N = Z | S(N);\n"};
    char *text = NULL;
    size_t length = 0;
    FILE *file = open_memstream(&text, &length);
    require(context, file && !lamstar_set(context, "lang", languages[language].name));
    fputs(openings[language], file);
    for (unsigned long i = 0; i < size; i++)
        fprintf(file, "%s%lu%s", languages[language].definition[0], i,
                languages[language].definition[1]);
    fclose(file);
    lamstar_environment *environment = lamstar_environment_new(context);
    require(context, environment && !lamstar_environment_define(environment, "definitions", text));
    free(text);
    return environment;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* The queries go round all the definitions, so that the cache does not favour the larger size. */
static void query(lamstar_context *context, size_t language, unsigned long size,
                  unsigned long count) {
    lamstar_environment *environment = define(context, language, size);
    unsigned long right = 0;
    double start = now();
    for (unsigned long i = 0; i < count; i++) {
        char text[64];
        snprintf(text, sizeof text, "%s%lu%s", languages[language].query[0], i * 7919 % size,
                 languages[language].query[1]);
        lamstar_term *result = evaluate(context, environment, text);
        right += last_depth(result) == 1;
        lamstar_term_destroy(result);
    }
    printf("%lu right, %.2f microseconds each\n", right, (now() - start) * 1e6 / (double)count);
    lamstar_environment_destroy(environment);
}

int main(int argc, char **argv) {
    lamstar_context *context = lamstar_context_new();
    size_t language = 0;
    while (argc == 5 && language + 1 < sizeof languages / sizeof *languages &&
           strcmp(languages[language].name, argv[2]) != 0)
        language++;
    if (context && argc == 4)
        normalise(context, argv[2], argv[3]);
    else if (context && argc == 5)
        query(context, language, strtoul(argv[3], NULL, 10), strtoul(argv[4], NULL, 10));
    lamstar_context_destroy(context);
    return !context || (argc != 4 && argc != 5);
}

/* Feeds the squares, which never end, to a program that takes differences, and reads five of those.
 */
#include <inttypes.h>
#include <lamstar/lamstar.h>
#include <stdio.h>

static const char differences[] =
    "rec differences = \\l.[head(tail(l)) - head(l) | (differences tail(l))]";

static bool next_square(void *count, int64_t *item) {
    int64_t root = (*(int64_t *)count)++;
    *item = root * root;
    return true;
}

static lamstar_status print_five(lamstar_filter *filter) {
    lamstar_status status = LAMSTAR_OK;
    int64_t item = 0;
    bool found = true;
    for (int i = 0; i < 5 && !(status = lamstar_filter_next(filter, &item, &found)) && found; i++)
        printf("%" PRId64 "\n", item);
    return status;
}

int main(void) {
    lamstar_context *context = lamstar_context_new();
    int64_t count = 0;
    if (!context)
        return LAMSTAR_LIMIT;
    lamstar_set(context, "lang", "bohm");
    lamstar_set(context, "io", "numbers");
    lamstar_set_input(context, next_square, &count);
    lamstar_term *program = lamstar_term_parse(context, "differences", differences);
    lamstar_filter *filter =
        program ? lamstar_filter_new(context, lamstar_term_job(program)) : NULL;
    lamstar_status status = filter ? print_five(filter) : lamstar_error_status(context);
    if (status)
        fprintf(stderr, "%s\n", lamstar_error_message(context));
    else
        printf("after %" PRId64 " squares\n", count);
    lamstar_filter_destroy(filter);
    lamstar_term_destroy(program);
    lamstar_context_destroy(context);
    return (int)status;
}

/* Gives BOHM's language a primitive, and runs the program in its argument.
 *
 *     build/examples/gcd '[(gcd 84 36), (gcd 17 5)]' */
#include <lamstar/lamstar.h>
#include <stdio.h>

static void gcd(void *user, lamstar_call *call) {
    int64_t a = lamstar_call_integer(call, 0);
    int64_t b = lamstar_call_integer(call, 1);
    (void)user;
    if (a < 0 || b < 0) {
        lamstar_return_failure(call, "an argument is negative");
        return;
    }
    while (b) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    lamstar_return_integer(call, a);
}

static bool print(void *file, const char *text, size_t size) {
    return fwrite(text, 1, size, file) == size;
}

static lamstar_status run(lamstar_program *program, const char *text) {
    lamstar_job *job = NULL;
    lamstar_status status = lamstar_program_add_text(program, "argument", text);
    while (!status && !(status = lamstar_program_next(program, &job)) && job) {
        status = lamstar_job_run(job, print, stdout);
        lamstar_job_destroy(job);
    }
    return status;
}

int main(int argc, char **argv) {
    lamstar_context *context = argc == 2 ? lamstar_context_new() : NULL;
    if (!context) {
        fputs("usage: gcd PROGRAM\n", stderr);
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_program *program = NULL;
    if (!lamstar_define_primitive(context, "gcd", 2, gcd, NULL) &&
        !lamstar_set(context, "lang", "bohm"))
        program = lamstar_program_new(context);
    lamstar_status status = program ? run(program, argv[1]) : lamstar_error_status(context);
    if (status)
        fprintf(stderr, "gcd: %s\n", lamstar_error_message(context));
    lamstar_program_destroy(program);
    lamstar_context_destroy(context);
    return (int)status;
}

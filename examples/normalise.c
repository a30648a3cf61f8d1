/* Prints the normal form of its argument: normalise '(\x.x x) 2' */
#include <lamstar/lamstar.h>
#include <stdio.h>

static bool print(void *file, const char *text, size_t size) {
    return fwrite(text, 1, size, file) == size;
}

int main(int argc, char **argv) {
    lamstar_context *context = lamstar_context_new();
    if (!context)
        return LAMSTAR_LIMIT;
    lamstar_program *program = lamstar_program_new(context);
    lamstar_job *job = NULL;
    lamstar_status status =
        program ? lamstar_program_add_text(program, "argument", argc > 1 ? argv[1] : "")
                : LAMSTAR_LIMIT;
    while (!status && !(status = lamstar_program_next(program, &job)) && job) {
        status = lamstar_job_run(job, print, stdout);
        lamstar_job_destroy(job);
    }
    if (status)
        fprintf(stderr, "%s\n%s", lamstar_error_message(context), lamstar_error_excerpt(context));
    lamstar_program_destroy(program);
    lamstar_context_destroy(context);
    return (int)status;
}

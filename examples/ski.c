/* A frontend in C: combinatory logic in prefix notation, where `FX applies F to X.
 *
 *     $ ski '```skkx'                     evaluates it
 *     x
 *     $ ski '``skk' - | lamstar reduce    writes its actions to a destination instead */
#include <lamstar/lamstar.h>
#include <stdio.h>
#include <string.h>

/* A term in postfix order: a name, @ to apply, or a capital to bind that letter. */
static void build_postfix(lamstar_builder *builder, const char *code) {
    for (; *code; code++) {
        char name[] = {(char)(*code | 0x20), '\0'};
        if (*code == '@')
            lamstar_build_apply(builder);
        else if (*code == *name)
            lamstar_build_name(builder, name);
        else
            lamstar_build_lambda(builder, name);
    }
}

/* Read from the right, a prefix text has its argument on the stack before its function.
 * So ` is the λ-term that swaps them: let a = X in let f = F in f a. */
static void build_symbol(lamstar_builder *builder, char symbol) {
    if (symbol == '`') {
        lamstar_build_name(builder, "function");
        lamstar_build_name(builder, "argument");
        lamstar_build_apply(builder);
        lamstar_build_let(builder, "function");
        lamstar_build_let(builder, "argument");
    } else if (symbol == 's') {
        build_postfix(builder, "fx@gx@@XGF");
    } else if (symbol == 'k') {
        build_postfix(builder, "xYX");
    } else if (symbol == 'i') {
        build_postfix(builder, "xX");
    } else if (symbol != ' ') {
        lamstar_build_name(builder, (char[]){symbol, '\0'});
    }
}

static bool print(void *file, const char *text, size_t size) {
    return fwrite(text, 1, size, file) == size;
}

static lamstar_status send_to(lamstar_context *context, const lamstar_job *job, const char *place) {
    lamstar_sink *writer = lamstar_writer_open(context, place);
    if (!writer)
        return lamstar_error_status(context);
    lamstar_status status = lamstar_sink_close(writer, lamstar_job_encode(job, writer));
    lamstar_sink_destroy(writer);
    return status;
}

int main(int argc, char **argv) {
    if (argc != 2 && argc != 3) {
        fputs("usage: ski TERM [DESTINATION]\n", stderr);
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_context *context = lamstar_context_new();
    if (!context)
        return LAMSTAR_LIMIT;
    lamstar_builder *builder = lamstar_builder_new(context);
    for (size_t i = strlen(argv[1]); builder && i--;)
        build_symbol(builder, argv[1][i]);
    lamstar_job *job = builder ? lamstar_builder_finish(builder) : NULL;
    lamstar_status status = lamstar_error_status(context);
    if (job)
        status = argc == 3 ? send_to(context, job, argv[2]) : lamstar_job_run(job, print, stdout);
    if (status != LAMSTAR_OK)
        fprintf(stderr, "ski: %s\n", lamstar_error_message(context));
    lamstar_job_destroy(job);
    lamstar_builder_destroy(builder);
    lamstar_context_destroy(context);
    return (int)status;
}

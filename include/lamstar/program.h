/* From program text to terms, and from terms to printed results. <lamstar/term.h> has results as
 * structures. */
#ifndef LAMSTAR_PROGRAM_H
#define LAMSTAR_PROGRAM_H

#include <lamstar/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A list of inputs. Each sees the definitions of those before it. */
typedef struct lamstar_program lamstar_program;

/* One thing to evaluate, with the definitions that it needs. */
typedef struct lamstar_job lamstar_job;

/* Follows the context's "lang", "each-line", "accept" and "scan"; NULL on failure. The caller
 * destroys it. The option "run-once" promises that each job is run or encoded at most once, before
 * the next is read. A long line under "accept" is then never held whole. */
lamstar_program *lamstar_program_new(lamstar_context *context);
void lamstar_program_destroy(lamstar_program *program);

/* Adds an input, to be read when its turn comes. The path "-" is standard input.
 * The strings are copied; `origin` names the text in error messages. */
lamstar_status lamstar_program_add_file(lamstar_program *program, const char *path);
lamstar_status lamstar_program_add_text(lamstar_program *program, const char *origin,
                                        const char *text);

/* Adds a file for its definitions alone. It is read whole, even under "each-line". */
lamstar_status lamstar_program_add_definitions(lamstar_program *program, const char *path);

/* Reads the next job, which the caller destroys; `*job` is NULL when the inputs are used up.
 * After a failure, the next call goes on with the next line ("each-line") or input. */
lamstar_status lamstar_program_next(lamstar_program *program, lamstar_job **job);

void lamstar_job_destroy(lamstar_job *job);

/* Evaluates a job on the context's "engine", under its limits, and writes the result as one line
 * in the form that "print" names. */
lamstar_status lamstar_job_run(const lamstar_job *job, lamstar_write_fn *write, void *user);

/* Puts the job into a sink, from its beginning to its end. */
lamstar_status lamstar_job_encode(const lamstar_job *job, lamstar_sink *sink);

/* A sink that takes results, and writes what lamstar_job_run would have; NULL on failure.
 * Close it, to learn whether every job was whole, and then destroy it. */
lamstar_sink *lamstar_decoder_new(lamstar_context *context, lamstar_write_fn *write, void *user);

/* For a frontend that makes actions: an empty job, and the sink that fills it. Put one job there.
 */
lamstar_job *lamstar_job_new(lamstar_context *context);
lamstar_sink *lamstar_job_input(lamstar_job *job);

/* For a frontend that makes λ-terms: a stack of terms, on which a term is built in postfix order.
 * Names mean what they do in the λ language, so an unbound "3" is a numeral. A failure sticks until
 * lamstar_builder_finish reports it, so the other calls need no check. */
typedef struct lamstar_builder lamstar_builder;

lamstar_builder *lamstar_builder_new(lamstar_context *context);
void lamstar_builder_destroy(lamstar_builder *builder);

void lamstar_build_name(lamstar_builder *builder, const char *name);   /*       → name       */
void lamstar_build_lambda(lamstar_builder *builder, const char *name); /* M     → λname.M    */
void lamstar_build_apply(lamstar_builder *builder);                    /* M, N  → M N        */
/* As in the λ language, the let is recursive: in M too, `name` stands for M. For a let that is not,
 * build (λname.N) M. */
void lamstar_build_let(lamstar_builder *builder, const char *name); /* M, N → let name = M in N */

/* Makes a job of the one term on the stack, and empties the builder; NULL on failure. */
lamstar_job *lamstar_builder_finish(lamstar_builder *builder);

#ifdef __cplusplus
}
#endif
#endif

/* Terms as values: parse or build them, look inside, normalise and compare. docs/library.md has a
 * tour.
 *
 * A term never changes, and it carries the definitions that it needs. It is freed before its own
 * context, but a function that takes a context may be given the terms of any other. That context
 * then supplies the options, holds the result and gets the error.
 *
 * A function that returns a term gives NULL on failure. The caller destroys the term. */
#ifndef LAMSTAR_TERM_H
#define LAMSTAR_TERM_H

#include <lamstar/program.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lamstar_term lamstar_term;

/* Reads one term, in the context's "lang" and with its "prelude". That language is lambda, bohm,
 * pelcr or fun. `origin` names the text in error messages. */
lamstar_term *lamstar_term_parse(lamstar_context *context, const char *origin, const char *text);
void lamstar_term_destroy(lamstar_term *term);

/* The application of one term to another. Nothing is evaluated. */
lamstar_term *lamstar_term_apply(lamstar_context *context, const lamstar_term *function,
                                 const lamstar_term *argument);

/* Evaluates a term on the context's "engine", under its limits. Each function in the result is in
 * normal form, or is LAMSTAR_PART_OPAQUE if it has data in it. The engines token and sam stop at a
 * weak head normal form. A result with an opaque part or a cut cannot be evaluated again. */
lamstar_term *lamstar_term_normalise(lamstar_context *context, const lamstar_term *term);

/* Decides whether two terms have the same normal form, up to the names of bound variables and with
 * `eta` up to η. It evaluates both by turns, each under the limits, and holds neither normal form
 * whole. At the first difference it stops, and describes that to `write` unless that is NULL.
 * `*equal` is a verdict only with LAMSTAR_OK. */
lamstar_status lamstar_term_equal(lamstar_context *context, const lamstar_term *first,
                                  const lamstar_term *second, bool eta, bool *equal,
                                  lamstar_write_fn *write, void *user);

/* Writes a term as it is, as one line in the form that the context's "print" names. A result prints
 * as lamstar_job_run has it. Any other term with data has its operators in front, as in `add x 1`.
 */
lamstar_status lamstar_term_print(lamstar_context *context, const lamstar_term *term,
                                  lamstar_write_fn *write, void *user);

/* The value of a term that is a Church numeral as it stands. It fails for any other. */
lamstar_status lamstar_term_numeral(lamstar_context *context, const lamstar_term *term,
                                    uint64_t *value);

/* A term is also a job, to run, encode, check or draw. Each is a view that lasts as long as the
 * other. The second gives NULL for a job that is no term. */
const lamstar_job *lamstar_term_job(const lamstar_term *term);
const lamstar_term *lamstar_job_term(const lamstar_job *job);

/* One part of a term. It means something only to that term, and is never freed. */
typedef uint32_t lamstar_part;

/* The comments give each kind's children. Later releases may add kinds. */
typedef enum {
    LAMSTAR_PART_CUT,    /* what "max-size" has hidden, and any number that is no part */
    LAMSTAR_PART_BOUND,  /* a variable, which has a binder */
    LAMSTAR_PART_FREE,   /* a variable, which has a name */
    LAMSTAR_PART_LAMBDA, /* its body */
    LAMSTAR_PART_APPLY,  /* a function and an argument */
    LAMSTAR_PART_REC,    /* its body, in which it binds its own value */
    LAMSTAR_PART_INTEGER,
    LAMSTAR_PART_BOOLEAN,
    LAMSTAR_PART_NIL,
    LAMSTAR_PART_CONS,        /* a head and a tail */
    LAMSTAR_PART_CONSTRUCTOR, /* its fields; it has a name */
    LAMSTAR_PART_OPERATION,   /* its operands; it has the name of an operator or a primitive */
    LAMSTAR_PART_OPAQUE       /* a function that has no pure normal form */
} lamstar_part_kind;

lamstar_part lamstar_term_root(const lamstar_term *term);
lamstar_part_kind lamstar_term_kind(const lamstar_term *term, lamstar_part part);
size_t lamstar_term_children(const lamstar_term *term, lamstar_part part);

/* These give 0 or NULL for a part that has no such thing. Children count from 0. */
lamstar_part lamstar_term_child(const lamstar_term *term, lamstar_part part, size_t index);
lamstar_part lamstar_term_binder(const lamstar_term *term, lamstar_part part);
const char *lamstar_term_name(const lamstar_term *term, lamstar_part part);
/* An integer, or 0 or 1 for a boolean. */
int64_t lamstar_term_number(const lamstar_term *term, lamstar_part part);

/* Definitions that are read once, for any number of terms. A term pays only for those that it uses.
 */
typedef struct lamstar_environment lamstar_environment;

/* It follows the context's "lang" and "prelude"; NULL on failure. The caller destroys it. */
lamstar_environment *lamstar_environment_new(lamstar_context *context);
void lamstar_environment_destroy(lamstar_environment *environment);

/* Adds the definitions of a text or a file, and evaluates nothing. A later one hides an earlier one
 * of its name, from then on. A file's extension chooses the language from then on, unless "lang"
 * has. */
lamstar_status lamstar_environment_define(lamstar_environment *environment, const char *origin,
                                          const char *text);
lamstar_status lamstar_environment_define_file(lamstar_environment *environment, const char *path);

/* Reads one term under the definitions. Any that it makes itself do not last. The term belongs to
 * the environment's context, and may outlive the environment. */
lamstar_term *lamstar_environment_parse(lamstar_environment *environment, const char *origin,
                                        const char *text);
lamstar_term *lamstar_environment_parse_file(lamstar_environment *environment, const char *path);

/* A builder whose unbound names may be the environment's definitions, and otherwise mean what they
 * do in its language. That is lambda, bohm or pelcr. It borrows the environment. */
lamstar_builder *lamstar_builder_new_in(lamstar_environment *environment);

/* These go with the calls of <lamstar/program.h>. A term with data cannot have a free variable. */
void lamstar_build_integer(lamstar_builder *builder, int64_t value); /*      → value      */
void lamstar_build_boolean(lamstar_builder *builder, bool value);    /*      → value      */
void lamstar_build_nil(lamstar_builder *builder);                    /*      → []         */
void lamstar_build_rec(lamstar_builder *builder, const char *name);  /* M    → rec name = M */
/* Takes as many terms as the operator has operands. It is a primitive of the context's, or one of
 * add, subtract, multiply, div, mod, negate, less, greater, atmost, atleast, equal, unequal, not,
 * if, cons, head, tail and isnil. */
void lamstar_build_operator(lamstar_builder *builder, const char *name);
/* Pushes a copy of a term of any context. Its free variables are names like any other, so a later λ
 * or a definition can bind them. */
void lamstar_build_term(lamstar_builder *builder, const lamstar_term *term);

/* As lamstar_builder_finish, for a term. */
lamstar_term *lamstar_builder_finish_term(lamstar_builder *builder);
/* The same, but the term becomes a definition in the builder's environment. */
lamstar_status lamstar_builder_define(lamstar_builder *builder, const char *name);

#ifdef __cplusplus
}
#endif
#endif

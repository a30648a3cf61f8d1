#include "frontends/io.h"

#include "core/knots.h"
#include "frontends/language.h"

#include <stdio.h>

/* The conversions are texts in BOHM's language. They may use `kind` and `input`, which are those
 * operators, and `none` and `more`, the numbers of a fun program's Nil and Cons. Each list has a
 * loop of its own, since the stream machine pays for a function that is passed along a list. */
// clang-format off
#define SAME "\\x.x"

#define READ_ALL "(rec from = \\n.let item = (input n) in" \
    " if (kind item) == 0 then [item | (from n+1)] else nil 0)"

#define SPLIT_LINES "rec lines = \\l.if isnil(l) then nil else" \
    " [(rec line = \\l.if isnil(l) or head(l) == 10 then nil else [head(l) | (line tail(l))] l) |" \
    "  (lines (rec rest = \\l.if isnil(l) then nil else if head(l) == 10 then tail(l)" \
    "                        else (rest tail(l)) l))]"

#define TO_FUN(item) "rec list = \\l.if isnil(l) then [none] else [more, (" item " head(l)), (list tail(l))]"
#define FROM_FUN(item) "rec list = \\l.if head(l) == none then nil else" \
    " [(" item " head(tail(l))) | (list head(tail(tail(l))))]"

#define TO_PURE(item) "rec list = \\l.if isnil(l) then \\x.\\y.y else" \
    " let h = (" item " head(l)) in let t = (list tail(l)) in \\z.(z h t)"
#define TO_BOOLEAN "\\b.if b == 0 then \\x.\\y.x else \\x.\\y.y"
#define TO_BOOLEANS "\\b.(rec bits = \\k.\\n.if k == 0 then \\x.\\y.y else" \
    " if n < k then let t = (bits k div 2 n) in \\z.(z \\x.\\y.x t)" \
    " else let t = (bits k div 2 n-k) in \\z.(z \\x.\\y.y t) 128 b)"
#define TO_NUMERAL "\\n.\\f.\\x.(rec times = \\k.if k == 0 then x else (f (times k-1)) n)"

/* What does not behave as it should is left as it is, for the output device to show. */
#define FROM_PURE(item) "rec list = \\l.let cell = (l \\h.\\t.\\n.[h | t] nil) in let k = (kind cell) in" \
    " if k == 3 then [(" item " head(cell)) | (list tail(cell))] else if k == 2 then nil else l"
#define CHECKED(integer) "\\x.let n = " integer " in if (kind n) == 0 then n else x"
#define FROM_BOOLEAN CHECKED("(x 0 1)")
#define FROM_BOOLEANS CHECKED("(rec bits = \\n.\\l.if n > 255 then (l \\h.\\t.\\e.true n-256)" \
    " else (l \\h.\\t.\\e.(bits n+n+(h 0 1) t) true) 1 x)")
#define FROM_NUMERAL CHECKED("(x \\k.k+1 0)")
// clang-format on

_Static_assert(VALUE_INTEGER == 0 && VALUE_NIL == 2 && VALUE_CONS == 3,
               "the texts have these kinds");

typedef struct {
    const char *to[IO_LINES + 1], *from[IO_LINES + 1];
} Convention;

static const Convention of_data = {{SAME, SAME, SAME, SAME, SAME}, {SAME, SAME, SAME, SAME, SAME}};
static const Convention of_fun = {
    {SAME, TO_FUN(SAME), TO_FUN(SAME), TO_FUN(SAME), TO_FUN(TO_FUN(SAME))},
    {SAME, FROM_FUN(SAME), FROM_FUN(SAME), FROM_FUN(SAME), FROM_FUN(FROM_FUN(SAME))}};
static const Convention of_pure = {{SAME, TO_PURE(TO_BOOLEAN), TO_PURE(TO_BOOLEANS),
                                    TO_PURE(TO_NUMERAL), TO_PURE(TO_PURE(TO_BOOLEANS))},
                                   {SAME, FROM_PURE(FROM_BOOLEAN), FROM_PURE(FROM_BOOLEANS),
                                    FROM_PURE(FROM_NUMERAL), FROM_PURE(FROM_PURE(FROM_BOOLEANS))}};

static TermRef add_text(Term *term, const char *text) {
    const Language *bohm = language_named("bohm");
    Job *job = lamstar_job_new(term->context);
    void *session = job ? bohm->open(term->context) : NULL;
    TermRef root = session && bohm->read(session, text, (Position){"<io>", 1, 1}, ROLE_LINE, job)
                       ? term_graft(term, &job->term)
                       : 0;
    if (session)
        bohm->close(session);
    lamstar_job_destroy(job);
    return root;
}

static TermRef add_operator(Term *term, Operator op) {
    TermRef leaf = term_leaf(term, TERM_OPERATOR, (Detail){.op = op});
    if (!leaf || !term_reserve(term, 3))
        return 0;
    TermRef lambda = term_lambda(term);
    term_fill(term, hole_in(lambda), term_apply(term, leaf, term_bound(term, lambda)));
    return lambda;
}

static TermRef add_integer(Term *term, int64_t number) {
    return term_leaf(term, TERM_CONSTANT, (Detail){.value = {VALUE_INTEGER, number}});
}

/* Each of the text's first λs becomes the definition of a value. Any of those may be 0, a failure.
 */
static TermRef add_with(Term *term, const char *text, const TermRef *values, size_t count) {
    TermRef lambda = add_text(term, text);
    TermRef root = 0;
    for (size_t i = 0, outer = 0; i < count;
         i++, outer = lambda, lambda = term->nodes.at[lambda].body) {
        TermRef let = lambda && values[i] ? term_apply(term, lambda, values[i]) : 0;
        if (!let)
            return 0;
        term->nodes.at[lambda].origin = LAMBDA_DEFINITION;
        *(outer ? &term->nodes.at[outer].body : &root) = let;
    }
    return root;
}

static bool check_fun_list(Context *context, int kind, unsigned kinds, const char *verb) {
    return !kind || kinds >> kind & 1 ||
           FAIL(context, LAMSTAR_BAD_INPUT,
                "type error: the program must be a function that %s a %s, made of Nil and Cons",
                verb, kind == IO_LINES ? "List (List Int)" : "List Int");
}

static bool check_program(const Job *program, Context *context, Conversions conversions) {
    if (!job_has_term(program))
        return FAIL(context, LAMSTAR_BAD_INPUT, "%s needs a program that is a term",
                    conversions.reads ? "--io" : "--apply");
    if ((conversions.input || conversions.output) && program->term.free_names.entries.count)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "a program that reads or writes cannot have the free variable '%.80s'",
                    symbols_spelling(&program->term.free_names, 0));
    return term_check_whole(&program->term, context) &&
           (program->kind != JOB_FUN ||
            (check_fun_list(context, conversions.input, program->lists.takes, "takes") &&
             check_fun_list(context, conversions.output, program->lists.gives, "gives")));
}

static bool convert(Term *term, const Job *program, Conversions conversions) {
    const Convention *convention = program->kind == JOB_FUN               ? &of_fun
                                   : job_reading(program) == READING_TERM ? &of_pure
                                                                          : &of_data;
    char text[4096];
    snprintf(text, sizeof text,
             "\\kind.\\none.\\more.\\program.\\list.(%s (program (%s (%s list))))",
             convention->from[conversions.output], convention->to[conversions.input],
             conversions.reads && conversions.input == IO_LINES ? SPLIT_LINES : SAME);
    TermRef values[] = {add_operator(term, OPERATOR_KIND), add_integer(term, program->lists.nil),
                        add_integer(term, program->lists.cons), term->root};
    term->root = add_with(term, text, values, COUNT_OF(values));
    if (!term->root || !conversions.reads)
        return term->root;
    TermRef operators[] = {add_operator(term, OPERATOR_KIND), add_operator(term, OPERATOR_INPUT)};
    TermRef list = add_with(term, "\\kind.\\input." READ_ALL, operators, COUNT_OF(operators));
    term->root = list ? term_apply(term, term->root, list) : 0;
    return term->root;
}

bool io_convert(Job *job, const Job *program, Conversions conversions) {
    Context *context = job->context;
    const Text *start = &program->reads.start;
    if (!check_program(program, context, conversions)) {
        error_locate_job(context, program->origin, 1);
        return false;
    }
    bool is_pure = job_reading(program) == READING_TERM;
    *job = (Job){job->input,
                 context,
                 .begun = true,
                 .wishes = program->wishes,
                 .kind = JOB_TERM,
                 .writes = conversions.output,
                 .strong = conversions.output ? is_pure : program->strong};
    if (conversions.reads)
        job->reads = (InputPlan){conversions.input, is_pure, .path = context->settings.input.path};
    if (!term_init_copy(&job->term, context, &program->term) ||
        !memory_copy_string(context, &job->origin, program->origin) ||
        (start->count && !text_append(context, &job->reads.start, start->at, start->count)))
        return false;
    if (conversions.output)
        symbols_truncate(&job->term.constructors, 0);
    if (!conversions.input && !conversions.output)
        return true;
    return (!is_pure || term_tie_knots(&job->term)) && convert(&job->term, program, conversions);
}

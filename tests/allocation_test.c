/* Makes each allocation fail in turn, alone and with all that follow, as SQLite's tests do. The
 * linker sends the library's calls for memory here. */
#include "tests/support/harness.h"

#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
enum { WAYS = 1 }; /* for time's sake */
#else
enum { WAYS = 2 };
#endif

static atomic_long calls;
static long failing; /* the call that fails, from 1; 0 for none */
static bool is_lasting;

static bool must_fail(void) {
    long call = failing ? ++calls : 0;
    bool fails = failing && (is_lasting ? call >= failing : call == failing);
    errno = fails ? ENOMEM : errno;
    return fails;
}

// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl*, bugprone-macro-parentheses): the linker's
// names
#define WRAP(name, failure, parameters, arguments)                                                 \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters {                                                               \
        return must_fail() ? failure : __real_##name arguments;                                    \
    }
WRAP(malloc, NULL, (size_t size), (size))
WRAP(calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(realloc, NULL, (void *block, size_t size), (block, size))
WRAP(mmap, MAP_FAILED, (void *at, size_t size, int access, int flags, int file, off_t offset),
     (at, size, access, flags, file, offset))
WRAP(mremap, MAP_FAILED, (void *at, size_t old, size_t size, int flags), (at, old, size, flags))
// NOLINTEND(bugprone-reserved-identifier, cert-dcl*, bugprone-macro-parentheses)

/* A Buffer would allocate. */
static struct {
    char text[1 << 16];
    size_t size;
} printed;

static bool print(void *user, const char *text, size_t size) {
    (void)user;
    if (size >= sizeof printed.text - printed.size)
        abort();
    memcpy(printed.text + printed.size, text, size);
    printed.text[printed.size += size] = '\0';
    return true;
}

static char paths[2][32];

static lamstar_status or_error(lamstar_context *own, const void *made) {
    return made ? LAMSTAR_OK : lamstar_error_status(own);
}

static lamstar_status run_job(lamstar_context *own, const lamstar_job *job) {
    (void)own;
    return lamstar_job_run(job, print, NULL);
}

static lamstar_status check_job(lamstar_context *own, const lamstar_job *job) {
    bool agree = false;
    (void)own;
    lamstar_status status = lamstar_job_check(job, NULL, "", &agree, print, NULL);
    printed.size = 0; /* a machine that lacks memory is shown as that */
    return status || print(NULL, "checked", 7) ? status : LAMSTAR_FAILED;
}

#define LOOSE "ev n = n (a, [1]) od\nod = \\n n b ev\nk = \\.\\.1\n(\\x -> x) ev (k k k)"

static lamstar_status show_steps(lamstar_context *own, const lamstar_job *job) {
    (void)own;
    return lamstar_job_steps(job, "<", ">", print, NULL);
}

static lamstar_status count_costs(lamstar_context *own, const lamstar_job *job) {
    bool agree = false;
    (void)own;
    lamstar_status status = lamstar_job_costs(job, &agree, print, NULL);
    printed.size = 0; /* an order that lacks memory is shown as that */
    return status || (agree && print(NULL, "counted", 7)) ? status : LAMSTAR_FAILED;
}

static lamstar_status draw_job(lamstar_context *own, const lamstar_job *job) {
    (void)own;
    lamstar_status status = lamstar_job_draw(job, paths[0]);
    FILE *file = status ? NULL : fopen(paths[0], "re");
    if (file) {
        printed.text[fread(printed.text, 1, sizeof printed.text - 1, file)] = '\0';
        fclose(file);
    }
    return status;
}

static lamstar_status close_sink(lamstar_sink *sink, lamstar_status status) {
    lamstar_status closed = sink ? lamstar_sink_close(sink, status) : status;
    lamstar_sink_destroy(sink);
    return status ? status : closed;
}

static lamstar_status pass_on(lamstar_context *own, size_t from) {
    lamstar_stream *stream = lamstar_reader_open(own, paths[from]);
    lamstar_sink *sink = !stream ? NULL
                         : from  ? lamstar_decoder_new(own, print, NULL)
                                 : lamstar_writer_open(own, paths[1]);
    lamstar_status status = or_error(own, sink);
    if (sink)
        status = from ? lamstar_stream_copy(stream, sink) : lamstar_reduce(NULL, stream, sink);
    status = close_sink(sink, status);
    lamstar_stream_destroy(stream);
    return status;
}

static lamstar_status encode_job(lamstar_context *own, const lamstar_job *job) {
    lamstar_sink *sink = lamstar_writer_open(own, paths[0]);
    return close_sink(sink, sink ? lamstar_job_encode(job, sink) : or_error(own, sink));
}

static lamstar_status reduce_and_decode(lamstar_context *own, lamstar_status status) {
    for (size_t from = 0; !status && from < 2; from++)
        status = pass_on(own, from);
    return status;
}

static lamstar_status pipe_job(lamstar_context *own, const lamstar_job *job) {
    return reduce_and_decode(own, encode_job(own, job));
}

/* The term is built again under a definition, normalised, and compared with the result. */
static lamstar_status use_term(lamstar_context *own, const lamstar_job *job) {
    lamstar_environment *environment = lamstar_environment_new(own);
    lamstar_builder *builder = environment ? lamstar_builder_new_in(environment) : NULL;
    lamstar_term *terms[2] = {NULL, NULL};
    bool equal = false;
    if (builder)
        lamstar_build_term(builder, lamstar_job_term(job));
    bool done = builder && !lamstar_builder_define(builder, "it") &&
                (terms[0] = lamstar_environment_parse(environment, "query", "it")) &&
                (terms[1] = lamstar_term_normalise(own, terms[0])) &&
                !lamstar_term_print(own, terms[1], print, NULL) &&
                !lamstar_term_equal(own, terms[0], terms[1], true, &equal, print, NULL) &&
                !lamstar_term_draw(own, terms[1], print, NULL);
    lamstar_term_destroy(terms[0]);
    lamstar_term_destroy(terms[1]);
    lamstar_builder_destroy(builder);
    lamstar_environment_destroy(environment);
    return done ? LAMSTAR_OK : lamstar_error_status(own);
}

static lamstar_status rewrite(lamstar_context *own, const lamstar_job *job) {
    (void)job;
    return lamstar_algebra_rewrite(own, "test", "(!!q p + q)* (w(1,2) !p + q)", print, NULL);
}

static lamstar_status apply_to_itself(lamstar_context *own, const lamstar_job *job) {
    lamstar_status status = encode_job(own, job);
    status = status ? status : pass_on(own, 0);
    lamstar_stream *results = status ? NULL : lamstar_reader_open(own, paths[1]);
    lamstar_sink *sink = results ? lamstar_writer_open(own, paths[0]) : NULL;
    if (!status)
        status =
            close_sink(sink, sink ? lamstar_job_apply(job, results, sink) : or_error(own, sink));
    lamstar_stream_destroy(results);
    return reduce_and_decode(own, status);
}

static lamstar_status find_formula(lamstar_context *own, const lamstar_job *job) {
    lamstar_status status = encode_job(own, job);
    lamstar_stream *stream = status ? NULL : lamstar_reader_open(own, paths[0]);
    if (!status)
        status = stream ? lamstar_execution_formula(stream, print, NULL) : or_error(own, stream);
    lamstar_stream_destroy(stream);
    return status;
}

#define INPUT "/proc/self/fd/99"
#define SUMS "(rec f = \\s.\\l.if isnil(l) then nil else [s + head(l) | (f s + head(l) tail(l))] 0)"
#define TERM "let twice = \\f x.f (f x); r = \\n.n a (\\m.r m) in twice twice g (r (\\a b.a))"
#define DATA                                                                                       \
    "def twice = \\f.\\x.(f (f x));; [(twice twice \\x.x*3 1), (rec f = \\n.if n < 1 then 0 else " \
    "1 + (f n-1) 3), twice]"
#define FUN                                                                                        \
    "type N = Z | S(N); letrec add = fn a b. case a of (Z -> b, S(c) -> S(add c b)); add S(Z) "    \
    "S(Z)"
#define NET                                                                                        \
    "f(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ n:t, f(t) ~ n - 1; f(l) ~ 3, Dup(a, b) ~ l; "   \
    "a; free a; ifce"

static const struct {
    lamstar_status (*use)(lamstar_context *own, const lamstar_job *job);
    const char *text;
    const char *options[4][2];
} cases[] = {
    {run_job, TERM, {{"engine", "auto"}}},
    {run_job, TERM, {{"engine", "lazy"}, {"native", "on"}}},
    {run_job, TERM, {{"engine", "sharing"}}},
    {run_job, TERM, {{"strategy", "full"}}},
    {run_job, "let d = \\f x.f (f x) in d d (\\x.x) a", {{"engine", "stream"}, {"levels", "on"}}},
    {run_job, "a (2000 (\\x.x) b) (2 2 (\\x.x) b)", {{"engine", "sharing"}, {"units", "2"}}},
    {run_job, "2 2", {{"units", "3"}, {"seed", "1"}}},
    {run_job, "2 2", {{"units", "2"}}},
    {run_job, TERM, {{"strategy", "needed"}}},
    {run_job, "a (2 2) (2 b)", {{"strategy", "needed"}, {"units", "2"}, {"seed", "1"}}},
    {run_job, TERM, {{"engine", "net"}}},
    {run_job, TERM, {{"engine", "token"}}},
    {run_job, "2 2 f", {{"order", "name"}}},
    {run_job, TERM, {{"engine", "sam"}}},
    {run_job, "sum (upTo 3)", {{"prelude", "on"}, {"print", "nat"}}},
    {run_job, "(rec f = \\n.if n < 1 then 0 else 1 + (f n-1) 200000)", {{"lang", "bohm"}}},
    {run_job, DATA, {{"lang", "bohm"}, {"engine", "lazy"}, {"strong", "on"}}},
    {run_job, DATA, {{"lang", "bohm"}, {"engine", "sharing"}}},
    {run_job, DATA, {{"lang", "bohm"}, {"engine", "stream"}, {"strong", "on"}}},
    {run_job, "#def two = \\f.\\x.(f)(f)x; (two)two;", {{"lang", "pelcr"}}},
    {run_job, "succ pred 3", {{"lang", "nat"}}},
    {run_job, "(a|b)*[a-c]{2}", {{"lang", "regex"}, {"words", "3"}}},
    {run_job, "start s\naccept t\ns a t\nt b s", {{"lang", "automaton"}, {"words", "3"}}},
    {run_job, NET, {{"lang", "inet"}, {"native", "on"}}},
    {run_job, NET, {{"lang", "inet"}, {"units", "2"}}},
    {run_job, "(S x -> P x x) (S Z)", {{"lang", "rho"}}},
    {run_job, FUN, {{"lang", "fun"}}},
    {run_job, FUN, {{"lang", "fun"}, {"engine", "net"}}},
    {run_job, FUN, {{"lang", "fun"}, {"emit", "inet"}}},
    {pipe_job, "2 2", {{"text", "off"}}},
    {pipe_job, DATA, {{"lang", "bohm"}, {"text", "on"}}},
    {run_job, SUMS, {{"lang", "bohm"}, {"io", "numbers"}, {"input", INPUT}}},
    {run_job, SUMS, {{"lang", "bohm"}, {"io", "numbers"}, {"input", INPUT}, {"engine", "stream"}}},
    {run_job, "\\l.l", {{"io", "lines"}, {"input", INPUT}, {"engine", "sharing"}}},
    {run_job, "fn l. Cons(1 + 2, l)", {{"lang", "fun"}, {"io", "bytes"}, {"input", INPUT}}},
    {run_job, "01 0010 0010", {{"lang", "blc"}, {"print", "blc"}}},
    {run_job, "[0-9 ]*", {{"lang", "regex"}, {"scan", INPUT}}},
    {pipe_job, SUMS, {{"lang", "bohm"}, {"io", "numbers"}, {"input", INPUT}}},
    {apply_to_itself, "2", {{"lang", "lambda"}}},
    {find_formula, "(\\x.x x) (\\x.x)", {{"lang", "lambda"}}},
    {check_job, "(\\x.x) a", {{"units", "2"}, {"seeds", "1"}}},
    {draw_job, "(\\x.x x) (\\x.x)", {{"format", "json"}, {"frames", "4"}, {"units", "2"}}},
    {draw_job, "2 2", {{"format", "dot"}, {"step", "9"}, {"engine", "sharing"}}},
    {draw_job, "2 2", {{"format", "dot"}, {"step", "9"}, {"engine", "token"}}},
    {draw_job, NET, {{"format", "dot"}, {"step", "2"}, {"lang", "inet"}}},
    {run_job, LOOSE, {{"print", "named"}, {"engine", "lazy"}}},
    {run_job, "(λxy.yx) ab", {{"names", "letters"}, {"engine", "lazy"}}},
    {show_steps, LOOSE, {{"order", "need"}}},
    {show_steps, "(\\x y.x y) y 2", {{"order", "normal"}}},
    {count_costs, "2 (\\x.x) a", {{"lang", "lambda"}}},
    {draw_job, LOOSE, {{"format", "dot"}, {"tree", "on"}}},
    {use_term, TERM, {{"engine", "lazy"}}},
    {use_term, DATA, {{"lang", "bohm"}, {"engine", "lazy"}}},
    {rewrite, "a", {{"lang", "lambda"}}}};

static lamstar_status attempt(lamstar_context *own, int which) {
    for (size_t i = 0; i < COUNT_OF(cases->options) && cases[which].options[i][0]; i++)
        if (lamstar_set(own, cases[which].options[i][0], cases[which].options[i][1]))
            return lamstar_error_status(own);
    lamstar_program *program = lamstar_program_new(own);
    lamstar_job *job = NULL;
    lamstar_status status = program ? lamstar_program_add_text(program, "test", cases[which].text)
                                    : or_error(own, program);
    status = status ? status : lamstar_program_next(program, &job);
    status = status ? status : cases[which].use(own, job);
    lamstar_job_destroy(job);
    lamstar_program_destroy(program);
    return status;
}

/* Tells whether the call that was to fail was made. */
static bool try_failing(int which, long call, Buffer *expected) {
    printed.size = 0;
    *printed.text = '\0';
    calls = 0;
    failing = call;
    lamstar_context *own = lamstar_context_new();
    lamstar_status status = own ? attempt(own, which) : LAMSTAR_LIMIT;
    failing = 0;
    if (!call)
        buffer_add(expected, "%s", printed.text);
    const char *message = own ? lamstar_error_message(own) : "memory";
    ck_assert_msg(status ? call && status == LAMSTAR_LIMIT && strstr(message, "memory")
                         : strcmp(printed.text, expected->text) == 0,
                  "call %ld: status %d, %s\n%.300s", call, status, message, printed.text);
    if (own)
        lamstar_units_leave(own);
    ck_assert_msg(!own || !own->memory_total, "call %ld leaks", call);
    lamstar_context_destroy(own);
    return calls >= call;
}

START_TEST(a_failed_allocation_gives_an_error_and_leaks_nothing) {
    Buffer *expected = buffer_new();
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        snprintf(paths[i], sizeof paths[i], "/proc/self/fd/%d",
                 memfd_create("stream", MFD_CLOEXEC));
    ck_assert_int_eq(dup2(memfd_create("input", MFD_CLOEXEC), 99), 99);
    ck_assert_int_eq(write(99, "3 1 4", 5), 5);
    try_failing(_i, 0, expected);
    ck_assert_uint_gt(expected->size, 0);
    for (int lasting = 0; lasting < WAYS; lasting++) {
        long call = 1;
        for (is_lasting = lasting; try_failing(_i, call, expected);)
            call++;
        ck_assert_int_gt(call, 10);
    }
}

void add_tests(TCase *tests) {
    tcase_set_timeout(tests, 240); /* on a busy host, each yield between two units takes long */
    tcase_add_loop_test(tests, a_failed_allocation_gives_an_error_and_leaks_nothing, 0,
                        COUNT_OF(cases));
}

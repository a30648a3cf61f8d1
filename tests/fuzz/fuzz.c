#include "tests/fuzz/fuzz.h"

#include "base/context.h"
#include "machine/serve/session.h"

#include <lamstar/lamstar.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

enum { MOST_JOBS = 8 };

static bool discard(void *user, const char *text, size_t size) {
    (void)user;
    (void)text;
    (void)size;
    return true;
}

static bool go_on(lamstar_context *context, lamstar_status status) {
    if (status && (status != lamstar_error_status(context) || !*lamstar_error_message(context)))
        abort();
    if (status)
        lamstar_error_excerpt(context);
    return !status;
}

static void use_job(lamstar_context *context, const lamstar_job *job, bool draws) {
    go_on(context,
          draws ? lamstar_job_draw(job, "/dev/null") : lamstar_job_run(job, discard, NULL));
}

static void follow_steps(lamstar_context *context, const lamstar_job *job, unsigned way) {
    static const char *const orders[] = {"normal", "applicative", "name", "value", "need"};
    lamstar_set(context, "order", orders[way]);
    lamstar_steps *steps = lamstar_steps_new(context, job);
    const char *line = "";
    for (unsigned count = 0; steps && line && count < 30; count++)
        go_on(context, lamstar_steps_next(steps, &line));
    lamstar_steps_destroy(steps);
    lamstar_set(context, "order", NULL);
}

static void read_program(lamstar_context *context, const char *language, unsigned way,
                         const char *path) {
    static const char *const engines[] = {"auto",  "lazy", "sharing", "stream", "net",
                                          "token", "auto", "sharing", "net",    "token"};
    lamstar_set(context, "lang", language);
    lamstar_set(context, "engine", engines[way]);
    lamstar_set(context, "native", way ? "on" : "off");
    lamstar_set(context, "print", way == 2 ? "named" : "term");
    lamstar_set(context, "names", way == 4 ? "letters" : "words");
    lamstar_set(context, "tree", way == 6 && *language == 'l' ? "on" : "off");
    if (way == 1 && strchr("lbf", *language)) { /* the program is its own input too */
        lamstar_set(context, "io", "lines");
        lamstar_set(context, "input", path);
    }
    lamstar_program *program = lamstar_program_new(context);
    lamstar_job *job = NULL;
    lamstar_program_add_file(program, path);
    for (unsigned count = 0;
         count < MOST_JOBS && go_on(context, lamstar_program_next(program, &job)) && job; count++) {
        use_job(context, job, way >= 6);
        if (way % 2 && *language == 'l')
            follow_steps(context, job, way / 2);
        lamstar_job_destroy(job);
    }
    lamstar_program_destroy(program);
}

static void read_stream(lamstar_context *context, unsigned way, const char *path) {
    lamstar_set(context, "text", way % 2 ? "on" : "off");
    lamstar_set(context, "strategy", way == 5 ? "full" : way > 7 ? "needed" : "auto");
    lamstar_set(context, "units", way == 6 || way == 9 ? "3" : "1");
    lamstar_set(context, "threads", "off");
    lamstar_stream *stream = lamstar_reader_open(context, path);
    lamstar_sink *sink = way < 2 ? lamstar_writer_open(context, "/dev/null")
                                 : lamstar_decoder_new(context, discard, NULL);
    lamstar_status status = way < 3    ? lamstar_stream_copy(stream, sink)
                            : way == 3 ? lamstar_stream_draw(stream, "/dev/null")
                            : way == 4 ? lamstar_reduce(stream, NULL, sink)
                                       : lamstar_reduce(NULL, stream, sink);
    go_on(context, status);
    lamstar_sink_close(sink, status);
    lamstar_sink_destroy(sink);
    lamstar_stream_destroy(stream);
}

static void give_turns(Context *context, Session *session) {
    Text response = {0};
    for (unsigned turns = 0; turns < MOST_JOBS; turns++) {
        if (session_has_work(session))
            session_work(session);
        while (session_respond(session, &response))
            continue;
    }
    memory_free(context, response.at);
}

static void serve(Context *context, unsigned way, const char *bytes, size_t size) {
    lamstar_set(context, "max-jobs", way % 2 ? "2" : NULL);
    lamstar_set(context, "max-unread", way % 3 ? NULL : "100");
    lamstar_set(context, "max-job-memory", way % 5 ? NULL : "20K");
    Session *session = NULL;
    for (const char *end = bytes + size, *cut = NULL; bytes < end; bytes = cut + 1) {
        cut = memchr(bytes, 0xff, (size_t)(end - bytes));
        cut = cut ? cut : end;
        if (session)
            session_take(session, bytes, (size_t)(cut - bytes));
        else if (!(session = session_open(context, 1, bytes, (size_t)(cut - bytes))))
            go_on(context, lamstar_error_status(context));
        if (session)
            give_turns(context, session);
    }
    if (session) {
        session_stop(session, "the end");
        give_turns(context, session);
        if (!session_is_over(session))
            abort();
        session_close(session);
    }
    if (context->memory_total)
        abort();
}

static void write_all(int file, const void *bytes, size_t size) {
    if (write(file, bytes, size) != (ssize_t)size)
        abort();
}

static void write_header(int file, const uint8_t *body, size_t size) {
    uint32_t header[5] = {0, 1, (uint32_t)size, (uint32_t)crc32_z(0, body, size)};
    memcpy(header, "\x89LSA", sizeof *header);
    header[4] = (uint32_t)crc32_z(0, (const Bytef *)header, 4 * sizeof *header);
    write_all(file, header, sizeof header);
}

static void rewrite(lamstar_context *context, const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    go_on(context, lamstar_algebra_rewrite(context, "fuzz", text, discard, NULL));
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const languages[] = {"lambda", "bohm", "pelcr", "nat", "regex", "automaton",
                                            "inet",   "rho",  "fun",   "blc", "blc8"};
    static const char *const limits[][2] = {
        {"max-steps", "300"}, {"max-memory", "4M"}, {"max-size", "200"}, {"timeout", "1"},
        {"words", "3"},       {"frames", "12"},     {"format", "json"}};
    static const char parsers[] = FUZZ_PARSERS;
    const char *parser = size >= 2 && *data ? strchr(parsers, *data) : NULL;
    const char *only = getenv("LAMSTAR_FUZZ_ONLY");
    if (!parser || (only && *only != *parser))
        return 0;
    unsigned way = (data[1] + 2U) % 10;
    lamstar_context *context = lamstar_context_new();
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        lamstar_set(context, limits[i][0], limits[i][1]);
    int file = memfd_create("fuzz", MFD_CLOEXEC);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    if (*parser == 'w')
        write_header(file, data + 2, size - 2);
    write_all(file, data + 2, size - 2);
    if ((size_t)(parser - parsers) < COUNT_OF(languages))
        read_program(context, languages[parser - parsers], way, path);
    else if (*parser == 'x')
        rewrite(context, data + 2, size - 2);
    else if (*parser == 'v')
        serve(context, way, (const char *)data + 2, size - 2);
    else
        read_stream(context, way, path);
    close(file);
    if (context->memory_used)
        abort();
    lamstar_context_destroy(context);
    return 0;
}

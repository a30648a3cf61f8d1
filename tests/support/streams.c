#include "tests/support/streams.h"

#include <unistd.h>

static char folder[] = "/tmp/lamstar-test-XXXXXX";
static char paths[16][64];
static size_t path_count;

static void remove_scratch(void) {
    for (size_t i = 0; i < path_count; i++)
        unlink(paths[i]);
    rmdir(folder);
}

const char *scratch(const char *name) {
    if (!path_count)
        ck_assert(mkdtemp(folder) && atexit(remove_scratch) == 0);
    for (size_t i = 0; i < path_count; i++)
        if (strcmp(strrchr(paths[i], '/') + 1, name) == 0)
            return paths[i];
    ck_assert_uint_lt(path_count, COUNT_OF(paths));
    snprintf(paths[path_count], sizeof *paths, "%s/%s", folder, name);
    return paths[path_count++];
}

void read_file(const char *path, Buffer *content) {
    FILE *file = fopen(path, "rbe");
    ck_assert_msg(file, "%s", path);
    buffer_clear(content);
    char bytes[4096];
    for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, file));)
        buffer_write(content, bytes, size);
    fclose(file);
}

/* Truncating makes some file systems wait for the disk. */
static void remove_old(const char *path) {
    ck_assert_msg(strncmp(path, folder, strlen(folder)) == 0, "%s is no scratch file", path);
    unlink(path);
}

void write_file(const char *path, const char *bytes, size_t size) {
    remove_old(path);
    FILE *file = fopen(path, "wbe");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

lamstar_stream *text_stream(const char *text) {
    return lamstar_stream_of_text(context, "test", text);
}

static lamstar_sink *open_writer(const char *path) {
    remove_old(path);
    lamstar_sink *writer = lamstar_writer_open(context, path);
    ck_assert_ptr_nonnull(writer);
    return writer;
}

static lamstar_status finish(lamstar_sink *sink, lamstar_status status) {
    status = lamstar_sink_close(sink, status);
    lamstar_sink_destroy(sink);
    return status;
}

lamstar_status store(lamstar_stream *stream, const char *path, bool as_text) {
    ck_assert_msg(stream, "%s", lamstar_error_message(context));
    set("text", as_text ? "on" : "off");
    lamstar_sink *writer = open_writer(path);
    lamstar_status status = finish(writer, lamstar_stream_copy(stream, writer));
    lamstar_stream_destroy(stream);
    set("text", "off");
    return status;
}

static Buffer *fresh(Buffer **buffer) {
    *buffer = *buffer ? *buffer : buffer_new();
    buffer_clear(*buffer);
    return *buffer;
}

const char *show(lamstar_stream *stream) {
    static Buffer *content;
    static Buffer *shown;
    fresh(&shown);
    if (store(stream, scratch("shown"), true)) {
        buffer_add(shown, "error %d: %s", lamstar_error_status(context),
                   lamstar_error_message(context));
        return shown->text;
    }
    read_file(scratch("shown"), fresh(&content));
    char *rest = NULL;
    strtok_r(content->text, "\n", &rest);
    for (char *line = NULL; (line = strtok_r(NULL, "\n", &rest)) && *rest;)
        buffer_add(shown, shown->size ? "; %s" : "%s", line);
    return shown->text;
}

static void note_failure(void *buffer, lamstar_status status, const char *message) {
    buffer_add(buffer, "error %d: %s\n", status, message);
}

const char *decode_file(const char *path) {
    static Buffer *printed;
    lamstar_set_reporter(context, note_failure, fresh(&printed));
    lamstar_stream *stream = lamstar_reader_open(context, path);
    lamstar_sink *decoder = lamstar_decoder_new(context, buffer_write, printed);
    lamstar_status status = finish(decoder, lamstar_stream_copy(stream, decoder));
    if (status)
        note_failure(printed, status, lamstar_error_message(context));
    lamstar_stream_destroy(stream);
    lamstar_set_reporter(context, NULL, NULL);
    return printed->text;
}

void encode_lines(const char *text, const char *path) {
    set("each-line", "on");
    lamstar_program *program = lamstar_program_new(context);
    lamstar_sink *writer = open_writer(path);
    OK(lamstar_program_add_text(program, "test", text));
    for (lamstar_job *job = NULL;; lamstar_job_destroy(job)) {
        OK(lamstar_program_next(program, &job));
        if (!job)
            break;
        OK(lamstar_job_encode(job, writer));
    }
    OK(finish(writer, LAMSTAR_OK));
    lamstar_program_destroy(program);
}

lamstar_status reduce_files(const char *saved, const char *input, const char *output) {
    lamstar_stream *state = saved ? lamstar_reader_open(context, saved) : NULL;
    lamstar_stream *stream = input ? lamstar_reader_open(context, input) : NULL;
    lamstar_sink *writer = open_writer(output);
    context->stats.count = 0;
    lamstar_status status = finish(writer, lamstar_reduce(state, stream, writer));
    lamstar_stream_destroy(state);
    lamstar_stream_destroy(stream);
    return status;
}

const char *reduce_in_legs(uint64_t steps, uint64_t *compositions) {
    static Buffer *all;
    static Buffer *leg;
    all = all ? all : buffer_new();
    leg = leg ? leg : buffer_new();
    buffer_clear(all);
    set("save", scratch("state"));
    set_number("save-after", steps);
    bool is_needed = !compositions;
    uint64_t total = 0;
    for (lamstar_status status = LAMSTAR_LIMIT; status;) {
        (is_needed ? set_any_machine : set_random_machine)();
        set_number("units", 1 + random_below(2) * random_below(4));
        status =
            reduce_files(all->size ? scratch("state") : NULL, scratch("input"), scratch("results"));
        ck_assert_msg(!status || strstr(lamstar_error_message(context), "--save-after"), "%s",
                      lamstar_error_message(context));
        total += lamstar_stat(context, "compositions");
        read_file(scratch("results"), leg);
        buffer_write(all, leg->text, leg->size);
    }
    if (compositions)
        *compositions = total;
    write_file(scratch("results"), all->text, all->size);
    return decode_file(scratch("results"));
}

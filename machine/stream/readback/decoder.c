/* From a stream of results to text, in the order in which the jobs began. */
#include "base/map.h"
#include "base/wait.h"
#include "core/printer.h"
#include "machine/stream/readback/reader.h"

#include <inttypes.h>
#include <lamstar/program.h>
#include <string.h>

/* After a fault, how much reading it gives to a job that has not ended. */
enum { SALVAGE_SLICES = 200 };

enum { MOST_UNREAD = 1 << 14 };

typedef struct Decoding {
    struct Decoding *next;
    uint64_t number; /* of its job when it first began */
    uint64_t job;    /* while it is open */
    size_t place;    /* among the open ones */
    char *origin;
    Reader *reader; /* NULL under `--print none`, and while the job is suspended */
    Result found;
    Printer printer;
    bool settled;
    bool goes_on; /* when it resumes, where any other result comes again from its start */
    uint64_t written, repeated; /* bytes that have gone out, and that are still to come again */
    lamstar_status status;
    Text text;     /* what it prints when its turn comes */
    char *message; /* why it failed, perhaps after some text */
} Decoding;

typedef struct {
    Sink sink;
    Chore chore;
    lamstar_write_fn *write;
    void *user;
    Decoding *first, *last; /* those that are not yet printed */
    ARRAY(Decoding *) open;
    Map by_job;
    /* Suspended jobs resume in order. NULL stands for one whose result was whole already. */
    ARRAY(Decoding *) suspended;
    size_t resumed;
    uint64_t running; /* jobs that have not ended, printed or not */
    bool no_more_jobs;
    bool has_open_jobs;
    uint64_t unread; /* counts items, so that the readers of open jobs keep up */
    double all_printed;
} Decoder;

static void free_result(Context *context, Decoding *result) {
    reader_destroy(result->reader);
    result_destroy(&result->found);
    MEMORY_FREE_ALL(context, result->origin, result->text.at, result->message, result);
}

static void stop_reading(Decoder *self, Decoding *result) {
    reader_destroy(result->reader);
    result_destroy(&result->found);
    result->reader = NULL;
    if (result->job) {
        map_remove(&self->by_job, result->job);
        Decoding *moved = ARRAY_POP(self->open);
        self->open.at[moved->place = result->place] = moved;
    }
    result->job = 0;
}

static bool flush_text(Decoder *self) {
    return self->write(self->user, "", 0) || fail_to_write(self->sink.context);
}

typedef struct {
    Decoder *decoder;
    Decoding *result;
} Outlet;

/* Leaves out what a job that has resumed had printed before. */
static bool write_once(void *opaque, const char *text, size_t size) {
    const Outlet *outlet = opaque;
    Decoding *result = outlet->result;
    size_t skipped = size < result->repeated ? size : result->repeated;
    result->repeated -= skipped;
    result->written += size - skipped;
    return skipped == size ||
           outlet->decoder->write(outlet->decoder->user, text + skipped, size - skipped);
}

static bool print_settled(Decoder *self, Decoding *result) {
    Context *context = self->sink.context;
    Outlet outlet = {self, result};
    Output out;
    output_open(&out, context, write_once, &outlet);
    if (context->settings.output.unordered && result->text.count)
        output_format(&out, "%" PRIu64 ": ", result->number);
    output_bytes(&out, result->text.at, result->text.count);
    if (!output_flush(&out) || !result->status)
        return !out.failed;
    if (!flush_text(self))
        return false;
    error_set(context, result->status, "%s", result->message);
    return error_report(context);
}

static bool settle(Decoder *self, Decoding *result) {
    stop_reading(self, result);
    result->settled = true;
    for (Decoding **link = &self->first, *before = NULL; *link;) {
        Decoding *next = *link;
        if (!next->settled && !self->sink.context->settings.output.unordered)
            break;
        if (!next->settled) {
            link = &(before = next)->next;
            continue;
        }
        *link = next->next;
        self->last = self->last == next ? before : self->last;
        bool printed = print_settled(self, next);
        free_result(self->sink.context, next);
        if (!printed)
            return false;
    }
    return true;
}

/* Prints what has been read, and with `last` ends the line. A result whose turn has come goes
 * straight out, however long it is. If that fails, `*is_general` is set, since all results would
 * fail so. */
static bool print_found(Decoder *self, Decoding *result, bool last, bool *is_general) {
    Context *context = self->sink.context;
    bool direct = result == self->first && !context->settings.output.unordered;
    TextWriter later = {context, &result->text};
    Output out;
    Outlet outlet = {self, result};
    output_open(&out, context, direct ? write_once : text_write, direct ? (void *)&outlet : &later);
    if (direct) {
        output_bytes(&out, result->text.at, result->text.count);
        result->text.count = 0;
    }
    result->printer.out = &out;
    bool printed = result->printer.sink.take(&result->printer.sink, &result->found);
    printed = ((printed && !last) || printer_end(&result->printer)) && printed;
    result->printer.out = NULL;
    *is_general = direct && out.failed;
    return printed;
}

/* The context's last error becomes the job's result, unless it concerns the whole run. */
static bool settle_as_failed(Decoder *self, Decoding *result) {
    Context *context = self->sink.context;
    bool is_general = false;
    if (context->error.status > LAMSTAR_LIMIT)
        return false;
    error_locate_job(context, result->origin, result->number);
    Error error = context->error;
    if (result->reader)
        print_found(self, result, true, &is_general);
    stop_reading(self, result);
    result->status = error.status;
    return !is_general && memory_copy_string(context, &result->message, error.message) &&
           settle(self, result);
}

/* Reads for up to `slices` slices, and sets `*paused` if that was not enough. */
static bool read_and_print(Decoder *self, Decoding *result, uint64_t slices, bool *paused) {
    ReadState state = READ_PAUSED;
    bool is_general = false;
    for (; state == READ_PAUSED && slices; slices--)
        if (!context_poll(self->sink.context) || !reader_advance(result->reader, &state) ||
            !print_found(self, result, is_read(state), &is_general))
            return !is_general && settle_as_failed(self, result);
    *paused |= state == READ_PAUSED;
    return !is_read(state) || settle(self, result);
}

static bool advance(Decoder *self, Decoding *result, uint64_t slices, bool *paused) {
    Context *context = self->sink.context;
    context_set_timeout(context, context->settings.limits.timeout);
    bool going = read_and_print(self, result, slices, paused);
    context_set_timeout(context, 0);
    return going;
}

static bool advance_all(Decoder *self, uint64_t slices, bool *paused) {
    for (size_t i = self->open.count; i--;)
        if (self->open.at[i]->reader && !advance(self, self->open.at[i], slices, paused))
            return false;
    return true;
}

static Decoding *add_result(Decoder *self, const Item *item) {
    Context *context = self->sink.context;
    Decoding *result = memory_new(context, sizeof *result);
    if (!result)
        return NULL;
    *(self->last ? &self->last->next : &self->first) = result;
    self->last = result;
    result->number = item->job - self->resumed;
    result->found.context = context;
    return memory_copy_string(context, &result->origin, item->origin) ? result : NULL;
}

static bool begin(Decoder *self, const Item *item) {
    Context *context = self->sink.context;
    bool resumes = item->number && self->resumed < self->suspended.count;
    Decoding *result = resumes ? self->suspended.at[self->resumed++] : add_result(self, item);
    self->no_more_jobs = false;
    if (!result)
        return resumes;
    if (!ARRAY_RESERVE(context, self->open, 1) ||
        !map_set(context, &self->by_job, item->job, (uintptr_t)result))
        return false;
    result->job = item->job;
    self->open.at[result->place = self->open.count++] = result;
    if (context->settings.output.print == PRINT_NONE)
        return true;
    JobLabel label = label_read(item->label);
    self->has_open_jobs |= label.is_open;
    result->goes_on = label.io;
    result->printer = printer_of(context->settings.output.print, NULL);
    if (context->settings.output.print != PRINT_GRAPH)
        printer_use_device(&result->printer, label.io, label.place);
    result->reader = reader_open(item->label, &context->settings, &result->found);
    return (result->reader && result->reader->sink.put(&result->reader->sink, item)) ||
           settle_as_failed(self, result);
}

static bool end(Decoder *self, Decoding *result, const Item *item) {
    bool paused = false;
    if (item->status == LAMSTAR_OK)
        return result->reader ? advance(self, result, UINT64_MAX, &paused) : settle(self, result);
    if (result->reader && !advance(self, result, SALVAGE_SLICES, &paused))
        return false;
    if (!map_get(&self->by_job, item->job)) /* what had come was enough */
        return true;
    error_set(self->sink.context, item->status, "upstream: %s",
              item->label ? item->label : "the job failed");
    self->sink.context->error.located = true;
    return settle_as_failed(self, result);
}

static bool suspend(Decoder *self, uint64_t job) {
    Decoding *result = map_get_pointer(&self->by_job, job);
    if (result && result->goes_on && !advance(self, result, UINT64_MAX, &(bool){false}))
        return false;
    result = map_get_pointer(&self->by_job, job); /* which that may have settled */
    if (result)
        stop_reading(self, result);
    if (result && !result->goes_on) {
        result->text.count = 0;
        result->repeated = result->written;
    }
    return ARRAY_PUSH(self->sink.context, self->suspended, result);
}

static bool put(Sink *sink, const Item *item) {
    Decoder *self = (Decoder *)sink;
    self->no_more_jobs |= item->kind == LAMSTAR_LAST_JOB;
    self->running += (uint64_t)(item->kind == LAMSTAR_BEGIN) - (item->kind == LAMSTAR_END);
    if (item->kind == LAMSTAR_BEGIN)
        return begin(self, item);
    Decoding *result = map_get_pointer(&self->by_job, item->job);
    if (item->kind == LAMSTAR_END && item->status == SUSPENDED)
        return suspend(self, item->job);
    if (!result)
        return true;
    if (result->reader && !item->status && !result->reader->sink.put(&result->reader->sink, item))
        return settle_as_failed(self, result);
    if (item->kind == LAMSTAR_END)
        return end(self, result, item);
    return !self->has_open_jobs || ++self->unread % MOST_UNREAD ||
           advance_all(self, 1, &(bool){false});
}

/* A job that is open, or whose result --max-size has cut, may never end. */
static bool stop_if_satisfied(Decoder *self) {
    Context *context = self->sink.context;
    if (self->first || !self->running || !self->no_more_jobs ||
        (context->settings.limits.max_size == UNLIMITED && !self->has_open_jobs))
        self->all_printed = clock_seconds();
    self->sink.satisfied = clock_seconds() > self->all_printed + LINGER_SECONDS;
    if (!self->sink.satisfied)
        return true;
    if (context->settings.limits.max_size != UNLIMITED)
        context_notice(context,
                       "every result is printed up to --max-size, so the rest is not read");
    return FAIL(context, LAMSTAR_CLOSED, "the decoder needs no more");
}

static bool read_on(void *sink, bool *more) {
    return advance_all(sink, 1, more) && flush_text(sink) && stop_if_satisfied(sink);
}

static bool flush(Sink *sink) {
    bool paused = false;
    return advance_all((Decoder *)sink, 1, &paused) && flush_text((Decoder *)sink);
}

static bool close_decoder(Sink *sink, const Error *fault) {
    Decoder *self = (Decoder *)sink;
    Context *context = sink->context;
    bool paused = false;
    chore_remove(context, &self->chore);
    if (fault && context->error.status > LAMSTAR_LIMIT) /* interrupted, or no one is listening */
        return flush_text(self);
    if (!advance_all(self, SALVAGE_SLICES, &paused))
        return false;
    while (self->first) {
        if (self->first->job)
            error_set(context, fault ? fault->status : LAMSTAR_FAILED,
                      "the stream broke off before this result");
        else
            error_set(context, LAMSTAR_LIMIT,
                      "the job was suspended; 'reduce --resume' goes on with it");
        /* One is settled already if the failure of an earlier one has ended a call. */
        if (!(self->first->settled ? settle : settle_as_failed)(self, self->first))
            return false;
    }
    return flush_text(self);
}

static void destroy(Sink *sink) {
    Decoder *self = (Decoder *)sink;
    Context *context = sink->context;
    chore_remove(context, &self->chore);
    for (Decoding *next = NULL; self->first; self->first = next) {
        next = self->first->next;
        free_result(context, self->first);
    }
    map_destroy(context, &self->by_job);
    memory_free(context, self->open.at);
    memory_free(context, self->suspended.at);
    memory_free(context, self);
}

lamstar_sink *lamstar_decoder_new(lamstar_context *context, lamstar_write_fn *write, void *user) {
    Decoder *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->sink = (Sink){
        .context = context, .put = put, .flush = flush, .close = close_decoder, .destroy = destroy};
    self->chore = (Chore){.work = read_on, .self = self};
    self->write = write;
    self->user = user;
    self->all_printed = clock_seconds();
    chore_add(context, &self->chore);
    return &self->sink;
}

/* Takes a subject to its step, draws frames, and writes them in the format that is wanted. */
#include "machine/draw/page.h"
#include "machine/draw/subject.h"
#include "machine/picture/graphviz.h"
#include "streams/transport/transport.h"

#include <inttypes.h>
#include <lamstar/draw.h>
#include <strings.h>

typedef struct {
    Context *context;
    Subject *subject;
    const Job *job;       /* may be NULL */
    bool has_one_picture; /* for all the frames of a page */
    int format;
    Text graphs; /* in DOT */
    Text frames; /* in JSON */
    Text svg, html;
} Drawing;

static bool choose_format(Drawing *self, const char *destination) {
    static const struct {
        const char *extension;
        int format;
    } known[] = {{".dot", FORMAT_DOT},   {".gv", FORMAT_DOT},   {".svg", FORMAT_SVG},
                 {".html", FORMAT_HTML}, {".htm", FORMAT_HTML}, {".json", FORMAT_JSON}};
    const char *extension = strrchr(destination, '.');
    self->format = self->context->settings.draw.format;
    for (size_t i = 0; extension && self->format == FORMAT_AUTO && i < COUNT_OF(known); i++)
        self->format =
            strcasecmp(extension, known[i].extension) == 0 ? known[i].format : FORMAT_AUTO;
    if (self->format == FORMAT_AUTO && (!extension || strchr(extension, '/')))
        self->format = FORMAT_DOT;
    return self->format != FORMAT_AUTO ||
           FAIL(self->context, LAMSTAR_BAD_INPUT,
                "a picture's name ends in .dot, .svg, .html or .json, unless --format is given");
}

static bool is_film(const Drawing *self) {
    return self->format == FORMAT_HTML || self->format == FORMAT_JSON;
}

static bool step(Subject *subject) {
    Context *context = subject->context;
    if (progress_is_due(context, subject->steps))
        progress_show(context, subject->steps, NO_QUEUE);
    return (subject->steps < context->settings.limits.max_steps ||
            fail_out_of_steps(context, subject->steps)) &&
           subject->step(subject);
}

/* A page has its own caption. */
static bool add_frame(Drawing *self) {
    Subject *subject = self->subject;
    const char *result = subject->result.count ? subject->result.at : "";
    Picture picture;
    Output out;
    if (subject->result.count && ARRAY_LAST(subject->result) == '\n' && subject->has_ended)
        subject->result.at[--subject->result.count] = '\0';
    picture_open(&picture, self->context);
    bool drawn = subject->sketch(subject, &picture);
    if (!is_film(self) && subject->step) {
        output_format(&picture.label, "%s, step %" PRIu64 "%s%s", subject->name, subject->steps,
                      subject->has_ended ? ", the end" : "", *result ? ": " : "");
        output_string(&picture.label, result);
    }
    self->graphs.count = self->has_one_picture ? 0 : self->graphs.count;
    drawn = drawn && picture_close(&picture) &&
            text_append(self->context, &self->graphs, picture_dot(&picture),
                        strlen(picture_dot(&picture)));
    output_open(&out, self->context, text_write, &(TextWriter){self->context, &self->frames});
    if (drawn && is_film(self)) {
        output_format(&out, "%s\n{\"step\": %" PRIu64 ", \"ended\": %s, \"printed\": ",
                      ARRAY_LAST(self->frames) == '[' ? "" : ",", subject->steps,
                      subject->has_ended ? "true" : "false");
        json_quote(&out, result);
        output_string(&out, ", \"panels\": ");
        output_string(&out, picture_panels(&picture));
        output_string(&out, self->format == FORMAT_JSON ? ", \"dot\": " : ", \"keys\": ");
        if (self->format == FORMAT_JSON)
            json_quote(&out, picture_dot(&picture));
        else
            output_string(&out, picture_keys(&picture));
        output_char(&out, '}');
    }
    picture_destroy(&picture);
    return drawn && output_flush(&out);
}

static bool add_text(Drawing *self, Text *text, const char *more) {
    return text_append(self->context, text, more, strlen(more));
}

static bool add_frames(Drawing *self, uint64_t first) {
    Subject *subject = self->subject;
    bool going = add_text(self, &self->frames, "{\"version\": 1, \"machine\": \"") &&
                 add_text(self, &self->frames, subject->name) &&
                 add_text(self, &self->frames, "\", \"frames\": [");
    while (going && subject->steps < first && !subject->has_ended)
        going = step(subject);
    for (uint64_t count = 1; going; count++) {
        size_t sizes[] = {self->graphs.count, self->frames.count};
        uint64_t steps = subject->steps;
        going = add_frame(self);
        if (!is_film(self) || count == self->context->settings.draw.frames || subject->has_ended)
            break;
        going = going && step(subject);
        if (going && subject->steps == steps) { /* it has only found that it was at its end */
            self->graphs.count = sizes[0];
            self->frames.count = sizes[1];
        }
    }
    return going && add_text(self, &self->frames, "\n]}\n");
}

/* The text that the format calls for, or NULL on failure. */
static const Text *finish_text(Drawing *self) {
    const Text *texts[] = {[FORMAT_DOT] = &self->graphs,
                           [FORMAT_SVG] = &self->svg,
                           [FORMAT_HTML] = &self->html,
                           [FORMAT_JSON] = &self->frames};
    bool needs_layout = self->format == FORMAT_SVG || self->format == FORMAT_HTML;
    if ((needs_layout && !graphviz_lay_out(self->context, &self->graphs, &self->svg)) ||
        (self->format == FORMAT_HTML &&
         !page_make(self->context,
                    (PageParts){self->frames.at, self->svg.at, self->has_one_picture, self->job},
                    &self->html)))
        return NULL;
    return texts[self->format];
}

/* Takes the subject over, which may be NULL after a failure. */
static const Text *draw(Drawing *self, Subject *subject, uint64_t usual_step) {
    const DrawSettings *settings = &self->context->settings.draw;
    self->subject = subject;
    self->has_one_picture = subject && subject->only_grows && self->format == FORMAT_HTML;
    bool drawn = subject && add_frames(self, settings->has_step ? settings->step : usual_step);
    progress_end(self->context);
    if (subject) {
        memory_free(self->context, subject->result.at);
        subject->destroy(subject);
    }
    return drawn ? finish_text(self) : NULL;
}

static bool begin(Drawing *self, Context *context, const char *destination) {
    *self = (Drawing){.context = context};
    context_set_timeout(context, context->settings.limits.timeout);
    return choose_format(self, destination);
}

static lamstar_status end(Drawing *self, bool is_done) {
    context_set_timeout(self->context, 0);
    MEMORY_FREE_ALL(self->context, self->graphs.at, self->frames.at, self->svg.at, self->html.at);
    return status_of(self->context, is_done);
}

/* The text may be NULL after a failure. */
static bool write_file(Context *context, const Text *text, const char *destination) {
    Outlet *outlet = text ? file_outlet_open(context, destination) : NULL;
    bool written = outlet && outlet->send(outlet, text->at, text->count, &(size_t){0}) &&
                   outlet->finish(outlet, 0);
    if (outlet)
        outlet->destroy(outlet);
    return written;
}

static void fail_to_picture(Context *context, const Engine *engine) {
    char names[256] = "";
    const Engine *able = NULL;
    for (size_t i = 0; (able = engine_listed(i, true)); i++)
        list_append(names, sizeof names, engine_listed(i + 1, true) ? ", " : " and ", able->name);
    error_set(context, LAMSTAR_BAD_INPUT, "there are pictures of --engine %s, but not of %s", names,
              engine->name);
}

/* The stream machine is the default, as under --print none. */
static Subject *subject_of(const Job *job) {
    if (job->context->settings.draw.tree)
        return job_has_term(job) ||
                       FAIL(job->context, LAMSTAR_BAD_INPUT, "--tree needs a language of terms")
                   ? term_subject_new(job->context, &job->term)
                   : NULL;
    Settings silent = job->context->settings;
    Settings stepped = job->context->settings;
    silent.output.print = PRINT_NONE;
    stepped.engine.is_stepped = true;
    const Engine *engine = engine_choose(job, &silent);
    if (engine && !engine_has_pictures(engine))
        fail_to_picture(job->context, engine);
    if (!engine || !engine_has_pictures(engine))
        return NULL;
    return engine->sketch ? engine_subject_new(engine, job, &stepped)
                          : machine_subject_new(job, &stepped);
}

lamstar_status lamstar_job_draw(const lamstar_job *job, const char *destination) {
    Drawing self;
    bool has_begun = begin(&self, job->context, destination);
    self.job = job;
    return end(&self,
               has_begun && write_file(job->context, draw(&self, subject_of(job), 0), destination));
}

/* A still picture has the whole stream, unless a step is given. */
lamstar_status lamstar_stream_draw(lamstar_stream *stream, const char *destination) {
    Drawing self;
    return end(&self, begin(&self, stream->context, destination) &&
                          write_file(stream->context,
                                     draw(&self, stream_subject_new(stream),
                                          is_film(&self) ? 0 : UNLIMITED),
                                     destination));
}

lamstar_status lamstar_term_draw(lamstar_context *context, const lamstar_term *term,
                                 lamstar_write_fn *write, void *user) {
    Drawing self;
    Output out;
    const Text *text =
        begin(&self, context, "")
            ? draw(&self, term_subject_new(context, &lamstar_term_job(term)->term), 0)
            : NULL;
    output_open(&out, context, write, user);
    if (text)
        output_bytes(&out, text->at, text->count);
    return end(&self, text && output_flush(&out));
}

/* Takes a subject to its step, draws frames, and writes them in the format that is wanted. */
#include "machine/draw/subject.h"
#include "machine/picture/graphviz.h"
#include "streams/transport/transport.h"

#include <inttypes.h>
#include <lamstar/draw.h>
#include <strings.h>

static const char page[] = {
#include "page.html.inc"
};

typedef struct {
    Context *context;
    Subject *subject;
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
    self->format = self->context->options.format;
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
    return (subject->steps < context->options.max_steps || fail_out_of_steps(context)) &&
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
    if (!is_film(self)) {
        output_format(&picture.label, "%s, step %" PRIu64 "%s%s", subject->name, subject->steps,
                      subject->has_ended ? ", the end" : "", *result ? ": " : "");
        output_string(&picture.label, result);
    }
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
        output_string(&out, ", \"dot\": ");
        json_quote(&out, self->format == FORMAT_JSON ? picture_dot(&picture) : "");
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
        if (!is_film(self) || count == self->context->options.frames || subject->has_ended)
            break;
        going = going && step(subject);
        if (going && subject->steps == steps) { /* it has only found that it was at its end */
            self->graphs.count = sizes[0];
            self->frames.count = sizes[1];
        }
    }
    return going && add_text(self, &self->frames, "\n]}\n");
}

/* The page has a line for the data, and a later one for the pictures. */
static bool make_page(Drawing *self) {
    const char *data = strstr(page, "@FRAMES@");
    const char *rest = data + strlen("@FRAMES@");
    const char *pictures = strstr(rest, "@PICTURES@");
    bool going = text_append(self->context, &self->html, page, (size_t)(data - page)) &&
                 add_text(self, &self->html, self->frames.at) &&
                 text_append(self->context, &self->html, rest, (size_t)(pictures - rest));
    for (const char *at = self->svg.at, *end = NULL;
         going && (at = strstr(at, "<svg")) && (end = strstr(at, "</svg>")); at = end)
        going = add_text(self, &self->html, "<template>") &&
                text_append(self->context, &self->html, at, (size_t)(end - at)) &&
                add_text(self, &self->html, "</svg></template>\n");
    return going && add_text(self, &self->html, pictures + strlen("@PICTURES@"));
}

static bool write_out(Drawing *self, const char *destination) {
    const Text *texts[] = {[FORMAT_DOT] = &self->graphs,
                           [FORMAT_SVG] = &self->svg,
                           [FORMAT_HTML] = &self->html,
                           [FORMAT_JSON] = &self->frames};
    const Text *text = texts[self->format];
    bool needs_layout = self->format == FORMAT_SVG || self->format == FORMAT_HTML;
    if ((needs_layout && !graphviz_lay_out(self->context, &self->graphs, &self->svg)) ||
        (self->format == FORMAT_HTML && !make_page(self)))
        return false;
    Outlet *outlet = file_outlet_open(self->context, destination);
    bool written = outlet && outlet->send(outlet, text->at, text->count, &(size_t){0}) &&
                   outlet->finish(outlet, 0);
    if (outlet)
        outlet->destroy(outlet);
    return written;
}

/* The stream machine is the default, as under --print none. */
static Subject *subject_of(const Job *job) {
    Context *context = job->context;
    int print = context->options.print;
    context->options.print = PRINT_NONE;
    const Engine *engine = engine_choose(job);
    context->options.print = print;
    if (engine == &stream_engine)
        return machine_subject_new(job);
    if (engine && !engine->sketch)
        error_set(context, LAMSTAR_BAD_INPUT,
                  "there are pictures of --engine stream, sharing, net and token, but not of %s",
                  engine->name);
    return engine && engine->sketch ? engine_subject_new(engine, job) : NULL;
}

/* A stream is drawn whole unless a step is given, and all else at its start. */
static lamstar_status draw(Context *context, const Job *job, Stream *stream,
                           const char *destination) {
    const Options *options = &context->options;
    Drawing self = {.context = context};
    context->is_drawing = true;
    context->deadline = options->timeout > 0 ? clock_seconds() + options->timeout : 0;
    bool drawn = choose_format(&self, destination) &&
                 (self.subject = job ? subject_of(job) : stream_subject_new(stream)) &&
                 add_frames(&self, options->has_step       ? options->step
                                   : job || is_film(&self) ? 0
                                                           : UNLIMITED);
    progress_end(context);
    drawn = drawn && write_out(&self, destination);
    if (self.subject) {
        memory_free(context, self.subject->result.at);
        self.subject->destroy(self.subject);
    }
    context->is_drawing = false;
    context->deadline = 0;
    MEMORY_FREE_ALL(context, self.graphs.at, self.frames.at, self.svg.at, self.html.at);
    return status_of(context, drawn);
}

lamstar_status lamstar_job_draw(const lamstar_job *job, const char *destination) {
    return draw(job->context, job, NULL, destination);
}

lamstar_status lamstar_stream_draw(lamstar_stream *stream, const char *destination) {
    return draw(stream->context, NULL, stream, destination);
}

#include "base/excerpt.h"

#include "base/text.h"

#include <inttypes.h>
#include <lamstar/prompt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TEXTS = 16, LARGEST_TEXT = 8 << 20 };
/* A long line is shown from a little before the column. */
enum { MOST_SHOWN = 100, MOST_BEFORE = 70 };

typedef struct {
    char *origin; /* and after its NUL, the text */
    size_t capacity;
    uint64_t line;
} Kept;

typedef struct Excerpts {
    Kept texts[MOST_TEXTS];
    size_t count; /* in all; the array is a ring */
    char shown[8 * MOST_SHOWN];
} Excerpts;

void excerpts_destroy(Context *context) {
    for (size_t i = 0; context->excerpts && i < MOST_TEXTS; i++)
        free(context->excerpts->texts[i].origin);
    free(context->excerpts);
}

void excerpts_keep(Context *context, Position start, const char *text, size_t size) {
    if (!context->excerpts && !(context->excerpts = calloc(1, sizeof(Excerpts))))
        return;
    Excerpts *all = context->excerpts;
    Kept *kept = &all->texts[(all->count - 1) % MOST_TEXTS];
    if (!kept->origin || start.line <= kept->line || strcmp(kept->origin, start.origin) != 0)
        kept = &all->texts[all->count++ % MOST_TEXTS];
    size_t name = strlen(start.origin) + 1;
    if (name + size >= kept->capacity) {
        free(kept->origin);
        kept->origin = size <= LARGEST_TEXT ? malloc(name + size + 1) : NULL;
        kept->capacity = kept->origin ? name + size + 1 : 0;
    }
    kept->line = start.line;
    if (kept->origin) {
        memcpy(kept->origin, start.origin, name);
        memcpy(kept->origin + name, text, size);
        kept->origin[name + size] = '\0';
    }
}

const char *excerpts_find(const Context *context, const char *origin) {
    const Excerpts *all = context->excerpts;
    for (size_t age = 1; all && age <= MOST_TEXTS; age++) {
        const char *kept = all->texts[(all->count - age) % MOST_TEXTS].origin;
        if (kept && strncmp(origin, kept, strlen(kept)) == 0 && origin[strlen(kept)] == ':')
            return kept + strlen(kept) + 1;
    }
    return origin;
}

/* An error may have come through a stream or another thread, so its message is all that there is.
 */
static const char *line_in(const Kept *kept, const char *message, Position *position) {
    size_t name = kept->origin ? strlen(kept->origin) : 0;
    if (!kept->origin || strncmp(message, kept->origin, name) != 0)
        return NULL;
    const char *at = message + name;
    if (*at++ != ':' || !scan_number(&at, &position->line) || *at++ != ':' ||
        !scan_number(&at, &position->column) || *at != ':' || position->line < kept->line)
        return NULL;
    const char *line = kept->origin + name + 1;
    for (uint64_t number = kept->line; line && number < position->line; number++)
        line = (line = strchr(line, '\n')) ? line + 1 : NULL;
    return line;
}

/* Texts may share an origin. Bad input is then in the latest, but a fault could be in any. */
static const char *find_line(const Context *context, Position *position) {
    const Excerpts *all = context->excerpts;
    const char *found = NULL;
    for (size_t age = 1; all && age <= MOST_TEXTS; age++) {
        const char *line =
            line_in(&all->texts[(all->count - age) % MOST_TEXTS], context->error.message, position);
        if (line && (found || context->error.status == LAMSTAR_BAD_INPUT))
            return found ? NULL : line;
        found = line ? line : found;
    }
    return found;
}

/* On a terminal. Combining marks take no room, and East Asian letters and emoji take two. */
static int width_of(uint32_t code) {
    if (code >= 0x300 && code < 0x370)
        return 0;
    return 1 + ((code >= 0x2e80 && code < 0xd7a4) || (code >= 0xff01 && code < 0xff61) ||
                (code >= 0x1f300 && code < 0x1fb00));
}

const char *lamstar_error_excerpt(lamstar_context *context) {
    Position position = {0};
    const char *at = find_line(context, &position);
    if (!at)
        return "";
    uint64_t first = position.column > MOST_BEFORE ? position.column - MOST_BEFORE : 1;
    char line[4 * MOST_SHOWN + 1];
    size_t used = 0;
    int caret = first > 1 ? 3 : 0;
    for (uint64_t column = 1; *at && *at != '\n' && column < first + MOST_SHOWN; column++) {
        uint32_t code = utf8_next_shown(&at);
        used += column >= first ? utf8_encode(code, line + used) : 0;
        caret += column >= first && column < position.column ? width_of(code) : 0;
    }
    snprintf(context->excerpts->shown, sizeof context->excerpts->shown,
             "%5" PRIu64 " | %s%.*s%s\n%*s | %*s^\n", position.line, first > 1 ? "..." : "",
             (int)used, line, *at && *at != '\n' ? "..." : "",
             snprintf(NULL, 0, "%5" PRIu64, position.line), "", caret, "");
    return context->excerpts->shown;
}

#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Several processes of a pipeline, and the rest of the system, must fit beside one another. */
enum { DEFAULT_MEMORY_DIVISOR = 4 };

static uint64_t lower_to_number_in(const char *path, uint64_t bytes) {
    FILE *file = fopen(path, "re");
    if (!file)
        return bytes;
    char line[32];
    const char *at = fgets(line, sizeof line, file);
    fclose(file);
    uint64_t limit = 0;
    return at && scan_number(&at, &limit) && limit < bytes ? limit : bytes;
}

/* Physical memory, or a container's share of it. */
static uint64_t machine_memory(void) {
    uint64_t bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    bytes = lower_to_number_in("/sys/fs/cgroup/memory.max", bytes);
    return lower_to_number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", bytes);
}

Settings settings_default(void) {
    return (Settings){.limits = {.max_steps = UNLIMITED,
                                 .max_size = UNLIMITED,
                                 .max_memory = machine_memory() / DEFAULT_MEMORY_DIVISOR},
                      .input = {.language = "", .accept = "", .scan = "", .path = "-"},
                      .output = {.words = 10},
                      .engine = {.name = ""},
                      .machine = {.optimise_one = 1},
                      .units = {.schedule = "", .peers = "", .listen = ""},
                      .reduce = {.save_after = UNLIMITED, .save = ""},
                      .check = {.seeds = 3},
                      .draw = {.frames = 200},
                      .transport = {.writers = 1, .key = "", .allow = "", .server_key = ""}};
}

typedef struct KeptString {
    struct KeptString *next;
    char text[];
} KeptString;

/* The strings are a part of the context, and so do not count against its limit. */
const char *settings_keep(Context *context, const char *text) {
    KeptString *kept = context->kept_strings;
    while (kept && strcmp(kept->text, text) != 0)
        kept = kept->next;
    if (kept)
        return kept->text;
    size_t size = strlen(text) + 1;
    if (!(kept = malloc(sizeof *kept + size))) {
        error_set(context, LAMSTAR_LIMIT, "the system has no more memory");
        return NULL;
    }
    kept->next = context->kept_strings;
    context->kept_strings = kept;
    return memcpy(kept->text, text, size);
}

void settings_free_kept(Context *context) {
    for (KeptString *next = NULL; context->kept_strings; context->kept_strings = next) {
        next = context->kept_strings->next;
        free(context->kept_strings);
    }
}

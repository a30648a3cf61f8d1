#include "base/text.h"

#include <limits.h>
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

/* It cuts `group` down as it climbs. */
static uint64_t lower_on_the_way_up(const char *root, const char *mount, char *group,
                                    const char *name, uint64_t bytes) {
    for (char *end = strchr(group, '\0'); end; end = strrchr(group, '/')) {
        char path[2 * PATH_MAX];
        *end = '\0';
        snprintf(path, sizeof path, "%s/sys/fs/cgroup%s%s/%s", root, mount, group, name);
        bytes = lower_to_number_in(path, bytes);
    }
    return bytes;
}

/* A line is "0::GROUP" in version 2 of cgroups, and "N:memory:GROUP" in version 1. */
uint64_t lower_to_cgroup_limit(const char *root, uint64_t bytes) {
    char line[PATH_MAX];
    char unified[PATH_MAX] = "";
    char old[PATH_MAX] = "";
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    while (file && fgets(line, sizeof line, file)) {
        const char *group = strstr(line, ":/");
        char *kept = strncmp(line, "0::", 3) == 0 ? unified : strstr(line, "memory:/") ? old : NULL;
        if (group && kept && group[2] != '\n')
            snprintf(kept, PATH_MAX, "%.*s", (int)strcspn(group + 1, "\n"), group + 1);
    }
    if (file)
        fclose(file);
    bytes = lower_on_the_way_up(root, "", unified, "memory.max", bytes);
    return lower_on_the_way_up(root, "/memory", old, "memory.limit_in_bytes", bytes);
}

uint64_t default_memory(void) {
    return lower_to_cgroup_limit("", (uint64_t)sysconf(_SC_PHYS_PAGES) *
                                         (uint64_t)sysconf(_SC_PAGESIZE)) /
           DEFAULT_MEMORY_DIVISOR;
}

Settings settings_default(uint64_t max_memory) {
    return (Settings){
        .limits = {.max_steps = UNLIMITED, .max_size = UNLIMITED, .max_memory = max_memory},
        .input = {.language = "", .accept = "", .scan = "", .path = "-"},
        .output = {.words = 10},
        .engine = {.name = ""},
        .machine = {.optimise_one = 1},
        .units = {.schedule = "", .peers = "", .listen = ""},
        .reduce = {.save_after = UNLIMITED, .save = "", .checkpoint = "", .server = ""},
        .serve = {.max_clients = 1000, .max_jobs = 1000, .max_unread = 16 << 20, .max_stall = 60},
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

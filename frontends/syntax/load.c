#include "frontends/syntax/load.h"

#include "base/excerpt.h"
#include "base/source.h"

#include <string.h>
#include <unistd.h>

enum { MOST_LOADS = 64 };

static bool find_file(Context *context, const char *name, const char *loader, Text *path) {
    const char *slash = strrchr(loader, '/');
    size_t folder = slash && *name != '/' ? (size_t)(slash + 1 - loader) : 0;
    if (!text_append(context, path, loader, folder) ||
        !text_append(context, path, name, strlen(name)))
        return false;
    if (folder && access(path->at, F_OK) != 0)
        memmove(path->at, path->at + folder, strlen(name) + 1);
    return true;
}

bool load_file(Context *context, const char *name, Position named_at, unsigned depth,
               Loaded *file) {
    Source *source = NULL;
    bool loaded = (depth < MOST_LOADS ||
                   FAIL(context, LAMSTAR_BAD_INPUT,
                        "loads are nested %d deep; does a file load itself?", MOST_LOADS)) &&
                  find_file(context, name, named_at.origin, &file->path) &&
                  (source = source_open(context, file->path.at)) &&
                  source_rest(source, &file->text);
    if (loaded)
        excerpts_keep(context, (Position){file->path.at, 1, 1}, file->text.at, file->text.count);
    else
        error_locate(context, named_at);
    source_close(source);
    return loaded;
}

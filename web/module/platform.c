/* What the engines call in the parts of the library that the module leaves out. */
#include "machine/picture/graphviz.h"
#include "machine/stream/remote.h"
#include "streams/transport/transport.h"
#include "web/module/host.h"

#include <lamstar/machine.h>

bool graphviz_lay_out(Context *context, const Text *graphs, Text *svg) {
    size_t size = host_lay_out(graphs->at, graphs->count);
    if (!size)
        return FAIL(context, LAMSTAR_FAILED,
                    "this picture needs a layout; the format dot does without");
    if (!ARRAY_RESERVE(context, *svg, size + 1))
        return false;
    host_take_layout(svg->at);
    svg->at[svg->count = size] = '\0';
    return true;
}

static bool send_to_host(Outlet *outlet, const char *bytes, size_t size, size_t *sent) {
    (void)outlet;
    *sent = size;
    return host_write(CHANNEL_OUTPUT, bytes, size);
}

static bool finish(Outlet *outlet, uint64_t actions) {
    (void)outlet, (void)actions;
    return true;
}

static void destroy(Outlet *outlet) {
    (void)outlet;
}

/* Only a picture is written, and always to "-". */
Outlet *file_outlet_open(Context *context, const char *path) {
    static Outlet host = {.send = send_to_host, .finish = finish, .destroy = destroy};
    (void)context, (void)path;
    return &host;
}

Remote *remote_open(const Evaluation *evaluation, Reader *reader) {
    (void)reader;
    error_set(evaluation->context, LAMSTAR_BAD_INPUT,
              "this build has no sockets to reach a server");
    return NULL;
}

/* Since nothing opens a server, or another process that could ask for a save, none of these has
 * anything to do. */
bool remote_advance(Remote *remote, EngineState *state) {
    *state = ENGINE_DONE;
    return remote;
}

void remote_close(Remote *remote) {
    (void)remote;
}

void lamstar_request_save(lamstar_context *context, bool stop) {
    (void)context, (void)stop;
}

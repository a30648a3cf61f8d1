#include "streams/transport/zeromq.h"

#include <dlfcn.h>
#include <string.h>

static bool find(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address;
}

bool zeromq_load(Context *context, Zeromq *zeromq) {
    void *library = dlopen("libzmq.so.5", RTLD_LAZY);
#define AND_FOUND(name) &&find(library, #name, &zeromq->name)
    return (library ZEROMQ_FUNCTIONS(AND_FOUND)) ||
           FAIL(context, LAMSTAR_FAILED, "sockets and keys need ZeroMQ 4.3 or later (%s)",
                dlerror());
}

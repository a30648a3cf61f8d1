/* web/module/ is the C side of lamstar.wasm: the calls that it exports, and what stands in for the
 * parts of the library that need an operating system. This header has what it imports, which
 * web/src/lamstar.ts provides. */
#ifndef WEB_MODULE_HOST_H
#define WEB_MODULE_HOST_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __wasm__
#define IMPORT(name) __attribute__((import_module("host"), import_name(#name)))
#define EXPORT(name) __attribute__((export_name(#name)))
#else /* a linter reads this for its own machine */
#define IMPORT(name)
#define EXPORT(name)
#endif

typedef enum {
    CHANNEL_OUTPUT,
    CHANNEL_NOTICE,
    CHANNEL_ERROR,
    CHANNEL_STATISTICS,
    CHANNEL_TRACE
} Channel;

/* A notice and an error come whole. It returns false if the host wants no more. */
IMPORT(write) bool host_write(Channel channel, const char *text, size_t size);

/* Lays graphs in DOT out, and gives the size of their SVG, or 0 if it cannot. */
IMPORT(layOut) size_t host_lay_out(const char *graphs, size_t size);
IMPORT(takeLayout) void host_take_layout(char *svg);

#endif

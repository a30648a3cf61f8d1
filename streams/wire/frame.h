/* The header of a frame. lamstar.proto describes it. */
#ifndef STREAMS_WIRE_FRAME_H
#define STREAMS_WIRE_FRAME_H

#include "lamstar.pb-c.h"
#include "streams/wire/format.h"

#include <zlib.h>

#define FRAME_MAGIC "\x89LSA"

enum { AT_VERSION = 4, AT_SIZE = 8, AT_CHECKSUM = 12, AT_HEADER_CHECKSUM = 16, HEADER_SIZE = 20 };
enum { MAX_FRAME_SIZE = 64 << 20 };

typedef Lamstar__Wire__Frame Frame;

static inline uint32_t checksum(const char *bytes, size_t size) {
    return (uint32_t)crc32_z(0, (const Bytef *)bytes, size);
}

/* Lets protobuf-c allocate under the context's limit. */
ProtobufCAllocator allocator_of(Context *context);

/* protobuf-c only reads the strings that it packs, but does not say so. */
static inline char *string_field(const char *string) {
    union {
        const char *given;
        char *wanted;
    } cast = {string ? string : ""};
    return cast.wanted;
}

#endif

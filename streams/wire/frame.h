/* The header of a frame, and the messages of lamstar.proto as bytes. */
#ifndef STREAMS_WIRE_FRAME_H
#define STREAMS_WIRE_FRAME_H

#include "lamstar.pb-c.h"
#include "streams/wire/format.h"

#include <zlib.h>

#define FRAME_MAGIC "\x89LSA"
#define PARCEL_MAGIC "\x89LSP"

enum { AT_VERSION = 4, AT_SIZE = 8, AT_CHECKSUM = 12, AT_HEADER_CHECKSUM = 16, HEADER_SIZE = 20 };
enum { MAX_FRAME_SIZE = 64 << 20 };

typedef Lamstar__Wire__Frame Frame;
typedef Lamstar__Wire__Reply Reply;

/* The numbers of a header are little-endian. */
static inline uint32_t load_number(const char *at) {
    uint32_t number = 0;
    for (size_t i = 0; i < 4; i++)
        number |= (uint32_t)(unsigned char)at[i] << (8 * i);
    return number;
}

static inline void store_number(char *at, uint32_t number) {
    for (size_t i = 0; i < 4; i++)
        at[i] = (char)(number >> (8 * i));
}

static inline uint32_t checksum(const char *bytes, size_t size) {
    return (uint32_t)crc32_z(0, (const Bytef *)bytes, size);
}

/* protobuf-c only reads the strings that it packs, but does not say so. */
static inline char *string_field(const char *string) {
    union {
        const char *given;
        char *wanted;
    } cast = {string ? string : ""};
    return cast.wanted;
}

/* Appends any message to `bytes`. */
bool message_pack(Context *context, const ProtobufCMessage *message, Text *bytes);
/* NULL if the bytes are no such message, which is an error of bad input, or if memory is short. */
void *message_unpack(Context *context, const ProtobufCMessageDescriptor *type, const char *bytes,
                     size_t size);
/* It takes NULL. */
void message_free(Context *context, void *message);

static inline ProtobufCBinaryData bytes_field(const char *bytes, size_t size) {
    return (ProtobufCBinaryData){size, (uint8_t *)string_field(bytes)};
}

enum { REPLY_CAPACITY = ERROR_CAPACITY + 128 };

/* It needs no memory. `error` may be NULL, and need not be UTF-8. */
size_t reply_pack(Reply reply, const char *error, uint8_t bytes[REPLY_CAPACITY]);

#endif

#include "streams/wire/frame.h"

#include <inttypes.h>
#include <string.h>

static bool starts_with(const char *bytes, size_t size, const char *start) {
    return size >= strlen(start) && memcmp(bytes, start, strlen(start)) == 0;
}

/* A frame's number is its first field, and is left out if it is 0. */
bool check_start(Context *context, const char *bytes, size_t size) {
    enum { SEQUENCE_TAG = 1 << 3 };
    if (starts_with(bytes, size, FRAME_MAGIC))
        return size <= HEADER_SIZE + 1 || bytes[HEADER_SIZE] != SEQUENCE_TAG ||
               !bytes[HEADER_SIZE + 1] ||
               FAIL(context, LAMSTAR_BAD_INPUT,
                    "it is in the middle of a stream to another reader");
    if (starts_with(bytes, size, PARCEL_MAGIC))
        return FAIL(context, LAMSTAR_BAD_INPUT, "only one end has --reconnect");
    if (starts_with(bytes, size, "lamstar "))
        return true;
    Progress progress = {.context = context, .source = source_of_text(context, "its message", "")};
    Unpacker *unpacker = progress.source ? text_unpacker_new(&progress) : NULL;
    if (unpacker)
        source_continue(progress.source, bytes, size);
    bool starts = unpacker && unpacker->next(unpacker, &(Item){0}, &(Got){0});
    if (unpacker)
        unpacker->destroy(unpacker);
    source_close(progress.source);
    return starts;
}

size_t first_piece_size(const char *bytes, size_t size) {
    if (*bytes == *FRAME_MAGIC)
        return HEADER_SIZE + load_number(bytes + AT_SIZE);
    return (size_t)((const char *)memchr(bytes, '\n', size) - bytes) + 1;
}

bool check_version(Context *context, uint64_t version) {
    if (version > WIRE_VERSION)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "the stream has version %" PRIu64 ", newer than the version %d of this lamstar",
                    version, WIRE_VERSION);
    return version || FAIL(context, LAMSTAR_BAD_INPUT, "no stream has version 0");
}

bool check_count(const Progress *progress, uint64_t stated) {
    return stated == progress->actions || progress->has_joined_late ||
           FAIL(progress->context, LAMSTAR_BAD_INPUT,
                "the end counts %" PRIu64 " actions, but the stream has %" PRIu64, stated,
                progress->actions);
}

bool fail_as_writer_did(Context *context, uint64_t status, const char *message) {
    return FAIL(context,
                status && status <= LAMSTAR_LIMIT ? (lamstar_status)status : LAMSTAR_FAILED,
                "the writer gave up: %s", message ? message : "it did not say why");
}

#include "streams/wire/format.h"

#include <inttypes.h>

bool check_version(Context *context, uint64_t version) {
    if (version > WIRE_VERSION)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "the stream has version %" PRIu64 ", newer than the version %d of this lamstar",
                    version, WIRE_VERSION);
    return version || FAIL(context, LAMSTAR_BAD_INPUT, "no stream has version 0");
}

bool check_count(const Progress *progress, uint64_t stated) {
    return stated == progress->actions ||
           FAIL(progress->context, LAMSTAR_BAD_INPUT,
                "the end counts %" PRIu64 " actions, but the stream has %" PRIu64, stated,
                progress->actions);
}

bool fail_as_writer_did(Context *context, uint64_t status, const char *message) {
    return FAIL(context,
                status && status <= LAMSTAR_LIMIT ? (lamstar_status)status : LAMSTAR_FAILED,
                "the writer gave up: %s", message ? message : "it did not say why");
}

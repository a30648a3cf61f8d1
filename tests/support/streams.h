/* Streams in files and in strings. What these return lasts until the next call. */
#ifndef TESTS_SUPPORT_STREAMS_H
#define TESTS_SUPPORT_STREAMS_H

#include "tests/support/harness.h"

/* A file in a folder of this test's own, which goes when the process does. */
const char *scratch(const char *name);
void read_file(const char *path, Buffer *content);
void write_file(const char *path, const char *bytes, size_t size);

lamstar_stream *text_stream(const char *text);
/* Writes a stream to a file, destroys it, and returns the status. */
lamstar_status store(lamstar_stream *stream, const char *path, bool as_text);
/* The text form of a stream, which it destroys, on one line with "; " between the items. */
const char *show(lamstar_stream *stream);
/* What decoding a file prints, with "error N: message" for each failure. */
const char *decode_file(const char *path);

/* Encodes each line of a text into a file. */
void encode_lines(const char *text, const char *path);
/* Reduces into a file, and returns the status. Either input may be NULL. */
lamstar_status reduce_files(const char *saved, const char *input, const char *output);
/* Reduces scratch("input") in legs of `steps` steps, on changing machines, and decodes the outputs
 * in a row. If the compositions are not counted, some legs are under `needed`. */
const char *reduce_in_legs(uint64_t steps, uint64_t *compositions);

#endif

/* The one place that reads text. It yields lines of UTF-8 as they arrive, whatever the line ends
 * were (LF, CRLF or CR), with or without a byte-order mark, and from UTF-16 too. Other bytes pass
 * unchanged, so that only a scanner that cares about them complains: a comment may be Latin-1. */
#ifndef BASE_SOURCE_H
#define BASE_SOURCE_H

#include "base/text.h"

typedef struct Source Source;

/* The path "-" is standard input. The source borrows the strings. */
Source *source_open(Context *context, const char *path);
Source *source_of_text(Context *context, const char *origin, const char *text);
void source_close(Source *source);
/* Gives a source of text the borrowed bytes that come next. Lines and offsets count on. */
void source_continue(Source *source, const char *bytes, size_t size);

/* For binary input: waits for `wanted` bytes, and shows those at hand, which are fewer only at the
 * end. They stay until the next call. */
bool source_peek(Source *source, size_t wanted, const char **bytes, size_t *size);
void source_skip(Source *source, size_t size);
uint64_t source_offset(const Source *source);

/* Appends the next line to `text`, without its end. `*found` is false when none is left.
 * A failure with `*found` true is of that line alone: skip it, and the others can be read. */
bool source_line(Source *source, Text *text, bool *found);
bool source_skip_bad_line(Source *source);
/* Appends all the remaining lines, joined by '\n'. */
bool source_rest(Source *source, Text *text);
enum { END_OF_TEXT = NOT_UTF8 + 256 };

/* For text that has no end of line to wait for. It gives '\n' for any line end, and for a bad byte
 * that plus NOT_UTF8. */
bool source_character(Source *source, uint32_t *code);
/* Whether the next character is certain to need no wait. */
bool source_is_at_hand(const Source *source);
/* Fails as fail_expecting does, for what source_character has given. */
bool fail_expecting_code(Context *context, Position position, const char *expected, uint32_t code);
bool source_is_standard(const Source *source);
/* Where the next line starts. */
Position source_position(const Source *source);

#endif

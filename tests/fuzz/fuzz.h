/* Gives any bytes to a parser, and runs what comes of them for a few steps. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/* The first byte chooses the parser, as a letter of this: the eleven languages, Λ* expressions, a
 * stream in either form, the body of a frame, which then gets a sound header, and the requests of
 * a server's client, with a byte 0xff between two. The second, a digit, chooses the engine or what
 * is done with the stream. LAMSTAR_FUZZ_ONLY, if set, is the one letter that is taken. */
#define FUZZ_PARSERS "lbpnraihfcdxswv"

/* It aborts if memory is left over, or if a failure has no message. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif

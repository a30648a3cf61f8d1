/* The inputs with which the fuzzer has found a fault. */
#include "tests/fuzz/fuzz.h"
#include "tests/support/harness.h"

#include <glob.h>

START_TEST(what_the_fuzzer_found_ends_in_a_result_or_a_message) {
    glob_t found;
    ck_assert_int_eq(glob(SOURCE_DIR "/tests/fuzz/found/*", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        static uint8_t bytes[1 << 16];
        FILE *file = fopen(found.gl_pathv[i], "rbe");
        ck_assert_ptr_nonnull(file);
        size_t size = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        ck_assert_msg(size > 2 && strchr(FUZZ_PARSERS, *bytes), "%s", found.gl_pathv[i]);
        ck_assert_int_eq(LLVMFuzzerTestOneInput(bytes, size), 0);
    }
    globfree(&found);
}

START_TEST(a_result_that_waited_for_a_failed_one_is_printed_on_closing) {
    Buffer *printed = buffer_new();
    lamstar_stream *stream = lamstar_stream_of_text(
        context, "test",
        "job 1\njob 2\nterminal 0+\n0+ <- 1+ q\n0+ <- 1- p w(0,0)\ndone\njob 1\ndone\n");
    lamstar_sink *decoder = lamstar_decoder_new(context, buffer_write, printed);
    ck_assert_int_eq(lamstar_stream_copy(stream, decoder), LAMSTAR_FAILED);
    lamstar_sink_close(decoder, LAMSTAR_FAILED);
    ck_assert_str_eq(printed->text, "\\x.x\n");
    lamstar_sink_destroy(decoder);
    lamstar_stream_destroy(stream);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_result_that_waited_for_a_failed_one_is_printed_on_closing);
    tcase_add_test(tests, what_the_fuzzer_found_ends_in_a_result_or_a_message);
}

/* The two forms of a stream, whole and damaged. */
#include "base/random.h"
#include "base/text.h"
#include "tests/support/streams.h"

#include <zlib.h>

#define SAMPLES SOURCE_DIR "/tests/formats/"

static const char *const texts[][2] = {
    {"a+ <- 7- q !(p w_{1,2})  # a comment\n\n -- another\r\n0\n1-<-2+",
     "job 1; a+ <- 7- q !p !w(1,2); 0; 1- <- 2+ 1; done"},
    {"terminal end+ x\ncomplete job\ndone\nterminal done- \"a \\\"#\\x0a\"",
     "job 1; terminal end+ \"x\"; complete job; done; job 2; terminal done- \"a \\\"#\\x0A\"; "
     "done"},
    {"job 9 as nat\n0\njob 4\n0\njob 9\nfailed 3 \"why\"\njob 9\nsuspended\nend 2",
     "job 1 as \"nat\"; 0; job 2; 0; job 1; failed 3 \"why\"; job 3; suspended; job 2; done"},
    {"0\nend\nlamstar 1\n0\nend 1", "job 1; 0; done; job 2; 0; done"},
    {"Ab_9456789+ <- 9223372036854775807-", "job 1; Ab_9456789+ <- 9223372036854775807- 1; done"},
    {"# nothing", ""},
    {"", "error 2: test: byte 0: the input is empty"},
    {"0\n1 <- 2+", "error 2: test:2:2: expected '+' or '-' after the node, found ' '"},
    {"1+ -> 2+", "error 2: test:1:4: expected '<-', found '-'"},
    {"1+ <- 2+ p x",
     "error 2: test:1:12: expected 0, 1, p, q, w(NAME,LIFT), '!' or '(', found 'x'"},
    {"1+ <- 2+ p*", "error 2: test:1:10: a weight must be positive: no 0, no * and no +"},
    {"complete 1 2", "error 2: test:1:12: expected the end of the line, found '2'"},
    {"terminal 1+ \"x", "error 2: test:1:15: expected '\"', found the end"},
    {"job 1\njob 1 as nat", "error 2: test:2:1: job 1 has begun already"},
    {"0\nend 2", "error 2: test:2:1: the end counts 2 actions, but the stream has 1"},
    {"lamstar 1\n0\n", "error 2: test:3:1: the stream is cut short: it has no end"},
    {"lamstar 2\n",
     "error 2: test:1:1: the stream has version 2, newer than the version 1 of this lamstar"},
    {"end 0 failed 3 \"why\"", "error 3: test:1:1: the writer gave up: why"},
};

START_TEST(text_written_by_hand_reads_as_meant) {
    ck_assert_str_eq(show(text_stream(texts[_i][0])), texts[_i][1]);
}

static uint64_t random_bits(unsigned most) {
    return hash_mix(random_below(1U << 30) + 1) >> (63 - random_below(most));
}

static void write_random_items(const char *path, bool as_text) {
    random_seed(1);
    set("text", as_text ? "on" : "off");
    lamstar_sink *writer = lamstar_writer_open(context, path);
    for (unsigned i = 0; i < 30000; i++) {
        lamstar_side sides[2] = {{random_bits(63), random_below(2)},
                                 {random_bits(63), random_below(2)}};
        lamstar_letter letters[40];
        size_t length = random_below(1 + random_below(40));
        for (size_t j = 0; j < length; j++) {
            uint32_t name = (uint32_t)random_bits(32);
            letters[j] = (lamstar_letter){name, name < LAMSTAR_W ? 0 : (uint32_t)random_bits(32),
                                          random_bits(62)};
        }
        char label[8] = {(char)random_below(128)};
        utf8_encode(random_below(256), label + 1);
        unsigned kind = random_below(i < 10000 ? 8 : 6);
        OK(kind < 3
               ? lamstar_put_action(writer, sides[0], sides[1], (lamstar_weight){letters, length})
           : kind == 3 ? lamstar_put_null(writer)
           : kind == 4 ? lamstar_put_terminal(writer, sides[0], label)
           : kind == 5 ? lamstar_put_complete(writer, sides[0].node)
           : kind == 6 ? lamstar_put_begin(writer, label, label + 1)
                       : lamstar_put_end(writer));
    }
    OK(lamstar_sink_close(writer, LAMSTAR_OK));
    lamstar_sink_destroy(writer);
}

START_TEST(random_items_survive_each_form) {
    write_random_items(scratch("direct"), true);
    write_random_items(scratch("first"), _i);
    OK(store(lamstar_reader_open(context, scratch("first")), scratch("copied"), true));
    Buffer *before = buffer_new();
    Buffer *after = buffer_new();
    read_file(scratch("direct"), before);
    read_file(scratch("copied"), after);
    ck_assert_uint_gt(before->size, 100000);
    ck_assert(before->size == after->size && memcmp(before->text, after->text, after->size) == 0);
}

#define RESULTS "\\x.\\y.x (x (x (x y)))\nb a\n\\x.x\n"

static Buffer *results_in(bool as_text) {
    encode_lines("2 2\n(\\x y.y x) a b\n(\\x.x x) (\\y.y)", scratch("input"));
    OK(reduce_files(NULL, scratch("input"), scratch("results")));
    OK(store(lamstar_reader_open(context, scratch("results")), scratch("form"), as_text));
    ck_assert_str_eq(decode_file(scratch("form")), RESULTS);
    Buffer *bytes = buffer_new();
    read_file(scratch("form"), bytes);
    return bytes;
}

/* Returns how much was printed before the error, all of which must be right. */
static size_t decode_damaged(const char *bytes, size_t size, const char *reason) {
    write_file(scratch("damaged"), bytes, size);
    const char *printed = decode_file(scratch("damaged"));
    const char *error = strstr(printed, "error ");
    ck_assert_msg(error && strstr(error, reason) && strstr(error, "damaged:"), "%s", printed);
    ck_assert_msg(strncmp(printed, RESULTS, (size_t)(error - printed)) == 0, "%s", printed);
    ck_assert(error == printed || error[-1] == '\n');
    return (size_t)(error - printed);
}

/* Text may lack its last line end. */
START_TEST(a_stream_cut_at_any_byte_is_an_error_that_keeps_the_results_before_it) {
    Buffer *bytes = results_in(_i);
    size_t kept = 0;
    size_t gains = 0;
    for (size_t size = 0; size < bytes->size - _i; size++) {
        size_t printed = decode_damaged(bytes->text, size, "");
        ck_assert_uint_ge(printed, kept);
        gains += printed > kept;
        kept = printed;
    }
    ck_assert_uint_eq(gains, 3);
}

START_TEST(any_flipped_bit_is_an_error) {
    Buffer *bytes = results_in(false);
    for (size_t bit = 0; bit < 8 * bytes->size; bit++) {
        bytes->text[bit / 8] = (char)(bytes->text[bit / 8] ^ (1 << bit % 8));
        decode_damaged(bytes->text, bytes->size, bit < 8 ? "" : ": byte ");
        bytes->text[bit / 8] = (char)(bytes->text[bit / 8] ^ (1 << bit % 8));
    }
}

static const char *read_frame(uint32_t version, uint32_t stated_size, const char *body,
                              size_t size) {
    uint32_t header[5] = {0x41534c89, version, stated_size,
                          (uint32_t)crc32_z(0, (const Bytef *)body, size)};
    header[4] = (uint32_t)crc32_z(0, (const Bytef *)header, 16);
    Buffer *bytes = buffer_new();
    buffer_write(bytes, (const char *)header, sizeof header);
    buffer_write(bytes, body, size);
    write_file(scratch("frame"), bytes->text, bytes->size);
    const char *shown = show(lamstar_reader_open(context, scratch("frame")));
    return strstr(shown, "byte ") ? strstr(shown, "byte ") : shown;
}

#define FRAME(body) read_frame(1, sizeof(body) - 1, body, sizeof(body) - 1)

START_TEST(well_formed_headers_do_not_excuse_bad_frames) {
    ck_assert_str_eq(FRAME("\x22\0\x2a\1\1\x62\2\x08\1"), "job 1; 0; done");
    ck_assert_str_eq(read_frame(2, 0, "", 0),
                     "byte 0: the stream has version 2, newer than the version 1 of this lamstar");
    ck_assert_str_eq(read_frame(1, 1U << 30, "", 0),
                     "byte 0: the frame has 1073741824 bytes, and the most is 64 MiB");
    ck_assert_str_eq(FRAME("\xff"), "byte 0: the bytes are not a Frame message");
    ck_assert_str_eq(FRAME("\x08\5"), "byte 0: this is frame 5, where frame 0 should be");
    ck_assert_str_eq(FRAME("\x22\0\x2a\1\0"), "byte 0: the frame's columns do not fit its kinds");
    ck_assert_str_eq(FRAME("\x22\0\x2a\1\x20"), "byte 0: the frame's columns do not fit its kinds");
    ck_assert_str_eq(FRAME("\x18\7\x2a\1\1"), "byte 0: job 7 has not begun");
    ck_assert_str_eq(FRAME("\x62\2\x08\1"),
                     "byte 0: the end counts 1 actions, but the stream has 0");
}

/* tests/formats/README.md says what each sample holds. */
START_TEST(the_samples_of_version_1_still_open) {
    static const char results[] = "\\x.\\y.x (x (x (x y)))\n\\x.y x\n5\nab\nabb\n";
    set("words", "2");
    OK(reduce_files(NULL, _i ? SAMPLES "v1-jobs.txt" : SAMPLES "v1-jobs.bin", scratch("results")));
    ck_assert_str_eq(decode_file(scratch("results")), results);
    OK(reduce_files(_i ? SAMPLES "v1-state.txt" : SAMPLES "v1-state.bin", SAMPLES "v1-jobs.bin",
                    scratch("results")));
    ck_assert_str_eq(decode_file(scratch("results")), results);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, text_written_by_hand_reads_as_meant, 0, COUNT_OF(texts));
    tcase_add_loop_test(tests, random_items_survive_each_form, 0, 2);
    tcase_add_loop_test(
        tests, a_stream_cut_at_any_byte_is_an_error_that_keeps_the_results_before_it, 0, 2);
    tcase_add_test(tests, any_flipped_bit_is_an_error);
    tcase_add_test(tests, well_formed_headers_do_not_excuse_bad_frames);
    tcase_add_loop_test(tests, the_samples_of_version_1_still_open, 0, 2);
}

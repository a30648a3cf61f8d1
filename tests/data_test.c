/* BOHM's and PELCR's languages on each engine, and agents on the stream machine. */
#include "tests/support/streams.h"

#define FROM "def from = rec from = \\n.[n | (from n+1)];; "
#define LEAST "(-9223372036854775807 - 1)"

static const char *const bohm_cases[][2] = {
    /* Syntax. */
    {"1 + 2 * 3 - 4;; 10 - 3 - 2;; 2 * 7 div 4 mod 2", "3\n5\n1"},
    {"- 2 * 3 + 1;; 2 - -3;; - - 4", "-5\n5\n4"},
    {"not 1 > 2 and 2 > 3;; true or true and false;; not true or true", "false\nfalse\ntrue"},
    {"[1<2, 2<=2, 1>2, 1>=2, 1==1, 1<>1, true==true]", "[true,true,false,false,true,false,true]"},
    {"def f = \\x.x*10;; def n = 3;; (f n-1);; (f n + 1);; (f n) - 1", "20\n40\n29"},
    {"(\\f.\\x.(f x) \\y.y+1 2);; 1 + if true then 2 else 3 + 4", "3\n3"},
    {"DEF Half/Way = 4;; hALF/wAY + HEAD([1]);; If True Then NIL Else 1", "5\n[]"},
    {"{ one\n} 1 (* { *) + { (* } 2;;;; ", "3"},
    {"[];; nil;; [1,2|[3]];; cons(1, nil);; (1,2,3);; [[1],[],(2,[3])]",
     "[]\n[]\n[1,2,3]\n[1]\n[1,2|3]\n[[1],[],[2,3]]"},
    {"(\\(a,b,c).a*b-c (2,3,4));; (\\cons(h,cons(g,nil)).h-g [5,3]);; (\\[a,(b,c)|t].[c|t] "
     "[1,(2,3),4])",
     "2\n2\n[3,4]"},
    {"let x = 1 in let x = x + 1 in x;; def y = 1;; def y = y + 2;; y", "2\n3"},
    {"def a = 1;; def b = a;; def a = 2;; def c = \\b.a;; def b = [a,b];; b;; (c 0)", "[2,1]\n2"},
    {"(letrec f = \\n.if n == 0 then 1 else n * (f n-1) 20)", "2432902008176640000"},
    {"1;; #garbage;; #option 1;; 2;; #quit;; ) ? {", "1\n2"},
    /* Arithmetic. */
    {"[7 div 2, -7 div 2, 7 div -2, 7 mod 2, -7 mod 2, 7 mod -2]", "[3,-3,-3,1,-1,1]"},
    {LEAST ";; " LEAST " mod -1", "-9223372036854775808\n0"},
    {LEAST " div -1", "error 1: test:1:28: overflow: the result does not fit in 64 bits"},
    {"-" LEAST, "error 1: test:1:1: overflow: the result does not fit in 64 bits"},
    {"(\\f.[(f 1), (f 2)] \\x.let y = 0 + 0 in 4611686018427387904 - x + y)",
     "[4611686018427387903,4611686018427387902]"},
    {"4294967296 * 2147483648", "error 1: test:1:12: overflow: the result does not fit in 64 bits"},
    /* Faults, and laziness. */
    {"def f = \\x.\n  1 mod x;;\n(f 0);; 5", "error 1: test:2:5: division by zero\n5"},
    {"tail(nil);; head(tail([1]))", "[]\nerror 1: test:1:13: the empty list has no head"},
    {"1 + true", "error 1: test:1:3: expected an integer, found a boolean"},
    {"1 == true", "error 1: test:1:3: expected an integer, found a boolean"},
    {"if \\x.x then 1 else 2", "error 1: test:1:1: expected a boolean, found a function"},
    {"true and 3", "error 1: test:1:6: expected a boolean, found an integer"},
    {"isnil(3)", "error 1: test:1:1: expected a list, found an integer"},
    {"(1 2)", "error 1: test:1:2: an integer is applied as if it were a function"},
    {"[1, 2 div 0, 3]", "[1,\nerror 1: test:1:7: division by zero"},
    {"rec x = x + 1", "error 1: test:1: the result needs a value that depends on itself"},
    {"(\\x.1 (rec l = l));; if true then 1 else 1 div 0;; head([1 | head(nil)])", "1\n1\n1"},
    {"false and 1 div 0 == 1;; true or (1 2);; (\\(a,b).7 nil)", "false\ntrue\n7"},
    {"1 div 0 + (rec f = \\x.(f x) + (f x) 1)", "error 1: test:1:3: division by zero"},
    {FROM "def odd = rec f = \\[h|t].if h mod 2 == 1 then [h|(f t)] else (f t);;"
          "head(tail(tail((odd (from 10)))))",
     "15"},
    {"\\x.x;; [\\x.1 div 0];; \\x.rec l = l", "<function>\n[<function>]\n<function>"},
    /* Bad input. */
    {"1;;\n(2 +);;", "error 2: test:2:5: expected an expression, found ')'"},
    {"def a = 1 def b = 2",
     "error 2: test:1:11: expected an operator, ';;' or the end, found 'def'"},
    {"\\1.x", "error 2: test:1:2: expected a pattern, found '1'"},
    {"def unused = let z = Y in 1;; 2", "error 2: test:1:22: 'y' is not defined"},
    {"def f = \\n.(f n);;", "error 2: test:1:13: 'f' is not defined"},
    {"9223372036854775808", "error 2: test:1:1: this integer does not fit in 64 bits"},
    {"1 + (* 2", "error 2: test:1:5: this comment has no closing '*)'"},
    {"#load \"x\n\"", "error 2: test:1:9: expected '\"', found the end of the line"},
    {"#load 3", "error 2: test:1:1: expected #load \"FILE\";;"},
    {"#lode",
     "error 2: test:1:1: expected #load, #info, #option, #garbage or #quit, found '#lode'"}};

static void expect_on_each_engine(const char *program, const char *expected) {
    static const char *const engines[] = {"stream", "lazy", "sharing", "auto"};
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        set("engine", engines[i]);
        ck_assert_str_eq(run(program), expected);
    }
}

START_TEST(bohm_programs_give_their_values) {
    set("lang", "bohm");
    expect_on_each_engine(bohm_cases[_i][0], bohm_cases[_i][1]);
}

static const char *const pelcr_cases[][2] = {
    {"#def twice = \\f.\\x.(f)(f)x\n#define id = \\x.x\n((twice)twice)id\n(id)free\n#quit\n)",
     "\\x.x\nfree"},
    {"#def a-b' = 3 ; /* ; */ mult(a-b', succ(1)) ; pred(0) // no more", "6\n-1"},
    {"if and(>(2,1), Not(iszero(1))) then add(1,2) else 0 Or(FALSE, True)", "3\ntrue"},
    {"let n = 5 in (rec f in \\k.if iszero(k) then 1 else mult(k, (f)pred(k)))n", "120"},
    {"(rec f in \\n.\\s.\\z.if iszero(n) then z else (s)(((f)pred(n))s)z)2", "\\x.\\y.x (x y)"},
    {"\\x.succ(x)", "<function>"},
    {"succ(free)", "error 2: test:1:6: 'free' is not defined"},
    {"/* open", "error 2: test:1:1: this comment has no closing '*/'"},
    {"(f)", "error 2: test:1:4: expected a term, found the end"},
    {"#uselib \"./a.so\" xfunction(square)(3)",
     "error 2: test:1:28: there is no primitive 'square'; a program that embeds lamstar can add "
     "one with lamstar_define_primitive"}};

START_TEST(pelcr_programs_give_their_values) {
    set("lang", "pelcr");
    expect_on_each_engine(pelcr_cases[_i][0], pelcr_cases[_i][1]);
}

START_TEST(strong_prints_just_the_pure_functions) {
    set("lang", "bohm");
    set("strong", "on");
    expect_on_each_engine("(\\x.(x x) \\f.\\y.(f (f y)))", "\\x.\\y.x (x (x (x y)))");
    expect_on_each_engine("[\\x.(x x), \\x.x+1, \\x.(x 1), \\x.(\\y.x (x 1)) | \\x.[x]]",
                          "[\\x.x x,<function>,<function>,\\x.x|<function>]");
}

START_TEST(max_size_cuts_an_endless_list) {
    set("lang", "bohm");
    set("max-size", "3");
    expect_on_each_engine(FROM "(from 1);; [1,2,3];; rec l = [l]",
                          "[1,2,3,...]\n[1,2,3]\n[[[[...]]]]");
}

START_TEST(a_loop_and_an_endless_list_run_in_flat_memory) {
    set("lang", "bohm");
    set("max-size", "50000");
    run(_i ? FROM "(from 0)" : "(rec f = \\n.if n == 0 then 0 else (f n-1) 50000)");
    ck_assert_uint_gt(lamstar_stat(context, "steps"), 50000);
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 50);
}

START_TEST(a_list_defined_by_itself_is_computed_once) {
    set("lang", "bohm");
    set("max-steps", "100000");
    expect_on_each_engine("def add = rec add = \\[x|xs].\\[y|ys].[x+y | (add xs ys)];;"
                          "(rec nth = \\k.\\[h|t].if k == 0 then h else (nth k-1 t)"
                          " 90 rec fibs = [0, 1 | (add fibs tail(fibs))])",
                          "2880067194370816120");
}

static void clamp(void *user, lamstar_call *call) {
    int64_t value = lamstar_call_integer(call, 0);
    int64_t most = lamstar_call_integer(call, 1);
    if (most < *(int64_t *)user)
        lamstar_return_failure(call, "the bound is too low");
    lamstar_return_integer(call, value < most ? value : most);
}

static void flip(void *user, lamstar_call *call) {
    if (!user)
        lamstar_return_boolean(call, !lamstar_call_boolean(call, 0));
}

START_TEST(primitives_are_functions_like_any_other) {
    static int64_t least = 0;
    OK(lamstar_define_primitive(context, "Clamp", 2, clamp, &least));
    OK(lamstar_define_primitive(context, "flip", 1, flip, NULL));
    OK(lamstar_define_primitive(context, "mute", 1, flip, &least));
    ck_assert_int_eq(lamstar_define_primitive(context, "clamp", 1, flip, NULL), LAMSTAR_BAD_INPUT);
    ck_assert_int_eq(lamstar_define_primitive(context, "a b", 1, flip, NULL), LAMSTAR_BAD_INPUT);
    ck_assert_int_eq(lamstar_define_primitive(context, "none", 0, flip, NULL), LAMSTAR_BAD_INPUT);
    set("lang", "bohm");
    set("engine", _i < 2 ? "stream" : _i == 2 ? "lazy" : "sharing");
    if (_i == 1) {
        set("units", "3");
        set("placement", "round-robin");
    }
    ck_assert_str_eq(
        run("let f = (clamp 9) in [(f 5), (f 4+8), (flip 1<2), head([1,(f (-1))]), clamp];;"
            "let clamp = 1 in clamp;; (clamp 1 (-1));; (flip 1);; (flip nil);; (mute 1)"),
        "[5,9,false,1,<function>]\n1\n"
        "error 1: test:1:105: Clamp: the bound is too low\n"
        "error 1: test:1:122: flip: expected a boolean, found an integer\n"
        "error 1: test:1:133: expected an integer or a boolean, found a list\n"
        "error 1: test:1:146: mute: it returned nothing");
    set("lang", "pelcr");
    ck_assert_str_eq(run("xfunction(clamp)(succ(7), 3)"), "3");
}

static void ignore(void *user, lamstar_status status, const char *message) {
    (void)user;
    (void)status;
    (void)message;
}

static const char *const bad_streams[][2] = {
    {"0+ <= int(1) at(0,1,1)", "agents and rules need a job that is read as \"value\""},
    {"job 1 as value\n0+ <= add at(0,1,1) @1+ _", "test:2:1: an agent has the wrong fields"},
    {"job 1 as value\n0+ <= integer", "test:2:7: expected an agent or one of its fields"},
    {"job 1 as value\nrule 1 0+ <- 1-", "rules must come in order"},
    {"job 1 as value\n0+ <= go(0)\nrule 0 0+ <- 1-", "rules must come before other agents"},
    {"job 1 as value\nrule 0 a+ <- 1-", "the nodes of a rule are numbers"},
    {"job 1 as value\n0+ <= call(3,0) @0+", "there is no rule 3"},
    {"job 1 as value\n0+ <= true at(0,1,1)\n0- <= primitive at(0,1,1) @1+ _ \"absent\"",
     "this process has no primitive 'absent' of 1 argument;"}};

START_TEST(a_bad_agent_is_a_clear_error) {
    lamstar_stream *stream = text_stream(bad_streams[_i][0]);
    lamstar_machine *machine = lamstar_machine_new(context, NULL);
    ck_assert(lamstar_stream_copy(stream, lamstar_machine_input(machine)) ||
              lamstar_machine_advance(machine, 100));
    ck_assert_msg(strstr(lamstar_error_message(context), bad_streams[_i][1]), "%s",
                  lamstar_error_message(context));
    lamstar_machine_destroy(machine);
    lamstar_stream_destroy(stream);
}

/* Changed numbers and polarities give agents that are well formed but make no sense. */
START_TEST(scrambled_agents_do_no_harm) {
    Buffer *sample = buffer_new();
    Buffer *text = buffer_new();
    unsigned answered = 0;
    read_file(SOURCE_DIR "/tests/formats/v1-data.txt", sample);
    set("max-steps", "3000");
    set("max-size", "50");
    set("max-memory", "50M");
    for (unsigned round = 0; round < scaled(400); round++) {
        buffer_clear(text);
        buffer_add(text, "%s", sample->text);
        for (unsigned changes = 1 + random_below(6); changes;) {
            char *at = text->text + 20 + random_below((unsigned)text->size - 30);
            if (strchr("+-", at[1]) && *at >= '0' && *at <= '9' && changes--)
                at[changes % 2] = (changes % 2 ? "+-+-+-" : "012345")[random_below(6)];
        }
        write_file(scratch("input"), text->text, text->size);
        lamstar_set_reporter(context, ignore, NULL);
        set_random_machine();
        set_number("units", 1 + random_below(3));
        OK(reduce_files(NULL, scratch("input"), scratch("results")));
        answered += *decode_file(scratch("results")) == '[';
    }
    ck_assert_uint_gt(answered, 20);
}

/* tests/formats/README.md says what the samples hold. */
START_TEST(the_samples_with_data_still_open) {
    static const char *const samples[] = {"v1-data.txt", "v1-data.bin", "v1-data-state.txt",
                                          "v1-data-state.bin"};
    Buffer *path = buffer_new();
    buffer_add(path, SOURCE_DIR "/tests/formats/%s", samples[_i]);
    OK(reduce_files(_i < 2 ? NULL : path->text,
                    _i < 2 ? path->text : SOURCE_DIR "/tests/formats/v1-data.bin",
                    scratch("results")));
    ck_assert_str_eq(decode_file(scratch("results")),
                     "[-6,[true],\\x.x,4\nerror 1: -e:1:144: division by zero\n");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, bohm_programs_give_their_values, 0, COUNT_OF(bohm_cases));
    tcase_add_loop_test(tests, pelcr_programs_give_their_values, 0, COUNT_OF(pelcr_cases));
    tcase_add_test(tests, strong_prints_just_the_pure_functions);
    tcase_add_test(tests, max_size_cuts_an_endless_list);
    tcase_add_loop_test(tests, a_loop_and_an_endless_list_run_in_flat_memory, 0, 2);
    tcase_add_test(tests, a_list_defined_by_itself_is_computed_once);
    tcase_add_loop_test(tests, primitives_are_functions_like_any_other, 0, 4);
    tcase_add_loop_test(tests, a_bad_agent_is_a_clear_error, 0, COUNT_OF(bad_streams));
    tcase_add_test(tests, scrambled_agents_do_no_harm);
    tcase_add_loop_test(tests, the_samples_with_data_still_open, 0, 4);
}

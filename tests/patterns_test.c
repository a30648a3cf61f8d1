/* The rho and the fun language. */
#include "tests/support/harness.h"

#define NULL_TEST "(l -> <Nil -> True, Cons x y -> False> l)"
#define LENGTH "(len -> <Nil -> Z, Cons x y -> S (len y)>) (Cons A (Cons B Nil))"

/* A term, its result, and its result under the strict semantics if that differs. */
static const char *const rho_cases[][3] = {
    {NULL_TEST " Nil; " NULL_TEST " (Cons Z Nil); " NULL_TEST " Z", "True\nFalse\nfail"},
    {"<A -> B, x -> x, C -> D> A; [Pair x y << Pair A B] Pair y x; <<A, B>, fail>",
     "<B, A>\nPair B A\n<A, B>"},
    {"⟨F x → x, G → ⊥⟩ (F 1); [x ≪ A] x", "1\nA"},
    {"(x -> y -> x) y; x -> (y -> x -> y) x; _ -> _ -> A", "y1 -> y\nx -> x1 -> x\n_ -> _ -> A"},
    {"x -> (A -> B) x; (A -> B) <A, A>; (F _ -> B) (x -> x)",
     "x -> [A << x] B\n[A << <A, A>] B\nfail"},
    {"(x -> A) ((B -> C) D)", "A", "fail"},
    {"F fail; x -> fail; <F ((A -> A) B), G>", "F fail\nx -> fail\n<F fail, G>", "fail\nfail\nG"},
    {"(x -> A) (y -> fail); fail A", "A\nfail", "fail\nfail"},
    /* Example 2.3. Call by value never gets to the end of these fixed points. */
    {"(y -> x -> x (y y x)) (y -> x -> x (y y x)) " LENGTH, "S (S Z)", "error 3"},
    {"(x -> (z -> z (rec z)) (rec f -> x (f (rec f)))) " LENGTH, "S (S Z)", "error 3"},
    {"(f -> (x -> f (v -> x x v)) (x -> f (v -> x x v))) " LENGTH, "S (S Z)"},
    {"F x x -> x", "error 2: test:1:5: 'x' occurs twice in this pattern, which must be linear"},
    {"F <A> -> B",
     "error 2: test:1:3: expected a pattern: a variable, or a constant with patterns"},
    {"<A,", "error 2: test:1:4: expected a term, found the end"}};

START_TEST(rho_terms_reach_their_normal_forms) {
    set("lang", "rho");
    set("engine", "auto");
    set("max-steps", "2000");
    ck_assert_str_eq(run(rho_cases[_i][0]), rho_cases[_i][1]);
    set("semantics", "strict");
    const char *strict = rho_cases[_i][rho_cases[_i][2] ? 2 : 1];
    const char *found = run(rho_cases[_i][0]);
    ck_assert_str_eq(strncmp(found, "error 3", 7) ? found : "error 3", strict);
}

/* The paper's steps, but that each member of the structure waits until the one before has gone. */
START_TEST(example_2_2_takes_the_rules_of_the_paper) {
    Buffer *trace = buffer_new();
    Buffer *rules = buffer_new();
    set("lang", "rho");
    set("engine", "rho");
    lamstar_set_trace(context, buffer_write, trace);
    ck_assert_str_eq(run(NULL_TEST " (Cons Z Nil)"), "False");
    for (const char *line = trace->text; *line; line = strchr(line, '\n') + 1)
        buffer_add(rules, "%.*s ", (int)strcspn(line, " "), line);
    ck_assert_str_eq(rules->text,
                     "rho sigma_v delta rho a_c a_a bot_2 stk singleton rho a_c a_a a_c "
                     "a_a sigma_a sigma_a sigma_c sigma_v sigma_v ");
    ck_assert_ptr_nonnull(strstr(trace->text, " [x << Z] [y << Nil] False\n"));
}

#define TYPES "type N = Z | S(N); type L a = Nil | Cons(a, L a); type P a b = P(a, b);\n"

static const char *const fun_cases[][2] = {
    {"let id = fn x. x; P(id Z, id True); id; Cons(id, Nil)",
     "P(Z,True)\n<function>\nCons(<function>,Nil)"},
    {"let a = Z; let b = a; let a = S(a); letrec c = d and d = P(a, b); let a = Nil; P(a, c)",
     "P(Nil,P(S(Z),Z))"},
    {"let k = fn x y. x in k(Z, Nil); (fn f. f Z (f Z Z)) (fn a b. S (b))", "Z\nS(S(Z))"},
    {"letrec a = fn n. case n of (Z -> Z, S(m) -> b m) and b = fn n. S(c n) and c = fn n. a n;"
     "a S(S(Z))",
     "S(S(Z))"},
    {"letrec xs = Cons(Z, ys) and ys = Cons(S(Z), xs) in"
     " case xs of (Cons(_, Cons(a, Cons(b, _))) -> P(a, b))",
     "P(S(Z),Z)"},
    /* Berry's function, which has no argument to look at first. */
    {"let g = fn t. case t of (P(True, P(False, x)) -> x, P(False, P(x, True)) -> x,"
     " P(x, P(True, False)) -> x); P(g P(False, P(True, False)), g P(False, P(True, True)))",
     "P(False,True)"},
    {"type T = Add(T, T) | Eraser | Dup(T) | Tuple2(T); Add(Eraser, Dup(Tuple2(Eraser)))",
     "Add(Eraser,Dup(Tuple2(Eraser)))"},
    {"type Tree = Node(Forest); type Forest = Leaf | F(N -> Tree); Node(F(fn n. Node(Leaf)))",
     "Node(F(<function>))"},
    /* What is not needed does no harm. */
    {"letrec loop = fn x. loop x; (fn x. Z) (loop Z); (fn x. Z) (case Z of (S(n) -> n))", "Z\nZ"},
    {"letrec from = fn n. Cons(n, from S(n)); case from Z of (Cons(_, Cons(x, _)) -> x)", "S(Z)"},
    {"letrec ones = Cons(S(Z), ones); ones", "Cons(S(Z),Cons(S(Z),Cons(S(Z),...)))"},
    {"P(Z, case S(Z) of (S(S(n)) -> n)); Z",
     "P(Z,\nerror 1: test:2:6: no pattern of this case matches\nZ"},
    {"(case Z of (S(n) -> fn x. x)) Z", "error 1: test:2:2: no pattern of this case matches"},
    /* Bad input. */
    {"S(Nil)", "error 2: test:2:3: type error: expected N, found L a"},
    {"Z Z", "error 2: test:2:1: 'Z' takes 0 arguments, not 1"},
    {"let z = Z in z z", "error 2: test:2:14: type error: expected N -> a, found N"},
    {"fn x. x x",
     "error 2: test:2:7: type error: expected a -> b, found a; a type cannot contain itself"},
    {"fn f. P(f Z, f Nil)", "error 2: test:2:16: type error: expected N, found L a"},
    {"fn x. let y = x in P(S(y), Cons(Z, y))",
     "error 2: test:2:36: type error: expected L N, found N"},
    {"case Z of (Z -> Z, S(n) -> Cons(Cons(fn x. x, Nil), Nil))",
     "error 2: test:2:28: type error: expected N, found L (L (a -> a))"},
    {"case Z of (Z -> Z, Nil -> Z)", "error 2: test:2:20: type error: expected N, found L a"},
    {"let unused = fn p. case p of (P(x, x) -> x);",
     "error 2: test:2:36: 'x' occurs twice in this pattern, which must be linear"},
    {"fn p. case p of (P(Z, x) -> x, P(S(Z), Z) -> Z, P(y, S(z)) -> z)",
     "error 2: test:2:49: this pattern overlaps the one at 2:18"},
    {"fn p. case p of (f x -> x)",
     "error 2: test:2:18: 'f' is a variable, and a pattern cannot apply one"},
    {"letrec f = Z and f = Z in f", "error 2: test:2:18: 'f' is defined twice in this letrec"},
    {"let f = f in f", "error 2: test:2:9: 'f' is not defined"},
    {"Succ(Z)", "error 2: test:2:1: no type has a constructor 'Succ'"},
    {"type M = Z;", "error 2: test:2:10: the constructor 'Z' is declared twice"},
    {"type N = O;", "error 2: test:2:6: the type 'N' is declared twice"},
    {"type M = M(L);", "error 2: test:2:12: 'L' takes 1 argument, not 0"},
    {"type M = M(a);", "error 2: test:2:12: 'a' is not a variable of this type"},
    {"case Z of Z -> Z", "error 2: test:2:11: expected '(', found 'Z'"}};

START_TEST(fun_programs_give_their_values_on_each_engine) {
    static const char *const engines[] = {"net", "lazy", "sharing", "stream", "auto"};
    Buffer *text = buffer_new();
    buffer_add(text, TYPES "%s", fun_cases[_i][0]);
    set("lang", "fun");
    set("max-size", "9");
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        set("engine", engines[i]);
        ck_assert_str_eq(run(text->text), fun_cases[_i][1]);
    }
}

/* The paper's §4.5. The second subtree takes `delay` steps to come, and only its colour is needed.
 */
static uint64_t rounds_of_ackt(const char *number, unsigned delay) {
    Buffer *text = buffer_new();
    buffer_add(text,
               "letrec late = fn n. case n of (Z -> Black(Z, Nil, Nil), S(m) -> late m);"
               "let leaf = Black(Z, Nil, Nil);"
               "ackt Red(S(Z), leaf, leaf) Red(%s, leaf, late ",
               number);
    buffer_repeat(text, "S(", delay);
    buffer_add(text, "Z");
    buffer_repeat(text, ")", delay + 1);
    lamstar_program *program = lamstar_program_new(context);
    OK(lamstar_program_add_definitions(program, SOURCE_DIR "/examples/ackt.fun"));
    OK(lamstar_program_add_text(program, "test", text->text));
    ck_assert_mem_eq(run_program(program), "Red(S(S(S(", 10);
    return lamstar_stat(context, "rounds");
}

START_TEST(matching_overlaps_with_evaluation) {
    static const char large[] = "S(S(S(S(S(S(S(S(S(S(S(S(Z))))))))))))";
    set("engine", "net");
    set("mode", "sync");
    uint64_t neither = rounds_of_ackt("Z", 0);
    uint64_t evaluation = rounds_of_ackt(large, 0);
    uint64_t matching = rounds_of_ackt("Z", 60);
    ck_assert_uint_gt(evaluation, neither + 80);
    ck_assert_uint_gt(matching, neither + 80);
    ck_assert_uint_eq(rounds_of_ackt(large, 60), evaluation > matching ? evaluation : matching);
}

START_TEST(a_case_does_not_copy_its_argument) {
    set("lang", "fun");
    set("emit", "inet");
    const char *net = run(TYPES "fn l. case l of (Nil -> Z, Cons(Z, _) -> Z, Cons(S(x), Nil) -> x,"
                                " Cons(S(_), Cons(y, _)) -> y)");
    ck_assert_ptr_nonnull(strstr(net, " >< Cons("));
    ck_assert_ptr_null(strstr(net, "Dup"));
}

/* Each limit makes a different allocation fail, from reading to printing. */
START_TEST(a_lack_of_memory_is_an_error_wherever_it_strikes) {
    static const char *const programs[][4] = {
        {"inet", "net",
         "f(r) >< (int n) | n => r ~ n:t, f(t) ~ n - 1 | _ => r ~ y, y ~ [];"
         "Map(r, %f) ~ [1, 2]; r; free r",
         "[[1],[2,1]]"},
        {"lambda", "net", "2 2 f", "\\x.f (f (f (f x)))"},
        {"rho", "rho", NULL_TEST " (Cons Z Nil)", "False"},
        {"fun", "net",
         TYPES "letrec a = fn n. case n of (S(S(m)) -> P(b m, m)) and b = fn n. n;"
               "a S(S(Z))",
         "P(Z,Z)"}};
    unsigned failures = 0;
    set("lang", programs[_i][0]);
    set("engine", programs[_i][1]);
    for (size_t limit = 1024;; limit += 96, failures++) {
        set_number("max-memory", limit);
        const char *found = run(programs[_i][2]);
        if (strcmp(found, programs[_i][3]) == 0)
            break;
        ck_assert_msg(strstr(found, "--max-memory"), "%s", found);
    }
    ck_assert_uint_gt(failures, 50);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, rho_terms_reach_their_normal_forms, 0, COUNT_OF(rho_cases));
    tcase_add_test(tests, example_2_2_takes_the_rules_of_the_paper);
    tcase_add_loop_test(tests, fun_programs_give_their_values_on_each_engine, 0,
                        COUNT_OF(fun_cases));
    tcase_add_test(tests, matching_overlaps_with_evaluation);
    tcase_add_test(tests, a_case_does_not_copy_its_argument);
    tcase_add_loop_test(tests, a_lack_of_memory_is_an_error_wherever_it_strikes, 0, 4);
}

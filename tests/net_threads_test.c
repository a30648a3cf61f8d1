/* The net machine and the inet language, on one thread and on several. */
#include "tests/support/harness.h"

#define COUNT_DOWN "down(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ n:t, down(t) ~ n - 1;"
#define SUM "sum(r, int s) >< [] => r ~ s; sum(r, int s) >< (int n):t => sum(r, s + n) ~ t;"

static const char *const cases[][2] = {
    /* Terms and names. */
    {"a ~ A(x, x, y, f(), [], (), (1, -2), [B | z], 1:2:[]); a; y; q",
     "A(<a1>,<a1>,y,f(),[],(),(1,-2),[B|z],[1,2])\n<EMPTY>\n<NON-DEFINED>"},
    {"a ~ A(y); y ~ B; a y; free a; a", "A(B) <NON-DEFINED>\n<NON-DEFINED>"},
    {"a ~ b; c ~ C; ifce; free ifce; c", "a -> b\nb -> <EMPTY>\nc -> C\n<NON-DEFINED>"},
    {"a ~ x, x ~ y, y ~ A, u ~ B(v), v ~ C(u), w ~ w; a", "A"},
    {"n ~ S(S(Z)); prnat n; exit; n", "2"},
    {"f(r) >< Big(a, b, c, d, int e, int g, int h, int i) => r ~ Big(i, h, g, e, d, c, b, a);"
     "r << f(Big(A, B, C, D, 1, 2, 3, 4)); r",
     "Big(4,3,2,1,D,C,B,A)"},
    /* Attributes. */
    {"const K = -7; r ~ [K / 2, K % 2, 1 + 2 * 3, 2 < 3, 2 >= 3, !0, 1 == 1 and 2 == 2]; r",
     "[-3,-1,7,1,0,1,0]"},
    {"r ~ A(a, b) where a = 3 b = a * a; {c = 1;} s ~ c; let d = 2; e = d in t ~ e end; r s t",
     "A(3,9) 1 2"},
    {"f(r) >< (int n) | n > 0 => | n > 9 => r ~ Big | _ => r ~ Small | _ => r ~ None;"
     "g(r) >< (int n) => if n then r ~ Yes else r ~ No;"
     "f(a) ~ 10, f(b) ~ 1, f(c) ~ 0, g(d) ~ 2, g(e) ~ 0; a b c d e",
     "Big Small None Yes No"},
    {"f(r, int a) >< (b, c) => r ~ a - b * c; f(r, x) ~ (y, 2); r; x ~ 9; r; y << Add(1, 2); r",
     "<EMPTY>\n<EMPTY>\n3"},
    {"r ~ [rand(100), rand(100)]; r", "[83,86]"},
    /* Built-in agents, and wildcards. */
    {"a << Add(7, 2), b << Sub(7, 2), c << Mul(7, 2), d << Div(7, 2), e << Mod(7, 2); a b c d e",
     "9 5 14 3 1"},
    {"a << Append([1], [2]), z << Zip([1, 2], [A, B, C]), (p, [q]) ~ (P, [Q]); a z p q",
     "[1,2] [(1,A),(2,B)] P Q"},
    {"Dup(a, b) ~ T(1, [x, S(Z)], x), Eraser ~ U(c, 2); a; b; c",
     "T(1,[<a1>,S(Z)],<a1>)\nT(1,[<a1>,S(Z)],<a1>)\nEraser"},
    {"m << Map(%twice, [1, 2]); twice(r) >< (int n) => r ~ 2 * n; m",
     "error 1: test:1:1: there is no rule for %twice >< Tuple2"},
    {"twice(r) >< (int n) => r ~ 2 * n; Map(m, %twice) ~ [1, 2], %Sub ~ ((s, 5), 3); m s",
     "[2,4] 2"},
    {"m << Merger([1, 1], [1]), e << Merger(open, [2]); m e", "[1,1,1] [2|<a1>]"},
    {"f(r) >< A => r ~ Own; f(r) >< x => r ~ Any(x); f(a) ~ A, f(b) ~ 3, f(c) ~ Eraser; a b c",
     "Own Any(3) Eraser"},
    {"Dup(a, b) >< (int n) => a ~ n, b ~ n + 1; Dup(a, b) ~ [1]; a b", "[1] [2]"},
    {"f(r) >< x:t => r ~ (*R)(t:x), (*L)Eraser ~ A; f(r) ~ A:B; r", "[B|A]"},
    /* Failures. */
    {"r ~ A; r;\nf(x) ~ B, g() ~ 3, f(y) ~ B; r",
     "A\nerror 1: test:2:1: there is no rule for B >< f, g >< int"},
    {"f(r) >< (int n) => r ~ 1 / n; f(r) ~ 0", "error 1: test:1:26: division by zero"},
    {"r << Mul(4611686018427387903, 2)",
     "error 1: test:1:1: overflow: the result does not fit in 63 bits"},
    {"f(int n) >< A => ; f(B) ~ A",
     "error 1: test:1:7: expected an integer for this attribute, found B"},
    {"x ~ A; prnat x", "error 1: test:1:14: 'x' is not a number made of S and Z"},
    /* Bad input. */
    {"x ~ A(x, x)", "error 2: test:1:10: the name 'x' is used a third time"},
    {"f(r) >< A => r ~ B(r)", "error 2: test:1:20: the name 'r' is used a third time"},
    {"x ~ A; x ~ B(x)", "error 2: test:1:14: the name 'x' is used a third time, as an earlier net "
                        "has it; 'free' it first"},
    {"f(r, s) >< (int n) | n => r ~ s | _ => r ~ A",
     "error 2: test:1:6: the name 's' is used once; in a rule each name is used twice"},
    {"x ~ A(1);\ny ~ A", "error 2: test:2:5: 'A' has arity 0 here, but arity 1 at test:1:5"},
    {"x ~ Dup(a)", "error 2: test:1:5: 'Dup' has arity 1 here, but it is built in with arity 2"},
    {"A >< B => ;\nB >< A => ;",
     "error 2: test:2:1: a second rule for B >< A; the first is at test:1:1"},
    {"f(x) >< g(x) => ;", "error 2: test:1:11: 'x' is in use already"},
    {"f(S(x)) >< A => x ~ A",
     "error 2: test:1:3: on the left of '=>', expected a name or 'int' and a name"},
    {"x >< y => x ~ y", "error 2: test:1:1: only one side of a rule can be a wildcard"},
    {"r ~ A + 1", "error 2: test:1:5: 'A' is an agent, not an integer"},
    {"r ~ _Side(1)", "error 2: test:1:5: only the machine can make '_Side'"},
    {"r ~ 4611686018427387904", "error 2: test:1:5: this integer does not fit in 63 bits"},
    {"/* open", "error 2: test:1:1: this comment has no closing '*/'"},
    {"r ~ ;", "error 2: test:1:5: expected a term, found ';'"}};

static void start(uint64_t threads) {
    set("lang", "inet");
    set("engine", "net");
    set_number("units", threads);
}

START_TEST(programs_print_their_values) {
    for (unsigned way = 0; way < 4; way++) {
        start(1 + way % 2 * 2);
        set("native", way / 2 ? "on" : "off");
        ck_assert_str_eq(run(cases[_i][0]), cases[_i][1]);
    }
}

/* Hassan, Mackie and Sato. Both take two interactions. */
START_TEST(examples_1_and_2_of_the_paper_add) {
    start(1);
    ck_assert_str_eq(run(_i ? "add(x1, x2) >< S(y) => x1 ~ S(w), y ~ add(w, x2);"
                              "add(x1, x2) >< Z => x1 ~ x2; add(a, Z) ~ S(Z); a"
                            : "add(S(x), y) >< S(add(x, y)); add(x, x) >< Z; add(a, Z) ~ S(Z); a"),
                     "S(Z)");
    ck_assert_uint_eq(lamstar_stat(context, "interactions"), 2);
}

/* The counts follow from the recurrences: fib n makes 2 F(n+1) - 1 calls, and an Add is two steps.
 */
static const struct {
    const char *text, *result;
    uint64_t interactions;
} workloads[] = {
    {"fib(r) >< (int n) | n < 2 => r ~ n | _ => a << fib(n - 1), b << fib(n - 2), r << Add(a, b);"
     "fib(r) ~ 24; r",
     "46368", 2 * 75025 - 1 + 2 * 75024},
    {COUNT_DOWN SUM "down(l) ~ 50000, Dup(a, b) ~ l, sum(x, 0) ~ a, sum(y, 0) ~ b; x y",
     "1250025000 1250025000", 4 * 50001},
    {"deep(r) >< (int n) | n == 0 => r ~ 1 | _ => deep(a) ~ n - 1, deep(b) ~ n - 1, plus(r, a) ~ b;"
     "plus(r, int a) >< (int b) => r ~ a + b; deep(r) ~ 16; r",
     "65536", 3 * 65536 - 2},
    {COUNT_DOWN SUM "bump(r) >< [] => r ~ []; bump(r) >< (int n):t => r ~ n + 1:u, bump(u) ~ t;"
                    "all(r, l) >< (int k) | k == 0 => r ~ l | _ => bump(m) ~ l, all(r, m) ~ k - 1;"
                    "all(m, l) ~ 40, down(l) ~ 5000, sum(r, 0) ~ m; r",
     "12702500", 42 * 5001 + 41}};

START_TEST(any_number_of_threads_takes_the_same_interactions) {
    for (uint64_t threads = 0; threads <= 5; threads++) {
        start(threads ? threads : 1);
        set("mode", threads ? "async" : "sync");
        ck_assert_str_eq(run(workloads[_i].text), workloads[_i].result);
        ck_assert_uint_eq(lamstar_stat(context, "interactions"), workloads[_i].interactions);
    }
}

START_TEST(a_merger_loses_nothing_when_both_lists_come_at_once) {
    start(4);
    ck_assert_str_eq(
        run(COUNT_DOWN SUM "down(a) ~ 20000, down(b) ~ 20000, m << Merger(a, b), sum(r, 0) ~ m; r"),
        "400020000");
}

START_TEST(a_round_is_all_the_active_pairs_at_once) {
    start(1);
    set("mode", "sync");
    ck_assert_str_eq(run(COUNT_DOWN "down(a) ~ 9, down(b) ~ 4, down(c) ~ 9; b"), "[4,3,2,1]");
    ck_assert_uint_eq(lamstar_stat(context, "rounds"), 10);
}

START_TEST(a_loop_reuses_its_cells_and_queues_nothing) {
    start(1);
    ck_assert_str_eq(run("gcd(r) >< (int a, int b) | a == b => r ~ a | a < b => gcd(r) ~ (a, b - a)"
                         "| _ => gcd(r) ~ (a - b, b); gcd(r) ~ (3000000, 3); r"),
                     "3");
    ck_assert_uint_le(lamstar_stat(context, "cell_bytes"), 8192);
}

START_TEST(limits_stop_every_thread) {
    static const char endless[] = "f(r) >< (int n) => r ~ (a, b), f(a) ~ n, f(b) ~ n; f(r) ~ 0";
    start(1 + 2 * (uint64_t)_i);
    set("max-steps", "100000");
    ck_assert_ptr_nonnull(strstr(run(endless), "test:1:52: no result after 100000 steps"));
    ck_assert_uint_le(lamstar_stat(context, "interactions"), 100000);
    set("max-steps", "100000000000");
    set("max-memory", "8M");
    ck_assert_ptr_nonnull(strstr(run(endless), "--max-memory"));
    set("timeout", "0.05");
    ck_assert_ptr_nonnull(strstr(run("f() >< A => f() ~ A; f() ~ A, f() ~ A"), "--timeout"));
}

START_TEST(a_fun_program_takes_the_same_interactions_on_threads) {
    static const char program[] =
        "type N = Z | S(N); letrec add = fn a b. case a of (Z -> b, S(c) -> S(add c b));"
        "letrec fib = fn n. case n of (Z -> Z, S(Z) -> S(Z), S(S(m)) -> add (fib m) (fib S(m)));"
        "letrec even = fn n. case n of (Z -> True, S(Z) -> False, S(S(m)) -> even m);"
        "let six = fn n. S(S(S(S(S(S(n)))))); even (fib (six (six (six Z))))";
    uint64_t interactions = 0;
    for (uint64_t threads = 1; threads <= 4; threads++) {
        start(threads);
        set("lang", "fun");
        ck_assert_str_eq(run(program), "True"); /* 2584 */
        interactions = interactions ? interactions : lamstar_stat(context, "interactions");
        ck_assert_uint_eq(lamstar_stat(context, "interactions"), interactions);
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, programs_print_their_values, 0, COUNT_OF(cases));
    tcase_add_loop_test(tests, examples_1_and_2_of_the_paper_add, 0, 2);
    tcase_add_loop_test(tests, any_number_of_threads_takes_the_same_interactions, 0,
                        COUNT_OF(workloads));
    tcase_add_test(tests, a_merger_loses_nothing_when_both_lists_come_at_once);
    tcase_add_test(tests, a_round_is_all_the_active_pairs_at_once);
    tcase_add_test(tests, a_loop_reuses_its_cells_and_queues_nothing);
    tcase_add_loop_test(tests, limits_stop_every_thread, 0, 2);
    tcase_add_test(tests, a_fun_program_takes_the_same_interactions_on_threads);
}

/* The machines of Muroya and Ghica, against each other and against the bounds of their paper. */
#include "machine/token/weak.h"
#include "tests/support/plain.h"

enum { MOST_TRANSITIONS = 4000 };

/* The labels of a run as letters, or NULL if it is long. */
static const char *labels_of(const char *name, const Job *job, Buffer *labels) {
    const Engine *engine = engine_named(name, job);
    Weak *machine = engine->load(
        &(Evaluation){context, job, &context->settings, &(Result){.context = context}, NULL});
    Label label = LABEL_O;
    ck_assert_ptr_nonnull(machine);
    buffer_clear(labels);
    size_t most = (size_t)MOST_TRANSITIONS * (strcmp(name, "sam") == 0 ? 1 : 4);
    while (labels->size <= most && (label = machine->step(machine)) < LABELS)
        buffer_write(labels, &"bso"[label], 1);
    engine->destroy(machine);
    return label == FINAL ? labels->text : NULL;
}

static bool random_closed_case(Buffer *term, Buffer *normal_form) {
    return plain_random_case(3 + random_below(60), term, normal_form) &&
           !strpbrk(term->text, "xyk");
}

/* Each b of the SAM is oobo, each s is so, and each o is one to four o's. */
static void expect_simulation(const char *sam, const char *token, const char *term) {
    for (;; sam++, token += 2) {
        size_t searches = strspn(sam, "o");
        sam += searches;
        size_t overheads = strspn(token, "o");
        size_t extra = *sam == 'b' ? 2 : 0;
        token += overheads;
        ck_assert_msg(*sam == *token && overheads >= searches + extra &&
                          overheads <= 4 * searches + extra && (!*sam || token[1] == 'o'),
                      "%s", term);
        if (!*sam)
            return;
    }
}

START_TEST(theorem_9_the_token_machine_simulates_the_sam) {
    Buffer *term = buffer_new();
    Buffer *result = buffer_new();
    Buffer *labels[] = {buffer_new(), buffer_new()};
    size_t substitutions = 0;
    for (unsigned done = 0; done < scaled(3000);) {
        if (!random_closed_case(term, result))
            continue;
        lamstar_job *job = job_of(term->text);
        if (!skips(!labels_of("sam", job, labels[0]), "the run is long", 1)) {
            ck_assert_ptr_nonnull(labels_of("token", job, labels[1]));
            expect_simulation(labels[0]->text, labels[1]->text, term->text);
            set("engine", "sam");
            buffer_clear(result);
            buffer_add(result, "%s", run(term->text));
            set("engine", "token");
            ck_assert_str_eq(run(term->text), result->text);
            substitutions += lamstar_stat(context, "s_transitions");
            done++;
        }
        lamstar_job_destroy(job);
    }
    ck_assert_uint_gt(substitutions, scaled(3000));
}

/* The bounds on o hold as they are printed, after every transition. The bound s <= b does not, but
 * s <= 2b does. Returns whether the printed one held. */
static bool expect_bounds(const char *term, size_t size) {
    static Buffer *labels;
    lamstar_job *job = job_of(term);
    bool as_printed = true;
    labels = labels ? labels : buffer_new();
    for (int is_token = 0; is_token < 2; is_token++) {
        size_t b = 0;
        size_t s = 0;
        size_t o = 0;
        labels_of(is_token ? "token" : "sam", job, labels);
        for (const char *at = labels->text; *at; at++) {
            ++*(*at == 'b' ? &b : *at == 's' ? &s : &o);
            size_t most =
                is_token ? 4 * size * (5 * b + 2) + 16 * b + 4 : size * (5 * b + 2) + 3 * b + 1;
            if (o > most || s > 2 * b)
                ck_abort_msg("%s: b %zu, s %zu, o %zu", term, b, s, o);
            as_printed &= s <= b;
        }
    }
    lamstar_job_destroy(job);
    return as_printed;
}

typedef struct {
    unsigned size, depth; /* with size 0, a closing parenthesis */
} Goal;

static unsigned terms_tried, counterexamples;

/* Completes the text in every way that the goals allow. */
static void try_all(Buffer *text, const Goal *goals, size_t count, unsigned whole_size) {
    if (!count) {
        terms_tried++;
        counterexamples += !expect_bounds(text->text, whole_size);
        return;
    }
    Goal next[40];
    Goal goal = goals[--count];
    size_t length = text->size;
    memcpy(next, goals, count * sizeof *goals);
    unsigned choices = goal.size == 1 ? goal.depth : goal.size ? goal.size - 1 : 1;
    for (unsigned choice = 0; choice < choices; choice++) {
        size_t added = 0;
        text->size = length;
        buffer_add(text,
                   !goal.size       ? ")"
                   : goal.size == 1 ? " v%u"
                   : choice         ? " ("
                                    : " (\\v%u.",
                   goal.size == 1 ? choice : goal.depth);
        if (goal.size > 1) {
            next[count + added++] = (Goal){0, 0};
            next[count + added++] = (Goal){goal.size - 1 - choice, goal.depth + !choice};
        }
        if (goal.size > 1 && choice)
            next[count + added++] = (Goal){choice, goal.depth};
        try_all(text, next, count + added, whole_size);
    }
}

START_TEST(lemma_12_and_proposition_13_on_every_small_closed_term) {
    static const unsigned closed_terms[] = {0, 0, 1, 2, 4, 13, 42, 139, 506, 1915, 7558};
    Buffer *text = buffer_new();
    for (unsigned size = 2; size < COUNT_OF(closed_terms); size++) {
        terms_tried = counterexamples = 0;
        buffer_clear(text);
        try_all(text, &(Goal){size, 0}, 1, size);
        ck_assert_uint_eq(terms_tried, closed_terms[size]);
        if (size <= 7)
            ck_assert_uint_eq(counterexamples, size == 7);
    }
    ck_assert(!expect_bounds("(\\x.x x) (\\y.y)", 7));
}

START_TEST(lemma_12_and_proposition_13_on_random_terms) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    for (unsigned done = 0; done < scaled(2000);) {
        if (!random_closed_case(term, normal_form))
            continue;
        lamstar_job *job = job_of(term->text);
        expect_bounds(term->text, job->term.nodes.count - 1);
        lamstar_job_destroy(job);
        done++;
    }
}

static bool is_weak_head_normal(const char *text) {
    return *text != '(';
}

START_TEST(each_order_gives_a_weak_head_normal_form_of_the_term) {
    static const char *const orders[] = {"need", "name", "value", NULL};
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    set("max-steps", "100000");
    for (unsigned done = 0; done < scaled(3000);) {
        if (!plain_random_case(3 + random_below(50), term, normal_form))
            continue;
        set("engine", orders[_i] ? "token" : "sam");
        if (orders[_i])
            set("order", orders[_i]);
        set("print", "term");
        const char *found = run(term->text);
        /* By name it is slow, and by value it may not end. */
        if (skips(is_out_of_steps(found), "the machine is out of steps", _i % 3 ? 1 : 0))
            continue;
        ck_assert_msg(is_weak_head_normal(found) && !strstr(found, "error"), "%s gave %.300s",
                      term->text, found);
        buffer_clear(term);
        buffer_add(term, "%s", found);
        set("order", NULL);
        set("engine", "lazy");
        set("print", "debruijn");
        ck_assert_str_eq(run(term->text), normal_form->text);
        done++;
    }
}

START_TEST(the_orders_differ_in_when_they_evaluate_an_argument) {
    static const char unused[] = "(\\x.\\y.y) " OMEGA;
    static const char delayed[] = "(\\x.x (\\z.\\y.x)) ((\\i.i) (\\f.f f))";
    set("engine", "token");
    set("max-steps", "10000");
    ck_assert_str_eq(run(unused), "\\x.x");
    ck_assert_str_eq(run(delayed), "\\x.\\y.y y");
    set("order", "name");
    ck_assert_str_eq(run(unused), "\\x.x");
    ck_assert_str_eq(run(delayed), "\\x.(\\y.y) (\\y.y y)");
    ck_assert_uint_eq(lamstar_stat(context, "o_transitions"), lamstar_stat(context, "steps"));
    set("order", "value");
    ck_assert_ptr_nonnull(strstr(run(unused), "--max-steps"));
    ck_assert_str_eq(run("(\\x.\\y.x) ((\\i.i) (\\i.i))"), "\\x.\\y.y");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, theorem_9_the_token_machine_simulates_the_sam);
    tcase_add_test(tests, lemma_12_and_proposition_13_on_every_small_closed_term);
    tcase_add_test(tests, lemma_12_and_proposition_13_on_random_terms);
    tcase_add_loop_test(tests, each_order_gives_a_weak_head_normal_form_of_the_term, 0, 4);
    tcase_add_test(tests, the_orders_differ_in_when_they_evaluate_an_argument);
}

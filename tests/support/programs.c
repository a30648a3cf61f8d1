#include "tests/support/programs.h"

#include <inttypes.h>
#include <setjmp.h>

typedef enum { INT, BOOL, LIST, FUN } TypeKind;

typedef struct Type {
    TypeKind kind;
    const struct Type *from, *to; /* a list has `to` */
} Type;

static const Type types[] = {
    {INT, NULL, NULL},           {BOOL, NULL, NULL},          {LIST, NULL, &types[0]},
    {FUN, &types[0], &types[0]}, {FUN, &types[0], &types[3]}, {FUN, &types[3], &types[3]},
    {FUN, &types[0], &types[2]}, {FUN, &types[2], &types[0]}, {LIST, NULL, &types[3]},
    {LIST, NULL, &types[2]},     {FUN, &types[0], &types[1]}, {FUN, &types[2], &types[2]},
    {FUN, &types[3], &types[0]}};

typedef enum { VAR, LAM, APP, LET, REC, NUMBER, TRUTH, NIL, CONS, IF, BINARY, UNARY } Kind;

typedef struct Node {
    Kind kind;
    int64_t number; /* a variable's depth */
    const char *op;
    size_t column;
    struct Node *a, *b, *c;
} Node;

typedef struct Cell Cell;

typedef struct Env {
    Cell *cell;
    const struct Env *outer;
    int64_t depth;
} Env;

/* A thunk while it has code to run, and then a value of the kind of `node`, or a fault. */
struct Cell {
    const Node *code;
    const Env *env;
    bool busy;
    Kind kind;
    int64_t number;
    const Node *node; /* that made it */
    Cell *head, *tail;
};

/* The arena is the fuel. */
static _Alignas(16) char arena[1 << 18];
static size_t arena_used;
static jmp_buf stop;
enum { OUT_OF_FUEL = 1, FAULT };
static size_t fault_column;
bool programs_blame_values;

static void *take(size_t size) {
    if (arena_used + size > sizeof arena)
        longjmp(stop, OUT_OF_FUEL);
    arena_used += size;
    return memset(arena + arena_used - size, 0, size);
}

static Node *make(Node node) {
    return memcpy(take(sizeof node), &node, sizeof node);
}

/* Generating. */

enum { DEEPEST = 64 };
static const Type *scope[DEEPEST];
static unsigned mistake_odds;

static Node *generate(const Type *type, unsigned size, unsigned depth);

static const Type *random_type(void) {
    return &types[random_below(1 + random_below(COUNT_OF(types)))];
}

static const Type *type_like(TypeKind kind, const Type *from, const Type *to) {
    for (const Type *type = types; type < types + COUNT_OF(types); type++)
        if (type->kind == kind && (!from || type->from == from) && type->to == to)
            return type;
    return NULL;
}

static Node *number(int64_t value) {
    return make((Node){.kind = NUMBER, .number = value});
}

static Node *variable(unsigned depth) {
    return make((Node){.kind = VAR, .number = depth});
}

static Node *binary(const char *op, Node *a, Node *b) {
    return make((Node){.kind = BINARY, .op = op, .a = a, .b = b});
}

static Node *under(const Type *bound, const Type *type, unsigned size, unsigned depth) {
    if (depth == DEEPEST)
        longjmp(stop, OUT_OF_FUEL);
    scope[depth] = bound;
    return generate(type, size, depth + 1);
}

static Node *constructor(const Type *type, unsigned size, unsigned depth) {
    if (type->kind == INT)
        return number(random_below(60) ? random_below(7) : INT64_MAX - random_below(3));
    if (type->kind == BOOL)
        return make((Node){.kind = TRUTH, .number = random_below(2)});
    if (type->kind == FUN)
        return make(
            (Node){.kind = LAM, .a = under(type->from, type->to, size - (size > 0), depth)});
    if (size <= 1 && random_below(3))
        return make((Node){.kind = NIL});
    Node *head = generate(type->to, size / 2, depth);
    return make((Node){.kind = CONS, .a = head, .b = generate(type, size / 2, depth)});
}

static Node *operation(const Type *type, unsigned size, unsigned depth) {
    static const char *const arithmetic[] = {"+", "+", "-", "*", "div", "mod"};
    static const char *const tests[] = {"<", ">", "<=", ">=", "==", "<>", "and", "or"};
    const Type *list = type_like(LIST, NULL, type);
    unsigned choice = random_below(8);
    if (list && (choice == 0 || type->kind == FUN))
        return make((Node){.kind = UNARY, .op = "head", .a = generate(list, size - 1, depth)});
    if (type->kind == FUN)
        return constructor(type, size, depth);
    if (type->kind == LIST)
        return make((Node){.kind = UNARY, .op = "tail", .a = generate(type, size - 1, depth)});
    if (choice == 0)
        return make(
            (Node){.kind = UNARY, .op = "isnil", .a = generate(&types[2], size - 1, depth)});
    if (choice == 1)
        return make((Node){.kind = UNARY,
                           .op = type->kind == INT ? "-" : "not",
                           .a = generate(type, size - 1, depth)});
    const char *op = type->kind == INT ? arithmetic[random_below(6)] : tests[random_below(8)];
    const Type *operand = type->kind == BOOL && *op >= 'a' ? type : &types[INT];
    Node *left = generate(operand, size / 2, depth);
    return binary(op, left, generate(operand, size / 2, depth));
}

/* rec f = \n. if n <= 0 then … else let r = (f n-1) in …, where f itself is hidden. */
static Node *countdown(const Type *type, unsigned size, unsigned depth) {
    if (depth + 3 >= DEEPEST)
        longjmp(stop, OUT_OF_FUEL);
    scope[depth] = NULL;
    Node *base = under(&types[INT], type->to, size / 4, depth + 1);
    Node *step = under(type->to, type->to, size - size / 4, depth + 2);
    Node *call = make((Node){
        .kind = APP, .a = variable(depth), .b = binary("-", variable(depth + 1), number(1))});
    Node *body = make((Node){.kind = IF,
                             .a = binary("<=", variable(depth + 1), number(0)),
                             .b = base,
                             .c = make((Node){.kind = LET, .a = call, .b = step})});
    return make((Node){.kind = REC, .a = make((Node){.kind = LAM, .a = body})});
}

/* A variable, or in a larger term the application of one. */
static Node *use_of_variable(const Type *type, unsigned size, unsigned depth) {
    for (unsigned tries = depth ? 12 : 0; tries; tries--) {
        unsigned at = depth - 1 - random_below(1 + random_below(depth));
        const Type *found = scope[at];
        if (found == type && size <= 2)
            return variable(at);
        if (found && found->kind == FUN && found->to == type && size > 1)
            return make((Node){
                .kind = APP, .a = variable(at), .b = generate(found->from, size - 1, depth)});
    }
    return NULL;
}

static Node *generate(const Type *type, unsigned size, unsigned depth) {
    if (mistake_odds && !random_below(mistake_odds))
        type = random_type();
    unsigned choice = size <= 1 ? random_below(4) > 0 : random_below(14);
    Node *node = choice >= 1 && choice <= 3 ? use_of_variable(type, size, depth) : NULL;
    if (node || size <= 1 || choice == 0)
        return node ? node : constructor(type, size, depth);
    const Type *other = random_type();
    const Type *function = type_like(FUN, random_below(2) ? other : NULL, type);
    if (choice <= 5) {
        node = generate(other, size / 2, depth);
        return make((Node){.kind = LET, .a = node, .b = under(other, type, size / 2, depth)});
    }
    if (choice <= 8 && function) {
        node = generate(function, size - size / 3, depth);
        return make((Node){.kind = APP, .a = node, .b = generate(function->from, size / 3, depth)});
    }
    if (choice <= 10 && type->kind == FUN && type->from->kind == INT)
        return countdown(type, size - 1, depth);
    if (choice == 9 && type->kind >= LIST)
        return make((Node){.kind = REC, .a = under(type, type, size - 1, depth)});
    if (choice != 11)
        return operation(type, size, depth);
    node = make((Node){.kind = IF, .a = generate(&types[BOOL], size / 3, depth)});
    node->b = generate(type, size / 3, depth);
    node->c = generate(type, size / 3, depth);
    return node;
}

/* Printing. In a form, % is the next part, $ the same under a new variable, # that variable, ~ the
 * operator, and ^ the place that an error names. */
static void print(Buffer *out, Node *node, unsigned depth) {
    static const char *const forms[] = {[LAM] = "(\\#.$)",
                                        [APP] = "(^% %)",
                                        [LET] = "(let # = % in $)",
                                        [REC] = "(rec # = $)",
                                        [NIL] = "^nil",
                                        [CONS] = "^cons(%, %)",
                                        [IF] = "(^if % then % else %)",
                                        [BINARY] = "(% ^~ %)",
                                        [UNARY] = "(^~(%))"};
    Node *parts[] = {node->a, node->b, node->c};
    Node **next = parts;
    node->column = out->size + 1;
    if (node->kind == VAR || node->kind == NUMBER)
        buffer_add(out, "%s%" PRId64, node->kind == VAR ? "v" : "", node->number);
    if (node->kind == TRUTH)
        buffer_add(out, node->number ? "true" : "false");
    for (const char *at = forms[node->kind]; at && *at; at++) {
        if (*at == '%' || *at == '$')
            print(out, *next++, depth + (*at == '$'));
        else if (*at == '^')
            node->column = out->size + 1;
        else if (*at == '#')
            buffer_add(out, "v%u", depth);
        else
            buffer_write(out, *at == '~' ? node->op : at, *at == '~' ? strlen(node->op) : 1);
    }
}

/* The outermost lets become definitions, half the time. */
static void print_program(Buffer *out, Node *node) {
    unsigned depth = 0;
    for (bool defines = random_below(2); defines && node->kind == LET; node = node->b) {
        buffer_add(out, "def v%u = ", depth);
        print(out, node->a, depth++);
        buffer_add(out, ";; ");
    }
    print(out, node, depth);
}

/* Evaluating. */

static _Noreturn void fail_at(const Node *node) {
    fault_column = node->column;
    longjmp(stop, FAULT);
}

static Cell *delay(const Node *code, const Env *env) {
    Cell *cell = take(sizeof *cell);
    *cell = (Cell){.code = code, .env = env};
    return cell;
}

static const Env *bind(Cell *cell, const Env *outer) {
    Env *env = take(sizeof *env);
    *env = (Env){cell, outer, outer ? outer->depth + 1 : 0};
    return env;
}

static Cell evaluate(const Node *node, const Env *env);

static Cell force(Cell *cell) {
    if (cell->busy)
        longjmp(stop, OUT_OF_FUEL);
    cell->busy = cell->code;
    if (cell->code)
        *cell = evaluate(cell->code, cell->env);
    return *cell;
}

static Cell operand(const Node *user, const Node *node, const Env *env, Kind one, Kind other) {
    Cell value = evaluate(node, env);
    if (value.kind != one && value.kind != other)
        fail_at(user);
    return value;
}

static Cell scalar(const Node *node, Kind kind, __int128 value) {
    if (value > INT64_MAX || value < INT64_MIN)
        fail_at(node);
    return (Cell){.kind = kind, .number = (int64_t)value, .node = node};
}

static Cell evaluate_unary(const Node *node, const Env *env) {
    if (*node->op == '-')
        return scalar(node, NUMBER, -(__int128)operand(node, node->a, env, NUMBER, NUMBER).number);
    if (*node->op == 'n')
        return scalar(node, TRUTH, !operand(node, node->a, env, TRUTH, TRUTH).number);
    Cell list = operand(node, node->a, env, NIL, CONS);
    if (*node->op == 'i')
        return scalar(node, TRUTH, list.kind == NIL);
    if (list.kind == CONS)
        return force(*node->op == 'h' ? list.head : list.tail);
    if (*node->op == 'h')
        fail_at(node);
    return scalar(node, NIL, 0);
}

/* The result is made where its second operand is, if that is a comparison, `not` or `isnil`. */
static Cell evaluate_connective(const Node *node, const Env *env) {
    if (operand(node, node->a, env, TRUTH, TRUTH).number != (*node->op == 'a'))
        return scalar(node, TRUTH, *node->op == 'o');
    Cell second = operand(node, node->b, env, TRUTH, TRUTH);
    bool is_test = node->b->op && strchr("<>=ni", *node->b->op);
    return is_test ? second : scalar(node, TRUTH, second.number);
}

static Cell evaluate_binary(const Node *node, const Env *env) {
    const char *op = node->op;
    if (*op == 'a' || *op == 'o')
        return evaluate_connective(node, env);
    bool is_equality = strcmp(op, "==") == 0 || strcmp(op, "<>") == 0;
    Cell left = operand(node, node->a, env, NUMBER, is_equality ? TRUTH : NUMBER);
    __int128 x = left.number;
    __int128 y = operand(node, node->b, env, left.kind, left.kind).number;
    if (*op == '+' || *op == '-' || *op == '*')
        return scalar(node, NUMBER, *op == '*' ? x * y : x + (*op == '+' ? y : -y));
    if ((*op == 'd' || *op == 'm') && !y)
        fail_at(node);
    if (*op == 'd' || *op == 'm')
        return scalar(node, NUMBER, *op == 'd' ? x / y : x % y);
    return scalar(node, TRUTH, strchr(op, x < y ? '<' : "=>"[x > y]) != NULL);
}

static Cell evaluate(const Node *node, const Env *env) {
    take(16);
    switch (node->kind) {
    case VAR:
        while (env && env->depth != node->number)
            env = env->outer;
        if (!env)
            abort();
        return force(env->cell);
    case APP: {
        Cell function = evaluate(node->a, env);
        if (function.kind != LAM)
            fail_at(programs_blame_values ? function.node : node);
        return evaluate(function.node->a, bind(delay(node->b, env), function.env));
    }
    case LET:
        return evaluate(node->b, bind(delay(node->a, env), env));
    case REC: {
        Cell *itself = delay(node->a, NULL);
        itself->env = bind(itself, env);
        return force(itself);
    }
    case CONS:
        return (Cell){
            .kind = CONS, .node = node, .head = delay(node->a, env), .tail = delay(node->b, env)};
    case IF:
        return evaluate(operand(node, node->a, env, TRUTH, TRUTH).number ? node->b : node->c, env);
    case BINARY:
        return evaluate_binary(node, env);
    case UNARY:
        return evaluate_unary(node, env);
    default:
        return (Cell){.kind = node->kind, .number = node->number, .node = node, .env = env};
    }
}

static unsigned cells_left;

/* Returns false once the text has been cut. */
static bool show(Buffer *out, Cell value) {
    if (value.kind == NUMBER)
        buffer_add(out, "%" PRId64, value.number);
    else if (value.kind == TRUTH)
        buffer_add(out, value.number ? "true" : "false");
    else if (value.kind != CONS)
        buffer_add(out, value.kind == NIL ? "[]" : "<function>");
    if (value.kind != CONS)
        return true;
    for (const char *before = "["; value.kind == CONS; before = ",", value = force(value.tail)) {
        buffer_add(out, "%s%s", before, cells_left ? "" : "...");
        if (!cells_left-- || !show(out, force(value.head))) {
            buffer_add(out, "]");
            return false;
        }
    }
    if (value.kind != NIL) {
        buffer_add(out, "|");
        show(out, value);
    }
    buffer_add(out, "]");
    return true;
}

static bool write_program(unsigned size, unsigned mistakes, Buffer *program, Buffer *expected) {
    buffer_clear(program);
    buffer_clear(expected);
    arena_used = 0;
    mistake_odds = mistakes;
    cells_left = PROGRAM_CELLS;
    switch (setjmp(stop)) {
    case OUT_OF_FUEL:
        return false;
    case FAULT:
        buffer_add(expected, "%serror 1: test:1:%zu: ", expected->size ? "\n" : "", fault_column);
        return true;
    default:
        break;
    }
    Node *root = generate(&types[random_below(8) ? random_below(3) : 9], size, 0);
    print_program(program, root);
    show(expected, evaluate(root, NULL));
    return true;
}

bool plain_random_program(unsigned size, unsigned mistakes, Buffer *program, Buffer *expected) {
    return !skips(!write_program(size, mistakes, program, expected),
                  "the plain evaluator has not finished", 30);
}

void expect_program_result(const Buffer *program, const Buffer *expected, const char *found) {
    bool is_error = strstr(expected->text, "error");
    ck_assert_msg(strncmp(found, expected->text, expected->size + !is_error) == 0,
                  "%.3000s\ngave %.300s\nnot %.300s", program->text, found, expected->text);
}

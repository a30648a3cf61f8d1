/* Any text that parses is a term, so one in another notation can be misread in silence. It then has
 * free variables of a few telling kinds, which an ordinary open term does not. */
#include "frontends/lambda/lambda.h"

#include <inttypes.h>
#include <stdio.h>

typedef enum { LETTERS, LAMBDA_WORD, CONDITIONAL, LATER_DEFINITION, SIGN, LINES, BRACKETS } Notice;

/* A bit for each of a to z and A to Z. */
typedef uint64_t Letters;

typedef struct {
    uint64_t time;
    Letters letters; /* those that are not bound */
} FreeWord;

/* Time counts the visits of the walk. */
typedef struct {
    LambdaText *text;
    const Syntax *syntax;
    Cursor whole;
    unsigned *notices;
    Map in_values;               /* the names that have been free in a let's value */
    ARRAY(SyntaxRef) let_bodies; /* of the lets whose values are open */
    Map last_used;               /* from a name of several letters to when it was last met bound */
    ARRAY(uint64_t) bound_at;    /* when each λ that is open with such a name was met */
    FreeWord last_free[64];      /* by the first of those letters */
    uint64_t time;
} Review;

static const char *spelling_of(const Review *self, Symbol name) {
    return symbols_spelling(&self->syntax->symbols, name);
}

/* The nodes have no positions, so this scans the text again. */
static Position find_name(const Review *self, Symbol name) {
    const LambdaText *text = self->text;
    for (size_t i = 0; i < text->tokens.count; i++)
        if (text->tokens.at[i].kind == KIND_NAME && text->tokens.at[i].name == name)
            return text->tokens.at[i].position;
    Scanner scanner = {self->whole, &plain_lexicon, .symbols = &text->syntax->symbols};
    int kind = KIND_END;
    Symbol found = 0;
    while (scanner_next(&scanner, &kind, &found) && kind > KIND_UNKNOWN)
        if (kind == KIND_NAME && found == name)
            return scanner.start_position;
    return self->whole.position;
}

static bool is_due(const Review *self, Notice notice) {
    return !(*self->notices >> notice & 1) && self->syntax->context->report;
}

static void tell(Review *self, Notice notice, Position at, const char *name) {
    static const char *const advice[] = {
        [LETTERS] = "is read as one name; put spaces between names, or use --names letters",
        [LAMBDA_WORD] = "is a free variable; a λ is written \\x.x, λx.x or lambda x.x",
        [CONDITIONAL] = "is no keyword: 'then' and 'else' are free variables; a boolean chooses by "
                        "itself, as in 'test yes no'",
        [LATER_DEFINITION] = "is free here, since it is defined later; 'let rec' lets definitions "
                             "use each other",
        [SIGN] = "is read as a name here; '=' defines",
        [BRACKETS] = "square brackets make a list; to group, use round ones",
        [LINES] =
            "this line is an argument of the term before it; --each-line reads each line apart"};
    char message[ERROR_CAPACITY];
    const char *quote = *name ? "'" : "";
    snprintf(message, sizeof message, "%.500s:%" PRIu64 ":%" PRIu64 ": %s%.80s%s%s%s", at.origin,
             at.line, at.column, quote, name, quote, *name ? " " : "", advice[notice]);
    *self->notices |= 1U << notice;
    context_notice(self->syntax->context, message);
}

static void tell_of(Review *self, Notice notice, Symbol name) {
    if (is_due(self, notice)) {
        Position at = find_name(self, name);
        tell(self, notice, at, spelling_of(self, name));
    }
}

/* It is 0 for a word with any other character. */
static Letters letters_of(const char *word) {
    Letters letters = 0;
    for (; *word; word++) {
        if ((*word | 0x20) < 'a' || (*word | 0x20) > 'z')
            return 0;
        letters |= UINT64_C(1) << (*word - 'A');
    }
    return letters;
}

static Letters unbound_letters_of(const Review *self, const char *word) {
    Letters letters = 0;
    for (Symbol name = 0; *word; word++)
        if (!symbols_find(&self->syntax->symbols, word, 1, &name) ||
            !scope_count(self->text->scope, name))
            letters |= UINT64_C(1) << (*word - 'A');
    return letters;
}

/* `xx` under `\x` is such a word, and so is `xy`, since y is a letter that people leave free. */
static void review_free_word(Review *self, Symbol name) {
    const char *word = spelling_of(self, name);
    Letters all = letters_of(word);
    Letters unbound = all ? unbound_letters_of(self, word) : 0;
    if (all != unbound &&
        !(unbound & ~letters_of(strlen(word) == 2 ? "abcfguvwxyzMN" : "abcuvwxyz")))
        tell_of(self, LETTERS, name);
    else if (unbound)
        self->last_free[__builtin_ctzll(unbound)] = (FreeWord){self->time, unbound};
}

static bool review_free_name(Review *self, SyntaxRef at, Symbol name) {
    LambdaText *text = self->text;
    const char *word = spelling_of(self, name);
    uint64_t undotted = map_get(&text->undotted, at);
    if (undotted && word[strspn(word, "0123456789")]) {
        text->scanner.start = text->tokens.at[undotted - 1].start;
        return FAIL_AT(self->syntax->context, text->tokens.at[undotted - 1].position,
                       "'%.80s' is free, so the λ before it seems to lack its '.'", word);
    }
    if (strcmp(word, "lambda") == 0)
        tell_of(self, LAMBDA_WORD, name);
    else if (strcmp(word, "then") == 0 || strcmp(word, "else") == 0)
        tell_of(self, CONDITIONAL, name);
    else if (strstr(word, "≝") || strstr(word, "≔") || strstr(word, "≜"))
        tell_of(self, SIGN, name);
    else
        review_free_word(self, name);
    return !self->let_bodies.count || map_set(self->syntax->context, &self->in_values, name, true);
}

/* `\xy` is suspect if a name made of its letters is free under it, and `xy` itself is not used.
 * The customary runs of variables are suspect even then. */
static void review_binder(Review *self, Symbol name, uint64_t since) {
    const char *word = spelling_of(self, name);
    Letters letters = letters_of(word);
    bool is_suspect =
        (size_t)__builtin_popcountll(letters) == strlen(word) &&
        (map_get(&self->last_used, name) < since || strstr("mnfx", word) || strstr("mnsz", word));
    bool is_shown = strcmp(word, "xy") == 0 || strcmp(word, "xyz") == 0;
    for (size_t i = 0; is_suspect && i < COUNT_OF(self->last_free); i++)
        is_shown |= self->last_free[i].time > since && !(self->last_free[i].letters & ~letters);
    if (is_shown)
        tell_of(self, LETTERS, name);
}

static bool review_node(void *review, Visit visit) {
    Review *self = review;
    Context *context = self->syntax->context;
    SyntaxNode node = self->syntax->nodes.at[visit.node];
    self->time++;
    if (self->let_bodies.count && visit.node == ARRAY_LAST(self->let_bodies))
        self->let_bodies.count--;
    if (node.kind == SYNTAX_APPLY)
        return true;
    bool is_word = strnlen(spelling_of(self, node.name), 2) == 2;
    if (node.kind == SYNTAX_NAME)
        return scope_count(self->text->scope, node.name)
                   ? !is_word || map_set(context, &self->last_used, node.name, self->time)
                   : review_free_name(self, visit.node, node.name);
    if (node.kind == SYNTAX_LET && visit.kind == VISIT_BIND && map_get(&self->in_values, node.name))
        tell_of(self, LATER_DEFINITION, node.name);
    if (node.kind == SYNTAX_LET)
        return visit.kind != VISIT_BIND || ARRAY_PUSH(context, self->let_bodies, node.body);
    if (is_word && visit.kind == VISIT_UNBIND)
        review_binder(self, node.name, ARRAY_POP(self->bound_at));
    return !is_word || visit.kind != VISIT_BIND || ARRAY_PUSH(context, self->bound_at, self->time);
}

bool lambda_review(LambdaText *text, SyntaxRef root, Cursor whole, unsigned *notices) {
    Context *context = text->syntax->context;
    Review self = {.text = text, .syntax = text->syntax, .whole = whole};
    self.notices = notices;
    if (text->second_term.line && is_due(&self, LINES))
        tell(&self, LINES, text->second_term, "");
    if (text->grouping.line && !text->has_commas && is_due(&self, BRACKETS))
        tell(&self, BRACKETS, text->grouping, "");
    if (!text->undotted.count && !(text->needs_review && context->report))
        return true;
    bool sound = scope_walk(text->scope, text->syntax, root, review_node, &self);
    map_destroy(context, &self.in_values);
    map_destroy(context, &self.last_used);
    MEMORY_FREE_ALL(context, self.let_bodies.at, self.bound_at.at);
    return sound;
}

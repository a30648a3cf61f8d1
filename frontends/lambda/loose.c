/* From a text in the loose notation to the tokens of the grammar. What a token means can depend on
 * those after it, so the whole text is scanned first, and then rewritten from left to right. */
#include "frontends/lambda/lambda.h"

typedef struct {
    Token token;
    uint64_t indent; /* the column of the first token on its line */
    bool starts_line;
    bool has_partner;   /* a `let` has its `in`, or a parenthesis has a comma */
    size_t names_end;   /* the first token from here on that is no name on this line */
    size_t binders_end; /* the first that cannot stand between a λ and its dot */
} Scanned;

typedef struct {
    LambdaText *text;
    Context *context;
    ARRAY(Scanned) scanned; /* the last is the end */
    Map defined;            /* the names that the text defines */
    Map used;               /* those that it has other than at the start of a definition */
    Symbol equation;        /* 1 + the name of the latest definition, if that has parameters */
    size_t depth;           /* brackets, and lets before their `in` */
    uint64_t indent;        /* of the clause in hand */
    bool has_definitions, has_let_rec;
    TokenKind definer; /* for the next definition at the top */
} Loose;

static bool is_spelled(Token token, const char *word) {
    size_t size = (size_t)(token.end - token.start);
    return token.kind == KIND_NAME && size == strlen(word) && memcmp(token.start, word, size) == 0;
}

/* A semicolon that starts a line is a comment, unless a let's next definition or its `in` follows.
 */
static bool separates(Scanner scanner) {
    Lexicon uncommented = *scanner.lexicon;
    int kind = 0;
    Symbol name = 0;
    uint64_t line = scanner.start_position.line;
    size_t names = 0;
    uncommented.comments[1].open = NULL;
    scanner.lexicon = &uncommented;
    while (scanner_next(&scanner, &kind, &name) && kind == KIND_NAME &&
           scanner.start_position.line == line)
        names++;
    return kind == (names ? KIND_EQUALS : KIND_IN);
}

/* `let rec` and `letrec` are one token, if a name follows. */
static void join_let_rec(Loose *self) {
    Scanned *last = &ARRAY_LAST(self->scanned);
    if (is_spelled(last->token, "rec") && self->scanned.count > 1 &&
        last[-1].token.kind == KIND_LET)
        self->scanned.count--;
    else if (!is_spelled(last->token, "letrec"))
        return;
    ARRAY_LAST(self->scanned).token.kind = KIND_LET_REC;
    self->has_let_rec = true;
}

static bool scan_all(Loose *self) {
    Scanner *scanner = &self->text->scanner;
    bool has_let = false;
    for (Scanned next = {0};;) {
        int kind = 0;
        if (!scanner_next(scanner, &kind, &next.token.name)) {
            scanner->start = scanner->cursor.at + (*scanner->cursor.at != '\0');
            return false;
        }
        Position at = scanner->start_position;
        next.starts_line = !self->scanned.count || at.line > next.token.position.line;
        if (kind == KIND_SEMICOLON && next.starts_line && !(has_let && separates(*scanner))) {
            scanner->cursor.at += strcspn(scanner->cursor.at, "\n");
            continue;
        }
        has_let |= kind == KIND_LET || self->has_let_rec;
        next.indent = next.starts_line ? at.column : next.indent;
        next.token = (Token){
            (TokenKind)kind, next.token.name, scanner->start, scanner->cursor.at, at, false};
        if (kind == KIND_NAME && self->scanned.count)
            join_let_rec(self);
        if (!ARRAY_PUSH(self->context, self->scanned, next))
            return false;
        if (kind == KIND_END || kind == KIND_UNKNOWN)
            return true;
    }
}

static TokenKind kind_at(const Loose *self, size_t place) {
    return place < self->scanned.count ? self->scanned.at[place].token.kind : KIND_END;
}

static bool is_between_names(const Loose *self, size_t place) {
    return place && kind_at(self, place) == KIND_COMMA && kind_at(self, place - 1) == KIND_NAME &&
           kind_at(self, place + 1) == KIND_NAME;
}

/* `fun`, `fn` and `lambda` are a λ if names and a dot follow. After the last, a colon is a dot. */
static void find_lambda_words(Loose *self) {
    Scanned *all = self->scanned.at;
    for (size_t start = 0, end = 0; start < self->scanned.count; start = end + 1) {
        for (end = start; kind_at(self, end) == KIND_NAME || is_between_names(self, end);)
            end++;
        bool is_bound = start && kind_at(self, start - 1) == KIND_LAMBDA;
        for (size_t i = start; i + 1 < end && !is_bound; i++) {
            Token *word = &all[i].token;
            if (is_spelled(*word, "lambda") && kind_at(self, end) == KIND_COLON)
                all[end].token.kind = KIND_DOT;
            is_bound = kind_at(self, end) == KIND_DOT &&
                       (is_spelled(*word, "lambda") || is_spelled(*word, "fun") ||
                        is_spelled(*word, "fn"));
            word->kind = is_bound ? KIND_LAMBDA : word->kind;
        }
    }
}

static void find_runs(Loose *self) {
    for (size_t i = self->scanned.count; i--;) {
        Scanned *at = &self->scanned.at[i];
        TokenKind kind = at->token.kind;
        bool is_binder = kind == KIND_NAME || is_between_names(self, i) ||
                         (kind == KIND_LAMBDA && kind_at(self, i + 1) == KIND_NAME);
        at->names_end = kind != KIND_NAME ? i : at[1].starts_line ? i + 1 : at[1].names_end;
        at->binders_end = !is_binder                               ? i
                          : at[1].starts_line && at[1].indent == 1 ? i + 1
                                                                   : at[1].binders_end;
    }
}

static bool is_head(const Loose *self, size_t place) {
    return kind_at(self, place) == KIND_NAME &&
           kind_at(self, self->scanned.at[place].names_end) == KIND_EQUALS;
}

static bool is_let(TokenKind kind) {
    return kind == KIND_LET || kind == KIND_LET_REC;
}

static bool find_partners(Loose *self) {
    ARRAY(Scanned *) open = {0};
    bool going = true;
    for (size_t i = 0; going && i < self->scanned.count; i++) {
        Scanned *at = &self->scanned.at[i];
        TokenKind kind = at->token.kind;
        if (kind == KIND_LAMBDA && kind_at(self, at[1].binders_end) == KIND_DOT)
            i = at[1].binders_end; /* a comma there makes no tuple */
        while ((kind == KIND_CLOSE || kind == KIND_CLOSE_LIST) && open.count &&
               is_let(ARRAY_POP(open)->token.kind))
            continue;
        TokenKind opener = open.count ? ARRAY_LAST(open)->token.kind : KIND_END;
        if (kind == KIND_IN && is_let(opener))
            ARRAY_POP(open)->has_partner = true;
        else if (kind == KIND_COMMA && opener == KIND_OPEN)
            ARRAY_LAST(open)->has_partner = true;
        else if (kind == KIND_OPEN || kind == KIND_OPEN_LIST || is_let(kind))
            going = ARRAY_PUSH(self->context, open, at);
    }
    memory_free(self->context, open.at);
    return going;
}

static bool put(Loose *self, Token token, TokenKind kind) {
    token.kind = kind;
    return ARRAY_PUSH(self->context, self->text->tokens, token);
}

static TokenKind latest(const Loose *self) {
    return self->text->tokens.count ? ARRAY_LAST(self->text->tokens).kind : KIND_BREAK;
}

static bool trails_letter(uint32_t code) {
    return (code >= '0' && code <= '9') || code == '\'' || code == U'′' ||
           (code >= U'₀' && code <= U'₉');
}

/* Under --names letters, a word that nothing defines is as many names as it has letters. */
static bool put_names(Loose *self, Token word, bool is_binder) {
    if (!self->context->settings.input.has_letters ||
        (!is_binder &&
         (scope_count(self->text->scope, word.name) || map_get(&self->defined, word.name))))
        return put(self, word, KIND_NAME);
    for (Cursor cursor = {self->context, word.start, word.position}; cursor.at < word.end;) {
        Token letter = {.start = cursor.at, .position = cursor.position};
        letter.follows_no_dot = word.follows_no_dot && cursor.at == word.start;
        do
            cursor_advance(&cursor);
        while (cursor.at < word.end && trails_letter(cursor_peek(&cursor)));
        letter.end = cursor.at;
        if (!symbols_intern(self->context, &self->text->syntax->symbols, letter.start,
                            (size_t)(letter.end - letter.start), &letter.name) ||
            !put(self, letter, KIND_NAME))
            return false;
    }
    return true;
}

/* A λ on the names up to `end`, which stands for its dot. */
static bool put_lambda(Loose *self, const Scanned *lambda, const Scanned *end) {
    bool going = put(self, lambda->token, KIND_LAMBDA);
    for (const Scanned *at = lambda + 1; going && at < end; at++)
        going = at->token.kind != KIND_NAME || put_names(self, at->token, true);
    return going && put(self, end->token, KIND_DOT);
}

/* With no dot, a λ binds one name. */
static bool rewrite_lambda(Loose *self, size_t *place) {
    Scanned *at = &self->scanned.at[*place];
    if (at[1].token.kind != KIND_NAME) {
        *place += at[1].token.kind == KIND_DOT;
        return put(self, at->token, at[1].token.kind == KIND_DOT ? KIND_NAMELESS : KIND_LAMBDA);
    }
    bool has_dot = kind_at(self, at[1].binders_end) == KIND_DOT;
    *place = has_dot ? at[1].binders_end : *place + 1;
    at[2].token.follows_no_dot = !has_dot;
    return put_lambda(self, at, has_dot ? &self->scanned.at[*place] : at + 2);
}

/* A word before a definition is a keyword of another language, unless the text uses it as a name.
 */
static bool is_keyword(const Loose *self, size_t place, const char *word) {
    Token token = self->scanned.at[place].token;
    return is_spelled(token, word) && is_head(self, place + 1) && !map_get(&self->used, token.name);
}

static bool refuse(Loose *self, Token token, const char *reason) {
    self->text->scanner.start = self->text->scanner.cursor.at; /* no other error is more telling */
    return FAIL_AT(self->context, token.position, "%s", reason);
}

/* `f x y =` is `f = \x y.`, and at the top it starts a clause. */
static bool rewrite_head(Loose *self, size_t *place) {
    const Scanned *name = &self->scanned.at[*place];
    name += is_keyword(self, *place, "def") || is_keyword(self, *place, "define") ||
            is_keyword(self, *place, "val") || is_keyword(self, *place, "fun");
    const Scanned *equals = &self->scanned.at[ *place = name->names_end];
    bool is_clause = latest(self) == KIND_BREAK;
    bool has_parameters = equals > name + 1;
    if (has_parameters && self->equation == name->token.name + 1 && !is_let(name[-1].token.kind))
        return refuse(
            self, name->token,
            "patterns are not read; a name has one definition, with variables as its parameters");
    self->equation = has_parameters ? name->token.name + 1 : 0;
    self->has_definitions |= is_clause;
    return (!is_clause || put(self, name->token, self->definer)) &&
           put(self, name->token, KIND_NAME) && put(self, equals->token, KIND_EQUALS) &&
           (!has_parameters || put_lambda(self, name, equals));
}

/* Whether the layout says that a definition or a clause has ended before this token. */
static bool starts_afresh(const Loose *self, size_t place) {
    const Scanned *at = &self->scanned.at[place];
    if (!at->starts_line || !ends_term(latest(self)))
        return false;
    return is_head(self, place) ||
           (!self->depth && (starts_term(at->token.kind) || is_let(at->token.kind)) &&
            self->has_definitions && at->indent <= self->indent) ||
           (!self->depth && is_let(at->token.kind) && !at->has_partner);
}

static bool rewrite_let(Loose *self, size_t place) {
    const Scanned *at = &self->scanned.at[place];
    if (!at->has_partner && latest(self) == KIND_BREAK && is_head(self, place + 1)) {
        self->definer = at->token.kind == KIND_LET ? KIND_DEFINE_IN_TURN : KIND_DEFINE;
        return true;
    }
    self->depth++;
    return put(self, at->token, at->token.kind);
}

/* In `let rec f = … and g = …` the word stands for a semicolon. */
static bool joins_definitions(const Loose *self, size_t place) {
    return self->has_let_rec && ends_term(latest(self)) && is_keyword(self, place, "and");
}

static bool rewrite(Loose *self, size_t *place) {
    const Scanned *at = &self->scanned.at[*place];
    TokenKind separator = self->depth ? KIND_SEMICOLON : KIND_BREAK;
    TokenKind kind = at->token.kind;
    if (kind == KIND_SEMICOLON || joins_definitions(self, *place))
        return put(self, at->token, separator);
    if (is_keyword(self, *place, "where") && ends_term(latest(self)))
        return refuse(self, at->token, "'where' is not read; write 'let … in' before the term");
    if (starts_afresh(self, *place) && !put(self, at->token, separator))
        return false;
    TokenKind before = latest(self);
    self->indent = before == KIND_BREAK ? at->indent : self->indent;
    if (is_head(self, *place) &&
        (before == KIND_BREAK || before == KIND_SEMICOLON || is_let(before)))
        return rewrite_head(self, place);
    if (is_let(kind))
        return rewrite_let(self, *place);
    self->definer = before == KIND_BREAK ? KIND_DEFINE : self->definer;
    self->depth += kind == KIND_OPEN || kind == KIND_OPEN_LIST;
    self->depth -=
        self->depth && (kind == KIND_CLOSE || kind == KIND_CLOSE_LIST || kind == KIND_IN);
    if (kind == KIND_COLON)
        return refuse(self, at->token, "types are not read; leave this one out, as in \\x.x");
    return kind == KIND_LAMBDA ? rewrite_lambda(self, place)
           : kind == KIND_NAME ? put_names(self, at->token, false)
                               : put(self, at->token,
                                     kind == KIND_OPEN && at->has_partner ? KIND_OPEN_TUPLE : kind);
}

static bool find_defined(Loose *self) {
    for (size_t i = 0; i < self->scanned.count; i++) {
        const Scanned *at = &self->scanned.at[i];
        bool is_first = is_head(self, i) && (at->starts_line || at[-1].token.kind != KIND_NAME);
        bool is_in_use = at->token.kind == KIND_NAME && !is_head(self, i) &&
                         !(is_spelled(at->token, "where") && is_head(self, i + 1));
        if ((is_first || is_in_use) &&
            !map_set(self->context, is_first ? &self->defined : &self->used, at->token.name, true))
            return false;
    }
    return true;
}

bool loose_scan(LambdaText *text) {
    Loose self = {text, text->syntax->context, .definer = KIND_DEFINE};
    Scanner start = text->scanner;
    text->is_loose = true;
    bool going = scan_all(&self);
    if (going) {
        find_lambda_words(&self);
        find_runs(&self);
    }
    going = going && find_partners(&self) && find_defined(&self);
    unsigned rounds = 0;
    for (size_t place = 0; going && place < self.scanned.count; place++)
        going = context_tick(self.context, &rounds) && rewrite(&self, &place);
    text->scanner = going ? start : text->scanner;
    map_destroy(self.context, &self.defined);
    map_destroy(self.context, &self.used);
    memory_free(self.context, self.scanned.at);
    return going;
}

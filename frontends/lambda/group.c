/* Definitions that may use each other are sorted into strong components. One of several becomes a
 * single recursive pair, of pairs if need be, from which each member is chosen by its path:
 *
 *     group = \s. let a = group K K; b = group K F; c = group F in s (\s.s A B) C;
 *     a = group K K; b = group K F; c = group F
 *
 * Here K and F choose the first and the second of two. */
#include "base/components.h"
#include "frontends/lambda/lambda.h"

typedef struct {
    SyntaxRef let;
    uint32_t outside; /* how many binders of its name lie around the group */
} Member;

typedef struct {
    Syntax *syntax;
    Scope *scope;
    ARRAY(Member) members;
    Map numbers; /* from a name to 1 + its member */
    Digraph uses;
    uint32_t user; /* the member in hand */
} Group;

static SyntaxNode *let_of(const Group *self, uint32_t member) {
    return &self->syntax->nodes.at[self->members.at[member].let];
}

static bool list_members(Group *self, Chain lets) {
    Context *context = self->syntax->context;
    for (SyntaxRef at = lets.first; at; at = self->syntax->nodes.at[at].body) {
        Symbol name = self->syntax->nodes.at[at].name;
        uint64_t number = map_get(&self->numbers, name);
        if (number && number <= self->members.count)
            self->members.at[number - 1].let = at;
        else if (!ARRAY_PUSH(context, self->members,
                             (Member){at, scope_count(self->scope, name)}) ||
                 !map_set(context, &self->numbers, name, self->members.count))
            return false;
    }
    return true;
}

static bool note_use(void *group, Visit visit) {
    Group *self = group;
    SyntaxNode node = self->syntax->nodes.at[visit.node];
    uint32_t number = node.kind == SYNTAX_NAME ? (uint32_t)map_get(&self->numbers, node.name) : 0;
    return !number || scope_count(self->scope, node.name) > self->members.at[number - 1].outside ||
           digraph_add(&self->uses, self->user, number - 1);
}

static SyntaxRef add(Group *self, SyntaxKind kind, uint32_t hidden, SyntaxRef body) {
    return body || kind != SYNTAX_LAMBDA ? syntax_add_hidden(self->syntax, kind, hidden, body) : 0;
}

static SyntaxRef apply(Group *self, SyntaxRef function, SyntaxRef argument) {
    return syntax_apply(self->syntax, (Site){0}, function, argument);
}

/* A pair's first half has as many members as the largest power of two that leaves some over. */
static SyntaxRef choose(Group *self, size_t chosen, size_t count) {
    SyntaxRef choice = add(self, SYNTAX_NAME, HIDDEN_GROUP, 0);
    for (size_t half = (size_t)1 << 31; count > 1; half /= 2) {
        if (half >= count)
            continue;
        bool is_first = chosen < half;
        SyntaxRef variable = add(self, SYNTAX_NAME, is_first ? HIDDEN_CHOICE : HIDDEN_OTHER, 0);
        choice = apply(self, choice,
                       add(self, SYNTAX_LAMBDA, HIDDEN_CHOICE,
                           add(self, SYNTAX_LAMBDA, HIDDEN_OTHER, variable)));
        chosen -= is_first ? 0 : half;
        count = is_first ? half : count - half;
    }
    return choice;
}

/* Each round pairs neighbours up, in the place of the first. It gives the body of the last pair. */
static SyntaxRef pair_up(Group *self, const uint32_t *members, size_t count) {
    SyntaxRef body = 0;
    for (size_t half = 1; half < count; half *= 2) {
        for (size_t i = 0; i + half < count; i += 2 * half) {
            body = apply(self, add(self, SYNTAX_NAME, HIDDEN_CHOICE, 0),
                         let_of(self, members[i])->operand);
            body = apply(self, body, let_of(self, members[i + half])->operand);
            SyntaxRef pair = add(self, SYNTAX_LAMBDA, HIDDEN_CHOICE, body);
            let_of(self, members[i])->operand = pair;
        }
    }
    return body;
}

/* Each member's own let gets its choice, and a copy of that let goes inside the outermost pair. */
static SyntaxRef tie(Group *self, const uint32_t *members, size_t count) {
    Syntax *syntax = self->syntax;
    SyntaxRef body = pair_up(self, members, count);
    for (size_t i = 0; body && i < count; i++) {
        SyntaxRef choice = choose(self, i, count);
        SyntaxNode *let = let_of(self, members[i]);
        let->operand = choice;
        let->body = body;
        body = choice ? syntax_add(syntax, *let) : 0;
    }
    SyntaxRef tuple = add(self, SYNTAX_LAMBDA, HIDDEN_CHOICE, body);
    SyntaxRef let = tuple ? add(self, SYNTAX_LET, HIDDEN_GROUP, 0) : 0;
    if (let)
        syntax->nodes.at[let].operand = tuple;
    return let;
}

static void append(Group *self, Chain *lets, SyntaxRef let) {
    self->syntax->nodes.at[let].body = 0;
    *lets = chain_join(self->syntax, *lets, (Chain){let, let});
}

static bool rebuild(Group *self, Chain *lets) {
    const uint32_t *order = self->uses.order;
    *lets = (Chain){0};
    for (size_t start = 0, end = 0; start < self->members.count; start = end) {
        while (end < self->members.count &&
               self->uses.leaders[order[end]] == self->uses.leaders[order[start]])
            end++;
        if (end > start + 1) {
            SyntaxRef tuple = tie(self, order + start, end - start);
            if (!tuple)
                return false;
            append(self, lets, tuple);
        }
        for (size_t i = start; i < end; i++)
            append(self, lets, self->members.at[order[i]].let);
    }
    return true;
}

bool group_order(Syntax *syntax, Scope *scope, Chain *lets) {
    if (lets->first == lets->last)
        return true;
    Group self = {syntax, scope, .uses.context = syntax->context};
    bool going = list_members(&self, *lets) &&
                 digraph_init(&self.uses, syntax->context, (uint32_t)self.members.count);
    for (; going && self.user < self.members.count; self.user++)
        going = scope_walk(scope, syntax, let_of(&self, self.user)->operand, note_use, &self);
    going = going && digraph_condense(&self.uses) && rebuild(&self, lets);
    digraph_destroy(&self.uses);
    map_destroy(syntax->context, &self.numbers);
    memory_free(syntax->context, self.members.at);
    return going;
}

/* POSIX extended regular expressions, by Thompson's construction. A pattern matches whole lines. */
#include "frontends/automaton/automaton.h"

#include <string.h>

enum { MOST_REPEATS = 1000 };
#define UNBOUNDED UINT64_MAX

/* A part of the automaton that is its newest states and transitions. Nothing leads into the entry
 * or out of the exit, so it can be looped or copied. */
typedef struct {
    State entry, exit;
    State first_state;
    size_t first_transition;
} Fragment;

/* An open group. `here` is where its current branch has come to. */
typedef struct {
    Fragment fragment;
    State here;
} Group;

typedef struct {
    Automaton *automaton;
    Cursor *cursor;
    Group group;
    ARRAY(Group) outer;
} Regex;

static bool add(Regex *self, Transition transition) {
    return ARRAY_PUSH(self->automaton->context, self->automaton->transitions, transition);
}

static bool join(Regex *self, State from, State to) {
    return add(self, (Transition){.from = from, .to = to, .empty = true});
}

static Fragment fragment_new(Automaton *automaton) {
    automaton->states += 2;
    return (Fragment){automaton->states - 2, automaton->states - 1, automaton->states - 2,
                      automaton->transitions.count};
}

/* Puts a copy of the fragment after all the states. It had `states` and `transitions`. */
static bool copy(Regex *self, Fragment fragment, size_t states, size_t transitions) {
    Automaton *automaton = self->automaton;
    size_t distance = automaton->states - fragment.first_state;
    automaton->states += states;
    for (size_t i = 0; i < transitions; i++) {
        Transition transition = automaton->transitions.at[fragment.first_transition + i];
        transition.from += distance;
        transition.to += distance;
        if (!add(self, transition))
            return false;
    }
    return context_poll(automaton->context);
}

/* The copies stand in a row between two new states, which become the fragment's ends. */
static bool repeat(Regex *self, Fragment *fragment, uint64_t least, uint64_t most) {
    Automaton *automaton = self->automaton;
    size_t states = automaton->states - fragment->first_state;
    size_t transitions = automaton->transitions.count - fragment->first_transition;
    uint64_t copies = most == UNBOUNDED ? least + !least : most;
    for (uint64_t i = 1; i < copies; i++)
        if (!copy(self, *fragment, states, transitions))
            return false;
    Fragment whole = fragment_new(automaton);
    State here = whole.entry;
    for (uint64_t i = 0; i < copies; i++) {
        if ((i >= least && !join(self, here, whole.exit)) ||
            !join(self, here, fragment->entry + i * states))
            return false;
        here = fragment->exit + i * states;
    }
    if (most == UNBOUNDED && !join(self, here, fragment->entry + (copies - 1) * states))
        return false;
    fragment->entry = whole.entry;
    fragment->exit = whole.exit;
    return join(self, here, whole.exit);
}

static bool at_repetition(const Cursor *cursor) {
    return *cursor->at && strchr("*+?{", *cursor->at);
}

static bool read_bounds(Cursor *cursor, uint64_t *least, uint64_t *most) {
    Position start = cursor->position;
    uint32_t mark = cursor_advance(cursor);
    *least = mark == '+';
    *most = mark == '?' ? 1 : UNBOUNDED;
    if (mark != '{')
        return true;
    if (!cursor_number(cursor, "a count", MOST_REPEATS, least))
        return false;
    if (!cursor_take(cursor, ","))
        *most = *least;
    else if (*cursor->at != '}' && !cursor_number(cursor, "a count", MOST_REPEATS, most))
        return false;
    if (*most < *least)
        return FAIL_AT(cursor->context, start, "the second count is below the first");
    return cursor_take(cursor, "}") || cursor_expected(cursor, "'}'");
}

/* Applies the repetitions that follow a fragment, and appends it to the current branch. */
static bool append(Regex *self, Fragment fragment) {
    while (at_repetition(self->cursor)) {
        uint64_t least = 0;
        uint64_t most = 0;
        if (!read_bounds(self->cursor, &least, &most) || !repeat(self, &fragment, least, most))
            return false;
    }
    State here = self->group.here;
    self->group.here = fragment.exit;
    return join(self, here, fragment.entry);
}

static bool read_characters(Regex *self) {
    Automaton *automaton = self->automaton;
    Transition transition = {.from = self->group.here};
    if (!(cursor_take(self->cursor, ".")
              ? characters_all(automaton, &transition.characters)
              : characters_read(automaton, self->cursor, &transition.characters)))
        return false;
    if (!at_repetition(self->cursor)) { /* then it needs no empty transition */
        self->group.here = transition.to = automaton->states++;
        return add(self, transition);
    }
    Fragment fragment = fragment_new(automaton);
    transition.from = fragment.entry;
    transition.to = fragment.exit;
    return add(self, transition) && append(self, fragment);
}

static void open_group(Regex *self) {
    self->group.fragment = fragment_new(self->automaton);
    self->group.here = self->group.fragment.entry;
}

static bool end_branch(Regex *self) {
    State here = self->group.here;
    self->group.here = self->group.fragment.entry;
    return join(self, here, self->group.fragment.exit);
}

static bool close_group(Regex *self) {
    Fragment fragment = self->group.fragment;
    if (!end_branch(self))
        return false;
    self->group = ARRAY_POP(self->outer);
    return append(self, fragment);
}

/* An anchor at either end of an outermost branch says only what is so already. */
static bool read_anchor(Regex *self) {
    Cursor *cursor = self->cursor;
    Position start = cursor->position;
    bool idle = cursor_advance(cursor) == '^' ? self->group.here == self->group.fragment.entry
                                              : strchr("|\n", *cursor->at) != NULL;
    return (idle && !self->outer.count) ||
           FAIL_AT(cursor->context, start, "an anchor can stand only at an end of the pattern");
}

static bool read_piece(Regex *self) {
    Cursor *cursor = self->cursor;
    if (cursor_take(cursor, "|"))
        return end_branch(self);
    if (cursor_take(cursor, "(")) {
        if (!ARRAY_PUSH(cursor->context, self->outer, self->group))
            return false;
        open_group(self);
        return true;
    }
    if (self->outer.count && cursor_take(cursor, ")"))
        return close_group(self);
    if (*cursor->at == '^' || *cursor->at == '$')
        return read_anchor(self);
    if (*cursor->at == ')' || at_repetition(cursor) ||
        (is_control(cursor_peek(cursor)) && *cursor->at != '\t'))
        return cursor_expected(cursor, "a character, a class or '('");
    return read_characters(self);
}

/* Lines that are blank or start with "-- " are not part of the pattern. */
static void skip_other_lines(Cursor *cursor) {
    for (Cursor ahead = *cursor;; *cursor = ahead) {
        if (cursor_take_word(&ahead, "--"))
            ahead.at += strcspn(ahead.at, "\n");
        if (!*ahead.at)
            *cursor = ahead;
        if (!cursor_take(&ahead, "\n"))
            return;
    }
}

static bool read_pattern(Regex *self) {
    Automaton *automaton = self->automaton;
    Cursor *cursor = self->cursor;
    open_group(self);
    while (*cursor->at && *cursor->at != '\n')
        if (!read_piece(self))
            return false;
    if (self->outer.count)
        return cursor_expected(cursor, "')'");
    skip_other_lines(cursor);
    if (*cursor->at)
        return FAIL_AT(cursor->context, cursor->position,
                       "a pattern is one line; for several use --each-line");
    return end_branch(self) &&
           ARRAY_PUSH(cursor->context, automaton->starts, self->group.fragment.entry) &&
           ARRAY_PUSH(cursor->context, automaton->accepting, self->group.fragment.exit);
}

bool regex_parse(Automaton *automaton, Cursor *cursor) {
    Regex self = {.automaton = automaton, .cursor = cursor};
    skip_other_lines(cursor);
    bool parsed = !*cursor->at || read_pattern(&self);
    memory_free(cursor->context, self.outer.at);
    return parsed;
}

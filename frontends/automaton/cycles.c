/* A cycle of empty transitions would keep its nodes open for ever, and they would then keep every
 * letter that has passed. This is Gabow's search for strong components, on a stack of its own. */
#include "frontends/automaton/automaton.h"

typedef struct {
    size_t untried;    /* 1 + the next of its empty transitions, or 0 */
    State merged_into; /* itself, if it stands for its cycles */
    enum { UNSEEN, ON_PATH, FINISHED } standing;
} Vertex;

typedef struct {
    Automaton *automaton;
    Vertex *vertices;
    size_t *next; /* by transition, as `untried` */
    ARRAY(State) visits;
    ARRAY(State) path; /* one state for each component that is on it */
} Search;

static State merged(const Search *self, State state) {
    Vertex *vertices = self->vertices;
    while (vertices[state].merged_into != state)
        state = vertices[state].merged_into = vertices[vertices[state].merged_into].merged_into;
    return state;
}

static bool come_to(Search *self, State state) {
    Context *context = self->automaton->context;
    Vertex *vertex = &self->vertices[state = merged(self, state)];
    while (vertex->standing == ON_PATH && self->path.count && ARRAY_LAST(self->path) != state)
        self->vertices[ARRAY_POP(self->path)].merged_into = state;
    if (vertex->standing != UNSEEN)
        return true;
    vertex->standing = ON_PATH;
    return ARRAY_PUSH(context, self->visits, state) && ARRAY_PUSH(context, self->path, state);
}

static bool search_from(Search *self, State start) {
    bool going = come_to(self, start);
    while (going && self->visits.count) {
        Vertex *vertex = &self->vertices[ARRAY_LAST(self->visits)];
        size_t transition = vertex->untried;
        if (transition) {
            vertex->untried = self->next[transition - 1];
            going = come_to(self, self->automaton->transitions.at[transition - 1].to);
        } else if (ARRAY_POP(self->visits) == ARRAY_LAST(self->path)) {
            self->vertices[ARRAY_POP(self->path)].standing = FINISHED;
        }
    }
    return going;
}

static void rename_states(const Search *self) {
    Automaton *automaton = self->automaton;
    size_t kept = 0;
    for (size_t i = 0; i < automaton->starts.count; i++)
        automaton->starts.at[i] = merged(self, automaton->starts.at[i]);
    for (size_t i = 0; i < automaton->accepting.count; i++)
        automaton->accepting.at[i] = merged(self, automaton->accepting.at[i]);
    for (size_t i = 0; i < automaton->transitions.count; i++) {
        Transition transition = automaton->transitions.at[i];
        transition.from = merged(self, transition.from);
        transition.to = merged(self, transition.to);
        if (!transition.empty || transition.from != transition.to)
            automaton->transitions.at[kept++] = transition;
    }
    automaton->transitions.count = kept;
}

bool automaton_merge_cycles(Automaton *automaton) {
    Context *context = automaton->context;
    Search self = {automaton, memory_new(context, automaton->states * sizeof(Vertex)),
                   .next = memory_new(context, automaton->transitions.count * sizeof(size_t))};
    bool going = self.vertices && self.next;
    for (State state = 0; going && state < automaton->states; state++)
        self.vertices[state].merged_into = state;
    for (size_t i = 0; going && i < automaton->transitions.count; i++) {
        Vertex *from = &self.vertices[automaton->transitions.at[i].from];
        self.next[i] = from->untried;
        from->untried = automaton->transitions.at[i].empty ? i + 1 : from->untried;
    }
    for (State state = 0; going && state < automaton->states; state++)
        going = search_from(&self, state);
    if (going)
        rename_states(&self);
    MEMORY_FREE_ALL(context, self.vertices, self.next, self.visits.at, self.path.at);
    return going;
}

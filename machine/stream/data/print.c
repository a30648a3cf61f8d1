/* The result of a job with data: a token for each value and each list cell, in the order in which
 * they are printed. Tokens are numbered, since those of several units can overtake one another.
 *
 * `print` asks for one value. When all of that has been told, it sends the next token's number to
 * its port `done`. There a `resume` waits to print the tail of the list, so the stack of unfinished
 * lists is in the graph, and an endless list needs none of it. */
#include "machine/stream/data/agents.h"

/* Only a normal form needs the side where the search began. Holding it would keep every link that
 * a long loop leaves behind. */
static bool start_printing(Unit *unit, const Agent *before, uint64_t number, Letter done,
                           Letter start) {
    uint32_t strong = before->letters[0].lift;
    Letter terminal = before->letters[AT_TERMINAL];
    return agent_send(unit, (SideRef)start.level,
                      agent_new(unit, LETTERS(agent_letter(AGENT_PRINT, strong, number), terminal,
                                              done, strong ? start : terminal)));
}

static bool print_cell(Unit *unit, const Agent *print, Span cell) {
    Letter first = print->letters[0];
    SideRef node = agent_node(unit);
    return node &&
           agent_send(unit, node | CONSUMERS,
                      agent_new(unit, LETTERS(agent_letter(AGENT_RESUME, first.lift, 0),
                                              print->letters[AT_TERMINAL], print->letters[AT_DONE],
                                              cell.letters[AT_TAIL]))) &&
           start_printing(unit, print, first.level + 1, port_letter(node | PRODUCERS),
                          cell.letters[AT_HEAD]);
}

/* An edge to the terminal makes the function part of the result. Its level is the token's number.
 */
static bool expose_function(Unit *unit, const Agent *print) {
    Letter mark = {.name = LAMSTAR_W, .level = print->letters[0].level};
    Weight weight = WEIGHT_ONE;
    return weight_import(&unit->monoid, (Span){&mark, 1}, &weight) &&
           agent_link(unit, agent_port(print, AT_TERMINAL), agent_port(print, AT_START), weight);
}

bool print_take(Unit *unit, const Agent *consumer, Span value) {
    Letter first = consumer->letters[0];
    Letter found = value.letters[0];
    AgentKind kind = letter_kind(found);
    if (letter_kind(first) == AGENT_RESUME)
        return kind != AGENT_INTEGER ||
               start_printing(unit, consumer, found.level, consumer->letters[AT_DONE],
                              consumer->letters[AT_START]);
    found.level = kind == AGENT_FUNCTION ? first.lift : found.level;
    if (!agent_send(unit, agent_port(consumer, AT_TERMINAL),
                    agent_join(unit, LETTERS(agent_letter(AGENT_TOKEN, 0, first.level), found),
                               kind == AGENT_FAULT ? span_after(value, 1) : (Span){0})))
        return false;
    if (kind == AGENT_CONS || kind == AGENT_FAULT)
        return kind == AGENT_FAULT || print_cell(unit, consumer, value);
    return (kind != AGENT_FUNCTION || !first.lift || expose_function(unit, consumer)) &&
           agent_send(unit, agent_port(consumer, AT_DONE),
                      agent_new(unit, LETTERS(agent_letter(AGENT_INTEGER, 0, first.level + 1),
                                              site_letter((Site){0}))));
}

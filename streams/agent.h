/* Agents: the actions that carry data. docs/data.md has the rules that they follow.
 *
 * An agent is an action with no source. Its weight is spelled with letters whose names lie above
 * those of Λ*, so whatever stores or moves words does the same for agents. The first letter says
 * what it is, and the others are its fields. A *port* is a field that refers to a side:
 *
 *     values         int(3) site         true site       nil site       fault site text
 *                    cons site @head @tail
 *     consumers      add site @out _ @right              _ is the operand that it waits for; those
 *                    add site @out int(3) _              before it are known
 *                    if site @out _ @then @else          primitive site @out _ … text
 *                    print(n) @terminal @done @start     resume @terminal @done @tail
 *     suspensions    thunk(rule,level) @out @variable…   sleep @place agent word
 *     demand         want @trigger       go
 *     others         call(rule,level) @out @variable…    token(n) value      source(file) text
 *
 * The letter rule(n), in front of any weight, makes the action a part of rule n. */
#ifndef STREAMS_AGENT_H
#define STREAMS_AGENT_H

#include "algebra/word.h"
#include "core/operator.h"

/* A letter's name is FIRST_AGENT_NAME plus one of these. They are part of the wire format. */
typedef enum {
    AGENT_INTEGER = VALUE_INTEGER, /* level: the number, in two's complement */
    AGENT_BOOLEAN = VALUE_BOOLEAN,
    AGENT_NIL = VALUE_NIL,
    AGENT_CONS = VALUE_CONS,
    AGENT_FUNCTION = VALUE_FUNCTION, /* only in a token; level: whether its normal form comes */
    AGENT_FAULT = VALUE_FAULT,
    AGENT_OPERATOR, /* lift: which */
    AGENT_PRINT,    /* lift: whether it asks for normal forms; level: the next token's number */
    AGENT_RESUME,   /* lift: likewise */
    AGENT_THUNK,    /* lift: a rule; level: what to add to its levels */
    AGENT_SLEEP,
    AGENT_WANT,   /* lift: whether another on its side speaks for it */
    AGENT_GO,     /* lift: whether it is a spark, which crosses edges of weight 1 */
    AGENT_CALL,   /* as a thunk */
    AGENT_TOKEN,  /* level: its number */
    AGENT_SOURCE, /* lift: the file's number */
    FIELD_RULE,   /* lift: its number */
    FIELD_SITE,   /* lift: the column; level: the file, times 2^32, plus the line */
    FIELD_PORT,   /* level: twice the node, and one more for its - side */
    FIELD_AWAITED,
    FIELD_TEXT, /* level: up to eight bytes, the first lowest */
    AGENT_KINDS
} AgentKind;

/* Where the fields of values and operators are. */
enum { AT_SITE = 1, AT_HEAD = 2, AT_TAIL = 3, AT_OUT = 2, AT_OPERANDS = 3 };
/* And those of print and resume, and of sleep. */
enum { AT_TERMINAL = 1, AT_DONE = 2, AT_START = 3, AT_PLACE = 1, AT_SLEEPER = 2 };

/* The encoder puts values on the + side of a node, and whatever needs them on the - side. */
#define PRODUCERS LAMSTAR_PLUS
#define CONSUMERS LAMSTAR_MINUS

enum { TEXT_BYTES = 8 };

/* AGENT_KINDS or more for a letter of Λ*. */
static inline AgentKind letter_kind(Letter letter) {
    return (AgentKind)(letter.name - FIRST_AGENT_NAME);
}

static inline bool letter_is_of_agent(Letter letter) {
    return letter.name >= FIRST_AGENT_NAME;
}

static inline bool is_in_rule(Span weight) {
    return weight.length && letter_kind(weight.letters[0]) == FIELD_RULE;
}

static inline bool is_agent(Span weight) {
    return weight.length && letter_is_of_agent(weight.letters[0]) && !is_in_rule(weight);
}

static inline bool is_consumer(AgentKind kind) {
    return kind >= AGENT_OPERATOR && kind <= AGENT_RESUME;
}

static inline bool is_suspension(AgentKind kind) {
    return kind == AGENT_THUNK || kind == AGENT_SLEEP;
}

static inline Letter agent_letter(AgentKind kind, uint32_t lift, uint64_t level) {
    return (Letter){FIRST_AGENT_NAME + kind, lift, level};
}

static inline Letter port_letter(uint64_t side) {
    return agent_letter(FIELD_PORT, 0, side);
}

static inline Letter value_letter(Value value) {
    return agent_letter((AgentKind)value.kind, 0, (uint64_t)value.number);
}

static inline Value letter_value(Letter letter) {
    return (Value){(ValueKind)letter_kind(letter), (int64_t)letter.level};
}

static inline Letter site_letter(Site site) {
    return agent_letter(FIELD_SITE, site.column, (uint64_t)site.file << 32 | site.line);
}

static inline Site letter_site(Letter letter) {
    return (Site){(uint32_t)(letter.level >> 32), (uint32_t)letter.level, letter.lift};
}

/* Whether the letters spell one of the agents above. */
bool agent_is_well_formed(Span agent);
/* The same as a failure. */
bool agent_check(Context *context, Span agent);

bool word_append_text(Word *word, const char *text);
/* The text that an agent ends with, cut to fit. */
void agent_text(Span agent, char *text, size_t capacity);

#endif

/* Pieces of the text form that traces and messages use too. */
#ifndef STREAMS_WIRE_TEXT_H
#define STREAMS_WIRE_TEXT_H

#include "base/cursor.h"
#include "streams/item.h"

/* A word names a node by being its number: a letter and up to nine more letters, digits or _ are
 * the digits of a number above FIRST_WORD_NAME. So names need no table, and survive any stream. */
enum { LONGEST_NODE_WORD = 10 };

#define NODE_NAME_RULE "a node: a number, or a word of at most 10 letters and digits"

/* Reads a number or a word, and moves past it. */
bool node_scan(const char **at, uint64_t *node);
void node_print(Output *out, uint64_t node);
void side_print(Output *out, lamstar_side side);

void quoted_print(Output *out, const char *string);

/* Writes each letter after a space. `print_side` is side_print or the like. */
void agent_print(Output *out, Span agent, void (*print_side)(Output *out, lamstar_side side));
/* Reads the letter that a word such as `int(3)` spells. `*found` is false if it is none of them. */
bool agent_scan_letter(Cursor *cursor, Letter *letter, bool *found);

/* "target <- source weight", "target <= agent", or "0" for the null action. */
void element_print(Output *out, const Item *item);

#endif

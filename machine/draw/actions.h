/* A dynamic graph as a picture, from its edges as the text form and the trace write them:
 * `7- <- 8+ p` for an edge, and `7- <= int(3) @8+` for an agent. */
#ifndef MACHINE_DRAW_ACTIONS_H
#define MACHINE_DRAW_ACTIONS_H

#include "base/symbols.h"
#include "machine/picture/picture.h"
#include "streams/item.h"

typedef struct {
    Symbol text;
    Mark mark;
    uint32_t unit; /* that has it, from 1; or 0 */
} Written;

typedef ARRAY(Written) Actions;

/* It starts zeroed but for the context. */
typedef struct {
    Context *context;
    Symbols texts;
    Actions terminals; /* a side, and then its label */
} ActionTexts;

void action_texts_destroy(ActionTexts *texts);
bool actions_add(ActionTexts *texts, Actions *list, const char *text, Mark mark, uint32_t unit);
bool actions_add_item(ActionTexts *texts, Actions *list, const Item *item, Mark mark);

/* Draws the terminals, and the actions of all the lists. A node has the colour of the unit that has
 * an edge into it. */
bool actions_sketch(ActionTexts *texts, const Actions *const *lists, size_t count,
                    Picture *picture);

#endif

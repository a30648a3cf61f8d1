/* The file of --save and --resume. It is a stream: the mark in the reducer's input, if that had not
 * ended, and then each unfinished job. */
#ifndef MACHINE_REDUCE_STATE_H
#define MACHINE_REDUCE_STATE_H

#include "machine/reduce/reducer.h"
#include "streams/mark.h"

/* Like mark_pass, but with the digest that saved states have, which therefore cannot change. */
void state_mark_pass(Mark *mark, const Item *item);

/* Finds out at the start whether a state could be saved. */
bool check_save_path(Context *context);
/* Writes the state to the file that the option "save" names, in place of what was there. */
bool state_save(Reducer *reducer, Mark read);
/* Also reads what the state had read of `input` already, and checks that it is the same. */
bool state_restore(Reducer *reducer, Stream *saved, Stream *input, Mark *read);

#endif

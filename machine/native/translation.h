/* Machine code that an engine makes of a program once that has run for a while.
 *
 * It does only the usual case of each instruction, and hands any other back to the engine's C. So
 * an engine takes the same steps with it or without it. It does without it on a processor other
 * than x86-64, where the system allows no new code, and if memory is short. */
#ifndef MACHINE_NATIVE_TRANSLATION_H
#define MACHINE_NATIVE_TRANSLATION_H

#include "base/memory.h"

typedef struct {
    uint8_t *start; /* NULL if there is no code */
    size_t size;
    uint8_t **addresses; /* of the labels that the engine has numbered */
    uint64_t steps;      /* that the engine has taken with this program */
    bool was_tried;
} Translation;

/* Whether to translate so many instructions now. `wanted` is as --native has it. It says so at most
 * once. */
bool translation_is_due(Translation *translation, int wanted, size_t instructions);

/* Gives it a copy of the bytes that can be run and not written. */
bool translation_set_code(Context *context, Translation *translation, const uint8_t *bytes,
                          size_t size);
/* It is then as new. */
void translation_destroy(Context *context, Translation *translation);

#endif

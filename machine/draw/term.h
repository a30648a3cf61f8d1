/* A pure term as a tree. */
#ifndef MACHINE_DRAW_TERM_H
#define MACHINE_DRAW_TERM_H

#include "frontends/term.h"
#include "machine/draw/picture.h"

/* Node n of the term gets the number `picture->nodes + n`. A cut is left out. */
bool term_sketch(const Term *term, Picture *picture, uint32_t parent);

#endif

/* A term as a tree. */
#ifndef MACHINE_PICTURE_TERM_H
#define MACHINE_PICTURE_TERM_H

#include "core/term.h"
#include "machine/picture/picture.h"

/* Node n of the term gets the number `picture->nodes + n`. A cut is left out. */
bool term_sketch(const Term *term, Picture *picture, uint32_t parent);

#endif

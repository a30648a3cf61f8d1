/* The whole public API. */
#ifndef LAMSTAR_LAMSTAR_H
#define LAMSTAR_LAMSTAR_H

#include <lamstar/algebra.h>
#include <lamstar/calculus.h>
#include <lamstar/check.h>
#include <lamstar/context.h>
#include <lamstar/draw.h>
#include <lamstar/io.h>
#include <lamstar/machine.h>
#include <lamstar/primitive.h>
#include <lamstar/program.h>
#include <lamstar/prompt.h>
#include <lamstar/steps.h>
#include <lamstar/stream.h>
#include <lamstar/term.h>

#endif

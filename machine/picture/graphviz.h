#ifndef MACHINE_PICTURE_GRAPHVIZ_H
#define MACHINE_PICTURE_GRAPHVIZ_H

#include "base/text.h"

/* Has the program `dot` lay out some graphs, and appends an SVG document for each. */
bool graphviz_lay_out(Context *context, const Text *graphs, Text *svg);

#endif

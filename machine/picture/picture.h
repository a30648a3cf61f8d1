/* This folder makes single pictures, and is all that an engine needs to draw its own graph. A
 * picture is a graph in DOT, and panels of text in JSON.
 *
 * Whatever has a text takes it from `label`, and empties that. Only this file quotes it, so users'
 * names stay text. A failure sticks, and picture_is_sound reports it. */
#ifndef MACHINE_PICTURE_PICTURE_H
#define MACHINE_PICTURE_PICTURE_H

#include "base/map.h"
#include "base/text.h"

typedef enum { SHAPE_ROUND, SHAPE_BOX, SHAPE_FAN_IN, SHAPE_FAN_OUT, SHAPE_POINT, SHAPE_END } Shape;

typedef enum {
    MARK_NONE,
    MARK_CURRENT,
    MARK_MET,     /* by what is current */
    MARK_NEW,     /* made by that */
    MARK_PENDING, /* not yet performed, or not yet built */
    MARK_BACK     /* an edge that is to have no say in the layout */
} Mark;

typedef struct {
    Shape shape;
    Mark mark;
    uint32_t unit; /* from 1, for its colour; or 0 */
} Look;

typedef enum { SIGN_NONE, SIGN_PLUS, SIGN_MINUS } Sign;

typedef struct {
    uint32_t from, to;
    Mark mark;
    enum { ARROW_FORWARD, ARROW_BOTH, ARROW_NONE, ARROW_BACK } arrows;
    Sign from_sign, to_sign; /* an end on a + side is filled, and one on a - side hollow */
    uint32_t key;            /* the same for this line in all pictures of a run; or 0 */
    unsigned branch;         /* 1 or 2 for the left or the right one of two, and otherwise 0 */
} Line;

typedef struct Picture {
    Context *context;
    Output label;
    uint32_t nodes; /* that have numbers, from 1 */
    Map numbers;    /* by key */
    uint64_t parts;
    bool has_panel, has_entry, has_key;
    Output dot, json, keys;
    Text texts[4];
    TextWriter writers[4];
} Picture;

/* It must not move after this. */
void picture_open(Picture *picture, Context *context);
void picture_destroy(Picture *picture);
/* Takes the label as the caption. The texts are then whole. */
bool picture_close(Picture *picture);
const char *picture_dot(const Picture *picture);
/* An array of panels, with each entry on a line of its own. */
const char *picture_panels(const Picture *picture);
/* Likewise an array with the key and the mark of each line that has a key. */
const char *picture_keys(const Picture *picture);

/* Fails too if the picture has more parts than --max-size allows. */
bool picture_is_sound(Picture *picture);
bool picture_may_have(Context *context, uint64_t parts);

/* The number of the node with that key. `*is_new` tells whether it has just got one. */
uint32_t picture_number(Picture *picture, uint64_t key, bool *is_new);
void picture_node(Picture *picture, uint32_t number, Look look);
/* A node with a new number. */
uint32_t picture_add(Picture *picture, Look look);
void picture_line(Picture *picture, Line line);

/* Asks that each node's lines go from left to right as they were drawn. */
void picture_keep_order(Picture *picture);
/* The nodes between these two are in a box. */
void picture_begin_box(Picture *picture);
void picture_end_box(Picture *picture);

void picture_panel(Picture *picture, const char *title, uint32_t unit);
void picture_entry(Picture *picture, Mark mark);

/* A string that is safe inside a page's script too. */
void json_quote(Output *out, const char *text);

#endif

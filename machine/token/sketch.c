/* The part of a graph that is joined to its root, with its boxes and the token. */
#include "machine/picture/picture.h"
#include "machine/token/graph.h"

static const struct {
    unsigned above, below; /* the edges that it lists */
} kinds[] = {[LINK_ROOT] = {1, 0},       [LINK_FREE] = {0, 0},    [LINK_AXIOM] = {0, 2},
             [LINK_CUT] = {2, 0},        [LINK_TENSOR] = {2, 1},  [LINK_PAR] = {2, 1},
             [LINK_BANG] = {1, 1},       [LINK_WHY_NOT] = {1, 1}, [LINK_DERELICTION] = {1, 1},
             [LINK_CONTRACTION] = {0, 1}};

typedef ARRAY(End) Ends;

static uint32_t reach(Picture *picture, Ends *work, End end) {
    bool is_new = false;
    uint32_t number = picture_number(picture, end / 2, &is_new);
    picture->dot.failed |= is_new && !ARRAY_PUSH(picture->context, *work, end & ~1U);
    return number;
}

static void draw_edges(const Graph *graph, Picture *picture, Ends *work, End node) {
    const Link *link = link_at(graph, node);
    for (End side = LEFT; side < kinds[link->kind].above; side++)
        reach(picture, work, link->above[side]);
    for (End side = LEFT; side < kinds[link->kind].below; side++) {
        bool has_token = graph->token.edge == node + side;
        uint32_t from = reach(picture, work, node);
        uint32_t to = reach(picture, work, link->below[side]);
        output_string(&picture->label, has_token ? " token" : "");
        picture_line(picture, (Line){from, to, has_token ? MARK_CURRENT : MARK_NONE,
                                     .arrows = !has_token               ? ARROW_NONE
                                               : graph->token.is_rising ? ARROW_BACK
                                                                        : ARROW_FORWARD});
    }
}

/* A box ends in its !-node, so it goes from the last node down. `firsts` is of the open boxes. */
static void draw_nodes(const Graph *graph, Picture *picture, Ends *firsts) {
    for (End at = (End)graph->links.count; at--;) {
        const Link *link = &graph->links.at[at];
        uint32_t number = (uint32_t)map_get(&picture->numbers, at);
        if (number && link->kind == LINK_BANG) {
            picture_begin_box(picture);
            picture->dot.failed |= !ARRAY_PUSH(picture->context, *firsts, at + 1 - link->count);
        }
        if (number) {
            output_string(&picture->label,
                          link->kind == LINK_FREE
                              ? symbols_spelling(&graph->weak.term->free_names, link->count)
                              : link_name(link->kind));
            picture_node(picture, number,
                         (Look){.shape = link->kind <= LINK_FREE ? SHAPE_END : SHAPE_ROUND});
        }
        for (; firsts->count && ARRAY_LAST(*firsts) == at; firsts->count--)
            picture_end_box(picture);
    }
}

bool graph_sketch(void *graph, Picture *picture) {
    Ends work = {0};
    reach(picture, &work, 0);
    reach(picture, &work, ((Graph *)graph)->token.edge);
    while (work.count && picture_is_sound(picture))
        draw_edges(graph, picture, &work, ARRAY_POP(work));
    if (picture_is_sound(picture))
        draw_nodes(graph, picture, &work);
    memory_free(picture->context, work.at);
    return picture_is_sound(picture);
}

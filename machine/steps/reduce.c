/* Where each order takes its next step, and that step. */
#include "machine/steps/steps.h"

#include <assert.h>
#include <inttypes.h>

void cells_measure(Cells *cells) {
    Cell *at = cells->at;
    assert(at && cells->count);
    for (uint32_t i = (uint32_t)cells->count; i--;)
        at[i].end = at[i].kind == CELL_APPLY    ? at[at[i + 1].end].end
                    : at[i].kind == CELL_LAMBDA ? at[i + 1].end
                                                : i + 1;
    at[0].depth = 0;
    for (uint32_t i = 0; i < cells->count; i++) {
        if (at[i].kind <= CELL_LAMBDA)
            at[i + 1].depth = at[i].depth + (at[i].kind == CELL_LAMBDA);
        if (at[i].kind == CELL_APPLY)
            at[at[i + 1].end].depth = at[i].depth;
    }
}

static Cells *cells_of(const Rewriting *self, uint32_t definition) {
    return &self->definitions.at[definition].cells;
}

/* It stays a name where definitions name each other in a circle. */
static CellKind kind_of_value(const Rewriting *self, Cell cell) {
    for (size_t i = 0; cell.kind == CELL_DEFINED && i < self->definitions.count; i++)
        cell = cells_of(self, cell.value)->at[0];
    return cell.kind;
}

static bool is_function(const Rewriting *self, Cell cell) {
    return kind_of_value(self, cell) == CELL_LAMBDA;
}

static bool is_site(const Rewriting *self, const Cell *cell) {
    return cell->kind == CELL_APPLY
               ? is_function(self, cell[1])
               : cell->kind == CELL_DEFINED && self->definitions.at[cell->value].has_redex;
}

/* The leftmost outermost site is the first. The leftmost innermost is the first that lies in that,
 * and so on. */
static uint32_t find_site(const Rewriting *self, const Cells *cells) {
    bool is_innermost = self->order == ORDER_APPLICATIVE || self->order == ORDER_VALUE;
    bool is_strong = self->order == ORDER_APPLICATIVE || self->order == ORDER_NORMAL;
    uint32_t found = NO_CELL;
    for (uint32_t i = 0, end = (uint32_t)cells->count; i < end;) {
        const Cell *cell = &cells->at[i];
        if (is_site(self, cell)) {
            found = i;
            end = is_innermost ? cell->end : 0;
        } else if (!is_strong && !is_innermost && cell->kind != CELL_APPLY) {
            break;
        }
        i = cell->kind == CELL_LAMBDA && !is_strong ? cell->end : i + 1;
    }
    return found;
}

void rewriting_prepare(Rewriting *self) {
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t i = 1; i < self->definitions.count; i++) {
            Defined *defined = &self->definitions.at[i];
            if (!defined->has_redex &&
                (find_site(self, &defined->cells) != NO_CELL ||
                 (defined->is_recursive &&
                  kind_of_value(self, defined->cells.at[0]) == CELL_DEFINED)))
                has_changed = defined->has_redex = true;
        }
    }
}

/* By need, the search goes on in the definition at the head. A recursive one is copied instead, or
 * it would be shown inside itself. `*shown` is the last spot on the way that a line has. */
static Spot find_spot(Rewriting *self, bool opens, Spot *shown) {
    Spot spot = {0, find_site(self, cells_of(self, 0))};
    bool is_hidden = false;
    for (*shown = spot; self->order == ORDER_NEED;) {
        const Cell *cells = cells_of(self, spot.definition)->at;
        for (spot.cell = 0; cells[spot.cell].kind == CELL_APPLY;)
            spot.cell++;
        Cell head = cells[spot.cell];
        bool is_redex = spot.cell && is_function(self, head);
        Defined *defined = head.kind == CELL_DEFINED && !is_function(self, head)
                               ? &self->definitions.at[head.value]
                               : NULL;
        if (!is_redex && (!defined || (defined->is_recursive && !defined->has_redex)))
            return *shown = (Spot){0, NO_CELL};
        spot.cell -= is_redex;
        *shown = is_hidden ? *shown : spot;
        if (is_redex || defined->is_recursive)
            break;
        is_hidden |= !defined->is_open;
        defined->is_open |= opens;
        spot.definition = head.value;
    }
    return spot;
}

static bool add_cells(Rewriting *self, Cells *to, const Cell *cells, size_t count) {
    if (to->count + count > self->max_size)
        return FAIL(self->context, LAMSTAR_LIMIT,
                    "the term has more than %" PRIu64 " parts; raise --max-size", self->max_size);
    if (!count || !ARRAY_RESERVE(self->context, *to, count))
        return !count;
    memcpy(to->at + to->count, cells, count * sizeof *cells);
    to->count += count;
    return true;
}

bool rewriting_view(Rewriting *self, Cells *view, uint32_t *marked) {
    ARRAY(Spot) open = {0};
    Spot shown;
    find_spot(self, false, &shown);
    view->count = 0;
    *marked = NO_CELL;
    bool going = ARRAY_PUSH(self->context, open, (Spot){0, 0});
    while (going && open.count) {
        Spot at = ARRAY_LAST(open);
        const Cells *cells = cells_of(self, at.definition);
        Cell cell = cells->at[at.cell];
        open.count -= ++ARRAY_LAST(open).cell == cells->count;
        if (*marked == NO_CELL && at.definition == shown.definition && at.cell == shown.cell)
            *marked = (uint32_t)view->count;
        going = cell.kind == CELL_DEFINED && self->definitions.at[cell.value].is_open
                    ? ARRAY_PUSH(self->context, open, (Spot){cell.value, 0})
                    : add_cells(self, view, &cell, 1);
    }
    memory_free(self->context, open.at);
    if (going)
        cells_measure(view);
    return going;
}

/* Takes `start` over, which has the cells before the spot and those that replace its subterm. */
static bool replace(Rewriting *self, Spot spot, Cells start, bool is_whole) {
    Cells *cells = cells_of(self, spot.definition);
    uint32_t end = cells->at[spot.cell].end;
    is_whole = is_whole && add_cells(self, &start, cells->at + end, cells->count - end);
    memory_free(self->context, is_whole ? cells->at : start.at);
    if (is_whole) {
        *cells = start;
        cells_measure(cells);
    }
    return is_whole;
}

static bool unfold(Rewriting *self, Spot spot) {
    const Cell *cells = cells_of(self, spot.definition)->at;
    const Cells *value = cells_of(self, cells[spot.cell].value);
    Cells start = {0};
    bool added = add_cells(self, &start, cells, spot.cell) &&
                 add_cells(self, &start, value->at, value->count);
    return replace(self, spot, start, added);
}

/* The order by need never goes under a λ, so the argument is closed. */
static bool share(Rewriting *self, Spot argument) {
    const Cell *cells = cells_of(self, argument.definition)->at;
    Cell use = {CELL_DEFINED, .value = (uint32_t)self->definitions.count};
    Cells start = {0};
    if (!ARRAY_PUSH(self->context, self->definitions, (Defined){.is_open = true}) ||
        !add_cells(self, cells_of(self, use.value), cells + argument.cell,
                   cells[argument.cell].end - argument.cell))
        return false;
    cells_measure(cells_of(self, use.value));
    bool added = add_cells(self, &start, cells, argument.cell) && add_cells(self, &start, &use, 1);
    return replace(self, argument, start, added);
}

static bool add_argument(Rewriting *self, Cells *to, const Cell *argument, size_t count,
                         uint32_t lift) {
    if (!add_cells(self, to, argument, count))
        return false;
    for (Cell *cell = to->at + to->count - count; cell < to->at + to->count; cell++)
        if (cell->kind == CELL_BOUND && cell->value >= cell->depth - argument->depth)
            cell->value += lift;
    return true;
}

static bool beta(Rewriting *self, Spot spot) {
    const Cell *cells = cells_of(self, spot.definition)->at;
    uint32_t argument = cells[spot.cell + 1].end;
    Cells start = {0};
    bool going = add_cells(self, &start, cells, spot.cell);
    for (uint32_t i = spot.cell + 2; going && i < argument; i++) {
        Cell cell = cells[i];
        uint32_t inner = cell.depth - cells[spot.cell + 2].depth;
        bool is_variable = cell.kind == CELL_BOUND && cell.value == inner;
        cell.value -= cell.kind == CELL_BOUND && cell.value > inner;
        going = is_variable ? add_argument(self, &start, cells + argument,
                                           cells[argument].end - argument, inner)
                            : add_cells(self, &start, &cell, 1);
    }
    return replace(self, spot, start, going);
}

/* Each unfolding leads into the definition that it has unfolded, or along a row of names to a
 * function. So more of them than this come round in a circle. */
bool rewriting_step(Rewriting *self, bool *has_stepped) {
    for (size_t unfoldings = 0; unfoldings <= 2 * self->definitions.count; unfoldings++) {
        Spot spot = find_spot(self, true, &(Spot){0});
        *has_stepped = spot.cell != NO_CELL;
        if (!*has_stepped)
            return true;
        const Cell *cells = cells_of(self, spot.definition)->at;
        Spot part = {spot.definition, spot.cell + (cells[spot.cell].kind == CELL_APPLY)};
        if (cells[part.cell].kind == CELL_LAMBDA) {
            part.cell = cells[part.cell].end;
            return (self->order != ORDER_NEED || cells[part.cell].kind != CELL_APPLY ||
                    share(self, part)) &&
                   beta(self, spot);
        }
        if (!context_poll(self->context) || !unfold(self, part))
            return false;
    }
    return FAIL(self->context, LAMSTAR_LIMIT,
                "in this order a recursive definition unfolds for ever before the next step");
}

void rewriting_destroy(Rewriting *self) {
    for (size_t i = 0; i < self->definitions.count; i++)
        memory_free(self->context, self->definitions.at[i].cells.at);
    memory_free(self->context, self->definitions.at);
    symbols_destroy(self->context, &self->names);
}

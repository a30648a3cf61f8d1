/* Follows the recipes as build.c would, but draws the nodes. */
#include "machine/sharing/sketch.h"

#include <string.h>

/* A region whose node is drawn, and whose body is to hang under that. */
typedef struct {
    RegionRef region;
    uint32_t number;
    size_t first; /* of the targets of its ports */
    size_t outer; /* 1 + the part that it lies in, or 0 */
    const char *label;
} Part;

typedef struct {
    const SharingGraph *graph;
    Picture *picture;
    ARRAY(Part) parts;
    ARRAY(Target) targets;
    size_t current; /* 1 + the part in hand, or 0 */
    Target *slots;
} Plan;

static Target add_node(Picture *picture, const char *label, Shape shape) {
    output_string(&picture->label, label);
    return (Target){.number = picture_add(picture, (Look){.shape = shape, .mark = MARK_PENDING})};
}

static void draw_lines(Picture *picture, uint32_t number, const Target *ports, size_t count) {
    for (size_t i = 0; i < count; i++)
        sketch_line(picture, number, ports[i], branch_of(i, count), MARK_PENDING);
}

static bool is_recursion(const Plan *self, RegionRef region) {
    for (size_t at = self->current; at; at = self->parts.at[at - 1].outer)
        if (self->parts.at[at - 1].region == region)
            return true;
    return false;
}

/* Its targets are then the last ones, for the caller to fill. */
static Target *add_part(Plan *self, RegionRef region, uint32_t number, const char *label) {
    Context *context = self->picture->context;
    size_t count = self->graph->code.recipes.at[region].ports;
    if (!ARRAY_RESERVE(context, self->targets, count + 1) ||
        !ARRAY_PUSH(context, self->parts,
                    (Part){region, number, self->targets.count, self->current, label}))
        return NULL;
    self->targets.count += count;
    return self->targets.at + ARRAY_LAST(self->parts).first;
}

/* A closure has a λ for each port that it lacks. */
static bool draw_region(Plan *self, RegionRef region, uint32_t number, const Target *ports,
                        size_t count) {
    Picture *picture = self->picture;
    size_t all = self->graph->code.recipes.at[region].ports;
    bool recurs = is_recursion(self, region);
    bool is_call = count == all && all > self->graph->code.recipes.at[region].free;
    output_string(&picture->label, recurs ? "recursion" : is_call ? "call" : "λ");
    picture_node(picture, number,
                 (Look){.shape = recurs || is_call ? SHAPE_BOX
                                 : count < all     ? SHAPE_ROUND
                                                   : SHAPE_POINT,
                        .mark = MARK_PENDING});
    if (recurs) {
        draw_lines(picture, number, ports, count);
        return true;
    }
    Target *targets = add_part(self, region, number, "");
    for (size_t i = 0; targets && i < all; i++) {
        if (i > count) {
            Target lambda = add_node(picture, "λ", SHAPE_ROUND);
            sketch_line(picture, number, lambda, 0, MARK_PENDING);
            number = ARRAY_LAST(self->parts).number = lambda.number;
        }
        targets[i] = i < count ? ports[i] : (Target){.number = number, .is_variable = true};
    }
    return targets;
}

static bool draw_select(Plan *self, uint32_t code, uint32_t number, const Target *ports,
                        size_t count) {
    const Select *select = &self->graph->code.selects.at[code];
    output_string(&self->picture->label, "if");
    picture_node(self->picture, number, (Look){.shape = SHAPE_ROUND, .mark = MARK_PENDING});
    sketch_line(self->picture, number, ports[count - 1], 0, MARK_PENDING);
    for (unsigned branch = 2; branch--;) {
        Target *targets =
            add_part(self, select->branches[branch], number, branch ? "then" : "else");
        if (!targets)
            return false;
        for (size_t i = 0; i + 1 < count; i++) {
            uint32_t slot = self->graph->code.routes.at[select->first + i].slots[branch];
            if (slot != NO_SLOT)
                targets[slot] = ports[i];
        }
    }
    return true;
}

static Target share(Picture *picture, Target *slot) {
    if (!slot->is_fan) {
        Target fan = add_node(picture, "", SHAPE_FAN_IN);
        sketch_line(picture, fan.number, *slot, 0, MARK_PENDING);
        *slot = (Target){.number = fan.number, .is_fan = true};
    }
    return *slot;
}

static bool draw_step(Plan *self, const BuildStep *step, Target *ports) {
    Picture *picture = self->picture;
    uint32_t number = ++picture->nodes;
    bool drawn = true;
    if (step->kind == BUILD_SELECT) {
        drawn = draw_select(self, step->operand, number, ports, step->count);
    } else if (step->kind == BUILD_THUNK || step->kind == BUILD_CLOSURE) {
        drawn = draw_region(self, step->operand, number, ports, step->count);
    } else {
        if (step->kind == BUILD_OPERATOR)
            sketch_operator_name(self->graph, picture, step->operand);
        else
            output_string(&picture->label, step->kind == BUILD_CONS ? "cons" : "@");
        picture_node(picture, number, (Look){.shape = SHAPE_ROUND, .mark = MARK_PENDING});
        draw_lines(picture, number, ports, step->count);
    }
    *ports = (Target){.number = number};
    return drawn;
}

static bool draw_part(Plan *self, Part part) {
    const SharingGraph *graph = self->graph;
    const Recipe *recipe = &graph->code.recipes.at[part.region];
    Picture *picture = self->picture;
    Target *slots =
        memcpy(self->slots, self->targets.at + part.first, recipe->ports * sizeof *slots);
    Target *top = slots + recipe->slots;
    for (const BuildStep *step = graph->code.steps.at + recipe->start; step->kind != BUILD_END;
         step++) {
        switch (step->kind) {
        case BUILD_SHARE:
            *top++ = share(picture, &slots[step->operand]);
            break;
        case BUILD_TAKE:
            *top++ = slots[step->operand];
            break;
        case BUILD_DROP:
            if (!slots[step->operand].is_variable)
                sketch_line(picture, add_node(picture, "ε", SHAPE_END).number, slots[step->operand],
                            0, MARK_PENDING);
            break;
        case BUILD_LET:
            slots[step->operand] = *--top;
            break;
        case BUILD_CONSTANT:
            *top++ = sketch_value(picture, graph->evaluator.term->details.at[step->operand].value,
                                  MARK_PENDING);
            break;
        case BUILD_ATOM:
            *top++ =
                sketch_atom(graph, picture, atom_of_free_variable(step->operand), MARK_PENDING);
            break;
        case BUILD_CYCLE:
            *top++ = slots[step->operand] = add_node(picture, "rec", SHAPE_ROUND);
            slots[step->operand].is_variable = true;
            break;
        case BUILD_TIE:
            top--;
            sketch_line(picture, top[-1].number, *top, 0, MARK_PENDING);
            break;
        default:
            top -= step->count;
            if (!draw_step(self, step, top++))
                return false;
        }
    }
    output_string(&picture->label, part.label);
    sketch_line(picture, part.number, top[-1], 0, MARK_PENDING);
    return picture_is_sound(picture);
}

bool sketch_code(const SharingGraph *graph, Picture *picture, const Node *node, uint32_t number,
                 const Target *ports) {
    Plan self = {graph, picture,
                 .slots = memory_new(picture->context, graph->code.room * sizeof(Target))};
    bool going = self.slots && (node->kind == NODE_SELECT ? draw_select : draw_region)(
                                   &self, node->code, number, ports, node->size);
    while (going && self.current < self.parts.count)
        going = draw_part(&self, self.parts.at[self.current++]);
    MEMORY_FREE_ALL(picture->context, self.slots, self.parts.at, self.targets.at);
    return going;
}

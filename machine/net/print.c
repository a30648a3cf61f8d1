#include "machine/net/print.h"

#include <inttypes.h>
#include <string.h>

/* A term to print, the tail of a list that is open, or else a mark. */
typedef struct {
    Port term;
    char mark;
    bool is_tail;
} Piece;

typedef ARRAY(Piece) Pieces;

/* A name that another leads to keeps its own symbol. */
bool net_printer_find(NetPrinter *printer, Port name, uint64_t *symbol) {
    for (size_t i = 0; !printer->has_names && i < printer->interface->capacity; i++) {
        MapSlot slot = printer->interface->slots[i];
        Port end = slot.value ? follow(slot.value) : 0;
        if (end && is_name(end) && (end == slot.value || !map_get(&printer->names, end)) &&
            !map_set(printer->net->context, &printer->names, end, slot.key + 1))
            return false;
    }
    printer->has_names = true;
    *symbol = map_get(&printer->names, name);
    return true;
}

void net_printer_destroy(NetPrinter *printer) {
    map_destroy(printer->net->context, &printer->names);
    map_destroy(printer->net->context, &printer->locals);
}

static bool print_name(NetPrinter *self, Port name) {
    uint64_t symbol = 0;
    if (!net_printer_find(self, name, &symbol))
        return false;
    uint64_t number = map_get(&self->locals, name);
    number = number ? number : self->locals.count + 1;
    if (symbol) {
        output_string(self->out,
                      symbols_spelling(&self->net->code.program->tree.names, (Symbol)symbol - 1));
        return true;
    }
    output_format(self->out, "<%c%" PRIu64 ">", (int)('a' + (number - 1) % 26),
                  (number - 1) / 26 + 1);
    return map_set(self->net->context, &self->locals, name, number);
}

static bool later(const NetPrinter *self, Pieces *pieces, Piece piece) {
    return ARRAY_PUSH(self->net->context, *pieces, piece);
}

static bool print_cell(NetPrinter *self, Pieces *pieces, Port cell, char mark) {
    output_char(self->out, mark);
    return later(self, pieces, (Piece){port_at(cell, 1), 0, true}) &&
           later(self, pieces, (Piece){.term = port_at(cell, 0)});
}

static bool print_agent(NetPrinter *self, Pieces *pieces, Port agent) {
    const char *name = net_agent_name(self->net->code.program, id_of(agent));
    size_t arity = self->net->code.rows[id_of(agent)].arity;
    bool is_tuple = strncmp(name, "Tuple", 5) == 0 && name[5] && arity != 1 &&
                    !name[5 + strspn(name + 5, "0123456789")];
    output_string(self->out, is_tuple ? "" : name);
    if (id_of(agent) == ID_SIDE || id_of(agent) == ID_WAITER || *name == '%' ||
        (!arity && !is_tuple && *name >= 'A' && *name <= 'Z'))
        return true;
    output_char(self->out, '(');
    bool going = later(self, pieces, (Piece){.mark = ')'});
    while (going && arity--)
        going = later(self, pieces, (Piece){.term = port_at(agent, arity)}) &&
                (!arity || later(self, pieces, (Piece){.mark = ','}));
    return going;
}

static bool print_piece(NetPrinter *self, Pieces *pieces, Piece piece) {
    Port term = follow(piece.term);
    AgentId id = id_of(term);
    if (piece.is_tail && id == ID_NIL) {
        output_char(self->out, ']');
        return true;
    }
    bool has_ports = !is_name(term) && !is_integer(term) && cell_of(term);
    if (has_ports && !self->room) {
        output_string(self->out, piece.is_tail ? ",...]" : "...");
        return true;
    }
    if (piece.is_tail && id != ID_CONS) {
        output_char(self->out, '|');
        return later(self, pieces, (Piece){.mark = ']'}) &&
               later(self, pieces, (Piece){.term = term});
    }
    self->room -= has_ports;
    if (id == ID_CONS)
        return print_cell(self, pieces, term, piece.is_tail ? ',' : '[');
    if (id == ID_INTEGER || id == ID_NIL) {
        output_format(self->out, id == ID_NIL ? "[]" : "%" PRId64, integer_of(term));
        return true;
    }
    return is_name(term) ? print_name(self, term) : print_agent(self, pieces, term);
}

bool net_print(NetPrinter *printer, Port term) {
    Context *context = printer->net->context;
    Pieces pieces = {0};
    unsigned rounds = 0;
    printer->room = printer->max_size;
    bool going = later(printer, &pieces, (Piece){.term = term});
    while (going && pieces.count) {
        Piece piece = ARRAY_POP(pieces);
        if (piece.mark)
            output_char(printer->out, piece.mark);
        else
            going = context_tick(context, &rounds) && print_piece(printer, &pieces, piece);
    }
    memory_free(context, pieces.at);
    return going;
}

#include "machine/net/code.h"

#include <string.h>

/* Instruction 0 is no entry. These follow it. */
enum { AT_ERASE = 1, AT_DUPLICATE, AT_OPEN_AMB, AT_CHOOSE, AT_RESUME, AT_NO_RULE };

bool net_code_init(NetCode *code, Context *context, const NetProgram *program) {
    static const Opcode own_rules[] = {OP_done,   OP_erase,  OP_duplicate, OP_open_amb,
                                       OP_choose, OP_resume, OP_no_rule};
    Register zero = 0;
    *code = (NetCode){.context = context, .program = program, .registers = FIRST_TEMPORARY};
    code->rows = memory_new(context, program->agents.count * sizeof(Row));
    for (size_t id = 0; code->rows && id < program->agents.count; id++)
        code->rows[id].arity = program->agents.at[id].arity;
    for (size_t i = 0; i < COUNT_OF(own_rules); i++)
        if (!ARRAY_PUSH(context, code->instructions, (Instruction){.op = (uint16_t)own_rules[i]}))
            return false;
    return code->rows && net_code_constant(code, integer_port(0), &zero) &&
           net_code_set_rule(code, ID_AMB, net_program_agent(program, "Tuple2"), AT_OPEN_AMB);
}

void net_code_destroy(NetCode *code) {
    for (size_t id = 0; code->rows && id < code->program->agents.count; id++)
        memory_free(code->context, code->rows[id].entries);
    map_destroy(code->context, &code->constant_places);
    MEMORY_FREE_ALL(code->context, code->instructions.at, code->rules.at, code->constants.at,
                    code->rows);
}

bool net_code_constant(NetCode *code, Port value, Register *place) {
    uint64_t known = map_get(&code->constant_places, value);
    *place = -(Register)(known ? known : code->constants.count + 1);
    return known || (ARRAY_PUSH(code->context, code->constants, value) &&
                     map_set(code->context, &code->constant_places, value, code->constants.count));
}

/* A row that grows upwards takes room for as much again. */
static bool set_entry(NetCode *code, Row *row, AgentId other, Entry entry) {
    if (other - row->first >= row->count) {
        uint32_t first = row->count && row->first < other ? row->first : other;
        uint32_t end = other >= row->first ? other + 1 + row->count : row->first + row->count;
        Entry *entries = memory_new(code->context, (end - first) * sizeof(Entry));
        if (!entries)
            return false;
        if (row->count)
            memcpy(entries + (row->first - first), row->entries, row->count * sizeof(Entry));
        memory_free(code->context, row->entries);
        *row = (Row){entries, first, end - first, row->wildcard, row->arity};
    }
    row->entries[other - row->first] = entry;
    return true;
}

bool net_code_set_rule(NetCode *code, AgentId left, AgentId right, size_t start) {
    Entry entry = (Entry)start * 2;
    AgentId other = left + right - ID_INTEGER;
    code->has_rules_for_integers |=
        (left == ID_INTEGER || right == ID_INTEGER) && (other == ID_ERASER || other == ID_DUP);
    if (left && right)
        return set_entry(code, &code->rows[right], left, entry + 1) &&
               set_entry(code, &code->rows[left], right, entry);
    code->rows[left | right].wildcard = entry + !left;
    return true;
}

Entry net_code_general_rule(const NetCode *code, AgentId left, AgentId right) {
    static const struct {
        AgentId id;
        Entry start;
    } by_priority[] = {{ID_WAITER, AT_RESUME},
                       {ID_SIDE, AT_CHOOSE},
                       {ID_ERASER, AT_ERASE},
                       {ID_DUP, AT_DUPLICATE}};
    for (size_t i = 0; i < COUNT_OF(by_priority); i++)
        if (left == by_priority[i].id || right == by_priority[i].id)
            return 2 * by_priority[i].start + (left != by_priority[i].id);
    Entry one = code->rows[left].wildcard;
    Entry other = code->rows[right].wildcard;
    if (other && (!one || other < one)) /* of two, the older wins */
        return other ^ 1;
    return one ? one : 2 * AT_NO_RULE;
}

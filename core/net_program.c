#include "core/net_program.h"

#include <string.h>

void net_program_destroy(NetProgram *program) {
    if (!program)
        return;
    Context *context = program->tree.context;
    Map *maps[] = {&program->agent_ids, &program->constants, &program->rules, &program->interface};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        map_destroy(context, maps[i]);
    tree_destroy(&program->tree);
    MEMORY_FREE_ALL(context, program->agents.at, program->statements.at, program->quoted.at,
                    program);
}

AgentId net_program_agent(const NetProgram *program, const char *name) {
    Symbol symbol = 0;
    return symbols_find(&program->tree.names, name, strlen(name), &symbol)
               ? (AgentId)map_get(&program->agent_ids, symbol)
               : 0;
}

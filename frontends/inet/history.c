#include "frontends/inet/history.h"

void history_destroy(History *history) {
    for (size_t i = 0; i < history->texts.count; i++)
        MEMORY_FREE_ALL(history->context, history->texts.at[i].text, history->texts.at[i].origin);
    memory_free(history->context, history->texts.at);
}

bool history_add(History *history, const char *text, Position start) {
    Context *context = history->context;
    PastText past = {.line = start.line};
    if (memory_copy_string(context, &past.text, text) &&
        memory_copy_string(context, &past.origin, start.origin) &&
        ARRAY_PUSH(context, history->texts, past))
        return true;
    MEMORY_FREE_ALL(context, past.text, past.origin);
    return false;
}

#include "machine/native/translation.h"

#include <string.h>
#include <sys/mman.h>

/* To translate an instruction costs about as much as to interpret this many steps. More code than
 * the most would take too long between two looks at the clock. */
enum { STEPS_AN_INSTRUCTION = 32, LEAST_STEPS = 1 << 14, MOST_INSTRUCTIONS = 1 << 18 };

/* ThreadSanitizer would not see how native code orders the threads. */
#if defined(__x86_64__) && defined(__LP64__) && !defined(__SANITIZE_THREAD__)
#define IS_POSSIBLE true
#else
#define IS_POSSIBLE false
#endif

bool translation_is_due(Translation *translation, int wanted, size_t instructions) {
    uint64_t enough = wanted == NATIVE_ON ? 0 : LEAST_STEPS + STEPS_AN_INSTRUCTION * instructions;
    if (!IS_POSSIBLE || wanted == NATIVE_OFF || instructions > MOST_INSTRUCTIONS ||
        translation->was_tried || translation->steps < enough)
        return false;
    return translation->was_tried = true;
}

bool translation_set_code(Context *context, Translation *translation, const uint8_t *bytes,
                          size_t size) {
    uint8_t *start = memory_map(context, size);
    if (!start || mprotect(memcpy(start, bytes, size), size, PROT_READ | PROT_EXEC) != 0) {
        memory_unmap(context, start, size);
        return false;
    }
    translation->start = start;
    translation->size = size;
    stats_add(&context->stats, "native_bytes", size);
    return true;
}

void translation_destroy(Context *context, Translation *translation) {
    memory_unmap(context, translation->start, translation->size);
    memory_free(context, translation->addresses);
    *translation = (Translation){0};
}

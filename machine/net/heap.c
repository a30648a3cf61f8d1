/* A worker's memory: its cells, its stack of pairs, its registers and its code. */
#include "machine/net/net.h"

#include <string.h>

enum { SMALLEST_CHUNK = 1 << 13, LARGEST_CHUNK = (4 << 20) - 2 * CACHE_LINE };
/* A worker that gives cells away keeps these, so that it does not ask for them back at once. */
enum { KEPT_CELLS = 256 };
/* Stolen pairs take their cells along, so the few that a small net uses again and again end up with
 * all workers. The first cells therefore have a cache line each. */
enum { SPARSE_BYTES = 1 << 17, SPARSE_WORDS = 8 };

_Noreturn void worker_fail(Worker *worker) {
    Net *net = worker->net;
    net->has_failed = true;
    net->budget = 0;
    pthread_mutex_unlock(&net->lock);
    longjmp(worker->failure, 1);
}

static Port *next_cell(const Port *cell) {
    return (Port *)(uintptr_t)*cell; // NOLINT(performance-no-int-to-ptr)
}

/* The lock is held. Chunks grow with the net, up to a size that has huge pages. */
static Port *new_chunk(Worker *worker, size_t *bytes) {
    Net *net = worker->net;
    size_t usual = net->cell_bytes / 2 + SMALLEST_CHUNK;
    usual = usual < LARGEST_CHUNK / 4 ? usual : LARGEST_CHUNK;
    *bytes = *bytes < usual ? usual / *bytes * *bytes : *bytes;
    Port *chunk = ARRAY_RESERVE(net->context, net->chunks, 1)
                      ? memory_resize(net->context, NULL, *bytes + CACHE_LINE)
                      : NULL;
    if (!chunk)
        worker_fail(worker);
    net->chunks.at[net->chunks.count++] = chunk;
    net->cell_bytes += *bytes;
    return chunk + -(uintptr_t)chunk % CACHE_LINE / sizeof(Port);
}

Port *worker_refill(Worker *worker, unsigned class) {
    Net *net = worker->net;
    size_t words = (size_t)1 << class;
    pthread_mutex_lock(&net->lock);
    if (worker->is_shared && net->cell_bytes < SPARSE_BYTES && words < SPARSE_WORDS)
        words = SPARSE_WORDS;
    size_t bytes = words * sizeof(Port);
    bool has_spare = net->spare_cells[class].count;
    Port *first = has_spare ? ARRAY_POP(net->spare_cells[class]) : new_chunk(worker, &bytes);
    pthread_mutex_unlock(&net->lock);
    if (has_spare)
        return first;
    if (worker->is_shared)
        net->wants_cells |= UINT64_C(1) << class;
    Port *last = first + bytes / sizeof(Port) - words;
    for (Port *cell = first; cell < last; cell += words)
        *cell = (uintptr_t)(cell + words);
    *last = 0;
    return first;
}

/* Where one worker makes what another consumes, the cells would otherwise never come back. */
void worker_share_cells(Worker *worker) {
    Net *net = worker->net;
    for (uint64_t wanted = net->wants_cells; wanted; wanted &= wanted - 1) {
        unsigned class = (unsigned)__builtin_ctzll(wanted);
        Port *last = worker->free_cells[class];
        for (size_t i = 0; last && i < KEPT_CELLS; i++)
            last = next_cell(last);
        if (!last || !*last)
            continue;
        pthread_mutex_lock(&net->lock);
        if (!ARRAY_PUSH(net->context, net->spare_cells[class], next_cell(last)))
            worker_fail(worker);
        *last = 0;
        pthread_mutex_unlock(&net->lock);
        net->wants_cells &= ~(UINT64_C(1) << class);
    }
}

void worker_make_room(Worker *worker) {
    Net *net = worker->net;
    size_t count = (size_t)(worker->top - worker->bottom);
    size_t floor = (size_t)(worker->floor - worker->bottom);
    size_t capacity = (size_t)(worker->end - worker->pairs);
    memmove(worker->pairs, worker->bottom, count * sizeof(Pair));
    size_t needed = count + count / 2 + 1;
    pthread_mutex_lock(&net->lock);
    if (capacity < needed)
        worker->pairs = memory_grow(net->context, worker->pairs, &capacity, needed, sizeof(Pair));
    worker->bottom = worker->pairs;
    worker->floor = worker->pairs + floor;
    worker->top = worker->pairs + count;
    worker->end = worker->pairs + capacity;
    if (capacity < needed)
        worker_fail(worker);
    pthread_mutex_unlock(&net->lock);
}

static bool prepare_registers(Net *net) {
    const NetCode *code = &net->code;
    if (net->constants == code->constants.count && net->registers == code->registers)
        return true;
    for (Worker *worker = net->workers; worker < net->workers + net->worker_count; worker++) {
        size_t words = code->constants.count + code->registers + 2 * CACHE_LINE / sizeof(Port);
        Port *block = memory_resize(net->context, worker->register_block, words * sizeof(Port));
        if (!block)
            return false;
        worker->register_block = block;
        worker->registers = block + CACHE_LINE / sizeof(Port) + code->constants.count;
        for (size_t i = 0; i < code->constants.count; i++)
            *(worker->registers - 1 - i) = code->constants.at[i];
    }
    net->constants = code->constants.count;
    net->registers = code->registers;
    return true;
}

/* NetCode and constants are only ever added, so a worker's copies are whole if the numbers agree. A
 * new rule may change what a tail remembers, so all the code is copied. */
bool net_prepare_workers(Net *net) {
    const NetCode *code = &net->code;
    size_t bytes = code->instructions.count * sizeof(Instruction);
    for (size_t i = 0; net->instructions != code->instructions.count && i < net->worker_count;
         i++) {
        Instruction *copy =
            memory_resize(net->context, net->workers[i].instructions, bytes + CACHE_LINE);
        if (!copy)
            return false;
        net->workers[i].instructions = memcpy(copy, code->instructions.at, bytes);
        net->workers[i].rows = code->rows;
    }
    if (net->instructions != code->instructions.count)
        translation_destroy(net->context, &net->native);
    net->instructions = code->instructions.count;
    return prepare_registers(net);
}

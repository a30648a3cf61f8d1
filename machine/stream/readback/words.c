/* The reading "words": lists the paths of a result from its terminal to a !q, shortest first and
 * then by code point. A word may have many paths, so the search follows sets of sides. */
#include "machine/stream/readback/observed.h"
#include "machine/stream/readback/reader.h"

#include <string.h>

/* The observed sides are numbered from 1, and the terminal is the first. */
enum { TERMINAL = 1 };
enum { SLICE_WORK = 1 << 18 };

/* The search has listed all the words of one length. */
#define NO_PLACE SIZE_MAX

/* The characters from `first` up to, but without, `end`. */
typedef struct {
    uint32_t first, end;
} Range;

typedef struct {
    size_t from, to;
    Range characters;
} Step;

/* Rows of one byte for each side. */
typedef ARRAY(char) Rows;

typedef struct {
    Reader reader;
    Map sides;
    size_t width; /* 1 + the number of sides */
    ARRAY(Step) steps;
    ARRAY(size_t) accepting;
    bool ended;
    Rows can_end;         /* row n: the sides from which a path of n letters reaches a !q */
    Rows reached;         /* row n: the sides that the word's first n letters lead to */
    ARRAY(uint32_t) word; /* it has one more place than the words being listed */
    size_t place;         /* of the letter that the search moves next */
    uint64_t left;        /* how many more words are wanted */
} Words;

/* A range such as that of '.' is listed without its control characters. */
static bool add_step(Words *self, size_t from, size_t to, Letter letter) {
    static const Range printable[] = {{0x20, 0x7f}, {0xa0, 0xd800}, {0xe000, NOT_UTF8}};
    Range range = {letter.name - LAMSTAR_W, letter.name - LAMSTAR_W + letter.lift};
    if (letter.lift == 1)
        return ARRAY_PUSH(self->reader.sink.context, self->steps, (Step){from, to, range});
    for (size_t i = 0; i < COUNT_OF(printable); i++) {
        Range part = {range.first > printable[i].first ? range.first : printable[i].first,
                      range.end < printable[i].end ? range.end : printable[i].end};
        if (part.first < part.end &&
            !ARRAY_PUSH(self->reader.sink.context, self->steps, (Step){from, to, part}))
            return false;
    }
    return true;
}

static size_t number_side(Words *self, lamstar_side side) {
    size_t number = map_get(&self->sides, side_key(side));
    if (!number && map_set(self->reader.sink.context, &self->sides, side_key(side), self->width))
        number = self->width++;
    return number;
}

static bool add_edge(Words *self, const Item *item) {
    Context *context = self->reader.sink.context;
    size_t from = observed_target(context, &self->sides, item);
    size_t to = from ? number_side(self, side_opposite(item->source)) : 0;
    if (!to)
        return false;
    Letter letter = item->weight.length == 1 ? item->weight.letters[0] : (Letter){0};
    if (letter.name == LAMSTAR_Q)
        return ARRAY_PUSH(context, self->accepting, from);
    if (letter.name <= LAMSTAR_W || (uint64_t)letter.name - LAMSTAR_W + letter.lift > NOT_UTF8)
        return FAIL(context, LAMSTAR_FAILED, "the result is not the graph of an automaton");
    return add_step(self, from, to, letter);
}

static bool put(Sink *sink, const Item *item) {
    Words *self = (Words *)sink;
    self->ended |= item->kind == LAMSTAR_END;
    if (item->kind == LAMSTAR_COMPLETE)
        observed_forget(&self->sides, item);
    if (item->kind == LAMSTAR_TERMINAL)
        return map_set(sink->context, &self->sides, side_key(item->target), TERMINAL);
    return item->kind != LAMSTAR_ACTION || add_edge(self, item);
}

static void destroy(Sink *sink) {
    Words *self = (Words *)sink;
    Context *context = sink->context;
    map_destroy(context, &self->sides);
    MEMORY_FREE_ALL(context, self->steps.at, self->accepting.at, self->can_end.at, self->reached.at,
                    self->word.at, self);
}

static void start(Reader *reader) {
    Words *self = (Words *)reader;
    self->width = TERMINAL + 1;
    self->left = reader->settings->output.words;
    self->place = NO_PLACE;
}

static char *row(const Words *self, const Rows *rows, size_t index) {
    return rows->at + index * self->width;
}

static bool add_row(Words *self, Rows *rows) {
    if (!ARRAY_RESERVE(self->reader.sink.context, *rows, self->width))
        return false;
    memset(rows->at + rows->count, 0, self->width);
    rows->count += self->width;
    return true;
}

static bool prepare_length(Words *self, size_t length) {
    if (!add_row(self, &self->can_end) || !add_row(self, &self->reached) ||
        !ARRAY_PUSH(self->reader.sink.context, self->word, 0))
        return false;
    char *can_end = row(self, &self->can_end, length);
    self->reached.at[TERMINAL] = true;
    for (size_t i = 0; !length && i < self->accepting.count; i++)
        can_end[self->accepting.at[i]] = true;
    for (size_t i = 0; length && i < self->steps.count; i++)
        if (row(self, &self->can_end, length - 1)[self->steps.at[i].to])
            can_end[self->steps.at[i].from] = true;
    return true;
}

/* Moves the letter at `place` on to the next one after which the word can still end in time. */
static bool next_letter(Words *self, size_t place, size_t length) {
    const char *here = row(self, &self->reached, place);
    const char *can_end = row(self, &self->can_end, length - place - 1);
    uint32_t least = self->word.at[place] + 1;
    uint32_t best = NOT_UTF8;
    for (const Step *step = self->steps.at; step < self->steps.at + self->steps.count; step++) {
        uint32_t first = step->characters.first > least ? step->characters.first : least;
        if (here[step->from] && can_end[step->to] && first < step->characters.end && first < best)
            best = first;
    }
    char *next = memset(row(self, &self->reached, place + 1), 0, self->width);
    for (const Step *step = self->steps.at; step < self->steps.at + self->steps.count; step++)
        if (here[step->from] && step->characters.first <= best && best < step->characters.end)
            next[step->to] = true;
    self->word.at[place] = best == NOT_UTF8 ? 0 : best;
    return best != NOT_UTF8;
}

static void print_word(const Words *self, size_t length, Output *out) {
    char bytes[4];
    for (size_t i = 0; i < length; i++)
        output_bytes(out, bytes, utf8_encode(self->word.at[i], bytes));
    output_char(out, '\n');
}

/* Drops the steps from sides that only unlisted characters lead to. */
static bool drop_unreachable(Words *self) {
    char *reachable = memory_new(self->reader.sink.context, self->width);
    if (!reachable)
        return false;
    reachable[TERMINAL] = true;
    size_t kept = 0;
    for (size_t before = SIZE_MAX; kept != before;) {
        before = kept;
        for (size_t i = kept; i < self->steps.count; i++) {
            Step step = self->steps.at[i];
            if (reachable[step.from]) {
                reachable[step.to] = true;
                self->steps.at[i] = self->steps.at[kept];
                self->steps.at[kept++] = step;
            }
        }
    }
    self->steps.count = kept;
    memory_free(self->reader.sink.context, reachable);
    return true;
}

/* The language ends at the first length in which no side can end. */
static bool begin_next_length(Words *self) {
    size_t length = self->word.count;
    if ((!length && !drop_unreachable(self)) || !prepare_length(self, length))
        return false;
    const char *can_end = row(self, &self->can_end, length);
    self->left = memchr(can_end, true, self->width) ? self->left : 0;
    self->place = can_end[TERMINAL] ? 0 : NO_PLACE;
    return true;
}

static void search_on(Words *self, Output *out) {
    size_t length = self->word.count - 1;
    if (self->place == length) {
        print_word(self, length, out);
        self->left--;
    }
    bool goes_deeper = self->place < length && next_letter(self, self->place, length);
    self->place = goes_deeper ? self->place + 1 : self->place - 1;
}

static bool advance(Reader *reader, ReadState *state) {
    Words *self = (Words *)reader;
    TextWriter writer;
    Output out;
    *state = READ_WAITING;
    if (!self->ended)
        return true;
    result_open_lines(reader->result, &writer, &out);
    for (size_t work = 0; self->left && work < SLICE_WORK; work += 1 + self->steps.count)
        if (self->place != NO_PLACE)
            search_on(self, &out);
        else if (!begin_next_length(self))
            return false;
    *state = self->left ? READ_PAUSED : READ_WHOLE;
    return output_flush(&out);
}

const ReaderType words_reader = {sizeof(Words), start, put, advance, destroy};

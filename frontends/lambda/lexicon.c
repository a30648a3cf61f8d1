/* The spellings of the two notations. */
#include "frontends/lambda/lambda.h"

static const Spelling keywords[] = {{"let", KIND_LET}, {"in", KIND_IN}, {NULL, 0}};

// clang-format off
#define PLAIN_MARKS \
    {"(", KIND_OPEN}, {")", KIND_CLOSE}, {"\\", KIND_LAMBDA}, {"λ", KIND_LAMBDA}, \
    {".", KIND_DOT}, {"=", KIND_EQUALS}, {";", KIND_SEMICOLON}, {"≡", KIND_EQUALS}, \
    {"→", KIND_DOT}, {"↦", KIND_DOT}, {"⇒", KIND_DOT}, {NULL, 0}

static const Spelling loose_marks[] = {
    {"->", KIND_DOT}, {"=>", KIND_DOT},
    {":=", KIND_EQUALS}, {"≝", KIND_EQUALS}, {"≔", KIND_EQUALS}, {"≜", KIND_EQUALS},
    {"𝜆", KIND_LAMBDA}, {"𝛌", KIND_LAMBDA}, {"𝝀", KIND_LAMBDA}, {"𝝺", KIND_LAMBDA}, {"𝞴", KIND_LAMBDA},
    {"[", KIND_OPEN_LIST}, {"]", KIND_CLOSE_LIST}, {",", KIND_COMMA}, {":", KIND_COLON},
    PLAIN_MARKS};
// clang-format on

static const Spelling plain_marks[] = {PLAIN_MARKS};

const Lexicon plain_lexicon = {.comments = {{"--", "\n"}},
                               .keywords = keywords,
                               .marks = plain_marks,
                               .name = KIND_NAME,
                               .unknown = KIND_UNKNOWN,
                               .end = KIND_END};

const Lexicon loose_lexicon = {
    .comments = {{"--", "\n"}, {"#", "\n"}, {"//", "\n"}, {"{-", "-}"}, {"/*", "*/"}, {"(*", "*)"}},
    .keywords = keywords,
    .marks = loose_marks,
    .name = KIND_NAME,
    .unknown = KIND_UNKNOWN,
    .end = KIND_END};

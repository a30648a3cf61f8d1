#include "machine/engine.h"
const Engine auto_engine = {.name = "auto"}, lazy_engine = {.name = "lazy"},
             token_engine = {.name = "token"}, sam_engine = {.name = "sam"};

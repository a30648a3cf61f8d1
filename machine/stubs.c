#include "machine/engine.h"
const Engine auto_engine = {.name = "auto"}, token_engine = {.name = "token"},
             sam_engine = {.name = "sam"};

cmake_minimum_required(VERSION 3.21)
project(lamstar VERSION 0.1.0 LANGUAGES C)

option(LAMSTAR_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(LAMSTAR_WERROR "Treat warnings as errors" OFF)
set(LAMSTAR_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)

if(LAMSTAR_SANITIZE)
  add_compile_options(-fsanitize=${LAMSTAR_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${LAMSTAR_SANITIZE})
endif()

function(lamstar_strict target)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
    -Wcast-qual -Wwrite-strings -Wvla -Wundef -Wformat-security
    $<$<BOOL:${LAMSTAR_WERROR}>:-Werror>)
endfunction()

find_package(BISON 3.6 REQUIRED)
bison_target(lambda_grammar frontends/lambda/grammar.y ${PROJECT_BINARY_DIR}/lambda_grammar.c
             COMPILE_FLAGS -Wall)

add_library(lamstar STATIC
  base/context.c
  base/map.c
  base/memory.c
  base/options.c
  base/pool.c
  base/source.c
  base/stats.c
  base/text.c
  algebra/expression.c
  algebra/rewrite.c
  algebra/weight.c
  algebra/word.c
  streams/item.c
  frontends/encode.c
  frontends/job.c
  frontends/program.c
  frontends/scanner.c
  frontends/symbols.c
  frontends/term.c
  frontends/term_print.c
  frontends/lambda/lambda.c
  frontends/lambda/lower.c
  ${BISON_lambda_grammar_OUTPUT_SOURCE}
  frontends/readback/readback.c
  frontends/readback/token.c
  frontends/readback/trie.c
  frontends/readback/walk.c
  machine/run.c
  machine/stream_engine.c
  machine/stream/control.c
  machine/stream/dump.c
  machine/stream/full.c
  machine/stream/half.c
  machine/stream/input.c
  machine/stream/machine.c
  machine/stream/observe.c
  machine/stream/trace.c)
add_library(lamstar::lamstar ALIAS lamstar)
target_include_directories(lamstar PUBLIC include PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(lamstar PRIVATE LAMSTAR_VERSION="${PROJECT_VERSION}")
lamstar_strict(lamstar)

# The program cannot see the library's own headers, so it uses the public API only.
add_executable(lamstar_cli cli/algebra.c cli/arguments.c cli/main.c cli/run.c cli/terminal.c)
set_target_properties(lamstar_cli PROPERTIES OUTPUT_NAME lamstar)
target_link_libraries(lamstar_cli PRIVATE lamstar)
lamstar_strict(lamstar_cli)

if(LAMSTAR_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()

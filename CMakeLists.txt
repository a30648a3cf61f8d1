cmake_minimum_required(VERSION 3.21)
project(lamstar VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Abstract machines for optimal reduction, on streams of actions")

option(LAMSTAR_TESTS "Build the tests and the examples" OFF)
option(LAMSTAR_INSTALL "Add the rules to install and to package" ${PROJECT_IS_TOP_LEVEL})
option(LAMSTAR_PROGRAM "Build the lamstar program" ${PROJECT_IS_TOP_LEVEL})
option(LAMSTAR_MPI "Build the MPI module, if MPI is installed" ${PROJECT_IS_TOP_LEVEL})
option(LAMSTAR_FUZZ "Build the fuzzer, with Clang" OFF)
option(LAMSTAR_WERROR "Treat warnings as errors" OFF)
set(LAMSTAR_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
include(GNUInstallDirs)

if(LAMSTAR_SANITIZE)
  add_compile_options(-fsanitize=${LAMSTAR_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${LAMSTAR_SANITIZE})
endif()

function(lamstar_strict target)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
    $<$<C_COMPILER_ID:GNU>:-Wcast-qual> -Wwrite-strings -Wvla -Wundef -Wformat-security
    $<$<BOOL:${LAMSTAR_WERROR}>:-Werror>)
endfunction()

include(cmake/generate.cmake)
if(EMSCRIPTEN)
  include(cmake/web.cmake)
  return()
endif()
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
include(cmake/library.cmake)

# The program cannot see the library's own headers, so it uses the public API only.
if(LAMSTAR_PROGRAM)
  pkg_check_modules(LAMSTAR_LIBEDIT REQUIRED libedit) # for its header; it is loaded on demand
  file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
  add_executable(lamstar_cli ${cli_sources})
  set_target_properties(lamstar_cli PROPERTIES OUTPUT_NAME lamstar)
  target_include_directories(lamstar_cli SYSTEM PRIVATE ${LAMSTAR_LIBEDIT_INCLUDE_DIRS})
  target_link_libraries(lamstar_cli PRIVATE lamstar)
  lamstar_strict(lamstar_cli)
endif()

if(LAMSTAR_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(LAMSTAR_MPI AND MPI_C_FOUND)
  add_library(lamstar-mpi MODULE streams/mpi/module.c)
  target_include_directories(lamstar-mpi PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(lamstar-mpi PRIVATE MPI::MPI_C)
  lamstar_strict(lamstar-mpi)
  add_dependencies(lamstar lamstar-mpi)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/python.cmake)
endif()

if(LAMSTAR_INSTALL)
  include(cmake/install.cmake)
endif()

if(LAMSTAR_FUZZ)
  target_compile_options(lamstar_objects PRIVATE -fsanitize=fuzzer-no-link)
  add_executable(lamstar_fuzz tests/fuzz/fuzz.c)
  target_link_libraries(lamstar_fuzz PRIVATE lamstar_objects)
  target_include_directories(lamstar_fuzz PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(lamstar_fuzz PRIVATE _GNU_SOURCE)
  target_link_options(lamstar_fuzz PRIVATE -fsanitize=fuzzer)
endif()

if(LAMSTAR_TESTS)
  enable_testing()
  add_subdirectory(bench)
  add_subdirectory(examples)
  add_subdirectory(tests)
  # This gives clang-tidy the commands for what only Emscripten links.
  add_library(lamstar_web OBJECT EXCLUDE_FROM_ALL web/module/calls.c web/module/platform.c)
  target_include_directories(lamstar_web PRIVATE include ${PROJECT_SOURCE_DIR})
  lamstar_strict(lamstar_web)
endif()

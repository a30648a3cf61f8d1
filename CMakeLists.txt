cmake_minimum_required(VERSION 3.21)
project(lamstar VERSION 0.1.0 LANGUAGES C)

option(LAMSTAR_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(LAMSTAR_MPI "Build the MPI module, if MPI is installed" ON)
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
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(DEPENDENCIES REQUIRED IMPORTED_TARGET libprotobuf-c zlib)
pkg_check_modules(ZEROMQ REQUIRED libzmq>=4.3) # for its header; it is loaded on demand
find_program(PROTOC_C protoc-c REQUIRED)

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
set(generated_sources ${generated}/lamstar.pb-c.c)
foreach(language lambda nat bohm pelcr inet rho fun)
  bison_target(${language} frontends/${language}/grammar.y ${generated}/${language}_grammar.c
               COMPILE_FLAGS -Wall)
  list(APPEND generated_sources ${BISON_${language}_OUTPUT_SOURCE})
endforeach()
add_custom_command(
  OUTPUT ${generated}/lamstar.pb-c.c ${generated}/lamstar.pb-c.h
  COMMAND ${PROTOC_C} --c_out=${generated} lamstar.proto
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/streams/wire
  DEPENDS streams/wire/lamstar.proto)
set_source_files_properties(${generated}/lamstar.pb-c.c PROPERTIES COMPILE_OPTIONS -w)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS
     base/*.c algebra/*.c streams/*.c frontends/*.c machine/*.c)
list(FILTER library_sources EXCLUDE REGEX "/streams/mpi/[^/]*$")
add_library(lamstar STATIC ${library_sources} ${generated_sources})
target_link_libraries(lamstar PRIVATE PkgConfig::DEPENDENCIES Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(lamstar SYSTEM PRIVATE ${generated} ${ZEROMQ_INCLUDE_DIRS})
add_library(lamstar::lamstar ALIAS lamstar)
target_include_directories(lamstar PUBLIC include PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(lamstar PRIVATE LAMSTAR_VERSION="${PROJECT_VERSION}")
lamstar_strict(lamstar)

# The program cannot see the library's own headers, so it uses the public API only.
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(lamstar_cli ${cli_sources})
set_target_properties(lamstar_cli PROPERTIES OUTPUT_NAME lamstar)
target_link_libraries(lamstar_cli PRIVATE lamstar)
lamstar_strict(lamstar_cli)

if(LAMSTAR_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(MPI_C_FOUND)
  add_library(lamstar-mpi MODULE streams/mpi/module.c)
  target_include_directories(lamstar-mpi PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(lamstar-mpi PRIVATE MPI::MPI_C)
  lamstar_strict(lamstar-mpi)
  add_dependencies(lamstar_cli lamstar-mpi)
endif()

if(LAMSTAR_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()

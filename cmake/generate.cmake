# The sources that the build makes. It sets `generated`, their folder, and `library_sources`.
find_package(BISON 3.6 REQUIRED)
find_program(LAMSTAR_PROTOC_C protoc-c REQUIRED)

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS
     base/*.c algebra/*.c core/*.c streams/*.c frontends/*.c machine/*.c api/*.c)
list(FILTER library_sources EXCLUDE REGEX "/streams/mpi/[^/]*$")
list(APPEND library_sources ${generated}/lamstar.pb-c.c)

file(GLOB grammars CONFIGURE_DEPENDS frontends/*/grammar.y)
foreach(grammar ${grammars})
  cmake_path(GET grammar PARENT_PATH folder)
  cmake_path(GET folder FILENAME language)
  bison_target(${language} ${grammar} ${generated}/${language}_grammar.c COMPILE_FLAGS -Wall)
  list(APPEND library_sources ${BISON_${language}_OUTPUT_SOURCE})
endforeach()

add_custom_command(
  OUTPUT ${generated}/lamstar.pb-c.c ${generated}/lamstar.pb-c.h
  COMMAND ${LAMSTAR_PROTOC_C} --c_out=${generated} lamstar.proto
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/streams/wire
  DEPENDS streams/wire/lamstar.proto)
set_source_files_properties(${generated}/lamstar.pb-c.c PROPERTIES COMPILE_OPTIONS -w)

# A text becomes NAME.inc, which has its characters and a NUL, so the library needs no file to run.
file(GLOB texts CONFIGURE_DEPENDS frontends/*/prelude.* machine/draw/page.html)
foreach(text ${texts})
  cmake_path(GET text FILENAME name)
  file(READ ${text} bytes HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," characters ${bytes})
  file(CONFIGURE OUTPUT ${generated}/${name}.inc CONTENT "${characters} 0\n" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${text})
endforeach()

pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
# The system's Python is the one that sees the system's packages.
find_program(LAMSTAR_PYTHON python3 HINTS /usr/bin REQUIRED)

add_library(test_library STATIC $<TARGET_OBJECTS:lamstar_objects>)
target_link_libraries(test_library PUBLIC ${dependencies})
target_include_directories(test_library PUBLIC ${PROJECT_SOURCE_DIR}/include)

add_library(test_support STATIC support/dumps.c support/harness.c support/plain.c support/programs.c
                                support/streams.c)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC _GNU_SOURCE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_support PUBLIC -Wall -Wextra)
target_link_libraries(test_support PUBLIC test_library PkgConfig::CHECK)

file(GLOB c_tests CONFIGURE_DEPENDS *_test.c)
foreach(source ${c_tests})
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

target_sources(fuzzed_test PRIVATE fuzz/fuzz.c)
target_link_options(levels_test PRIVATE LINKER:--wrap=certificate_infer)
target_link_options(allocation_test PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=mmap,--wrap=mremap)

# An interpreter can load a sanitized library only after the sanitizer, and it leaks by design.
if(LAMSTAR_SANITIZE MATCHES address)
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libasan.so
                  OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(preload LD_PRELOAD=${runtime} ASAN_OPTIONS=detect_leaks=0)
endif()
list(JOIN preload " " preload_words)

add_test(NAME python_test COMMAND ${LAMSTAR_PYTHON} -B -m unittest discover -p *_test.py
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/python)
set_tests_properties(python_test PROPERTIES
  TIMEOUT 600
  ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;LAMSTAR_BUILD=${PROJECT_BINARY_DIR};${preload}")

file(GLOB cli_tests CONFIGURE_DEPENDS cli/*_test.py)
foreach(script ${cli_tests})
  cmake_path(GET script STEM name)
  add_test(NAME cli_${name} COMMAND ${LAMSTAR_PYTHON} -B ${script})
  set_tests_properties(cli_${name} PROPERTIES
    TIMEOUT 600
    ENVIRONMENT "LAMSTAR_BUILD=${PROJECT_BINARY_DIR};LAMSTAR_SANITIZE=${LAMSTAR_SANITIZE};LAMSTAR_PRELOAD=${preload_words}"
    SKIP_RETURN_CODE 77)
endforeach()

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
target_link_options(allocation_test PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=mmap,--wrap=mremap)

file(GLOB cli_tests CONFIGURE_DEPENDS cli/*_test.py)
foreach(script ${cli_tests})
  cmake_path(GET script STEM name)
  add_test(NAME cli_${name} COMMAND ${LAMSTAR_PYTHON} -B ${script})
  set_tests_properties(cli_${name} PROPERTIES
    TIMEOUT 600
    ENVIRONMENT "LAMSTAR_BUILD=${PROJECT_BINARY_DIR};LAMSTAR_SANITIZE=${LAMSTAR_SANITIZE}"
    SKIP_RETURN_CODE 77)
endforeach()

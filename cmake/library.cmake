# One set of objects gives both libraries, which export only the names that start with lamstar_.
# protobuf-c's start with lamstar__, and are left out too. Tests link the objects themselves.
pkg_check_modules(LAMSTAR_LINKED REQUIRED libprotobuf-c zlib)
pkg_check_modules(LAMSTAR_ZEROMQ REQUIRED libzmq>=4.3) # for its header; it is loaded on demand
set(public_names "lamstar_[a-z]*")
set(dependencies ${LAMSTAR_LINKED_LDFLAGS} Threads::Threads ${CMAKE_DL_LIBS})

add_library(lamstar_objects OBJECT ${library_sources})
set_target_properties(lamstar_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                 INTERPROCEDURAL_OPTIMIZATION OFF)
target_compile_options(lamstar_objects PRIVATE -fno-semantic-interposition)
target_compile_definitions(lamstar_objects PRIVATE LAMSTAR_VERSION="${PROJECT_VERSION}")
target_include_directories(lamstar_objects PUBLIC include PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(lamstar_objects SYSTEM PRIVATE ${generated}
                           ${LAMSTAR_LINKED_INCLUDE_DIRS} ${LAMSTAR_ZEROMQ_INCLUDE_DIRS})
target_link_libraries(lamstar_objects PUBLIC ${dependencies})
lamstar_strict(lamstar_objects)

# An archive hides nothing between its members, so it has just one.
set(merged ${PROJECT_BINARY_DIR}/lamstar.o)
add_custom_command(
  OUTPUT ${merged}
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib -o ${merged} $<TARGET_OBJECTS:lamstar_objects>
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=${public_names} ${merged}
  DEPENDS lamstar_objects $<TARGET_OBJECTS:lamstar_objects>
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(lamstar STATIC ${merged})
set_target_properties(lamstar PROPERTIES LINKER_LANGUAGE C)

file(CONFIGURE OUTPUT ${generated}/exports.map CONTENT "{ global: ${public_names}; local: *; };\n")
add_library(lamstar_shared SHARED $<TARGET_OBJECTS:lamstar_objects>)
set_target_properties(lamstar_shared PROPERTIES OUTPUT_NAME lamstar EXPORT_NAME shared
                                                VERSION ${PROJECT_VERSION} SOVERSION 0)
target_link_options(lamstar_shared PRIVATE LINKER:--version-script=${generated}/exports.map)

foreach(library lamstar lamstar_shared)
  target_link_libraries(${library} PRIVATE ${dependencies})
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endforeach()
add_library(lamstar::lamstar ALIAS lamstar)
add_library(lamstar::shared ALIAS lamstar_shared)

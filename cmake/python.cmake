# Lays the Python package out in python/, with the shared library and the headers that declare it.
set(package ${PROJECT_BINARY_DIR}/python/lamstar)
file(GLOB modules CONFIGURE_DEPENDS bindings/python/lamstar/*.py bindings/python/lamstar/py.typed)
file(GLOB headers CONFIGURE_DEPENDS include/lamstar/*.h)

# The old library is removed first, because a running interpreter may have it mapped.
add_custom_command(
  OUTPUT ${package}/liblamstar.so
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${package}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/include
  COMMAND ${CMAKE_COMMAND} -E copy ${modules} ${package}
  COMMAND ${CMAKE_COMMAND} -E copy ${headers} ${package}/include
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:lamstar_shared> ${package}/liblamstar.so
  DEPENDS lamstar_shared ${modules} ${headers}
  VERBATIM)
add_custom_target(lamstar_python ALL DEPENDS ${package}/liblamstar.so)

# What `cmake --install` and `cpack` give. Every path in it is relative, so the prefix can move.
include(CMakePackageConfigHelpers)

install(TARGETS lamstar lamstar_shared EXPORT lamstar INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/lamstar TYPE INCLUDE)
install(FILES streams/wire/lamstar.proto DESTINATION ${CMAKE_INSTALL_DATADIR}/lamstar)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS PATTERN CMakeLists.txt EXCLUDE)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/lamstar)
install(EXPORT lamstar NAMESPACE lamstar:: FILE lamstar-targets.cmake DESTINATION ${package})
write_basic_package_version_file(lamstar-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/lamstar-config.cmake ${PROJECT_BINARY_DIR}/lamstar-config-version.cmake
        DESTINATION ${package})

file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/lamstar.pc.in lamstar.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/lamstar.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The run paths are how the MPI module is found.
if(TARGET lamstar-mpi)
  install(TARGETS lamstar-mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/lamstar)
  file(RELATIVE_PATH modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/lamstar)
  set_target_properties(lamstar_shared PROPERTIES INSTALL_RPATH $ORIGIN/lamstar)
endif()

if(TARGET lamstar_cli)
  if(TARGET lamstar-mpi)
    set_target_properties(lamstar_cli PROPERTIES INSTALL_RPATH $ORIGIN/${modules})
  endif()
  add_custom_command(OUTPUT lamstar.1 COMMAND lamstar_cli help --man >lamstar.1 DEPENDS lamstar_cli)
  add_custom_target(lamstar_manual ALL DEPENDS lamstar.1)
  install(TARGETS lamstar_cli)
  install(FILES ${PROJECT_BINARY_DIR}/lamstar.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES cli/lamstar.bash RENAME lamstar
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

# dpkg-shlibdeps cannot see the libraries that are loaded on demand.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lamstar developers")
set(CPACK_PACKAGE_DESCRIPTION
    "A library for Girard's algebra, and machines that normalise lambda-terms and interaction nets.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libzmq5 (>= 4.3), libedit2")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz, libprotobuf-c-dev, zlib1g-dev")
include(CPack)

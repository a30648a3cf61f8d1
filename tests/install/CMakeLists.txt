# A program of another project. With LAMSTAR_GIT it fetches lamstar, and otherwise it finds it.
cmake_minimum_required(VERSION 3.21)
project(user LANGUAGES C)

if(LAMSTAR_GIT)
  include(FetchContent)
  FetchContent_Declare(lamstar GIT_REPOSITORY ${LAMSTAR_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(lamstar)
else()
  find_package(lamstar 0.1 REQUIRED)
endif()

foreach(library lamstar shared)
  add_executable(with_${library} normalise.c)
  target_link_libraries(with_${library} PRIVATE lamstar::${library})
endforeach()

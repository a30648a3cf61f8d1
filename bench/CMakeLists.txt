add_executable(bench_library library.c)
target_link_libraries(bench_library PRIVATE lamstar::lamstar)
lamstar_strict(bench_library)

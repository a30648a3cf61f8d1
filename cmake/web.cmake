# lamstar.wasm: the library with no files, sockets or binary streams. It needs no script of
# Emscripten's, since web/src/lamstar.ts gives it its few imports.
list(FILTER library_sources EXCLUDE REGEX
     "/(streams/(transport/([^m]|mpi)|resend/|wire/(frame|format|message)|(client|incoming|reader|writer|spool)\\.c)|machine/(reduce|serve)/|machine/stream/remote|machine/picture/graphviz|lamstar\\.pb-c)")
add_executable(lamstar_web ${library_sources} web/module/calls.c web/module/platform.c)
set_target_properties(lamstar_web PROPERTIES OUTPUT_NAME lamstar SUFFIX .wasm)
target_include_directories(lamstar_web PRIVATE include ${PROJECT_SOURCE_DIR})
target_include_directories(lamstar_web SYSTEM PRIVATE ${generated})
target_compile_definitions(lamstar_web PRIVATE LAMSTAR_VERSION="${PROJECT_VERSION}")
lamstar_strict(lamstar_web)

# Sizes have 32 bits here, and --max-memory keeps counts of what is in memory below that.
target_compile_options(lamstar_web PRIVATE -flto -sSUPPORT_LONGJMP=wasm -mbulk-memory -msign-ext -Wno-shorten-64-to-32)
target_link_options(lamstar_web PRIVATE -flto -sSUPPORT_LONGJMP=wasm -sSTANDALONE_WASM --no-entry
                    -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=4MB -sTOTAL_STACK=1MB -sWASM_BIGINT
                    -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0)

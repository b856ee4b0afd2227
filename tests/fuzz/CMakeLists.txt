# Other presets compile the targets too, so that they are linted and stay in step with the code.

if(NOT TARGET shale_test_support)
  return()
endif()

shale_sources(sources tests/fuzz)
add_library(fuzz_targets OBJECT ${sources})
target_link_libraries(fuzz_targets PUBLIC shale_protocol shale_transfer shale_test_support)

if(CMAKE_CXX_FLAGS_DEBUG MATCHES "-fsanitize=fuzzer")
  # RapidJSON's stack adds to a null pointer to find that it has no room yet.
  target_compile_options(shale_mapper PRIVATE -fno-sanitize=pointer-overflow)
  target_compile_options(shale_transfer PRIVATE -fno-sanitize=pointer-overflow)
  add_executable(shale-fuzz)
  target_link_libraries(shale-fuzz PRIVATE fuzz_targets)
  target_link_options(shale-fuzz PRIVATE -fsanitize=fuzzer)
  set_target_properties(shale-fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

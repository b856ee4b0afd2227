shale_sources(sources bench)
add_executable(shale-bench ${sources})
target_link_libraries(shale-bench PRIVATE shale_transfer)
set_target_properties(shale-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# How source files become translation units.

# Most of the time to compile or lint a small file goes to the headers that it shares with its
# neighbours. The price of this option is that file-local names must be unique in their directory.
option(SHALE_UNITY "Compile the files of each directory as one translation unit" ON)

# Sets `result` to the translation units for all the sources under `directory`.
function(shale_sources result directory)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
       ${PROJECT_SOURCE_DIR}/${directory}/*.cpp)
  if(NOT SHALE_UNITY)
    list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/)
    set(${result} ${sources} PARENT_SCOPE)
    return()
  endif()

  # CMake's own unity files hold absolute paths, which would keep checkouts from sharing a ccache.
  set(parents)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH parent)
    list(APPEND parents ${parent})
    string(APPEND includes_of_${parent} "#include \"${source}\"\n")
  endforeach()
  list(REMOVE_DUPLICATES parents)
  set(units)
  foreach(parent IN LISTS parents)
    set(unit ${PROJECT_BINARY_DIR}/units/${parent}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "${includes_of_${parent}}" @ONLY)
    list(APPEND units ${unit})
  endforeach()
  set(${result} ${units} PARENT_SCOPE)
endfunction()

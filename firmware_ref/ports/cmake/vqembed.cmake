# vqembed_add_pictures(<name> PICTURES <file>... [CODEBOOK <file>] [OPTIONS <export flag>...])
#
# It adds the static library <name>, with the header <name>.h. The pictures are converted at build time, and
# again whenever they change. Set VQEMBED_COMMAND if `vqembed` is not on the PATH.

function(vqembed_add_pictures name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "CODEBOOK" "PICTURES;OPTIONS")
  if(given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "vqembed_add_pictures: put PICTURES or OPTIONS before ${given_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT VQEMBED_COMMAND)
    find_program(VQEMBED_COMMAND vqembed)
  endif()
  if(NOT VQEMBED_COMMAND)
    message(FATAL_ERROR "vqembed is not on the PATH: install it, or set VQEMBED_COMMAND")
  endif()

  set(inputs)
  foreach(picture IN LISTS given_PICTURES)
    get_filename_component(picture "${picture}" ABSOLUTE)
    list(APPEND inputs "${picture}")
  endforeach()
  set(arguments ${inputs} ${given_OPTIONS})
  if(given_CODEBOOK)
    get_filename_component(codebook "${given_CODEBOOK}" ABSOLUTE)
    list(APPEND inputs "${codebook}")
    list(APPEND arguments --codebook "${codebook}")
  endif()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${name}_export")
  add_custom_command(
    OUTPUT "${folder}/${name}.c"
    BYPRODUCTS "${folder}/${name}.h" "${folder}/${name}_tables.h" "${folder}/vqe_config.h"
    COMMAND ${VQEMBED_COMMAND} export ${arguments} --name "${name}" -o "${folder}"
    # An export leaves a file alone if it is right, and the build would then run it for ever.
    COMMAND "${CMAKE_COMMAND}" -E touch "${folder}/${name}.c"
    DEPENDS ${inputs}
    VERBATIM)

  # Which schemes the pictures use is not known yet. The linker takes only those from the library.
  file(GLOB_RECURSE decoder_sources "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../src/*.c")
  add_library(${name} STATIC "${folder}/${name}.c" ${decoder_sources})
  target_include_directories(${name} PUBLIC "${folder}")
  target_compile_options(${name} PRIVATE
    "$<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-ffunction-sections;-fdata-sections>")
endfunction()

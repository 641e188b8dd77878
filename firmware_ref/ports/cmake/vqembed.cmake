# vqembed_add_pictures(<name> PICTURES <file or folder>... [CODEBOOK <file>] [OPTIONS <export flag>...])
# vqembed_add_pictures(<name> MANIFEST <file> [OPTIONS <export flag>...])
#
# It adds the static library <name>, with the header <name>.h. The pictures are converted at build time, and again
# whenever one is changed, added or removed. Set VQEMBED_COMMAND if `vqembed` is not on the PATH.

function(vqembed_add_pictures name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "CODEBOOK;MANIFEST" "PICTURES;OPTIONS")
  if(given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR
      "vqembed_add_pictures: put PICTURES, MANIFEST or OPTIONS before ${given_UNPARSED_ARGUMENTS}")
  endif()
  if(given_MANIFEST AND given_PICTURES)
    message(FATAL_ERROR "vqembed_add_pictures: give either PICTURES or MANIFEST")
  endif()
  _vqembed_find_command()

  set(arguments)
  set(paths "")
  foreach(picture IN LISTS given_PICTURES)
    get_filename_component(picture "${picture}" ABSOLUTE)
    string(REPLACE ";" "$<SEMICOLON>" argument "${picture}")
    list(APPEND arguments "${argument}")
    if(IS_DIRECTORY "${picture}")
      _vqembed_watch(GLOB_RECURSE "${picture}" found)
      string(APPEND paths "${found}")
    else()
      string(APPEND paths "${picture}\n")
    endif()
  endforeach()
  list(APPEND arguments ${given_OPTIONS})
  if(given_CODEBOOK)
    get_filename_component(codebook "${given_CODEBOOK}" ABSOLUTE)
    string(APPEND paths "${codebook}\n")
    list(APPEND arguments --codebook "${codebook}")
  endif()
  if(given_MANIFEST)
    get_filename_component(manifest "${given_MANIFEST}" ABSOLUTE)
    list(APPEND arguments --manifest "${manifest}")
    _vqembed_list_manifest("${manifest}" found)
    string(APPEND paths "${found}")
  endif()
  _vqembed_dependencies("${paths}" "${CMAKE_CURRENT_BINARY_DIR}/${name}_links" inputs)

  # A file that is removed, or that arrives with an old date, shows only as a change of this list.
  set(listing "${CMAKE_CURRENT_BINARY_DIR}/${name}_inputs.txt")
  _vqembed_write("${listing}" "${paths}")

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${name}_export")
  add_custom_command(
    OUTPUT "${folder}/${name}.c"
    BYPRODUCTS "${folder}/${name}.h" "${folder}/${name}_tables.h" "${folder}/vqe_config.h"
    COMMAND ${VQEMBED_COMMAND} export ${arguments} --name "${name}" --layout flat -o "${folder}"
    # An export leaves a file alone if it is right, and the build would then run it for ever.
    COMMAND "${CMAKE_COMMAND}" -E touch "${folder}/${name}.c"
    DEPENDS ${inputs} "${listing}"
    VERBATIM)

  # Which schemes the pictures use is not known yet. The linker takes only those from the library.
  file(GLOB_RECURSE decoder_sources "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../src/*.c")
  list(FILTER decoder_sources EXCLUDE REGEX "/src/fonts/[^/]*$|_fonts\\.c$")
  add_library(${name} STATIC "${folder}/${name}.c" ${decoder_sources})
  target_include_directories(${name} PUBLIC "${folder}")

  # Nor is it known whether there are fonts, or whether a manifest asks for LVGL. The compiler looks for the files.
  set(vqembed_may_use_lvgl FALSE)
  if(given_MANIFEST OR "--lvgl" IN_LIST given_OPTIONS)
    set(vqembed_may_use_lvgl TRUE)
  endif()
  foreach(part IN ITEMS ${name}_lvgl vqe_lvgl ${name}_fonts vqe_font vqe_lvgl_font)
    set(wrapper "${CMAKE_CURRENT_BINARY_DIR}/${name}_with_${part}.c")
    _vqembed_write("${wrapper}" "#include \"${name}.h\"
#ifdef __has_include
#if __has_include(\"${part}.c\")
#include \"${part}.c\"
#endif
#endif
")
    set_source_files_properties("${wrapper}" PROPERTIES OBJECT_DEPENDS "${folder}/${name}.c")
    target_sources(${name} PRIVATE "${wrapper}")
  endforeach()

  set(vqembed_library ${name})
  include("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/library.cmake")
endfunction()

# vqembed_migrate(<target> SOURCES <file or folder>... [NAME <name>] [OPTIONS <migrate flag>...])
#
# It migrates LVGL's pictures and fonts in these sources, takes their files out of the target, and links it to
# the static library <name>, which is `pictures` by default. That is repeated when such a file changes.
function(vqembed_migrate target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "NAME" "SOURCES;OPTIONS")
  if(given_UNPARSED_ARGUMENTS OR NOT given_SOURCES)
    message(FATAL_ERROR "vqembed_migrate: give a target, and then SOURCES")
  endif()
  if(NOT given_NAME)
    set(given_NAME pictures)
  endif()
  _vqembed_find_command()
  foreach(source IN LISTS given_SOURCES)
    get_filename_component(source "${source}" ABSOLUTE)
    string(REGEX REPLACE "([][*?])" "[\\1]" pattern "${source}")
    file(GLOB_RECURSE found CONFIGURE_DEPENDS "${pattern}/*.c" "${pattern}/*.bin")
  endforeach()

  # Which files are replaced decides what is compiled, so it cannot wait until the build.
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${given_NAME}_export")
  execute_process(
    COMMAND ${VQEMBED_COMMAND} migrate ${given_OPTIONS} --name "${given_NAME}" --layout flat -o "${folder}"
      -- ${given_SOURCES}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "vqembed_migrate failed (${status})")
  endif()
  add_subdirectory("${folder}" "${folder}_build")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${${given_NAME}_MIGRATION_INPUTS}")
  _vqembed_replace_sources(${target} ${given_NAME})
endfunction()

macro(_vqembed_find_command)
  if(NOT VQEMBED_COMMAND)
    find_program(VQEMBED_COMMAND vqembed)
  endif()
  if(NOT VQEMBED_COMMAND)
    message(FATAL_ERROR "vqembed is not on the PATH: install it, or set VQEMBED_COMMAND")
  endif()
endmacro()

# Find a folder's files, and have the build run CMake again when they are no longer the same ones.
function(_vqembed_watch how folder result)
  string(REGEX REPLACE "([][*?])" "[\\1]" pattern "${folder}")
  file(${how} found CONFIGURE_DEPENDS "${pattern}/*")
  string(REPLACE ";${folder}/" "\n${folder}/" found "${found}")
  set(${result} "${found}\n" PARENT_SCOPE)
endfunction()

# Move the first line of a variable to another.
function(_vqembed_take_line text_name line_name)
  string(FIND "${${text_name}}" "\n" end)
  string(SUBSTRING "${${text_name}}" 0 ${end} first)
  math(EXPR end "${end} + 1")
  string(SUBSTRING "${${text_name}}" ${end} -1 rest)
  set(${line_name} "${first}" PARENT_SCOPE)
  set(${text_name} "${rest}" PARENT_SCOPE)
endfunction()

# Turn lines of paths into a list. A file whose name CMake, Make or Ninja would misread is reached through a link.
function(_vqembed_dependencies paths links result)
  set(files)
  while(NOT paths STREQUAL "")
    _vqembed_take_line(paths path)
    if(path MATCHES "[][;|#$<>%]|..:" AND EXISTS "${path}")
      string(MD5 link "${path}")
      file(MAKE_DIRECTORY "${links}")
      file(CREATE_LINK "${path}" "${links}/${link}" SYMBOLIC COPY_ON_ERROR)
      set(path "${links}/${link}")
    endif()
    list(APPEND files ${path})
  endwhile()
  set(${result} "${files}" PARENT_SCOPE)
endfunction()

# Ask vqembed which files a manifest names, and watch the manifest and the folders that they come from.
function(_vqembed_list_manifest manifest result)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${manifest}")
  execute_process(COMMAND ${VQEMBED_COMMAND} export --manifest "${manifest}" --list-inputs
    OUTPUT_VARIABLE lines ERROR_VARIABLE complaint RESULT_VARIABLE status
    OUTPUT_STRIP_TRAILING_WHITESPACE ENCODING UTF-8)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "vqembed_add_pictures: cannot use ${manifest} (${status}):\n${complaint}")
  endif()
  string(REPLACE "\r" "" lines "${lines}\n")
  set(files "${manifest}\n")
  while(NOT lines STREQUAL "")
    _vqembed_take_line(lines path)
    if(path MATCHES "^(.*)/$")
      _vqembed_watch(GLOB "${CMAKE_MATCH_1}" ignored)
    else()
      string(APPEND files "${path}\n")
    endif()
  endwhile()
  set(${result} "${files}" PARENT_SCOPE)
endfunction()

# Leave the file and its date alone if it has this text.
function(_vqembed_write path text)
  file(WRITE "${path}.new" "${text}")
  execute_process(COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${path}.new" "${path}")
  file(REMOVE "${path}.new")
endfunction()

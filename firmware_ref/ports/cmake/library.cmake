target_compile_options(${vqembed_library} PRIVATE
  "$<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-ffunction-sections;-fdata-sections>")
# Zephyr hands out the processor's flags, and LVGL's headers, through this target.
if(TARGET zephyr_interface)
  target_link_libraries(${vqembed_library} PUBLIC zephyr_interface)
  add_dependencies(${vqembed_library} zephyr_generated_headers)
endif()
# LVGL's target in plain CMake, as a component of ESP-IDF, and from Espressif's registry. It may be added later.
if(vqembed_may_use_lvgl)
  foreach(lvgl IN ITEMS lvgl idf::lvgl idf::lvgl__lvgl)
    target_link_libraries(${vqembed_library} PUBLIC "$<TARGET_NAME_IF_EXISTS:${lvgl}>")
  endforeach()
endif()

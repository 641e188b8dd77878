# Builds the examples for the desktop:  cmake -S . -B build -DPICTURE=/path/to/photo.jpg && cmake --build build
cmake_minimum_required(VERSION 3.17)
project(vqembed_examples C)

set(PICTURE "" CACHE FILEPATH "The picture to show")
set(FLAGS "" CACHE STRING "More flags for vqembed export, such as --animate")

add_subdirectory(.. vqembed)
vqembed_add_pictures(pictures PICTURES "${PICTURE}" OPTIONS --resize 320x240 --keep-all ${FLAGS})

add_executable(spi_panel spi_panel.c desktop_panel.c)
add_executable(animation animation.c desktop_panel.c)
add_executable(epaper epaper.c)
add_executable(stream_file stream_file.c)
foreach(example IN ITEMS spi_panel animation epaper stream_file)
  target_link_libraries(${example} PRIVATE pictures)
endforeach()

# text.c draws with a font that is called label: -DFONT=/path/to/samples/fonts/label.vqf
set(FONT "" CACHE FILEPATH "The font to draw with")
if(FONT)
  vqembed_add_pictures(lettering PICTURES "${FONT}")
  add_executable(text text.c desktop_panel.c)
  target_link_libraries(text PRIVATE lettering)
endif()

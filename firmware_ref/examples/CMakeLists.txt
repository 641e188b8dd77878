# Builds the examples for the desktop:  cmake -S . -B build -DPICTURE=/path/to/photo.jpg && cmake --build build
cmake_minimum_required(VERSION 3.17)
project(vqembed_examples C)

set(PICTURE "" CACHE FILEPATH "The picture to show")

add_subdirectory(.. vqembed)
vqembed_add_pictures(pictures PICTURES "${PICTURE}" OPTIONS --resize 320x240 --keep-all)

add_executable(spi_panel spi_panel.c desktop_panel.c)
add_executable(epaper epaper.c)
add_executable(stream_file stream_file.c)
foreach(example IN ITEMS spi_panel epaper stream_file)
  target_link_libraries(${example} PRIVATE pictures)
endforeach()

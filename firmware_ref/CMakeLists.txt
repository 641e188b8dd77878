# add_subdirectory of this folder, which `vqembed export --cmake-dir` prints, defines vqembed_add_pictures
# and vqembed_migrate.
cmake_minimum_required(VERSION 3.17)
include(ports/cmake/vqembed.cmake)

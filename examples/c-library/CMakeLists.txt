cmake_minimum_required(VERSION 3.18)
project(wake_panel C)

find_package(dsiemu 1 REQUIRED)
add_executable(wake main.c panel.c)
target_link_libraries(wake PRIVATE dsiemu::dsiemu)

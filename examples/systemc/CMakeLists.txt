cmake_minimum_required(VERSION 3.18)
project(dsi_platform CXX)

find_package(dsiemu 1 REQUIRED COMPONENTS systemc)
add_executable(platform platform.cpp)
target_link_libraries(platform PRIVATE dsiemu::systemc)

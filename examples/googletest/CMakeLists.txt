cmake_minimum_required(VERSION 3.18)
project(panel_tests C CXX)

find_package(dsiemu 1 REQUIRED)
find_package(GTest REQUIRED CONFIG)
add_executable(panel_test panel_test.cpp ../c-library/panel.c)
target_link_libraries(panel_test PRIVATE dsiemu::dsiemu GTest::gmock_main)

enable_testing()
add_test(NAME panel COMMAND panel_test)

cmake_minimum_required(VERSION 3.16)
project(navbake_examples C)

find_package(navbake 1.1 REQUIRED)

add_executable(chase chase.c)
target_link_libraries(chase navbake::navbake)

add_executable(path path.c)
target_link_libraries(path navbake::static)

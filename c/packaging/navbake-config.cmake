# Gives the targets navbake::navbake, which is shared, and navbake::static.
get_filename_component(_navbake_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET navbake::navbake)
  add_library(navbake::navbake SHARED IMPORTED)
  add_library(navbake::static STATIC IMPORTED)
  set_target_properties(navbake::navbake navbake::static PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${_navbake_prefix}/include"
    INTERFACE_COMPILE_DEFINITIONS "@DEFINES@")
  set_target_properties(navbake::navbake PROPERTIES
    IMPORTED_LOCATION "${_navbake_prefix}/lib/libnavbake_c.so.@VERSION@"
    IMPORTED_SONAME "libnavbake_c.so.@MAJOR@")
  set_target_properties(navbake::static PROPERTIES
    IMPORTED_LOCATION "${_navbake_prefix}/lib/libnavbake_c.a"
    INTERFACE_LINK_LIBRARIES "m;pthread;dl")
endif()
unset(_navbake_prefix)

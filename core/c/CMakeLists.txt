# Defines the library target `tinyeki`, which cargo builds.
cmake_minimum_required(VERSION 3.16)

if(NOT TINYEKI_TARGET)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "Set TINYEKI_TARGET to your chip's Rust target, such as thumbv7em-none-eabihf")
  endif()
  set(TINYEKI_TARGET host)
endif()

set(library ${CMAKE_CURRENT_SOURCE_DIR}/target/${TINYEKI_TARGET}/libtinyeki.a)
add_custom_target(tinyeki_cargo
  COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/build ${TINYEKI_TARGET}
  BYPRODUCTS ${library}
  VERBATIM)

add_library(tinyeki STATIC IMPORTED GLOBAL)
add_dependencies(tinyeki tinyeki_cargo)
set_target_properties(tinyeki PROPERTIES
  IMPORTED_LOCATION ${library}
  INTERFACE_INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/include)

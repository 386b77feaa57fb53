# Defines the library target `tinyeki`, which cargo builds.
cmake_minimum_required(VERSION 3.16)

if(NOT TINYEKI_TARGET)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "Set TINYEKI_TARGET to your chip's Rust target, such as thumbv7em-none-eabihf")
  endif()
  set(TINYEKI_TARGET host)
endif()

# TINYEKI_CPU is optional, and is explained in `build`.
string(JOIN - folder ${TINYEKI_TARGET} ${TINYEKI_CPU})
set(library ${CMAKE_CURRENT_SOURCE_DIR}/target/${folder}/libtinyeki.a)
add_custom_target(tinyeki_cargo
  COMMAND ${CMAKE_COMMAND} -E env AR=${CMAKE_AR}
    sh ${CMAKE_CURRENT_SOURCE_DIR}/build ${TINYEKI_TARGET} ${TINYEKI_CPU}
  BYPRODUCTS ${library}
  VERBATIM)

add_library(tinyeki STATIC IMPORTED GLOBAL)
add_dependencies(tinyeki tinyeki_cargo)
set_target_properties(tinyeki PROPERTIES
  IMPORTED_LOCATION ${library}
  INTERFACE_INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/include)

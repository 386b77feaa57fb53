# This folder is an ESP-IDF component, a Zephyr module, or else a plain CMake library named `tinyeki`.
# Each links the compiled core in src/TINYEKI_CHIP. The first two know their chip by themselves.
set(tinyeki_src ${CMAKE_CURRENT_LIST_DIR}/src)

if(ESP_PLATFORM)
  # ESP-IDF first runs this file as far as this call, to find what the component requires.
  idf_component_register(INCLUDE_DIRS src)
  set(TINYEKI_CHIP ${IDF_TARGET})
elseif(CONFIG_CPU_CORTEX_M AND CONFIG_FP_HARDABI)
  set(TINYEKI_CHIP cortex-m4/fpv4-sp-d16-hard)
elseif(CONFIG_CPU_CORTEX_M AND CONFIG_FP_SOFTABI)
  set(TINYEKI_CHIP cortex-m4/fpv4-sp-d16-softfp)
elseif(CONFIG_CPU_CORTEX_M)
  set(TINYEKI_CHIP cortex-m0plus)
elseif(CONFIG_RISCV AND (CONFIG_64BIT OR CONFIG_RISCV_ISA_RV32E OR NOT CONFIG_RISCV_ISA_EXT_M
    OR NOT CONFIG_RISCV_ISA_EXT_C OR (CONFIG_FLOAT_HARD AND CONFIG_CPU_HAS_FPU_DOUBLE_PRECISION)))
  message(FATAL_ERROR "tinyeki's compiled cores for RISC-V need RV32I with the extensions M and C, "
    "and the ABI ilp32 or ilp32f. For ilp32d, turn CONFIG_FLOAT_HARD off. For another chip, build the "
    "core from its source with TINYEKI_TARGET, as docs/firmware-c.md says.")
elseif(CONFIG_RISCV AND CONFIG_FLOAT_HARD)
  set(TINYEKI_CHIP esp32p4)
elseif(CONFIG_RISCV)
  set(TINYEKI_CHIP esp32c3)
endif()

set(tinyeki_core ${tinyeki_src}/${TINYEKI_CHIP}/libtinyeki.a)
if(NOT EXISTS ${tinyeki_core})
  message(FATAL_ERROR "tinyeki has no compiled core for the chip '${TINYEKI_CHIP}'. "
    "Set TINYEKI_CHIP to one of the folders in ${tinyeki_src}.")
endif()

if(ESP_PLATFORM)
  target_link_libraries(${COMPONENT_LIB} INTERFACE ${tinyeki_core})
elseif(COMMAND zephyr_link_libraries)
  zephyr_include_directories(${tinyeki_src})
  zephyr_link_libraries(${tinyeki_core})
else()
  add_library(tinyeki INTERFACE)
  target_include_directories(tinyeki INTERFACE ${tinyeki_src})
  target_link_libraries(tinyeki INTERFACE ${tinyeki_core})
endif()

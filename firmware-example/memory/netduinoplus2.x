/* STM32F405RG. The firmware has sectors 0 to 4, and each model slot three sectors of 128 KiB. */
MEMORY
{
  FLASH  : ORIGIN = 0x08000000, LENGTH = 128K
  MODELS : ORIGIN = 0x08020000, LENGTH = 768K
  RAM    : ORIGIN = 0x20000000, LENGTH = 128K
}

_models_start = ORIGIN(MODELS);
_models_end = ORIGIN(MODELS) + LENGTH(MODELS);

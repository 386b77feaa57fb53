/* RP2040 with 2 MiB of flash. Each model slot has 128 sectors of 4 KiB. */
MEMORY
{
  BOOT2  : ORIGIN = 0x10000000, LENGTH = 256
  FLASH  : ORIGIN = 0x10000100, LENGTH = 1M - 256
  MODELS : ORIGIN = 0x10100000, LENGTH = 1M
  RAM    : ORIGIN = 0x20000000, LENGTH = 256K
}

/* The boot ROM starts the first 256 bytes, which make the rest of the flash readable. */
SECTIONS
{
  .boot2 ORIGIN(BOOT2) : { KEEP(*(.boot2)); } > BOOT2
} INSERT BEFORE .text;

_models_start = ORIGIN(MODELS);
_models_end = ORIGIN(MODELS) + LENGTH(MODELS);

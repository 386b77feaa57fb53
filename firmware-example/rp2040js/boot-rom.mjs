// rp2040js comes without the RP2040's boot ROM. This stands in for the ROM's routines that erase and
// write the flash, as section 2.8.3 of the datasheet describes them, and stops at any misuse.

export const FLASH = 0x10000000;
const RAM = 0x20000000;
const PAGE = 256;
const SECTOR = 4096;

// The ROM keeps the address of its look-up routine here, as 16 bits.
const LOOKUP_POINTER = 0x18;
// Each routine is two instructions from here on: a breakpoint with its number, and a return.
const STUBS = 0x100;
const BREAKPOINT = 0xbe00;
const RETURN = 0x4770;
// The boot loader's second stage writes this register of the flash interface last.
const SSI = 0x18000;
const SSI_ENABLE = 0x08;

export function installBootRom(chip, fail) {
  const { registers } = chip.core;
  const entry = (number) => STUBS + 4 * number + 1;
  let readable = true;

  function check(offset, length, unit) {
    if (readable) fail('the flash was changed while it was set up for reading');
    if (offset % unit || length % unit) fail(`the flash was changed in parts of its ${unit}-byte units`);
  }

  // By the two letters with which a firmware looks them up.
  const routines = {
    lookup(_table, code) {
      const name = String.fromCharCode(code & 0xff, code >> 8);
      if (!(name in routines)) fail(`the firmware needs the boot ROM's routine ${name}, which is not emulated`);
      registers[0] = entry(Object.keys(routines).indexOf(name));
    },
    IF() {}, // connect_internal_flash
    EX: () => (readable = false), // flash_exit_xip
    CX: () => (readable = true), // flash_enter_cmd_xip
    FC() {}, // flash_flush_cache
    RE(offset, length) {
      check(offset, length, SECTOR);
      chip.flash.fill(0xff, offset, offset + length);
    },
    RP(offset, source, length) {
      check(offset, length, PAGE);
      for (let i = 0; i < length; i++) chip.flash[offset + i] &= chip.readUint8(source + i);
    },
  };

  const bodies = Object.values(routines);
  chip.bootrom[LOOKUP_POINTER / 4] = entry(0);
  bodies.forEach((_, number) => (chip.bootrom[STUBS / 4 + number] = (RETURN << 16) | BREAKPOINT | number));
  chip.onBreak = (number) => {
    if (chip.core.PC >= FLASH) fail('the firmware reached a breakpoint');
    bodies[number](...registers);
  };

  const ssi = chip.peripherals[SSI];
  const write = ssi.writeUint32.bind(ssi);
  ssi.writeUint32 = (register, value) => {
    if (register === SSI_ENABLE) readable = value === 1;
    write(register, value);
  };

  // Each instruction is fetched through this.
  const fetch = chip.readUint16.bind(chip);
  chip.readUint16 = (address) => {
    if (!readable && address >= FLASH && address < RAM) fail('code ran from the flash while it was being changed');
    return fetch(address);
  };
}

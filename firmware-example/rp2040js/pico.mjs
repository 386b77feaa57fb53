// Usage: node pico.mjs FLASH-IMAGE
// Runs a Raspberry Pi Pico on rp2040js, with UART0 on standard input and output, until the input ends.

import { readFileSync, readSync, writeSync } from 'node:fs';
import { RP2040 } from 'rp2040js';

import { FLASH, installBootRom } from './boot-rom.mjs';

// The vector table follows the 256 bytes of the boot loader's second stage.
const VECTORS = FLASH + 0x100;
const UART_DATA = 0x00;
const UART_ERRORS = 0x04;
const UART_FLAGS = 0x18;
// A firmware that reads the UART's flags this often, and moves no byte, is waiting for one.
const IDLE_POLLS = 8;

function fail(reason) {
  writeSync(2, `${reason}\n`);
  process.exit(1);
}

// Bytes arrive only while the firmware waits, so an idle board costs no time and counts repeat.
function connect(uart) {
  const buffer = Buffer.alloc(256);
  const output = [];
  let input = buffer.subarray(0, 0);
  let polls = 0;

  function feed() {
    if (output.length > 0) writeSync(1, Buffer.from(output.splice(0)));
    if (input.length === 0) input = buffer.subarray(0, readSync(0, buffer));
    if (input.length === 0) process.exit(0);
    for (; input.length > 0 && !uart.rxFIFO.full; input = input.subarray(1)) uart.feedByte(input[0]);
  }

  const read = uart.readUint32.bind(uart);
  uart.readUint32 = (register) => {
    // rp2040js lacks this register, and would report every error at once.
    if (register === UART_ERRORS) return 0;
    if (register === UART_DATA) polls = 0;
    if (register === UART_FLAGS && uart.rxFIFO.empty && ++polls > IDLE_POLLS) feed();
    return read(register);
  };
  uart.onByte = (byte) => {
    polls = 0;
    output.push(byte);
    // A firmware that prints text may never wait for input.
    if (byte === 0x0a) writeSync(1, Buffer.from(output.splice(0)));
  };
}

const chip = new RP2040();
const { core, clock } = chip;
const ignore = () => {};
chip.logger = { debug: ignore, info: ignore, warn: ignore, error: (_, message) => fail(message) };
chip.flash.set(readFileSync(process.argv[2]));
installBootRom(chip, fail);
connect(chip.uart[0]);

core.VTOR = VECTORS;
core.reset();
for (;;) clock.tick((core.executeInstruction() * 1e9) / chip.clkSys);

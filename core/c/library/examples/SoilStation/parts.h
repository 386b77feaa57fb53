// What the sketch needs of its board. Those that return a bool return whether they worked.
#pragma once

#include <stddef.h>
#include <stdint.h>

void partsBegin();

// Degrees Celsius at one of the four depths, from the top, or NAN if it could not be read.
float temperature(int depth);

// The seconds since any midnight, and whether the clock has stopped since it was last read. It needs
// a crystal: a clock that is 5% fast makes the diffusivity 5% low, and nothing can warn of that.
bool clockRead(uint32_t *seconds, bool *wasInterrupted);

const size_t MEMORY_SIZE = 16384;

// Memory that lasts without power and can be written at every row, such as FRAM or retained RAM.
bool memoryRead(uint16_t address, void *bytes, size_t size);
bool memoryWrite(uint16_t address, const void *bytes, size_t size);

// Sends a message, and returns the size of the downlink that came in answer, or 0.
size_t radioSend(const uint8_t *message, size_t size, uint8_t *downlink, size_t capacity);

// Switches the board off, or else waits, until the next row.
void powerDown(uint32_t seconds);

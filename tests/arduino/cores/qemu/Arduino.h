// The part of Arduino's interface that the example sketch uses.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define NAN __builtin_nanf("")
enum { LOW, HIGH, OUTPUT, A0 };

struct Console {
    void begin(unsigned long) {}
    void flush() {}
    void print(const char *text);
    void print(unsigned value);
    // This prints the float's bits as a number, so that a test can compare all of them.
    void print(float value, int) { print(__builtin_bit_cast(unsigned, value)); }
    void println(const char *text = "") { print(text), print("\n"); }
    void println(int value) { print(unsigned(value)), println(); }
    size_t readBytes(char *bytes, size_t capacity);
};
extern Console Serial;

inline void pinMode(int, int) {}
void digitalWrite(int pin, int level);
int analogRead(int pin);
inline void analogReadResolution(int) {}
inline void delay(unsigned long) {}

void setup();
void loop();

// What runs after start.cpp has started the processor. QEMU ends when it returns.
void program();

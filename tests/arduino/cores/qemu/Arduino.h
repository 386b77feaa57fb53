// The part of Arduino's interface that the example sketch uses.
#pragma once

#include <stddef.h>

enum { A0, A1, A2, A3 };

struct Console {
    void begin(unsigned long) {}
    void print(const char *text);
    // This prints the float's bits as a number, so that a test can compare all of them.
    void print(float value, int decimals);
    void println(int value);
};
extern Console Serial;

int analogRead(int pin);
inline void analogReadResolution(int) {}
unsigned long millis();
void delay(unsigned long milliseconds);

void setup();
void loop();

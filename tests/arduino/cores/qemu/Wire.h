// The part of Arduino's I2C library that the example sketch uses.
#pragma once

#include <Arduino.h>

struct TwoWire {
    void begin() {}
    void setClock(uint32_t) {}
    void beginTransmission(uint8_t device);
    void write(const uint8_t *bytes, size_t size);
    uint8_t endTransmission();
    uint8_t requestFrom(uint8_t device, uint8_t size);
    int read();

    uint8_t device, buffer[32];
    size_t size, taken;
};
extern TwoWire Wire;

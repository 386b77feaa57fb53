// One choice of parts, for any 3.3 V board. It has run against simulations of them only.
//
//   Thermometers  Four TMP36, which a CD4052 switches to A0. A Pico has only three analogue pins.
//   Clock         A DS3231 on I2C, with its own cell. It need not be set.
//   Memory        An MB85RC128 or a larger FRAM on I2C.
//   Radio         The serial line. With LoRaWAN, send an uplink and return the downlink.
//   Power         A TPL5110 that switches the supply on every ten minutes.
#include "parts.h"

#include <Arduino.h>
#include <Wire.h>

const int SELECT_LOW_PIN = 6, SELECT_HIGH_PIN = 7, DONE_PIN = 8;
const uint8_t CLOCK_ADDRESS = 0x68, CLOCK_STATUS = 0x0f, OSCILLATOR_STOPPED = 0x80;
const uint8_t MEMORY_ADDRESS = 0x50;
// With its address, this fits the smallest buffer of any Wire library, which is 32 bytes.
const size_t CHUNK = 30;

void partsBegin() {
  pinMode(SELECT_LOW_PIN, OUTPUT);
  pinMode(SELECT_HIGH_PIN, OUTPUT);
  pinMode(DONE_PIN, OUTPUT);
  analogReadResolution(12);
  Wire.begin();
  Wire.setClock(400000);
}

float temperature(int depth) {
  digitalWrite(SELECT_LOW_PIN, depth & 1 ? HIGH : LOW);
  digitalWrite(SELECT_HIGH_PIN, depth & 2 ? HIGH : LOW);
  delay(1);
  const float millivolts = analogRead(A0) * (3300.0f / 4096);
  // A TMP36 gives 100 mV at -40 degrees and 1750 mV at 125.
  return millivolts < 100 || millivolts > 1750 ? NAN : (millivolts - 500) / 10;
}

// Writes `place` and then `bytes` to a device on I2C.
static bool put(uint8_t device, const uint8_t *place, size_t placeSize, const uint8_t *bytes, size_t size) {
  Wire.beginTransmission(device);
  Wire.write(place, placeSize);
  Wire.write(bytes, size);
  return Wire.endTransmission() == 0;
}

static bool get(uint8_t device, const uint8_t *place, size_t placeSize, uint8_t *bytes, size_t size) {
  if (!put(device, place, placeSize, bytes, 0)) return false;
  if (Wire.requestFrom(device, (uint8_t)size) != size) return false;
  while (size--) *bytes++ = Wire.read();
  return true;
}

static uint32_t fromDecimal(uint8_t digits) { return 10 * (digits >> 4) + (digits & 15); }

bool clockRead(uint32_t *seconds, bool *wasInterrupted) {
  static const uint16_t DAYS_BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
  const uint8_t first = 0;
  uint8_t registers[CLOCK_STATUS + 1];
  if (!get(CLOCK_ADDRESS, &first, 1, registers, sizeof registers)) return false;
  const uint32_t day = fromDecimal(registers[4]), month = fromDecimal(registers[5] & 0x1f);
  const uint32_t year = fromDecimal(registers[6]), hour = fromDecimal(registers[2] & 0x3f);
  if (month < 1 || month > 12) return false;
  const uint32_t leapDays = (year + (month > 2 ? 4 : 3)) / 4;
  const uint32_t days = 365 * year + leapDays + DAYS_BEFORE[month - 1] + day - 1;
  *seconds = ((days * 24 + hour) * 60 + fromDecimal(registers[1])) * 60 + fromDecimal(registers[0]);

  *wasInterrupted = registers[CLOCK_STATUS] & OSCILLATOR_STOPPED;
  const uint8_t cleared = registers[CLOCK_STATUS] & ~OSCILLATOR_STOPPED;
  return !*wasInterrupted || put(CLOCK_ADDRESS, &CLOCK_STATUS, 1, &cleared, 1);
}

static bool transfer(uint16_t address, uint8_t *into, const uint8_t *from, size_t size) {
  for (size_t done = 0; done < size; done += CHUNK, address += CHUNK) {
    const uint8_t place[] = {(uint8_t)(address >> 8), (uint8_t)address};
    const size_t count = size - done < CHUNK ? size - done : CHUNK;
    const bool worked = into ? get(MEMORY_ADDRESS, place, 2, into + done, count)
                             : put(MEMORY_ADDRESS, place, 2, from + done, count);
    if (!worked) return false;
  }
  return true;
}

bool memoryRead(uint16_t address, void *bytes, size_t size) {
  return transfer(address, (uint8_t *)bytes, NULL, size);
}

bool memoryWrite(uint16_t address, const void *bytes, size_t size) {
  return transfer(address, NULL, (const uint8_t *)bytes, size);
}

size_t radioSend(const uint8_t *message, size_t size, uint8_t *downlink, size_t capacity) {
  Serial.print("sent ");
  for (size_t i = 0; i < size; i++) {
    const char digits[] = {"0123456789abcdef"[message[i] >> 4], "0123456789abcdef"[message[i] & 15], 0};
    Serial.print(digits);
  }
  Serial.println();
  return Serial.readBytes((char *)downlink, capacity);
}

void powerDown(uint32_t seconds) {
  Serial.flush();
  digitalWrite(DONE_PIN, HIGH);
  delay(1000 * seconds);  // Only a board with no TPL5110 gets this far.
  digitalWrite(DONE_PIN, LOW);
}

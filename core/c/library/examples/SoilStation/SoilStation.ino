// A soil probe on a battery. Each time that the power comes on, it restores its state, takes one row,
// saves, and switches itself off. Once a day it sends the soil's thermal diffusivity.
//
// It needs the two files that `tinyeki export soil.eki --c .` writes. The thermometers, the clock, the
// memory, the radio and the power switch are in parts.cpp: put your own there.
#include <tinyeki.h>
#include "parts.h"
#include "soil_model.h"

const uint32_t ROW_SECONDS = 600, PERIOD_SECONDS = 86400;

unsigned char buffer[SOIL_MODEL_BUFFER_SIZE];
tinyeki_estimator *estimator;

// The time of the last row comes twice, which tells a record from memory that was never written.
struct {
  uint32_t time, flippedTime;
  unsigned char state[SOIL_MODEL_STATE_SIZE];
} record;

bool ok(int error) {
  if (error) { Serial.print("tinyeki error "); Serial.println(error); }
  return !error;
}

// The memory holds two records, and its first byte says which one counts. A save writes the other one
// and then that byte, so the power may fail at any point.
static_assert(1 + 2 * sizeof record <= MEMORY_SIZE, "The memory is too small for this model");
uint8_t copy;
uint16_t addressOf(uint8_t which) { return 1 + (which & 1) * sizeof record; }

bool load() { return memoryRead(0, &copy, 1) && memoryRead(addressOf(copy), &record, sizeof record); }

// If the latest record is damaged, the other one is only a row older, and still has the site's constants.
bool restore() {
  if (ok(tinyeki_restore(estimator, record.state, sizeof record.state))) return true;
  copy ^= 1;
  return memoryRead(addressOf(copy), &record, sizeof record) && record.flippedTime == ~record.time &&
         ok(tinyeki_restore(estimator, record.state, sizeof record.state));
}

bool save(uint32_t now) {
  size_t size;
  record.time = now;
  record.flippedTime = ~now;
  copy ^= 1;
  return ok(tinyeki_save(estimator, record.state, sizeof record.state, &size)) &&
         memoryWrite(addressOf(copy), &record, sizeof record) && memoryWrite(0, &copy, 1);
}

void takeRow(uint32_t elapsed) {
  const float topAndBottom[SOIL_MODEL_SERIES] = {temperature(0), temperature(3)};
  const float upper = temperature(1), lower = temperature(2);
  ok(tinyeki_measure(estimator, elapsed, topAndBottom, SOIL_MODEL_SERIES));
  ok(tinyeki_observe_now(estimator, SOIL_MODEL_SENSOR_T_1_2_1, upper));  // It refuses NAN.
  ok(tinyeki_observe_now(estimator, SOIL_MODEL_SENSOR_T_1_3_1, lower));
}

void show() {
  tinyeki_parameter d;
  if (!ok(tinyeki_get_parameter(estimator, SOIL_MODEL_PARAMETER_D, &d))) return;
  Serial.print("D = ");         Serial.print(d.mean * 1e6f, 3);
  Serial.print(" mm2/s, from "); Serial.print(d.lower * 1e6f, 3);
  Serial.print(" to ");         Serial.print(d.upper * 1e6f, 3);
  Serial.println();
}

void report(uint32_t now) {
  uint8_t message[SOIL_MODEL_MESSAGE_SIZE];
  size_t size;
  if (ok(tinyeki_pack(estimator, message, sizeof message, &size))) show();
  else size = 0;                     // An empty message says that the day had no readings.
  ok(tinyeki_forget(estimator, 0));  // The next day starts afresh, but the soil's state is kept.
  // Sending draws the most current. If that resets the board, only this message is lost.
  if (!save(now)) return;

  // A downlink has five bytes for each constant that it sets: the index, and a little-endian float.
  struct __attribute__((packed)) { uint8_t index; float value; } settings[8];
  size = radioSend(message, size, (uint8_t *)settings, sizeof settings);
  if (size == 0 || size % sizeof *settings) return;
  for (size_t i = 0; i < size / sizeof *settings; i++)
    ok(tinyeki_set_constant(estimator, settings[i].index, settings[i].value));
  save(now);
}

void wake() {
  uint32_t now;
  bool wasInterrupted;
  if (!clockRead(&now, &wasInterrupted) || !load()) {
    Serial.println("The clock or the memory does not answer");
    return;
  }
  if (!ok(tinyeki_init(soil_model, sizeof soil_model, NULL, buffer, sizeof buffer, &estimator))) return;

  uint32_t last = now;
  if (record.flippedTime == ~record.time) {
    const bool isRestored = restore();
    // An empty row stands for those that are lost, so that the next message warns of a gap.
    const float missing[SOIL_MODEL_SERIES] = {NAN, NAN};
    if (isRestored) last = record.time;
    else ok(tinyeki_measure(estimator, 0, missing, SOIL_MODEL_SERIES));
    if (!isRestored || wasInterrupted || now < last) ok(tinyeki_note_gap(estimator));
    else if (now - last < ROW_SECONDS / 2) return;  // A reset must not make a row count twice.
  }
  takeRow(now < last ? 0 : now - last);
  if (now / PERIOD_SECONDS == last / PERIOD_SECONDS) save(now);
  else report(now);
}

void setup() {
  Serial.begin(115200);
  partsBegin();
}

void loop() {
  wake();
  powerDown(ROW_SECONDS);
}

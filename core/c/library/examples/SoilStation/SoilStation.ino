// A soil probe that reports the soil's thermal diffusivity once a day. It needs the two files that
// `tinyeki export soil.eki --c .` writes, and four thermometers at the depths that soil.toml gives.
#include <tinyeki.h>
#include "soil_model.h"

const unsigned long ROW_SECONDS = 600, ROWS_PER_DAY = 144;
unsigned char buffer[SOIL_MODEL_BUFFER_SIZE];
tinyeki_estimator *estimator;
unsigned long rows, rowStart;

// Degrees Celsius from a TMP36 on a 3.3 V board. Put your own thermometers here, and return NAN
// for one that could not be read.
float temperature(int pin) { return (analogRead(pin) * (3300.0f / 4096) - 500) / 10; }

bool ok(int error) {
  if (error) { Serial.print("tinyeki error "); Serial.println(error); }
  return !error;
}

void report() {
  tinyeki_summary summary;
  tinyeki_parameter d;
  if (!ok(tinyeki_run(estimator, &summary))) return;
  if (!ok(tinyeki_get_parameter(estimator, SOIL_MODEL_PARAMETER_D, &d))) return;
  Serial.print(summary.status == TINYEKI_CONVERGED ? "D = " : "Doubtful: D = ");
  Serial.print(d.mean * 1e6f, 3);  Serial.print(" mm2/s, from ");
  Serial.print(d.lower * 1e6f, 3); Serial.print(" to ");
  Serial.print(d.upper * 1e6f, 3); Serial.print(", warnings: ");
  Serial.println((int)summary.warnings);
  ok(tinyeki_forget(estimator, 0));  // The next day starts afresh, but the soil's state is kept.
}

void setup() {
  Serial.begin(115200);
  analogReadResolution(12);
  ok(tinyeki_init(soil_model, sizeof soil_model, NULL, buffer, sizeof buffer, &estimator));
  rowStart = millis();
}

void loop() {
  const float topAndBottom[SOIL_MODEL_SERIES] = {temperature(A0), temperature(A3)};
  ok(tinyeki_measure(estimator, ROW_SECONDS, topAndBottom, SOIL_MODEL_SERIES));
  ok(tinyeki_observe_now(estimator, SOIL_MODEL_SENSOR_T_1_2_1, temperature(A1)));
  ok(tinyeki_observe_now(estimator, SOIL_MODEL_SENSOR_T_1_3_1, temperature(A2)));
  if (++rows % ROWS_PER_DAY == 0) report();
  while (millis() - rowStart < 1000 * ROW_SECONDS) delay(1000);
  rowStart += 1000 * ROW_SECONDS;
}

// Restores a station's state, takes some rows with a loss of all RAM after each, and prints its state.
#include <Arduino.h>
#include <tinyeki.h>

#include "soil_model.h"

// The test supplies these. Each row has the two series, and then the two sensors.
extern "C" const unsigned char given[SOIL_MODEL_STATE_SIZE];
extern "C" const float rows[];
extern "C" const unsigned row_count;

// The buffer and the state move within these, through every alignment.
static volatile unsigned char buffer[SOIL_MODEL_BUFFER_SIZE + 64];
static unsigned char states[SOIL_MODEL_STATE_SIZE + 8];

static void must(int error) {
    if (error) Serial.print("error "), Serial.println(error);
}

void program() {
    const unsigned char *state = given;
    for (unsigned count = 0; count < row_count; count++) {
        const float *row = rows + 4 * count;
        tinyeki_estimator *estimator;
        size_t size;
        for (volatile unsigned char &byte : buffer) byte = count;
        must(tinyeki_init(soil_model, sizeof soil_model, nullptr, (char *)buffer + count * 7 % 64,
                          SOIL_MODEL_BUFFER_SIZE, &estimator));
        must(tinyeki_restore(estimator, state, SOIL_MODEL_STATE_SIZE));
        must(tinyeki_measure(estimator, 600, row, 2));
        must(tinyeki_observe_now(estimator, 0, row[2]));
        must(tinyeki_observe_now(estimator, 1, row[3]));
        must(tinyeki_save(estimator, states + count % 8, SOIL_MODEL_STATE_SIZE, &size));
        state = states + count % 8;
    }
    for (size_t i = 0; i < SOIL_MODEL_STATE_SIZE; i++) Serial.println(state[i]);
}

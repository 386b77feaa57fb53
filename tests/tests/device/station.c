/* Calls the C library's functions for a station in each wrong way, and gives it a faulty log. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "soil_model.h"
#include "tinyeki.h"

static unsigned char buffer[SOIL_MODEL_BUFFER_SIZE];
static tinyeki_estimator *estimator;

static void bad_calls(void) {
    const float values[3] = {12, 11, 10};
    assert(tinyeki_measure(NULL, 600, values, 2) == TINYEKI_NULL_POINTER);
    assert(tinyeki_measure(estimator, 600, NULL, 2) == TINYEKI_NULL_POINTER);
    assert(tinyeki_observe_now(NULL, 0, 11) == TINYEKI_NULL_POINTER);

    const size_t counts[] = {0, 1, 3, (size_t)-1};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        assert(tinyeki_measure(estimator, 600, values, counts[i]) == TINYEKI_INVALID_ARGUMENT);
    const float intervals[] = {-1, NAN, INFINITY};
    for (size_t i = 0; i < sizeof intervals / sizeof *intervals; i++)
        assert(tinyeki_measure(estimator, intervals[i], values, 2) == TINYEKI_INVALID_INTERVAL);

    assert(!tinyeki_measure(estimator, 0, values, SOIL_MODEL_SERIES));
    assert(tinyeki_observe(estimator, 0, 600, 11) == TINYEKI_IS_A_STATION);
    assert(tinyeki_observe_now(estimator, SOIL_MODEL_SENSORS, 11) == TINYEKI_UNKNOWN_SENSOR);
    assert(tinyeki_observe_now(estimator, 0, NAN) == TINYEKI_INVALID_READING);
}

/* The bottom thermometer is unplugged for a while, and reads -127. */
static void faulty_log(void) {
    for (int row = 0; row < 100; row++) {
        float values[SOIL_MODEL_SERIES];
        values[SOIL_MODEL_SERIES_T_1_1_1] = 12 + 0.01f * (float)row;
        values[SOIL_MODEL_SERIES_T_1_4_1] = row / 20 == 2 ? -127 : 11;
        assert(!tinyeki_measure(estimator, 600, values, SOIL_MODEL_SERIES));
        assert(!tinyeki_observe_now(estimator, SOIL_MODEL_SENSOR_T_1_2_1, 11.8f + 0.005f * (float)row));
    }
    int gaps = 0, out_of_range = 0;
    tinyeki_warning warning;
    for (size_t i = 0; !tinyeki_get_warning(estimator, i, &warning); i++) {
        gaps += warning.kind == TINYEKI_GAP;
        if (warning.kind == TINYEKI_OUT_OF_RANGE)
            out_of_range += !strcmp(soil_model_series[warning.index], "T_1_4_1");
    }
    assert(gaps == 1 && out_of_range == 1);
}

int main(void) {
    assert(!tinyeki_init(soil_model, sizeof soil_model, NULL, buffer, sizeof buffer, &estimator));
    bad_calls();
    faulty_log();
    puts("all checked");
}

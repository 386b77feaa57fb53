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

static unsigned char state[SOIL_MODEL_STATE_SIZE + 9], before[SOIL_MODEL_STATE_SIZE];

/* A state that is refused leaves the estimator as it was. */
static void refused(size_t size, int error) {
    static unsigned char after[SOIL_MODEL_STATE_SIZE];
    assert(tinyeki_restore(estimator, state, size) == error);
    assert(!tinyeki_save(estimator, after, sizeof after, &size) && !memcmp(before, after, size));
}

static void bad_states(void) {
    size_t size = 0;
    assert(tinyeki_save(NULL, state, sizeof state, &size) == TINYEKI_NULL_POINTER);
    assert(tinyeki_save(estimator, NULL, sizeof state, &size) == TINYEKI_NULL_POINTER);
    assert(tinyeki_save(estimator, state, sizeof state, NULL) == TINYEKI_NULL_POINTER);
    assert(tinyeki_restore(NULL, state, sizeof state) == TINYEKI_NULL_POINTER);
    assert(tinyeki_restore(estimator, NULL, 0) == TINYEKI_NULL_POINTER);
    assert(tinyeki_note_gap(NULL) == TINYEKI_NULL_POINTER);
    size = 0;
    assert(tinyeki_save(estimator, state, SOIL_MODEL_STATE_SIZE - 1, &size) == TINYEKI_BUFFER_TOO_SMALL);
    assert(size == SOIL_MODEL_STATE_SIZE && !tinyeki_save(estimator, before, size, &size));

    memset(state, 0xff, sizeof state);
    refused(sizeof state, TINYEKI_NOT_A_STATE);
    assert(!tinyeki_save(estimator, state, sizeof state, &size) && state[size] == 0xff);
    assert(!tinyeki_measure(estimator, 600, (const float[]){13, 11}, SOIL_MODEL_SERIES));
    assert(!tinyeki_save(estimator, before, sizeof before, &size));
    refused(size - 1, TINYEKI_STATE_CUT_SHORT);
    for (size_t byte = 0; byte < size; byte++) {
        state[byte] ^= (unsigned char)(1 << byte % 8);
        refused(size, TINYEKI_STATE_DAMAGED);
        state[byte] ^= (unsigned char)(1 << byte % 8);
    }
    assert(!tinyeki_restore(estimator, state, sizeof state));
}

static void message(void) {
    unsigned char bytes[SOIL_MODEL_MESSAGE_SIZE];
    size_t size = 0;
    assert(tinyeki_pack(estimator, bytes, sizeof bytes - 1, &size) == TINYEKI_BUFFER_TOO_SMALL);
    assert(size == 11 && tinyeki_pack(estimator, NULL, size, &size) == TINYEKI_NULL_POINTER);
    assert(!tinyeki_pack(estimator, bytes, sizeof bytes, &size) && size == sizeof bytes);
    assert(bytes[1] >> (4 + TINYEKI_GAP - 8) & 1);
    assert(!tinyeki_forget(estimator, 0));
    assert(tinyeki_pack(estimator, bytes, sizeof bytes, &size) == TINYEKI_NO_READINGS);
}

static bool is(tinyeki_text text, const char *due) {
    return text.length == strlen(due) && !memcmp(text.start, due, text.length);
}

static void description(void) {
    tinyeki_model model;
    tinyeki_quantity it;
    assert(!tinyeki_get_model(estimator, &model) && is(model.name, "soil") && is(model.time_unit, "s"));
    assert(model.interface_hash == SOIL_MODEL_INTERFACE && model.counts[TINYEKI_SERIES] == 2);
    assert(model.state_size == SOIL_MODEL_STATE_SIZE && model.message_size == SOIL_MODEL_MESSAGE_SIZE);
    assert(!tinyeki_get_quantity(estimator, TINYEKI_PARAMETER, SOIL_MODEL_PARAMETER_D, &it));
    assert(is(it.name, "D") && is(it.unit, "m2/s") && it.lower == 1e-7f && it.upper == 2e-6f);
    assert(!tinyeki_get_quantity(estimator, TINYEKI_SERIES, 1, &it) && is(it.name, "T_1_4_1"));
    assert(!tinyeki_get_quantity(estimator, TINYEKI_SENSOR, 1, &it) && is(it.name, "T_1_3_1"));
    assert(tinyeki_get_quantity(estimator, TINYEKI_SENSOR, 2, &it) == TINYEKI_INVALID_ARGUMENT);
    assert(tinyeki_get_quantity(estimator, 4, 0, &it) == TINYEKI_INVALID_ARGUMENT);
    assert(tinyeki_set_constant(estimator, 99, 0.1f) == TINYEKI_INVALID_ARGUMENT);

    assert(!tinyeki_check_interface(soil_model, sizeof soil_model, SOIL_MODEL_INTERFACE));
    assert(tinyeki_check_interface(soil_model, sizeof soil_model, 1) == TINYEKI_OTHER_INTERFACE);
    assert(tinyeki_check_interface(soil_model, 99, SOIL_MODEL_INTERFACE) == TINYEKI_MODEL_CUT_SHORT);
}

int main(void) {
    assert(!tinyeki_init(soil_model, sizeof soil_model, NULL, buffer, sizeof buffer, &estimator));
    bad_calls();
    faulty_log();
    bad_states();
    message();
    description();
    puts("all checked");
}

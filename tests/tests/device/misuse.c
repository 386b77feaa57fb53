/* Calls the C library in each wrong way, and at each alignment. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cooling_model.h"
#include "tinyeki.h"

enum { SIZE = COOLING_MODEL_SIZE, NEEDED = COOLING_MODEL_BUFFER_SIZE, GUARD = 0xA5 };
static unsigned char flash[SIZE + 16], ram[NEEDED + 32];
static tinyeki_estimator *estimator;

static int init(const void *model, size_t size, const tinyeki_settings *settings) {
    return tinyeki_init(model, size, settings, ram, NEEDED, &estimator);
}

static void observe_cooling(void) {
    float value = 60.0f;
    for (int step = 1; step <= 36; step++) {
        value *= 0.927743f; /* exp(-0.3 / 4) */
        float noise = (float)(step * step * 7 % 11 - 5) * 0.02f;
        if (step >= 4)
            assert(!tinyeki_observe(estimator, COOLING_MODEL_SENSOR_PROBE, (float)step / 4, value + noise));
    }
}

static void bad_starts(void) {
    size_t size;
    assert(!tinyeki_buffer_size(cooling_model, SIZE, NULL, &size) && size == NEEDED);
    assert(tinyeki_buffer_size(NULL, SIZE, NULL, &size) == TINYEKI_NULL_POINTER);
    assert(tinyeki_buffer_size(cooling_model, SIZE, NULL, NULL) == TINYEKI_NULL_POINTER);

    assert(!init(cooling_model, SIZE, NULL) && estimator);
    assert(init(NULL, SIZE, NULL) == TINYEKI_NULL_POINTER && !estimator);
    assert(tinyeki_init(cooling_model, SIZE, NULL, NULL, NEEDED, &estimator) == TINYEKI_NULL_POINTER);
    assert(tinyeki_init(cooling_model, SIZE, NULL, ram, NEEDED, NULL) == TINYEKI_NULL_POINTER);
    for (size = 0; size < NEEDED; size += NEEDED - 1)
        assert(tinyeki_init(cooling_model, SIZE, NULL, ram, size, &estimator) == TINYEKI_BUFFER_TOO_SMALL);

    assert(init("time,probe", 10, NULL) == TINYEKI_NOT_A_MODEL);
    assert(init(cooling_model, SIZE - 1, NULL) == TINYEKI_MODEL_CUT_SHORT);
    memcpy(flash, cooling_model, SIZE);
    flash[SIZE / 2] ^= 1;
    assert(init(flash, SIZE, NULL) == TINYEKI_MODEL_DAMAGED);
    memcpy(flash + 4, "\x63\x00\x9c\xff", 4);
    assert(init(flash, SIZE, NULL) == TINYEKI_NEWER_MODEL);

    const tinyeki_settings bad[] = {{.noise_sd = -1}, {.noise_sd = NAN}, {.members = 1},
                                    {.members = 65540}, {.reserved = {0, 0, 0, 1}}};
    tinyeki_settings limited = {0};
    TINYEKI_MAX_EVALUATIONS(limited) = 8;
    assert(init(cooling_model, SIZE, &limited) == TINYEKI_INVALID_ARGUMENT);
    TINYEKI_MAX_EVALUATIONS(limited) = 9;
    assert(init(cooling_model, SIZE, &limited) == TINYEKI_OK);
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert(init(cooling_model, SIZE, &bad[i]) == TINYEKI_INVALID_ARGUMENT);
    assert(init(cooling_model, SIZE, &(tinyeki_settings){.members = 500}) == TINYEKI_BUFFER_TOO_SMALL);
}

static void bad_calls(void) {
    bool done;
    tinyeki_summary summary;
    tinyeki_parameter parameter;
    tinyeki_warning warning;
    assert(!init(cooling_model, SIZE, NULL));
    const int nulls[] = {
        tinyeki_observe(NULL, 0, 1, 1),             tinyeki_forget(NULL, 1),
        tinyeki_step(NULL, &done),                  tinyeki_step(estimator, NULL),
        tinyeki_run(NULL, &summary),                tinyeki_run(estimator, NULL),
        tinyeki_get_parameter(NULL, 0, &parameter), tinyeki_get_parameter(estimator, 0, NULL),
        tinyeki_get_warning(NULL, 0, &warning),     tinyeki_get_warning(estimator, 0, NULL),
    };
    for (size_t i = 0; i < sizeof nulls / sizeof *nulls; i++)
        assert(nulls[i] == TINYEKI_NULL_POINTER);

    assert(tinyeki_observe(estimator, COOLING_MODEL_SENSORS, 1, 1) == TINYEKI_UNKNOWN_SENSOR);
    assert(tinyeki_observe(estimator, 0, 1e6f, 1) == TINYEKI_TIME_NOT_COVERED);
    assert(tinyeki_observe(estimator, 0, 1, INFINITY) == TINYEKI_INVALID_READING);
    assert(tinyeki_measure(estimator, 1, &(float){1}, 1) == TINYEKI_NOT_A_STATION);
    assert(tinyeki_observe_now(estimator, 0, 1) == TINYEKI_NOT_A_STATION);
    assert(tinyeki_forget(estimator, 2) == TINYEKI_INVALID_ARGUMENT);
    assert(tinyeki_run(estimator, &summary) == TINYEKI_NO_READINGS);

    observe_cooling();
    assert(!tinyeki_observe(estimator, 0, 5, -127));
    assert(!tinyeki_run(estimator, &summary) && summary.readings == 34 && summary.rejected == 1);
    assert(tinyeki_get_parameter(estimator, summary.parameters, &parameter) == TINYEKI_INVALID_ARGUMENT);
    assert(tinyeki_get_warning(estimator, summary.warnings, &warning) == TINYEKI_INVALID_ARGUMENT);
    float correlation;
    assert(tinyeki_get_correlation(estimator, 0, 2, &correlation) == TINYEKI_INVALID_ARGUMENT);
    assert(tinyeki_get_correlation(estimator, 0, 1, NULL) == TINYEKI_NULL_POINTER);
    /* A body that starts warmer must cool faster to give the same readings. */
    assert(!tinyeki_get_correlation(estimator, 0, 1, &correlation) && correlation > 0.5f);
    int spikes = 0;
    for (size_t i = 0; !tinyeki_get_warning(estimator, i, &warning); i++)
        spikes += warning.kind == TINYEKI_SPIKE && warning.time == 5 && warning.value == -127;
    assert(spikes == 1);

    assert(!tinyeki_forget(estimator, 0));
    assert(tinyeki_step(estimator, &done) == TINYEKI_NO_READINGS);
}

static void any_alignment(void) {
    tinyeki_parameter rates[16];
    for (size_t shift = 0; shift < 16; shift++) {
        memset(ram, GUARD, sizeof ram);
        memcpy(flash + shift, cooling_model, SIZE);
        assert(!tinyeki_init(flash + shift, sizeof flash - shift, NULL, ram + shift, NEEDED, &estimator));
        observe_cooling();
        assert(!tinyeki_get_parameter(estimator, COOLING_MODEL_PARAMETER_RATE, &rates[shift]));
        assert(!memcmp(&rates[shift], &rates[0], sizeof *rates));
        for (size_t i = 0; i < sizeof ram; i++)
            assert((shift <= i && i < shift + NEEDED) || ram[i] == GUARD);
    }
    assert(rates[0].mean > 0.295f && rates[0].mean < 0.305f);

    /* The body reads 60 exp(-0.3 t). */
    tinyeki_parameter value;
    assert(!tinyeki_predict(estimator, 0, 3, &value));
    assert(24 < value.lower && value.lower < value.mean && value.mean < value.upper && value.upper < 25);
    assert(tinyeki_predict(estimator, 1, 3, &value) == TINYEKI_UNKNOWN_SENSOR);
    assert(tinyeki_predict(estimator, 0, 3, NULL) == TINYEKI_NULL_POINTER);
    assert(tinyeki_predict_now(estimator, 0, &value) == TINYEKI_NOT_A_STATION);
}

int main(void) {
    bad_starts();
    bad_calls();
    any_alignment();
    puts("all checked");
}

/* tinyeki: estimates the parameters of a diffusion process, with no heap and no global state.
 *
 * Each function returns TINYEKI_OK or an error code, and checks each pointer for NULL.
 * One estimator must not be used by two threads or interrupts at once.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef TINYEKI_H
#define TINYEKI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The bytes of buffer for a workspace of so many words, at any alignment.
 * `tinyeki export --c` writes the number of words beside the model. */
#define TINYEKI_BUFFER_SIZE(words) (416 + 48 * sizeof(void *) + 4 * (size_t)(words))

/* What a function returns. Later releases may add codes, statuses and kinds of warning. */
enum {
    TINYEKI_OK = 0,
    TINYEKI_NULL_POINTER = 1,
    TINYEKI_BUFFER_TOO_SMALL = 2, /* tinyeki_buffer_size, or the call's *size, says what is needed */
    TINYEKI_NOT_A_MODEL = 3,
    TINYEKI_NEWER_MODEL = 4,
    TINYEKI_MODEL_CUT_SHORT = 5,
    TINYEKI_MODEL_DAMAGED = 6,
    TINYEKI_MODEL_INVALID = 7,
    TINYEKI_INVALID_ARGUMENT = 8, /* a setting, a factor, a count, an index or a constant is out of range */
    TINYEKI_UNKNOWN_SENSOR = 9,
    TINYEKI_TIME_NOT_COVERED = 10,
    TINYEKI_INVALID_READING = 11,
    TINYEKI_NO_READINGS = 12,
    TINYEKI_IS_A_STATION = 13,     /* this model takes tinyeki_measure and tinyeki_observe_now */
    TINYEKI_NOT_A_STATION = 14,    /* this model takes tinyeki_observe */
    TINYEKI_INVALID_INTERVAL = 15, /* the time since the last row is negative or not finite */
    TINYEKI_OTHER_INTERFACE = 16,  /* the firmware was not built for this model */
    TINYEKI_NOT_A_STATE = 17,      /* as in erased flash, or in RAM after a cold start */
    TINYEKI_NEWER_STATE = 18,
    TINYEKI_STATE_CUT_SHORT = 19,
    TINYEKI_STATE_DAMAGED = 20,
    TINYEKI_STATE_OF_OTHER_MODEL = 21,
    TINYEKI_STATE_OF_OTHER_NOISE = 22, /* it was saved with another noise_sd in the settings */
    TINYEKI_OTHER_ERROR = 255
};

/* Whether to trust an estimate. */
enum { TINYEKI_CONVERGED = 0, TINYEKI_POOR_FIT = 1, TINYEKI_NOT_CONVERGED = 2 };

/* The kinds of warning, with the fields of tinyeki_warning that each one sets. */
enum {
    TINYEKI_AT_LOWER_BOUND = 0, /* index: a parameter at its prior's bound */
    TINYEKI_AT_UPPER_BOUND = 1, /* index: the same */
    TINYEKI_UNINFORMED = 2,     /* index: a parameter that the readings say nothing about */
    TINYEKI_AMBIGUOUS = 3,      /* index: a parameter of which separate values fit */
    TINYEKI_STUCK = 4,          /* index: a sensor that hardly moves where the fit does */
    TINYEKI_SPIKE = 5,          /* index, time, value: a reading far from the fit; see `rejected` */
    TINYEKI_CORRELATED = 6,     /* value: the residuals' correlation; intervals were widened */
    TINYEKI_ABOVE_NOISE = 7,    /* value: residual over stated noise; intervals were widened */
    TINYEKI_UNEXPLAINED = 8,    /* the model explains next to nothing */
    TINYEKI_NOISE_ASSUMED = 9,  /* too few readings to estimate the noise */
    TINYEKI_UNSETTLED = 10,     /* the iteration never met its stopping rule */
    TINYEKI_GAP = 11,           /* a station's series had a gap too long to bridge */
    TINYEKI_OUT_OF_RANGE = 12,  /* index: a station's series that left its range */
    TINYEKI_STILL = 13,         /* a station's series hardly moved, so the readings tell little */
    TINYEKI_STARTING_UP = 14,   /* most readings came too soon after a station's start or a gap */
    TINYEKI_ROUNDED = 15,       /* index, value: a sensor and its step; intervals were widened */
    TINYEKI_NOISIER = 16,       /* index, value: a sensor and its noise over the others' */
    TINYEKI_OUT_OF_BUDGET = 17, /* TINYEKI_MAX_EVALUATIONS ended the estimate early */
    TINYEKI_NOTHING_LEARNT = 18, /* the readings say next to nothing about any parameter */
    TINYEKI_UNEVEN_NOISE = 19,  /* value: the steepest readings' noise over the others' */
    TINYEKI_OUT_OF_TOLERANCE = 20, /* index, value: a constant that fits only far beyond its sd */
    TINYEKI_ONSET = 21,         /* index: series; time: that of the gap or value just warned of */
    TINYEKI_DROPOUT = 22,       /* index: series; time: when it first dropped out */
    TINYEKI_FROZEN = 23,        /* index: series; time: when it stuck */
    TINYEKI_COARSE = 24,        /* index: a series whose rows are too far apart */
    TINYEKI_NOISY_SERIES = 25,  /* index: series */
    TINYEKI_REVERSED = 26,      /* the probe may be wired in reverse */
    TINYEKI_OTHER_WARNING = 255
};

/* It lives in the caller's buffer, and needs no freeing. */
typedef struct tinyeki_estimator tinyeki_estimator;

/* All zeros are the defaults. */
typedef struct {
    float noise_sd;   /* in the readings' unit; 0 to estimate it */
    uint32_t members; /* the least size of the ensemble, from 2 to 1024; 0 for the default */
    uint32_t seed;
    uint32_t reserved[4]; /* must be 0, but for what the macro below puts there */
} tinyeki_settings;

/* The most evaluations that one estimate may take, or 0 for no limit. It is one of the reserved
 * words, so set it as `TINYEKI_MAX_EVALUATIONS(settings) = 100;`. */
#define TINYEKI_MAX_EVALUATIONS(settings) ((settings).reserved[0])

typedef struct {
    int32_t status;
    uint32_t parameters; /* how many tinyeki_get_parameter has */
    uint32_t warnings;   /* how many tinyeki_get_warning has */
    uint32_t readings;   /* how many were taken, with the rejected and the forgotten */
    float noise_sd;
    float rms_residual;
    uint32_t iterations;
    uint32_t evaluations;
    uint32_t rejected;    /* readings left out as spikes; the first TINYEKI_SPIKE warnings name them */
    float widening;       /* how many times wider the intervals are than with white noise */
    uint32_t reserved[2]; /* for later releases */
} tinyeki_summary;

typedef struct {
    float mean, sd;
    float lower, upper; /* the 95% interval */
} tinyeki_parameter;

/* Standard deviations, in a parameter's unit. */
typedef struct {
    float noise, model;   /* what the readings' noise and the surrogate's error add */
    float repeatability;  /* both together: all but the uncertain constants */
    uint32_t reserved[2]; /* for later releases */
} tinyeki_budget;

typedef struct {
    int32_t kind;
    uint32_t index;
    float time, value;
} tinyeki_warning;

/* A model's lists. Each call knows a sensor, a series, a constant or a parameter by its place in one. */
enum { TINYEKI_SENSOR = 0, TINYEKI_SERIES = 1, TINYEKI_CONSTANT = 2, TINYEKI_PARAMETER = 3 };

/* UTF-8 within the model, with no NUL at its end. Print it with "%.*s". */
typedef struct {
    const char *start;
    size_t length;
} tinyeki_text;

typedef struct {
    tinyeki_text name, time_unit;
    uint32_t checksum;       /* tells one model from another */
    uint32_t interface_hash; /* see tinyeki_check_interface */
    uint32_t counts[4];      /* the length of each list, as in counts[TINYEKI_SENSOR] */
    uint32_t message_size;   /* what tinyeki_pack writes */
    uint32_t state_size;     /* what tinyeki_save writes */
    uint32_t reserved[4];    /* for later releases */
} tinyeki_model;

typedef struct {
    tinyeki_text name, unit;
    float lower, upper; /* its bounds or range, or infinities where the problem sets none */
} tinyeki_quantity;

/* Checks a model, and refuses it unless its unit of time and the names, units and order of its lists
 * are those that the firmware was built for. `expected` is the exported header's ..._INTERFACE.
 * Call this before you switch to a model that came in the field. */
int tinyeki_check_interface(const void *model, size_t model_size, uint32_t expected);

/* Checks a model, and gives the bytes of buffer that it needs. `model_size` may be that of a flash
 * slot which starts with the model. `settings` may be NULL for the defaults. */
int tinyeki_buffer_size(const void *model, size_t model_size, const tinyeki_settings *settings,
                        size_t *size);

/* Checks a model, and starts an estimate with no readings. On an error, *estimator is NULL.
 * The model and the buffer may have any alignment. While the estimator is in use they must not
 * overlap, move or be changed. */
int tinyeki_init(const void *model, size_t model_size, const tinyeki_settings *settings,
                 void *buffer, size_t buffer_size, tinyeki_estimator **estimator);

/* Takes one reading, and starts the steps again. One that is refused changes nothing. The estimate
 * does not depend on their order, but the checks on the sensors need each one's in order of time. */
int tinyeki_observe(tinyeki_estimator *estimator, size_t sensor, float time, float value);

/* For a station, which is a model that measured series drive. It moves on to the next row of the log.
 * `elapsed` is the time since the last row, in the model's unit. `values` has one number for each
 * series, in the model's order, and NAN for one that is missing. Up to three missing rows are bridged,
 * and after a longer gap the station starts afresh. */
int tinyeki_measure(tinyeki_estimator *estimator, float elapsed, const float *values, size_t count);

/* Takes a station's reading at that row, as tinyeki_observe does for other models. The station's
 * state outlasts both an estimate and tinyeki_forget. Skip the call for a sensor that has failed. */
int tinyeki_observe_now(tinyeki_estimator *estimator, size_t sensor, float value);

/* Sets a constant that has a range, and starts the steps again. The value holds for the readings so
 * far too, and is part of the saved state. One that is refused changes nothing. */
int tinyeki_set_constant(tinyeki_estimator *estimator, size_t index, float value);

/* Multiplies the weight of all readings so far by a factor from 0 to 1, and starts the steps again.
 * Once they weigh less than a millionth of one reading, they are dropped. If the problem has a
 * `drift`, give 1 after each estimate: that drops a station's warnings, or ends an experiment's round. */
int tinyeki_forget(tinyeki_estimator *estimator, float factor);

/* Writes all that the estimator knows, so that it can outlast a loss of power. *size is set to the
 * exported header's ..._STATE_SIZE, also if `capacity` is less. The state has no pointers, so it can be
 * restored at any address, in another build or on another chip. It must lie outside the buffer. */
int tinyeki_save(tinyeki_estimator *estimator, void *state, size_t capacity, size_t *size);

/* Goes on from a saved state, after tinyeki_init with the same model and settings. `size` may be that of
 * a slot which starts with the state. One that is refused changes nothing. */
int tinyeki_restore(tinyeki_estimator *estimator, const void *state, size_t size);

/* Tells a station that an unknown time has passed since its last row, as when its clock has stopped. */
int tinyeki_note_gap(tinyeki_estimator *estimator);

/* Does one step. Once *done is true, the functions below return without more work. */
int tinyeki_step(tinyeki_estimator *estimator, bool *done);

/* Each of these first does any steps that are left. More readings may follow. */
int tinyeki_run(tinyeki_estimator *estimator, tinyeki_summary *summary);
int tinyeki_get_parameter(tinyeki_estimator *estimator, size_t index, tinyeki_parameter *parameter);
int tinyeki_get_warning(tinyeki_estimator *estimator, size_t index, tinyeki_warning *warning);
/* A parameter's value in the best fit, before any widening. With a wide interval it differs from the mean. */
int tinyeki_get_best(tinyeki_estimator *estimator, size_t index, float *best);
/* The part of rms_residual that is the sensors' own scatter, and the readings' swing about their mean.
 * A residual far above the first and above a tenth of the second is worth a look. */
int tinyeki_get_residual(tinyeki_estimator *estimator, float *scatter, float *swing);
/* Where a parameter's uncertainty comes from. The squares of `noise`, `model` and each constant's
 * `sd` sum to the parameter's variance. */
int tinyeki_get_budget(tinyeki_estimator *estimator, size_t index, tinyeki_budget *budget);
int tinyeki_get_sd_from_constant(tinyeki_estimator *estimator, size_t parameter, size_t constant,
                                 float *sd);
/* The correlation between two parameters, from -1 to 1. */
int tinyeki_get_correlation(tinyeki_estimator *estimator, size_t first, size_t second,
                            float *correlation);
/* What a sensor truly reads, with a 95% interval that leaves out its noise. This is how to get a virtual
 * sensor's value. An experiment gives a time. A station means its latest row, and is refused with
 * TINYEKI_TIME_NOT_COVERED while a measured value is missing. */
int tinyeki_predict(tinyeki_estimator *estimator, size_t sensor, float time, tinyeki_parameter *value);
int tinyeki_predict_now(tinyeki_estimator *estimator, size_t sensor, tinyeki_parameter *value);

/* Does any steps that are left, and writes the estimate as a message for a radio: the status, the
 * kinds of warning, and each parameter's mean and interval, but not the sensors' offsets. *size is set
 * to the exported header's ..._MESSAGE_SIZE, also if `capacity` is less. `tinyeki decode` reads it. */
int tinyeki_pack(tinyeki_estimator *estimator, void *message, size_t capacity, size_t *size);

/* Describe the estimator's model, and one item of a list. `role` is TINYEKI_SENSOR or the like. */
int tinyeki_get_model(tinyeki_estimator *estimator, tinyeki_model *model);
int tinyeki_get_quantity(tinyeki_estimator *estimator, size_t role, size_t index,
                         tinyeki_quantity *quantity);

#ifdef __cplusplus
}
#endif

#endif

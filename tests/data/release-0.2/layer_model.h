/* Written by `tinyeki export`. Include it beside tinyeki.h. */
#ifndef LAYER_MODEL_H
#define LAYER_MODEL_H

#define LAYER_MODEL_SIZE 4267
#define LAYER_MODEL_SENSORS 2
#define LAYER_MODEL_PARAMETERS 3

/* The buffer that tinyeki_init needs with the default settings, in bytes. */
#define LAYER_MODEL_WORKSPACE_WORDS 422
#define LAYER_MODEL_BUFFER_SIZE TINYEKI_BUFFER_SIZE(LAYER_MODEL_WORKSPACE_WORDS)

/* The indices for tinyeki_observe_now and tinyeki_get_parameter. */
enum {
    LAYER_MODEL_SENSOR_UPPER = 0,
    LAYER_MODEL_SENSOR_LOWER = 1,
};
enum {
    LAYER_MODEL_PARAMETER_D = 0,
    LAYER_MODEL_PARAMETER_V = 1,
    LAYER_MODEL_PARAMETER_UPPER_OFFSET = 2,
};

/* The number of values that tinyeki_measure takes, and their places. */
#define LAYER_MODEL_SERIES 2
enum {
    LAYER_MODEL_SERIES_TOP = 0,
    LAYER_MODEL_SERIES_BOTTOM = 1,
};

#ifdef __cplusplus
extern "C" {
#endif

extern const unsigned char layer_model[LAYER_MODEL_SIZE];
extern const char *const layer_model_sensors[LAYER_MODEL_SENSORS];
extern const char *const layer_model_parameters[LAYER_MODEL_PARAMETERS];
extern const char *const layer_model_series[LAYER_MODEL_SERIES];

#ifdef __cplusplus
}
#endif

#endif

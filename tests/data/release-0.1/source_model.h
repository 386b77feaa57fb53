/* Written by `tinyeki export`. Include it beside tinyeki.h. */
#ifndef SOURCE_MODEL_H
#define SOURCE_MODEL_H

#define SOURCE_MODEL_SIZE 9452
#define SOURCE_MODEL_SENSORS 9
#define SOURCE_MODEL_PARAMETERS 2

/* The buffer that tinyeki_init needs with the default settings, in bytes. */
#define SOURCE_MODEL_WORKSPACE_WORDS 527
#define SOURCE_MODEL_BUFFER_SIZE TINYEKI_BUFFER_SIZE(SOURCE_MODEL_WORKSPACE_WORDS)

/* The indices for tinyeki_observe and tinyeki_get_parameter. */
enum {
    SOURCE_MODEL_SENSOR_S0_0 = 0,
    SOURCE_MODEL_SENSOR_S0_1 = 1,
    SOURCE_MODEL_SENSOR_S0_2 = 2,
    SOURCE_MODEL_SENSOR_S1_0 = 3,
    SOURCE_MODEL_SENSOR_S1_1 = 4,
    SOURCE_MODEL_SENSOR_S1_2 = 5,
    SOURCE_MODEL_SENSOR_S2_0 = 6,
    SOURCE_MODEL_SENSOR_S2_1 = 7,
    SOURCE_MODEL_SENSOR_S2_2 = 8,
};
enum {
    SOURCE_MODEL_PARAMETER_X0 = 0,
    SOURCE_MODEL_PARAMETER_Y0 = 1,
};

#ifdef __cplusplus
extern "C" {
#endif

extern const unsigned char source_model[SOURCE_MODEL_SIZE];
extern const char *const source_model_sensors[SOURCE_MODEL_SENSORS];
extern const char *const source_model_parameters[SOURCE_MODEL_PARAMETERS];

#ifdef __cplusplus
}
#endif

#endif

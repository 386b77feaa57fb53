/* Locates a heat source from 27 readings. It needs `tinyeki export source.eki --c .` first. */
#include <stdio.h>

#include "source_model.h"
#include "tinyeki.h"

static const struct {
    size_t sensor;
    float time, value;
} readings[] = {
#include "readings.inc"
};

static unsigned char buffer[SOURCE_MODEL_BUFFER_SIZE];

static int locate(void) {
    tinyeki_estimator *estimator;
    int error = tinyeki_init(source_model, sizeof source_model, NULL, buffer, sizeof buffer, &estimator);

    for (size_t i = 0; !error && i < sizeof readings / sizeof *readings; i++)
        error = tinyeki_observe(estimator, readings[i].sensor, readings[i].time, readings[i].value);

    /* Between the steps a firmware can feed its watchdog. tinyeki_run alone would do them all. */
    for (bool done = false; !error && !done;)
        error = tinyeki_step(estimator, &done);

    tinyeki_summary summary;
    if (error || (error = tinyeki_run(estimator, &summary)))
        return error;
    printf("status %d, noise %.9g\n", (int)summary.status, (double)summary.noise_sd);

    tinyeki_parameter found;
    for (size_t i = 0; tinyeki_get_parameter(estimator, i, &found) == TINYEKI_OK; i++)
        printf("%s = %.9g +- %.9g, from %.9g to %.9g\n", source_model_parameters[i],
               (double)found.mean, (double)found.sd, (double)found.lower, (double)found.upper);

    tinyeki_warning warning;
    for (size_t i = 0; tinyeki_get_warning(estimator, i, &warning) == TINYEKI_OK; i++)
        printf("warning %d about index %d\n", (int)warning.kind, (int)warning.index);
    return TINYEKI_OK;
}

int main(void) {
    int error = locate();
    if (error)
        printf("error %d\n", error);
    return error;
}

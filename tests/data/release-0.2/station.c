/* A station's program as it was written for release 0.2. Its rows come from rows.txt. */
#include <stdio.h>

#include "layer_model.h"
#include "tinyeki.h"

static unsigned char buffer[LAYER_MODEL_BUFFER_SIZE];

int main(void) {
    tinyeki_estimator *estimator;
    tinyeki_parameter found;
    float elapsed, series[LAYER_MODEL_SERIES], upper, lower;
    FILE *rows = fopen("rows.txt", "r");
    int error = tinyeki_init(layer_model, sizeof layer_model, NULL, buffer, sizeof buffer, &estimator);
    while (!error && fscanf(rows, "%f %f %f %f %f", &elapsed, series, series + 1, &upper, &lower) == 5)
        error = tinyeki_measure(estimator, elapsed, series, LAYER_MODEL_SERIES) ||
                tinyeki_observe_now(estimator, LAYER_MODEL_SENSOR_UPPER, upper) ||
                tinyeki_observe_now(estimator, LAYER_MODEL_SENSOR_LOWER, lower);
    for (size_t i = 0; !error && !tinyeki_get_parameter(estimator, i, &found); i++)
        printf("%.9g %.9g %.9g\n", (double)found.mean, (double)found.lower, (double)found.upper);
    return error;
}

// Makes each call of the C library on an emulated chip. For each function it prints the deepest stack
// in bytes, the number of calls, and their ticks on the micro:bit's timer.
#include <Arduino.h>
#include <tinyeki.h>

// The test supplies these. A station's rows have its series and then its sensors, and an experiment's
// have a sensor, a time and a value.
extern "C" const unsigned char model[];
extern "C" const float rows[];
extern "C" const unsigned model_size, row_count;

enum { PAINTED_WORDS = 1024, PAINT = 0x7fc5a55a };

static struct Cost {
    const char *name;
    unsigned stack, calls, ticks;
} costs[40];

#ifdef __ARM_ARCH_6M__
#define TIMER(offset) (*(volatile unsigned *)(0x40008000 + (offset)))
static void start_timer() { TIMER(0x508) = 3, TIMER(0x510) = 0, TIMER(0) = 1; } // 32 bits, 16 MHz
__attribute__((always_inline)) inline unsigned ticks() { return TIMER(0x40) = 1, +TIMER(0x540); }
#else
static void start_timer() {}
inline unsigned ticks() { return 0; }
#endif

static void record(const char *name, unsigned stack, unsigned ticks) {
    Cost *cost = costs;
    while (cost->name && cost->name != name) cost++;
    cost->name = name, cost->calls++, cost->ticks += ticks;
    if (stack > cost->stack) cost->stack = stack;
}

template <typename Call> __attribute__((noinline)) int measured(const char *name, Call call) {
    volatile unsigned *top, *word;
#ifdef __riscv
    asm volatile("mv %0, sp" : "=r"(top)::"memory");
#else
    asm volatile("mov %0, sp" : "=r"(top)::"memory");
#endif
    for (word = top - PAINTED_WORDS; word < top; word++) *word = PAINT;
    const unsigned start = ticks();
    const int error = call();
    const unsigned end = ticks();
    for (word = top - PAINTED_WORDS; word < top && *word == PAINT;) word++;
    record(name, 4 * (top - word), end - start);
    return error;
}

#define TRY(function, ...) measured(#function, [&] { return function(__VA_ARGS__); })
#define MUST(function, ...) \
    if (int error = TRY(function, __VA_ARGS__)) Serial.print(#function " failed with "), Serial.println(error)

static unsigned char buffer[16384], state[8192], message[200];
static tinyeki_estimator *estimator;
static tinyeki_model facts;
static size_t size;

static void start() { MUST(tinyeki_init, model, model_size, nullptr, buffer, sizeof buffer, &estimator); }

static void lose_power() {
    MUST(tinyeki_save, estimator, state, sizeof state, &size);
    start();
    MUST(tinyeki_restore, estimator, state, size);
}

static void take_rows() {
    const unsigned series = facts.counts[TINYEKI_SERIES], sensors = facts.counts[TINYEKI_SENSOR];
    const float *row = rows;
    for (unsigned count = 0; count < row_count; count++, row += series ? series + sensors : 3) {
        if (!series) {
            const size_t sensor = row[0];
            MUST(tinyeki_observe, estimator, sensor, row[1], row[2]);
            continue;
        }
        MUST(tinyeki_measure, estimator, 600, row, series);
        for (unsigned i = 0; i < sensors; i++) MUST(tinyeki_observe_now, estimator, i, row[series + i]);
        if (count % 16 == 0) lose_power();
    }
    lose_power();
}

static void estimate() {
    static tinyeki_summary summary;
    static tinyeki_parameter parameter;
    static tinyeki_warning warning;
    static tinyeki_budget budget;
    static float number, number_2;
    static bool done;
    // Any of these may have to do all the steps, so each is made to.
    MUST(tinyeki_step, estimator, &done);
    MUST(tinyeki_run, estimator, &summary);
    lose_power();
    MUST(tinyeki_get_parameter, estimator, 0, &parameter);
    lose_power();
    MUST(tinyeki_get_correlation, estimator, 0, summary.parameters - 1, &number);
    lose_power();
    TRY(tinyeki_get_warning, estimator, 0, &warning);
    lose_power();
    MUST(tinyeki_get_best, estimator, 0, &number);
    lose_power();
    MUST(tinyeki_get_residual, estimator, &number, &number_2);
    lose_power();
    MUST(tinyeki_get_budget, estimator, 0, &budget);
    lose_power();
    TRY(tinyeki_get_sd_from_constant, estimator, 0, 0, &number);
    lose_power();
    if (facts.counts[TINYEKI_SERIES]) {
        TRY(tinyeki_predict_now, estimator, 0, &parameter);
    } else {
        MUST(tinyeki_predict, estimator, 0, rows[1], &parameter);
    }
    lose_power();
    MUST(tinyeki_pack, estimator, message, sizeof message, &size);
    MUST(tinyeki_forget, estimator, 0.5f);
}

void program() {
    static tinyeki_quantity quantity;
    start_timer();
    MUST(tinyeki_buffer_size, model, model_size, nullptr, &size);
    start();
    MUST(tinyeki_get_model, estimator, &facts);
    MUST(tinyeki_check_interface, model, model_size, facts.interface_hash);
    for (size_t role = 0; role < 4; role++) TRY(tinyeki_get_quantity, estimator, role, 0, &quantity);
    TRY(tinyeki_set_constant, estimator, 0, 0.1f);
    take_rows();
    estimate();
    TRY(tinyeki_note_gap, estimator);

    for (Cost *cost = costs; cost->name; cost++) {
        Serial.print(cost->name);
        const unsigned figures[] = {cost->stack, cost->calls, cost->ticks};
        for (unsigned figure : figures) Serial.print(" "), Serial.print(figure);
        Serial.println();
    }
}

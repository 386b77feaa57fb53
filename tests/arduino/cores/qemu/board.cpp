// The parts that the example sketch is wired to, and a supply that is cut after every row.
#include "Wire.h"

// The test supplies what the four thermometers give every ten minutes, and the first day's downlink.
extern "C" const unsigned short pin_log[][4], pin_log_rows;
extern "C" const unsigned char downlink[], downlink_size;
extern "C" char wiped_start[], wiped_end[];

enum { SELECT_LOW = 6, SELECT_HIGH = 7, DONE = 8, CLOCK = 0x68, MEMORY = 0x50, ROWS_A_DAY = 144 };

// What has power between the rows.
static struct {
    unsigned row, address;
    bool is_clock_checked;
    int bytes_left; // How many more the memory takes before the supply fails.
    uint8_t memory[16384];
} outside __attribute__((section(".outside")));

TwoWire Wire;
static int levels[DONE + 1];

void digitalWrite(int pin, int level) { levels[pin] = level; }
int analogRead(int) { return pin_log[outside.row][levels[SELECT_LOW] + 2 * levels[SELECT_HIGH]]; }

size_t Console::readBytes(char *bytes, size_t) {
    const size_t size = outside.row == ROWS_A_DAY ? downlink_size : 0;
    for (size_t i = 0; i < size; i++) bytes[i] = downlink[i];
    return size;
}

// A DS3231 that starts at midnight on 28 February 2028, so that the log crosses a leap day.
static uint8_t clock_register(unsigned address) {
    const unsigned day = 28 + outside.row / ROWS_A_DAY, minutes = outside.row % ROWS_A_DAY * 10;
    const bool is_march = day > 29;
    const unsigned fields[] = {0, minutes % 60, minutes / 60, 1, day - 29 * is_march, 2u + is_march, 28};
    if (address < 7) return fields[address] / 10 << 4 | fields[address] % 10;
    return address == 15 && !outside.is_clock_checked ? 0x80 : 0;
}

void TwoWire::beginTransmission(uint8_t to) { device = to, size = 0; }

void TwoWire::write(const uint8_t *bytes, size_t count) {
    while (count-- && size < sizeof buffer) buffer[size++] = *bytes++;
}

uint8_t TwoWire::endTransmission() {
    if (device == CLOCK) {
        outside.address = buffer[0];
        outside.is_clock_checked |= size == 2 && buffer[0] == 15 && !(buffer[1] & 0x80);
        return 0;
    }
    outside.address = buffer[0] << 8 | buffer[1];
    for (size_t i = 2; i < size; i++) {
        if (outside.bytes_left-- <= 0) return 4;
        outside.memory[outside.address++ % sizeof outside.memory] = buffer[i];
    }
    return device == MEMORY ? 0 : 2;
}

uint8_t TwoWire::requestFrom(uint8_t from, uint8_t count) {
    for (size = taken = 0; size < count && size < sizeof buffer; outside.address++)
        buffer[size++] = from == CLOCK ? clock_register(outside.address)
                                       : outside.memory[outside.address % sizeof outside.memory];
    return size;
}

int TwoWire::read() { return taken < size ? buffer[taken++] : -1; }

static void power_up(int bytes_left) {
    for (volatile char *byte = wiped_start; byte < wiped_end; byte++) *byte = 0;
    outside.bytes_left = bytes_left;
    setup();
    loop();
}

void program() {
    for (; outside.row < pin_log_rows; outside.row++) {
        // Now and then the supply fails during a save, or a reset follows one.
        if (outside.row % ROWS_A_DAY % 16 == 5) power_up(outside.row);
        power_up(1 << 30);
        if (outside.row % 48 == 0) power_up(1 << 30);
    }
}

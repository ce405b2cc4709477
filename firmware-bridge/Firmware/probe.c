#include "probe.h"

#include <util/delay.h>

#include "bus.h"
#include "link.h"

// Long enough for 10k to lift a line, and too short to harm a gate that drives against the probe.
#define SETTLE_US 3

static uint8_t select_pins(uint8_t channel) {
    return (channel & 1 ? MASK(Kind0Pin) : 0) | (channel & 2 ? MASK(Kind1Pin) : 0) |
           (channel & 4 ? MASK(Kind2Pin) : 0) | (channel & 8 ? MASK(TriggerPin) : 0);
}

static uint16_t settled(uint8_t channel) {
    _delay_us(SETTLE_US);
    return IS_HIGH(ProbeSensePin) ? 1U << channel : 0;
}

// A line that nothing holds keeps the level that it was left at, so high comes last.
void probe_controls(void) {
    uint16_t seen[4] = {0};
    for (uint8_t channel = 0; channel < ProbeChannels; channel++) {
        OUTPUTS(ControlPort) = MASK(OffPin) | select_pins(channel);
        for (uint8_t high = 0; high < 2; high++) {
            OUTPUTS(ProbeDrivePin) = high ? MASK(ProbeDrivePin) : 0;
            DIRECTIONS(ProbeDrivePin) = MASK(ProbeDrivePin);
            seen[2 * high] |= settled(channel);
            DIRECTIONS(ProbeDrivePin) = 0;
            OUTPUTS(ProbeDrivePin) = 0;
            seen[2 * high + 1] |= settled(channel);
        }
    }
    OUTPUTS(ControlPort) = control_for[Pause] | MASK(OffPin);

    // The probe's own edges are no interrupt.
    EIFR = _BV(INTF1);
    for (uint8_t i = 0; i < 4; i++) {
        give(seen[i], 2);
    }
}

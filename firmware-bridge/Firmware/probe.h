// The CPU's control pins, tried one at a time through a multiplexer while the glue's outputs are off.
#pragma once

// Adds four masks of channels to the reply: those high while driven low, once let go, while driven high, once let go.
void probe_controls(void);

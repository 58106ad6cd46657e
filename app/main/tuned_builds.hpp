// A package holds the program several times, for processors with vectors of different widths.
#pragma once

namespace stiles {

/// Replaces this process by the best of those builds that the processor can run, if there are any.
/// The variable STILES_ARCH names the newest instruction set that it may take.
void hand_over_to_tuned_build(char** arguments);

}  // namespace stiles

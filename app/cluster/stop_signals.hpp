// SIGUSR1, SIGTERM and SIGINT ask a run to stop at the end of its step.
#pragma once

namespace stiles {

/// Keeps those signals waiting while MPI and PETSc start, which replace handlers and make threads.
void hold_stop_signals();
/// Lets them through: to stop_signal() if `caught`, or else to end the process as usual.
void release_stop_signals(bool caught);
/// The last of them to reach this rank, or 0.
int stop_signal();
const char* stop_signal_name(int signal);

}  // namespace stiles

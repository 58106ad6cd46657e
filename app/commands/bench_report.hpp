// What `stiles bench` says about the steps that it has timed. All of it is collective.
#pragma once

#include "app/summary.hpp"
#include "core/communicator.hpp"
#include "core/timers.hpp"

namespace stiles {

/// One rank's account of a stretch of steps.
struct Timing {
  int steps = 0;
  double seconds = 0;
  double simulated_time = 0;
  double pressure_iterations = 0;
  PhaseCosts costs;
};

/// The cost per point and step, in all and by phase.
void report_speed(const Timing& timing, double points, const Communicator& ranks, Summary& summary);
/// For each rank: its time in computing and in each kind of communication, and what it sent.
void report_ranks(const Timing& timing, const Communicator& ranks, Summary& summary);
/// Measures the memory bandwidth of all ranks at once, and sets the steps' traffic against it.
void report_bandwidth(const Timing& timing, double bytes_per_step, const Communicator& ranks,
                      Summary& summary);
/// The latency and bandwidth between the first rank and the last, if there are two.
void report_network(const Communicator& ranks, Summary& summary);

}  // namespace stiles

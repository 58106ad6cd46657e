#pragma once

#include "app/run/run_log.hpp"
#include "core/communicator.hpp"
#include "io/config/config.hpp"
#include "physics/solver.hpp"

namespace stiles {

/// Starts the solver from the configuration's noise or file.
void start_from_config(Solver& solver, const Config& config, const Communicator& ranks,
                       RunLog& log);

/// Starts it from the last state of a run, or from one snapshot or checkpoint, on any grid.
void start_from_run(Solver& solver, const Config& config, const std::filesystem::path& source,
                    const Communicator& ranks, RunLog& log);

}  // namespace stiles

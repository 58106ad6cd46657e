#include "app/commands/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <optional>

#include "app/cluster/cores.hpp"
#include "app/cluster/machine.hpp"
#include "app/cluster/stop_signals.hpp"
#include "app/commands/command_line.hpp"
#include "core/communicator.hpp"
#include "core/error.hpp"
#include "elliptic/petsc_session.hpp"
#include "io/abort.hpp"
#include "io/netcdf/hdf5_handle.hpp"

namespace stiles {
namespace {

bool speaks_for_all() { return running_ranks() == 1 || Communicator().is_root(); }

std::string out_of_memory() {
  return "out of memory; try a coarser grid, or more nodes" + ulimit_note();
}

/// A library that gets no memory seldom says so, so any failure but bad input names a limit.
std::string message_of(const std::exception& error, ExitStatus status) {
  std::string message = error.what();
  if (status == ExitStatus::bad_input) return message;
  return message == std::bad_alloc().what() ? out_of_memory() : message + ulimit_note();
}

/// Nothing catches an unexpected exception, since unwinding on one rank would wait in the
/// destructors of collective objects.
[[noreturn]] void on_unexpected_exception() {
  try {
    if (std::current_exception()) std::rethrow_exception(std::current_exception());
  } catch (const std::bad_alloc&) {
    abort_all_ranks(out_of_memory());
  } catch (const std::exception& error) {
    abort_all_ranks(fmt::format("unexpected failure: {}", error.what()));
  } catch (...) {
    abort_all_ranks("unexpected failure of an unknown kind");
  }
  abort_all_ranks("unexpected failure");
}

ExitStatus report_failure(const std::exception& error, ExitStatus status) {
  constexpr double patience = 30;
  const std::string message = message_of(error, status);
  const bool has_company = running_ranks() > 1;
  if (has_company && !all_ranks_arrive(Communicator(), patience)) abort_all_ranks(message);
  if (speaks_for_all()) print_error(message);
  if (has_company ? Communicator().max(hdf5::has_abandoned_a_file() ? 1 : 0) > 0
                  : hdf5::has_abandoned_a_file()) {
    std::fflush(stdout);
    std::_Exit(static_cast<int>(status));
  }
  return status;
}

/// The libraries that a command needs. They outlive the report of its failure.
struct Libraries {
  std::optional<MpiSession> mpi;
  std::optional<PetscSession> petsc;

  void start_mpi() {
    if (mpi) return;
    require_room(under_mpi_launcher() ? 60e6 : 25e6, "starting MPI");
    mpi.emplace();
  }
};

ExitStatus dispatch(const std::vector<std::string>& words, Libraries& libraries) {
  hold_stop_signals();
  if (under_mpi_launcher()) libraries.start_mpi();
  const Invocation invocation = parse_command_line(words);
  if (!invocation.command) {
    if (speaks_for_all()) fmt::print("{}", invocation.answer);
    return ExitStatus::done;
  }
  if (invocation.mode != Mode::serial) {
    libraries.start_mpi();
    libraries.petsc.emplace(invocation.petsc_options);
  }
  if (words.front() == "analyze" || words.front() == "fit") claim_blas_buffer();
  release_stop_signals(invocation.mode == Mode::resumable);
  if (invocation.mode == Mode::serial && running_ranks() > 1) {
    ExitStatus status = ExitStatus::done;
    Communicator().on_root([&] { status = invocation.command->execute(); });
    return status;
  }
  return invocation.command->execute();
}

}  // namespace

int run_program(const std::vector<std::string>& words) {
  std::set_terminate(on_unexpected_exception);
  setenv("OPENBLAS_NUM_THREADS", "1", 0);  // For the Python that draws the figures.
  spare_addresses();
  Libraries libraries;
  ExitStatus status = ExitStatus::done;
  try {
    status = dispatch(words, libraries);
    if (std::fflush(stdout) != 0) abort_all_ranks("cannot write to standard output");
  } catch (const InputError& error) {
    status = report_failure(error, ExitStatus::bad_input);
  } catch (const RunError& error) {
    status = report_failure(error, ExitStatus::failed);
  }
  return static_cast<int>(status);
}

}  // namespace stiles

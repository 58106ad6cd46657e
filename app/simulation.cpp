#include "app/simulation.hpp"

#include <fmt/chrono.h>

#include <ctime>

#include "app/initial_state.hpp"
#include "app/run_loop.hpp"
#include "app/solvers.hpp"
#include "core/error.hpp"
#include "elliptic/petsc_session.hpp"
#include "io/version.hpp"

namespace stiles {
namespace {

void log_heading(RunLog& log, const RunRequest& request, int ranks) {
  log.line(fmt::format("{} with {}, PETSc {} and {}, at {:%F %T} UTC", program_version(),
                       mpi_version(), PetscSession::version(), hdf5_version(),
                       fmt::gmtime(std::time(nullptr))));
  const std::string options = PetscSession::options();
  if (!options.empty()) log.line("PETSc options: " + options);
  const Config& config = request.config;
  log.line(fmt::format("{}: {} x {} x {} points on {} rank{}, to day {:g}, in {}", config.name,
                       config.grid.radius, config.grid.latitude, config.grid.longitude, ranks,
                       ranks == 1 ? "" : "s", config.end_time / seconds_per_day,
                       request.folder.string()));
}

}  // namespace

ExitStatus simulate(const RunRequest& request, const Communicator& ranks) {
  const RunFolder folder(request.folder);
  ranks.on_root([&] {
    folder.require_no_foreign_files();
    if (folder.holds_run() && !request.overwrite) {
      throw InputError(fmt::format("{} holds a run; choose another --out, or add --overwrite",
                                   request.folder.string()));
    }
  });
  RunLog log(ranks.is_root());
  const std::unique_ptr<Solver> solver = make_solver(request.config, ranks);
  start_from_config(*solver, request.config, ranks, log);

  ranks.on_root([&] {
    make_folder(folder.path());
    if (folder.holds_run()) folder.clear();
    log.open(folder.log_path());
  });
  log_heading(log, request, ranks.size());
  RunLoop loop(request.config, folder, *solver, ranks, log);
  try {
    loop.begin();
    return loop.run();
  } catch (const RunError& error) {
    loop.record_failure(error.what());
    throw;
  }
}

Config load_shared_config(const std::string& path_or_name,
                          const std::vector<std::string>& overrides, const Communicator& ranks) {
  std::string text;
  ranks.on_root([&] { text = to_yaml(load_config(path_or_name, overrides)); });
  ranks.broadcast(text);
  Config config;
  ranks.together([&] { config = parse_config(text, path_or_name); });
  return config;
}

}  // namespace stiles

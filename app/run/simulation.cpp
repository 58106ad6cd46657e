#include "app/run/simulation.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ctime>
#include <optional>
#include <tuple>

#include "app/cluster/cores.hpp"
#include "app/run/initial_state.hpp"
#include "app/run/run_loop.hpp"
#include "app/run/solvers.hpp"
#include "core/error.hpp"
#include "core/threads.hpp"
#include "elliptic/petsc_session.hpp"
#include "io/config/config_changes.hpp"
#include "io/config/quantity.hpp"
#include "io/run/run_lock.hpp"
#include "io/stars/description.hpp"
#include "io/version.hpp"

namespace stiles {
namespace {

std::string full_name(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path full = std::filesystem::canonical(path, error);
  return error ? path : full;
}

/// A warning, if times that were chosen for the star of E1 are in force for a very different one.
std::string unsuited_defaults(const Config& config) {
  constexpr double tolerable_pace = 10;
  const double pace = relative_pace(config.equations());
  if (pace < tolerable_pace && pace > 1 / tolerable_pace) return "";
  const Config defaults;
  std::vector<std::string> keys;
  for (const auto& [key, value, usual] :
       {std::tuple{"forcing.cooling_time", config.forcing.cooling_time,
                   defaults.forcing.cooling_time},
        {"time.end", config.end_time, defaults.end_time},
        {"output.series_every", config.output.series_every, defaults.output.series_every},
        {"output.snapshot_every", config.output.snapshot_every, defaults.output.snapshot_every}}) {
    if (value != usual) continue;
    keys.push_back(fmt::format("\n  {} is {}, and would scale to {}", key, readable_time(value),
                               readable_time(value / pace)));
  }
  if (keys.empty()) return "";
  return fmt::format(
      "Warning: this star moves {:.3g} times as fast as that of E1, for which these defaults were "
      "chosen:{}",
      pace, fmt::join(keys, ""));
}

std::string describe_driving(const Background& star) {
  const double peak = star.luminosity().peak();
  const double boost = star.forcing().driving.boost;
  return fmt::format(
      "The flow must carry up to {:.4g} erg/s, or {:.4g} Lsun{}; a turnover takes {}", peak,
      peak / solar_luminosity,
      boost == 1 ? "" : fmt::format(", with a luminosity_boost of {:g}", boost),
      readable_time(star.turnover_time()));
}

class Simulation {
 public:
  Simulation(const RunRequest& request, const Communicator& ranks)
      : request_(request),
        ranks_(ranks),
        config_(request.config),
        folder_(request.folder),
        name_(request.folder.string()),
        log_(ranks.is_root() && !request.quiet) {}

  ExitStatus run() {
    ranks_.on_root([&] {
      folder_.require_no_foreign_files();
      if (!request_.from.empty() && full_name(request_.from) == full_name(folder_.path())) {
        throw InputError(
            fmt::format("--from {} names the new run's own folder; choose another --out", name_));
      }
      if (folder_.holds_run()) lock();
    });
    if (!request_.overwrite) {
      if (const std::optional<Checkpoint> checkpoint = find_checkpoint())
        return resume(*checkpoint);
    }
    return start();
  }

 private:
  enum class Origin { start, checkpoint, checkpoint_of_other_keys };

  OutputContext context() { return {config_, folder_, ranks_, log_}; }

  /// For the root alone.
  void lock() {
    if (!lock_.emplace(folder_.path()).is_effective()) {
      log_.line("Warning: this file system has no locks, so nothing keeps a second run out");
    }
  }

  /// Nothing if there is no run yet, or one that was killed before its first step.
  std::optional<Checkpoint> find_checkpoint() {
    const auto path =
        newest_sound_file(folder_.checkpoints(), ranks_, [&](const std::string& fault) {
          log_.line("Warning: passing over a damaged checkpoint: " + fault);
        });
    if (path) return read_checkpoint(*path, ranks_);
    ranks_.on_root([&] {
      if (!lock_) return;
      const char* advice =
          "start a new run from its last snapshot with --from, or afresh with --overwrite";
      if (!folder_.checkpoints().steps().empty()) {
        throw RunError(fmt::format("every checkpoint of {} is damaged; {}", name_, advice));
      }
      if (folder_.has_stepped()) {
        throw InputError(fmt::format("{} holds a run without checkpoints; {}", name_, advice));
      }
    });
    return {};
  }

  ExitStatus start() {
    const std::unique_ptr<Solver> solver = make_solver(config_, ranks_);
    Progress progress;
    if (request_.from.empty()) {
      start_from_config(*solver, config_, ranks_, log_);
    } else {
      start_from_run(*solver, config_, request_.from, ranks_, log_);
      progress.started_from = full_name(request_.from);
    }
    ranks_.on_root([&] {
      if (lock_) return folder_.clear();
      make_folder(folder_.path());
      lock();
      if (folder_.holds_run()) {
        throw InputError(fmt::format("another stiles has just started a run in {}", name_));
      }
    });
    return go(*solver, progress, make_outputs(context()),
              Acceleration(context(), request_.from.empty()), Origin::start);
  }

  ExitStatus resume(const Checkpoint& checkpoint) {
    require_same_run(checkpoint);
    const Progress& progress = checkpoint.progress;
    const bool has_ended = progress.clock.time >= config_.end_time;
    const bool has_changed = take_changes(checkpoint.config, has_ended);
    if (has_ended) return report_end(checkpoint);

    Outputs outputs = make_outputs(context());
    restore_outputs(checkpoint, state_of(outputs), ranks_);
    Acceleration acceleration(context(), progress.started_from.empty());
    restore_outputs(checkpoint, acceleration.state(), ranks_);
    for (const auto& output : outputs) output->inspect();
    const std::unique_ptr<Solver> solver = make_solver(config_, ranks_);
    restore_state(checkpoint, *solver, ranks_);
    log_.line(fmt::format("Resuming from {}, at {}", checkpoint.path.string(),
                          readable_time(progress.clock.time)));
    return go(*solver, progress, std::move(outputs), std::move(acceleration),
              has_changed ? Origin::checkpoint_of_other_keys : Origin::checkpoint);
  }

  void require_same_run(const Checkpoint& checkpoint) {
    std::string changes = list_changes(changes_that_bar_resuming(checkpoint.config, config_));
    const std::string& origin = checkpoint.progress.started_from;
    if (!request_.from.empty() && origin.empty()) {
      changes += "\n  it did not start from another run";
    }
    if (!changes.empty()) {
      throw InputError(
          fmt::format("the run in {0} cannot be resumed as asked:{1}\nGo on from it in another "
                      "--out with --from {0}, or replace it with --overwrite.",
                      name_, changes));
    }
    if (!request_.from.empty() && origin != full_name(request_.from)) {
      log_.line(fmt::format("Warning: --from has no effect, since the run began from {}", origin));
    }
  }

  /// Returns whether the run goes on under other keys.
  bool take_changes(const Config& before, bool has_ended) {
    bool applied = false;
    for (const KeyChange& change : changed_keys(before, config_)) {
      if (change.effect == KeyChange::Effect::none) {
        log_.line(fmt::format("Warning: {} stays {}; {} has no effect without --overwrite",
                              change.key, change.before, change.after));
      } else if (!has_ended) {
        log_.line(fmt::format("Changed: {} was {}, and is now {}", change.key, change.before,
                              change.after));
        applied = true;
      }
    }
    config_ = resumed_config(before, config_);
    return applied;
  }

  ExitStatus report_end(const Checkpoint& checkpoint) {
    const Progress& progress = checkpoint.progress;
    ranks_.on_root([&] {
      // The run may have been killed between its last checkpoint and its last status.
      const RunStatus status = folder_.status();
      if (status.status != "finished" && progress.clock.time >= folder_.config().end_time) {
        folder_.write_status({"finished", progress.clock, progress.stepping_seconds, status.ranks});
      }
    });
    log_.line(fmt::format("The run in {} has ended: it is at {}. A later time.end extends it.",
                          name_, readable_time(progress.clock.time)));
    return ExitStatus::done;
  }

  ExitStatus go(Solver& solver, const Progress& progress, Outputs outputs,
                Acceleration acceleration, Origin origin) {
    ranks_.on_root([&] { log_.open(folder_.log_path()); });
    log_heading(solver);
    for (const std::string& line : describe_background(config_.background, solver.mesh()))
      log_.line(line);
    RunLoop loop(context(), solver, std::move(outputs), std::move(acceleration), progress);
    try {
      loop.prepare_folder();
      if (origin == Origin::start) loop.write_start();
      if (origin == Origin::checkpoint_of_other_keys) loop.save_after_next_step();
      return loop.run(request_.deadline);
    } catch (const RunError& error) {
      loop.record_failure(error.what());
      throw;
    }
  }

  void log_heading(const Solver& solver) {
    log_.line(fmt::format("{} with {}, PETSc {} and {}, at {:%F %T} UTC", program_version(),
                          mpi_version(), PetscSession::version(), hdf5::version(),
                          fmt::gmtime(std::time(nullptr))));
    const std::string options = PetscSession::options();
    if (!options.empty()) log_.line("PETSc options: " + options);
    log_.line(fmt::format("{}: {} x {} x {} points on {} rank{}{}, to {}, in {}", config_.name,
                          config_.grid.radius, config_.grid.latitude, config_.grid.longitude,
                          ranks_.size(), ranks_.size() == 1 ? "" : "s",
                          thread_count() == 1 ? "" : fmt::format(" of {} threads", thread_count()),
                          readable_time(config_.end_time), name_));
    if (const int cores = cores_of_this_rank(ranks_); thread_count() > cores) {
      log_.line(fmt::format(
          "Warning: the {} threads of a rank share {} core{}; lower numerics.threads{}",
          thread_count(), cores, cores == 1 ? "" : "s",
          under_mpi_launcher() ? fmt::format(", or give mpirun --map-by slot:PE={}", thread_count())
                               : ""));
    }
    if (config_.background.is_driven()) log_.line(describe_driving(config_.background));
    if (config_.stepping.fixed_step == 0) {
      log_.line("The step adapts, up to " + readable_time(solver.longest_step()));
    }
    if (const std::string warning = unsuited_defaults(config_); !warning.empty())
      log_.line(warning);
  }

  const RunRequest& request_;
  const Communicator& ranks_;
  Config config_;
  RunFolder folder_;
  std::string name_;
  RunLog log_;
  std::optional<RunLock> lock_;  // on the root
};

}  // namespace

ExitStatus simulate(const RunRequest& request, const Communicator& ranks) {
  return Simulation(request, ranks).run();
}

Config share_config(const Config& config, const Communicator& ranks) {
  std::string text = ranks.is_root() ? to_yaml(config) : "";
  ranks.broadcast(text);
  Config shared;
  ranks.together([&] { shared = parse_config(text, "config.yaml"); });
  return shared;
}

Config load_shared_config(const std::string& path_or_name,
                          const std::vector<std::string>& overrides, const Communicator& ranks) {
  Config config;
  ranks.on_root([&] { config = load_config(path_or_name, overrides); });
  return share_config(config, ranks);
}

}  // namespace stiles

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <optional>

#include "analysis/budget.hpp"
#include "analysis/projection.hpp"
#include "analysis/solenoidal_flow.hpp"
#include "app/command.hpp"
#include "app/report/analysis_summary.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/run/current_analysis.hpp"
#include "io/run/series/gaps.hpp"
#include "io/run/series/window_snapshots.hpp"

namespace stiles {
namespace {

constexpr int usual_bands = 16;
constexpr int most_bands = 128;

/// A bar on a terminal, and a line now and then elsewhere.
class SnapshotProgress {
 public:
  SnapshotProgress(bool speaks, int total) : speaks_(speaks), total_(total) {}
  ~SnapshotProgress() {
    if (speaks_ && terminal_) std::fputs("\r\033[K", stderr);
  }

  void show(int done) {
    const double now = wall_seconds();
    if (!speaks_ || now < shown_at_ + (terminal_ ? 0.1 : 30)) return;
    shown_at_ = now;
    const std::string text =
        fmt::format("[{:20}] {} of {} snapshots, {} left", std::string(20 * done / total_, '#'),
                    done, total_, format_wall_time((now - began_at_) * (total_ - done) / done));
    std::fputs((terminal_ ? "\r" + text + "\033[K" : text + "\n").c_str(), stderr);
  }

 private:
  bool speaks_;
  int total_;
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  double began_at_ = wall_seconds();
  double shown_at_ = began_at_;
};

[[noreturn]] void refuse_damaged(const std::string& fault) {
  throw InputError(fmt::format(
      "a snapshot is damaged: {}. Move it out of its folder, or choose a --window without it.",
      fault));
}

/// What all ranks must agree on before the work starts.
struct AnalysisPlan {
  Config config;
  Mesh mesh;
  std::vector<std::filesystem::path> paths;
  std::vector<double> times;
  double last_snapshot_time = 0;
  std::vector<std::string> warnings;
  bool recorded = false;
  bool accelerated = false;
  bool makes_solenoidal = false;
  int max_degree = 0;
  int min_degree = 0;
  int transfer_level = 0;
  int band_width = 0;
};

class AnalyzeCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        run_argument(run_),
        window_option(window_),
        {"--dealias", &dealias_, "Keep only the lower two thirds of the degrees"},
        {"--unprojected", &unprojected_,
         "Leave in the divergence that an MPDATA flow has in harmonics, as the paper does"},
        {"--min-degree", &min_degree_,
         "The lowest degree in medians and fits (default: 20, and less on a tiny grid)", "L"},
        {"--transfers", &transfers_, "Also compute the transfers between degrees"},
        {"--radius", &radius_,
         "Where the transfers are taken, as a fraction of star.radius, the shell's top (default: "
         "mid-depth)",
         "X"},
        {"--band", &band_,
         "Degrees in a band of the transfers; 1 gives each degree (default: 16 bands)", "N"},
        {"--skip-checksums", &skip_checksums_, "Accept snapshots that have been edited"},
        json_flag(json_)};
  }

  ExitStatus execute() override {
    const Communicator ranks;
    AnalysisPlan plan;
    // A run in progress may show a later rank more snapshots than it showed the root.
    std::string window = window_;
    ranks.on_root([&] {
      plan = make_plan(window);
      window = fmt::format("{}s:{}s", plan.times.front(), plan.times.back());
    });
    ranks.broadcast(window);
    ranks.together([&] {
      if (!ranks.is_root()) plan = make_plan(window);
    });

    std::optional<Transfers> transfers;
    if (transfers_) transfers.emplace(plan.max_degree, plan.band_width);
    const WindowMeans means = average(plan, transfers ? &*transfers : nullptr, ranks);
    ranks.on_root([&] {
      const std::vector<BudgetKind> kinds = budget_kinds(plan.config.equations());
      AnalysisResults results{plan.config,
                              plan.mesh.radius,
                              {plan.times.front(), plan.times.back()},
                              plan.last_snapshot_time,
                              plan.min_degree,
                              effective_dissipation(means, plan.mesh.radius, kinds)};
      results.headlines =
          headlines_of(means, results.dissipation, kinds, results.mid_depth(), plan.min_degree);
      results.leftovers = leftovers_of(plan.config, plan.accelerated);
      results.made_solenoidal = plan.makes_solenoidal;
      const RunFolder folder(run_);
      write_analysis(folder.analysis_path(), results, means, transfers ? &*transfers : nullptr,
                     results.radius[plan.transfer_level]);
      Summary summary = summarize_analysis(results, means, plan.mesh);
      summary.warn(plan.warnings);
      summary.warn(twin_warnings(folder, results));
      summary.print(json_);
    });
    return ExitStatus::done;
  }

 private:
  AnalysisPlan make_plan(const std::string& window) const {
    const RunFolder folder = RunFolder::existing(run_);
    AnalysisPlan plan;
    plan.config = folder.config();
    choose_snapshots(folder, window, plan);
    require_one_case(plan);
    plan.makes_solenoidal = plan.config.solver == SolverKind::mpdata && !unprojected_;
    plan.max_degree = std::min(top_degree(plan.config), resolved_degree(plan.mesh.size()));
    if (dealias_) plan.max_degree = 2 * plan.max_degree / 3;
    plan.min_degree = min_degree_ < 0 ? usual_min_degree(plan.max_degree) : min_degree_;
    if (plan.min_degree >= plan.max_degree) {
      throw InputError(
          fmt::format("--min-degree must be below the top degree, {}", plan.max_degree));
    }
    place_transfers(plan);
    if (access(folder.path().c_str(), W_OK) != 0) {
      throw_file_error("write", folder.analysis_path(), errno);
    }
    return plan;
  }

  static void choose_snapshots(const RunFolder& folder, const std::string& window,
                               AnalysisPlan& plan) {
    WindowSnapshots found(folder, window, plan.config);
    if (!found.faults.empty()) refuse_damaged(found.faults.front());
    std::vector<TimedSnapshot>& chosen = found.within;
    if (std::ssize(chosen) < fewest_snapshots) {
      const bool enough = std::ssize(found.all) >= fewest_snapshots;
      throw InputError(fmt::format(
          "too few snapshots: the window of {} has {}, and the analysis needs {}. {}",
          found.window.text(), chosen.size(), fewest_snapshots,
          enough ? fmt::format("Widen --window: the run has {}, from {}.", found.all.size(),
                               Window{found.all.front().time, found.all.back().time}.text())
                 : "Run on to a later time.end, or lower output.snapshot_every and "
                   "output.snapshots_from."));
    }
    const auto has_tendencies = [](const TimedSnapshot& one) {
      return recorded_step(Snapshot(one.path)) > 0;
    };
    // The initial state has no last step.
    const int first = chosen.front().time == 0 && std::ssize(chosen) > fewest_snapshots ? 1 : 0;
    plan.recorded = std::all_of(chosen.begin() + first, chosen.end(), has_tendencies);
    if (plan.recorded) chosen.erase(chosen.begin(), chosen.begin() + first);
    for (const auto& [path, time] : chosen) {
      plan.paths.push_back(path);
      plan.times.push_back(time);
    }
    plan.mesh = Snapshot(plan.paths.front()).mesh();
    plan.last_snapshot_time = found.all.back().time;
    plan.accelerated = plan.times.front() < found.accelerated_until;
    plan.warnings = found.warnings;
    // The summary states where the snapshots begin and end, which is enough unless others were
    // asked for.
    const Window span =
        window.empty() ? Window{plan.times.front(), plan.times.back()} : found.window;
    std::vector<double> times;
    times.reserve(found.all.size());
    for (const TimedSnapshot& one : found.all) times.push_back(one.time);
    std::ranges::copy(gap_warnings("the snapshots", times, span),
                      std::back_inserter(plan.warnings));
  }

  /// A snapshot of another run would have other terms in its budgets.
  static void require_one_case(const AnalysisPlan& plan) {
    std::optional<std::string> checked;
    for (const std::filesystem::path& path : plan.paths) {
      const Snapshot snapshot(path);
      const std::optional<std::string> text = snapshot.file().text("configuration");
      if (text == checked) continue;
      checked = text;
      const std::string difference = difference_from_run(snapshot.config(), plan.config);
      if (difference.empty()) continue;
      throw InputError(
          fmt::format("{} is a snapshot of another run: {}. Move it out of its folder.",
                      path.string(), difference));
    }
  }

  void place_transfers(AnalysisPlan& plan) const {
    if (!transfers_ && (band_ >= 0 || !std::isnan(radius_))) {
      throw InputError("--radius and --band need --transfers");
    }
    const Star& star = plan.config.star;
    if (radius_ < star.aspect_ratio || radius_ > 1) {
      throw InputError(
          fmt::format("--radius is a fraction of star.radius, the shell's top, from {:g} to 1",
                      star.aspect_ratio));
    }
    plan.transfer_level = nearest_radius(
        plan.mesh.radius, std::isnan(radius_) ? plan.config.background.convection_zone().middle()
                                              : radius_ * star.radius);
    plan.band_width = band_ < 0 ? plan.max_degree / usual_bands + 1 : band_;
    if (const int least = plan.max_degree / most_bands + 1; plan.band_width < least) {
      throw InputError(fmt::format("--band must be at least {} on this grid", least));
    }
  }

  /// The ranks take turns at the snapshots.
  WindowMeans average(const AnalysisPlan& plan, Transfers* transfers,
                      const Communicator& ranks) const {
    Projection projection(plan.mesh, plan.max_degree);
    Budget budget(plan.mesh.radius, plan.max_degree, plan.config.equations());
    WindowMeans means(budget.blank(), plan.times, plan.recorded);
    HarmonicState state;
    const auto add = [&](int index) {
      try {
        CheckedSnapshot file(plan.paths[index], plan.mesh, !skip_checksums_);
        const SphereReader reader = std::bind_front(&CheckedSnapshot::read, &file);
        projection.read(reader, plan.recorded ? recorded_step(file.snapshot()) : 0, state);
        for (std::size_t n = 0; n < plan.config.tracers.size(); ++n) {
          projection.read_tracer(reader, plan.config.tracers[n].name, n + 1, state);
        }
        if (plan.config.magnetic.enabled) {
          projection.read_field(reader, field_lag(file.snapshot(), plan.config.solver), state);
        }
      } catch (const InputError& error) {
        refuse_damaged(error.what());
      }
      if (plan.makes_solenoidal) {
        state.unprojected = static_cast<const HarmonicVector&>(state.flow);
        make_solenoidal(plan.mesh, plan.config.background, {plan.max_degree}, state.flow);
      }
      means.add(index, budget.evaluate(state));
      if (transfers == nullptr) return;
      const int k = plan.transfer_level;
      transfers->add(budget.on_spheres(state.flow, {k, k + 1}), budget.density(k),
                     means.weight(index));
    };
    const int count = static_cast<int>(plan.paths.size());
    SnapshotProgress progress(ranks.is_root(), count);
    for (int first = 0; first < count; first += ranks.size()) {
      ranks.together([&] {
        if (first + ranks.rank() < count) add(first + ranks.rank());
      });
      progress.show(std::min(count, first + ranks.size()));
    }
    means.finish(ranks);
    if (transfers != nullptr) {
      ranks.sum(transfers->momentum);
      ranks.sum(transfers->entropy);
    }
    return means;
  }

  std::string run_;
  std::string window_;
  bool dealias_ = false;
  bool unprojected_ = false;
  int min_degree_ = -1;
  bool transfers_ = false;
  double radius_ = no_value;
  int band_ = -1;
  bool skip_checksums_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> analyze_command() { return std::make_unique<AnalyzeCommand>(); }

}  // namespace stiles

#include "app/commands/bench_report.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include "core/grid.hpp"
#include "core/memory.hpp"
#include "core/simd.hpp"
#include "core/threads.hpp"
#include "physics/model.hpp"

namespace stiles {
namespace {

const PhaseCost& cost_of(const Timing& timing, Phase phase) {
  return timing.costs.at(static_cast<std::size_t>(phase));
}

double peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

/// The best rate of a = b + 3c, on arrays too large for a cache, counting each value once.
double triad_bytes_per_second(const Communicator& ranks) {
  constexpr int count = 1 << 22;
  AlignedVector<double> a(count, 1), b(count, 1), c(count, 1);
  double best = never;
  for (int repeat = 0; repeat < 5; ++repeat) {
    ranks.barrier();
    const double start = wall_seconds();
    in_parallel(thread_count(), [&](int part) {
      const Range packs = share(count / lanes<double>, thread_count(), part);
      const int first = packs.begin * lanes<double>;
      for_each_pack<double>(packs.size() * lanes<double>,
                            [x = Row<double>{&a[first]}, y = Row<double>{&b[first]},
                             z = Row<double>{&c[first]}](int i) { x.set(i, y[i] + 3.0 * z[i]); });
    });
    best = std::min(best, ranks.max(wall_seconds() - start));
    std::swap(a, b);
  }
  return 3.0 * sizeof(double) * count * ranks.size() / best;
}

/// The mean time in which the first and the last rank swap so many bytes.
double swap_seconds(const Communicator& ranks, int bytes, int repeats) {
  const int last = ranks.size() - 1;
  std::vector<char> out(bytes), in(bytes);
  double start = 0;
  for (int n = -1; n < repeats && (ranks.is_root() || ranks.rank() == last); ++n) {
    if (n == 0) start = wall_seconds();  // The first one makes the connection.
    const int other = last - ranks.rank();
    check_mpi(MPI_Sendrecv(out.data(), bytes, MPI_BYTE, other, 0, in.data(), bytes, MPI_BYTE, other,
                           0, ranks.handle(), MPI_STATUS_IGNORE));
  }
  return ranks.max(ranks.is_root() ? (wall_seconds() - start) / repeats : 0);
}

}  // namespace

void report_network(const Communicator& ranks, Summary& summary) {
  if (ranks.size() == 1) return;
  constexpr int large = 1 << 19;
  summary.add("network_latency", swap_seconds(ranks, 8, 200), "s");
  summary.add("network_bandwidth", large / swap_seconds(ranks, large, 40), "bytes/s each way");
}

void report_speed(const Timing& timing, double points, const Communicator& ranks,
                  Summary& summary) {
  constexpr int advected_fields = 4;
  const double to_ns = 1e9 / (points * timing.steps);
  const auto mean_ns = [&](const PhaseCost& cost) {
    return to_ns * ranks.sum(cost.seconds) / ranks.size();
  };
  const double seconds = ranks.max(timing.seconds);
  summary.add("ns_per_point_step", to_ns * seconds);
  summary.add("mpdata_ns_per_point_field",
              mean_ns(cost_of(timing, Phase::advection)) / advected_fields);
  for (std::size_t n = 0; n < timing.costs.size(); ++n) {
    summary.add(fmt::format("phases/{}", phase_names.at(n)), mean_ns(timing.costs.at(n)), "ns");
  }
  summary.add("pressure_iterations", timing.pressure_iterations / timing.steps, "per step");
  summary.add("dt", timing.simulated_time / timing.steps, "s");
  summary.add("simulated_years_per_hour",
              timing.simulated_time / seconds_per_year * 3600 / seconds);
}

void report_ranks(const Timing& timing, const Communicator& ranks, Summary& summary) {
  const auto add = [&](const std::string& key, double own, const char* unit) {
    std::vector<double> values(ranks.size());
    values[ranks.rank()] = own;
    ranks.sum(values);
    for (int rank = 0; rank < ranks.size(); ++rank) {
      summary.add(fmt::format("per_rank/{}/{}", rank, key), values[rank], unit);
    }
  };
  const double memory = peak_memory_bytes();
  const double total = ranks.sum(memory);
  summary.add("peak_memory", total, fmt::format("bytes ({})", format_bytes(total)));
  if (ranks.size() == 1) return;

  add("peak_memory", memory, "bytes");
  double computing = timing.seconds;
  for (const Phase phase : {Phase::halo, Phase::transpose, Phase::reduction}) {
    const PhaseCost& cost = cost_of(timing, phase);
    const std::string name(phase_names.at(static_cast<std::size_t>(phase)));
    add(name + "/seconds", cost.seconds / timing.steps, "per step");
    add(name + "/messages", cost.messages / timing.steps, "per step");
    add(name + "/bytes", cost.bytes / timing.steps, "per step");
    computing -= cost.seconds;
  }
  add("compute/seconds", computing / timing.steps, "per step");
}

void report_bandwidth(const Timing& timing, double bytes_per_step, const Communicator& ranks,
                      Summary& summary) {
  const double available = triad_bytes_per_second(ranks);
  summary.add("memory_bandwidth", available, "bytes/s, in a triad");
  if (bytes_per_step == 0) return;
  summary.add("memory_bandwidth_share",
              bytes_per_step * timing.steps / ranks.max(timing.seconds) / available,
              "for the least traffic that a step needs");
}

}  // namespace stiles

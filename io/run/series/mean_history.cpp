#include "io/run/series/mean_history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "analysis/effective.hpp"
#include "core/error.hpp"
#include "io/run/record_folder.hpp"

namespace stiles {
namespace {

void append_file(const std::filesystem::path& path, const std::string& name,
                 const std::vector<double>& wanted, MeanHistory& history) {
  const RecordFile file(path);
  if (!file.has(name)) return;
  const std::vector<double> radii = file.read("radius");
  const std::vector<double> latitude = file.read("latitude");
  std::vector<int> nodes(wanted.size());
  std::ranges::transform(wanted, nodes.begin(), [&](double r) { return nearest_radius(radii, r); });
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  const std::size_t count = latitude.size();
  if (history.values.empty()) {
    history.latitude_weight = file.read("latitude_weight");
    history.latitude = latitude;
    for (const int k : nodes) history.radius.push_back(radii[k]);
    history.values.resize(nodes.size() * count);
  } else if (nodes.size() != history.radius.size() || count != history.latitude.size()) {
    throw InputError(path.string() + ": its grid is not that of the file before it");
  }
  const std::size_t records = record_steps(file, std::numeric_limits<std::int64_t>::max()).size();
  std::vector<double> values(history.values.size());
  std::size_t unsound = 0;
  for (std::size_t record = 0; record < records; ++record) {
    const double time = file.read("time", record).at(0);
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      file.read(name, record, nodes[n] * count, std::span(values).subspan(n * count, count));
    }
    const auto is_finite = [](double value) { return std::isfinite(value); };
    if (!is_finite(time) || (!history.time.empty() && time <= history.time.back()) ||
        !std::ranges::all_of(values, is_finite)) {
      ++unsound;
      continue;
    }
    history.time.push_back(time);
    for (std::size_t n = 0; n < values.size(); ++n) history.values[n].push_back(values[n]);
  }
  if (unsound > 0) {
    throw InputError(fmt::format("{}: {} of its records are not finite or out of order",
                                 path.string(), unsound));
  }
}

}  // namespace

MeanHistory read_mean_history(const RunFolder& run, const std::string& name,
                              const std::vector<double>& radii) {
  const StepFiles files(run.path() / means_folder);
  MeanHistory history;
  for (const std::int64_t first : files.steps()) {
    try {
      append_file(files.path(first), name, radii, history);
    } catch (const InputError& error) {
      history.faults.emplace_back(error.what());
    } catch (const RunError& error) {  // It cannot be opened.
      history.faults.emplace_back(error.what());
    }
  }
  return history;
}

}  // namespace stiles

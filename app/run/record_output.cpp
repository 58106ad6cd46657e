#include "app/run/record_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <numbers>
#include <utility>

#include "core/error.hpp"

namespace stiles {

RecordOutput::RecordOutput(const OutputContext& run, std::string name, double every)
    : run_(run), name_(std::move(name)), every_(every), records_(run.folder.path() / name_) {}

std::vector<StateScalar> RecordOutput::state() {
  return {{"last_" + name_ + "_step", &last_due_step_}};
}

void RecordOutput::inspect() {
  run_.ranks.on_root([&] {
    const auto expected = static_cast<std::int64_t>(last_due_step_);
    try {
      if (records_.last_step_until(expected) == expected) return;
    } catch (const InputError& fault) {
      throw InputError(
          fmt::format("{}. Move it away, and the {} go on in a new file.", fault.what(), name_));
    }
    run_.log.line(fmt::format("Warning: the last {} before the checkpoint are missing", name_));
  });
}

void RecordOutput::rewind(Clock clock) {
  run_.ranks.on_root([&] {
    const auto last_due = static_cast<std::int64_t>(last_due_step_);
    const auto foreign = records_.first_foreign_file(last_due, clock.step);
    if (foreign && every_ == never) {
      return run_.log.line(
          fmt::format("Warning: {} is not of this run, and stays as it is", foreign->string()));
    }
    if (foreign) set_aside(*foreign);
    records_.remove_after(last_due);
  });
}

/// The later files go too, since they continue the first.
void RecordOutput::set_aside(const std::filesystem::path& first) const {
  std::filesystem::path aside;
  for (int n = 1; aside.empty() || is_present(aside); ++n) {
    aside = run_.folder.path() / fmt::format("{}.kept-{}", name_, n);
  }
  make_folder(aside);
  const StepFiles files(first.parent_path());
  for (const std::int64_t step : files.steps()) {
    const std::filesystem::path file = files.path(step);
    if (file >= first) move_file(file, aside / file.filename());
  }
  run_.log.line(fmt::format("Warning: {} is not of this run, and is now in {}", first.string(),
                            aside.string()));
}

void RecordOutput::observe(const Moment& now) {
  if (every_ == never) return;
  const bool due = now.is_due({0, every_});
  if (!due && !now.at_end) return;
  std::vector<double> record = measure(now.solver);
  run_.ranks.on_root([&] {
    if (!has_layout_) records_.set_layout(make_layout(now.solver.mesh()));
    has_layout_ = true;
    records_.append(now.clock, std::move(record));
  });
  if (due) last_due_step_ = static_cast<double>(now.clock.step);
}

void RecordOutput::sync() {
  run_.ranks.on_root([&] { records_.sync(); });
}

void RecordOutput::gather(std::vector<double>& values) const {
  // The bits are joined, since a sum would turn −0 into 0 on several ranks but not on one.
  constexpr std::size_t most_at_once = std::size_t{1} << 20U;
  for (std::size_t first = 0; first < values.size(); first += most_at_once) {
    const auto count = static_cast<int>(std::min(most_at_once, values.size() - first));
    double* part = &values[first];
    check_mpi(MPI_Reduce(run_.ranks.is_root() ? MPI_IN_PLACE : part,
                         run_.ranks.is_root() ? part : nullptr, count, MPI_UINT64_T, MPI_BOR, 0,
                         run_.ranks.handle()));
  }
}

RecordLayout::Texts RecordOutput::quantity(std::string_view units, std::string_view long_name) {
  return {{"units", std::string(units)}, {"long_name", std::string(long_name)}};
}

void RecordOutput::add_radii(RecordLayout& layout, const std::string& name,
                             std::vector<double> radii) {
  layout.add_coordinate(
      name, std::move(radii),
      {{"units", "cm"}, {"long_name", "radius"}, {"axis", "Z"}, {"positive", "up"}});
}

// It holds nothing that may change on a resume, such as the configuration or the version.
RecordLayout RecordOutput::make_layout(const Mesh& mesh) const {
  RecordLayout layout;
  layout.attributes = {
      {"Conventions", "CF-1.8"}, {"title", "The " + name_ + " of a run"}, {"source", "stiles"}};
  std::vector<double> degrees = mesh.latitude;
  for (double& latitude : degrees) latitude /= std::numbers::pi / 180;
  layout.add_coordinate("latitude", degrees,
                        {{"units", "degrees_north"}, {"standard_name", "latitude"}, {"axis", "Y"}});
  layout.arrays.push_back({"latitude_weight",
                           {"latitude"},
                           quantity("1", "weight of an integral over sin(latitude)"),
                           mesh.latitude_weight});
  describe(layout, mesh);
  return layout;
}

}  // namespace stiles

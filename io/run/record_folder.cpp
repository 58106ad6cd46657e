#include "io/run/record_folder.hpp"

#include <cstddef>
#include <limits>
#include <utility>

#include "core/error.hpp"

namespace stiles {

std::vector<std::int64_t> record_steps(const RecordFile& file, std::int64_t last) {
  std::vector<std::int64_t> steps;
  while (steps.size() < file.records()) {
    const double step = file.read("step", steps.size()).at(0);
    const double before = steps.empty() ? -1 : static_cast<double>(steps.back());
    if (!(before < step && step <= static_cast<double>(last))) break;
    steps.push_back(static_cast<std::int64_t>(step));
  }
  return steps;
}

namespace {

/// Whether a file has a record strictly between two steps, or cannot be read.
bool may_hold_between(const std::filesystem::path& path, std::int64_t after, std::int64_t before) {
  try {
    const std::vector<std::int64_t> steps = record_steps(RecordFile(path), before - 1);
    return !steps.empty() && steps.back() > after;
  } catch (const InputError&) {
    return true;
  }
}

}  // namespace

bool RecordFolder::has_more_than_a_start() const {
  return first_foreign_file(0, std::numeric_limits<std::int64_t>::max()).has_value();
}

std::optional<std::filesystem::path> RecordFolder::first_foreign_file(std::int64_t last_due,
                                                                      std::int64_t step) const {
  for (const std::int64_t first : files_.steps()) {
    if (may_hold_between(files_.path(first), last_due, step)) return files_.path(first);
  }
  return {};
}

std::int64_t RecordFolder::last_step_until(std::int64_t step) const {
  std::int64_t last = -1;
  for (const std::int64_t first : files_.steps()) {
    if (first > step) break;
    const std::vector<std::int64_t> steps = record_steps(RecordFile(files_.path(first)), step);
    if (!steps.empty()) last = steps.back();
  }
  return last;
}

void RecordFolder::remove_after(std::int64_t step) {
  current_.reset();
  files_.remove_after(step);
  const std::vector<std::int64_t> firsts = files_.steps();
  if (firsts.empty()) return;
  RecordFile file(files_.path(firsts.back()));
  file.keep(record_steps(file, step).size());
}

void RecordFolder::set_layout(RecordLayout layout) {
  layout.arrays.push_back(
      {"time", {"time"}, {{"units", "s"}, {"long_name", "time"}, {"axis", "T"}}});
  // It ends the record, so that a reader knows by it whether the record is whole.
  layout.arrays.push_back({"step", {"time"}, {{"units", "1"}, {"long_name", "steps taken"}}});
  layout_ = std::move(layout);
  const std::vector<std::int64_t> firsts = files_.steps();
  if (firsts.empty()) return;
  if (current_.emplace(files_.path(firsts.back())).has_arrays_of(layout_)) {
    current_->renew_attributes(layout_);
  } else {
    current_.reset();
  }
}

void RecordFolder::append(Clock clock, std::vector<double> record) {
  if (!current_) {
    make_folder(files_.folder());
    replace_file(files_.path(clock.step), layout_.empty_file());
    current_.emplace(files_.path(clock.step));
  }
  record.insert(record.end(), {clock.time, static_cast<double>(clock.step)});
  if (current_) current_->append(record);
}

void RecordFolder::sync() const {
  if (current_) current_->sync();
}

}  // namespace stiles

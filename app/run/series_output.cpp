// The rows of series.csv, with one at the end.
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <optional>

#include "app/run/output.hpp"
#include "core/error.hpp"
#include "io/run/series/series.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// The root keeps the whole text, since a spreadsheet may save over the file at any time.
class SeriesOutput : public Output {
 public:
  explicit SeriesOutput(const OutputContext& run) : run_(run), path_(run.folder.series_path()) {}

  std::vector<StateScalar> state() override {
    return {{"last_row_step", &last_row_step_}, {"iterations_since_row", &iterations_since_row_}};
  }

  void inspect() override {
    run_.ranks.on_root([&] {
      if (!is_present(path_)) {
        return run_.log.line("Warning: series.csv is missing, and begins again here");
      }
      const Series& series =
          found_.emplace(path_, layout_, static_cast<std::int64_t>(last_row_step_));
      for (const std::string& name : split(trimmed(header_), ',')) {
        if (series.rows() == 0 || std::ranges::count(series.names(), name) > 0) continue;
        run_.log.line(
            fmt::format("Warning: series.csv lacks {}, which is NaN in its rows so far", name));
      }
      if (series.rows() > 0 && series.column("step").back() == last_row_step_) return;
      // Such a row may be the last one, with its step rounded up.
      if (series.has_later_rows() && !series.is_as_written()) {
        throw InputError(
            fmt::format("{} has no row of step {}, at which the run goes on, but has later ones; "
                        "were its steps "
                        "rounded? Restore the file, or move it away to begin a new one",
                        path_.string(), last_row_step_));
      }
      run_.log.line(fmt::format("Warning: series.csv lacks the row of step {}, and perhaps others",
                                last_row_step_));
    });
  }

  void rewind(Clock clock) override {
    run_.ranks.on_root([&] {
      text_ = found_ ? found_->text(clock.time) : header_;
      if (found_ && !found_->is_as_written()) keep_a_copy();
      found_.reset();
      replace_file(path_, text_);
    });
  }

  void observe(const Moment& now) override {
    iterations_since_row_ += now.last_step.pressure_iterations;
    if (!now.at_end && !now.is_due({0, run_.config.output.series_every})) return;
    const auto step = static_cast<double>(now.clock.step);
    const SeriesRow row{now.clock, now.last_step,
                        iterations_since_row_ / std::max(step - last_row_step_, 1.0),
                        now.solver.diagnose(), now.acceleration};
    last_row_step_ = step;
    iterations_since_row_ = 0;
    run_.log.watch(row.diagnostics);
    run_.ranks.on_root([&] { append(series_line(row, layout_)); });
  }

  void sync() override {
    run_.ranks.on_root([&] {
      restore_if_changed();
      File(path_, O_WRONLY).sync();
    });
  }

 private:
  void keep_a_copy() const {
    std::filesystem::path copy;
    for (int n = 1; copy.empty() || is_present(copy); ++n) {
      copy = run_.folder.path() / fmt::format("series.edited-{}.csv", n);
    }
    replace_file(copy, read_file(path_));
    run_.log.line(fmt::format(
        "Warning: another program has saved series.csv; it is kept as {}, and all rows are written "
        "again in their order",
        copy.filename().string()));
  }

  /// Rows in another order do no harm, so the size and the header say enough.
  void restore_if_changed() const {
    if (is_present(path_)) {
      const File file(path_, O_RDONLY);
      std::string start(header_.size(), '\0');
      const bool same_header =
          read(file.descriptor(), start.data(), start.size()) > 0 && start == header_;
      if (same_header && lseek(file.descriptor(), 0, SEEK_END) == std::ssize(text_)) return;
      keep_a_copy();
    }
    replace_file(path_, text_);
  }

  void append(const std::string& line) {
    restore_if_changed();
    try {
      File(path_, O_WRONLY | O_APPEND).write(line);
    } catch (const RunError&) {
      std::error_code error;  // Half a number would read as a whole one.
      std::filesystem::resize_file(path_, text_.size(), error);
      throw;
    }
    text_ += line;
  }

  OutputContext run_;
  std::filesystem::path path_;
  SeriesLayout layout_ = SeriesLayout::of(run_.config);
  std::string header_ = series_header(layout_);
  std::optional<Series> found_;  // from inspect() to rewind()
  std::string text_;
  double last_row_step_ = 0;
  double iterations_since_row_ = 0;
};

}  // namespace

std::unique_ptr<Output> series_output(const OutputContext& run) {
  return std::make_unique<SeriesOutput>(run);
}

}  // namespace stiles

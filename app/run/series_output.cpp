// The rows of series.csv, with one at the end.
#include <fcntl.h>

#include "app/run/output.hpp"
#include "io/run/series.hpp"

namespace stiles {
namespace {

class SeriesOutput : public Output {
 public:
  explicit SeriesOutput(const OutputContext& run) : run_(run), path_(run.folder.series_path()) {}

  std::vector<StateScalar> state() override {
    return {{"last_row_step", &last_row_step_}, {"iterations_since_row", &iterations_since_row_}};
  }

  void inspect() override {
    run_.ranks.on_root([&] {
      if (is_present(path_)) {
        kept_text_ = Series(path_, static_cast<std::int64_t>(last_row_step_)).text(run_.config.magnetic.enabled);
      } else {
        run_.log.line("Warning: series.csv is missing, and begins again here");
      }
    });
  }

  void rewind(Clock /*clock*/) override {
    run_.ranks.on_root([&] { replace_file(path_, std::exchange(kept_text_, {})); });
  }

  void observe(const Moment& now) override {
    iterations_since_row_ += now.last_step.pressure_iterations;
    if (!now.at_end && !now.is_due({0, run_.config.output.series_every})) return;
    const auto step = static_cast<double>(now.clock.step);
    const SeriesRow row{now.clock, now.last_step,
                        iterations_since_row_ / std::max(step - last_row_step_, 1.0),
                        now.solver.diagnose()};
    last_row_step_ = step;
    iterations_since_row_ = 0;
    run_.log.watch(row.diagnostics);
    run_.ranks.on_root([&] { File(path_, O_WRONLY | O_APPEND).write(series_line(row)); });
  }

  void sync() override {
    run_.ranks.on_root([&] { File(path_, O_WRONLY).sync(); });
  }

 private:
  OutputContext run_;
  std::filesystem::path path_;
  std::string kept_text_ = series_header(run_.config.magnetic.enabled);  // on the root
  double last_row_step_ = 0;
  double iterations_since_row_ = 0;
};

}  // namespace

std::unique_ptr<Output> series_output(const OutputContext& run) {
  return std::make_unique<SeriesOutput>(run);
}

}  // namespace stiles

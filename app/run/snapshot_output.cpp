// The snapshots, with one at the end.
#include "app/run/output.hpp"

namespace stiles {
namespace {

class SnapshotOutput : public Output {
 public:
  explicit SnapshotOutput(const OutputContext& run) : run_(run), files_(run.folder.snapshots()) {}

  void rewind(Clock clock) override {
    run_.ranks.on_root([&] {
      make_folder(files_.folder());
      files_.remove_after(clock.step);
    });
  }

  void observe(const Moment& now) override {
    const OutputConfig& output = run_.config.output;
    if (!now.at_end && !now.is_due({output.snapshots_from, output.snapshot_every})) return;
    write_snapshot(files_.path(now.clock.step), run_.config, now.clock, now.last_step.dt,
                   now.solver, run_.ranks);
  }

 private:
  OutputContext run_;
  StepFiles files_;
};

}  // namespace

std::unique_ptr<Output> snapshot_output(const OutputContext& run) {
  return std::make_unique<SnapshotOutput>(run);
}

}  // namespace stiles

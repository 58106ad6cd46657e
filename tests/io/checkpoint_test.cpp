#include "io/run/checkpoint.hpp"

#include <cmath>
#include <limits>
#include <random>

#include "core/error.hpp"
#include "io/netcdf/checksum.hpp"
#include "io/scratch_folder.hpp"
#include "physics/noise.hpp"
#include "tests/catch.hpp"

namespace stiles {
namespace {

/// A small run that has taken two steps, and its folder of checkpoints.
struct CheckpointedRun {
  CheckpointedRun() {
    config.name = "small";
    config.grid = {9, 12, 8};
    solver = iles::make_mpdata_solver(config.mpdata_setup(), ranks);
    solver->start(entropy_noise(config.grid, solver->block(), 100, 1));
    for (int step = 0; step < 2; ++step) solver->advance(never);
  }

  void save(std::int64_t step) const {
    double rows = 7;
    write_checkpoint(files, config, {{1234.5, step}, 0.25, "elsewhere"}, *solver, {{"rows", &rows}},
                     ranks);
  }

  Communicator ranks;
  ScratchFolder scratch;
  StepFiles files{scratch / ""};
  Config config;
  std::unique_ptr<Solver> solver;
};

std::vector<double> whole_state(Solver& solver) {
  const State state = solver.state();
  std::vector<double> all;
  for (const StateArray& array : state.arrays) {
    all.resize(all.size() + array.block.points());
    array.get(std::span(all).last(array.block.points()));
  }
  for (const StateScalar& scalar : state.scalars) all.push_back(*scalar.value);
  return all;
}

}  // namespace

TEST_CASE_METHOD(CheckpointedRun, "The last two checkpoints stay", "[checkpoint][mpi]") {
  for (const int step : {9, 10, 200}) save(step);
  CHECK(files.steps() == std::vector<std::int64_t>{10, 200});
  CHECK_NOTHROW(verify_checksums(files.path(200), Communicator(MPI_COMM_SELF)));
  const std::unique_ptr<Solver> restored = iles::make_mpdata_solver(config.mpdata_setup(), ranks);
  restore_state(read_checkpoint(files.path(200), ranks), *restored, ranks);
  CHECK(whole_state(*restored) == whole_state(*solver));
}

TEST_CASE_METHOD(CheckpointedRun, "A state that is not finite on one rank is never saved",
                 "[checkpoint][mpi]") {
  save(1);
  save(2);
  const StateArray array = solver->state().arrays.back();
  std::vector<double> values(array.block.points());
  if (ranks.rank() == ranks.size() - 1) values.back() = std::numeric_limits<double>::quiet_NaN();
  array.set(values);
  CHECK_THROWS_AS(save(3), RunError);
  CHECK(files.steps() == std::vector<std::int64_t>{1, 2});
}

TEST_CASE_METHOD(CheckpointedRun, "A flipped bit is noticed, or lies where it does no harm",
                 "[checkpoint]") {
  save(2);
  const std::vector<double> state = whole_state(*solver);
  const std::string sound = read_file(files.path(2));
  std::mt19937 random(11);
  int noticed = 0;
  for (int trial = 0; trial < 150; ++trial) {
    // Half of the trials aim at the front, where most of HDF5's own records are.
    const std::size_t place = random() % (trial % 2 == 0 ? sound.size() : 16384);
    std::string flipped = sound;
    flipped[place] = static_cast<char>(flipped[place] ^ (1 << (random() % 8)));
    replace_file(files.path(2), flipped);
    if (!newest_sound_file(files, ranks, [&](const std::string&) { ++noticed; })) continue;
    CAPTURE(place);
    const Checkpoint checkpoint = read_checkpoint(files.path(2), ranks);
    restore_state(checkpoint, *solver, ranks);
    CHECK(whole_state(*solver) == state);
    CHECK(to_yaml(checkpoint.config) == to_yaml(config));
    CHECK(checkpoint.progress.clock.time == 1234.5);
    double rows = 0;
    restore_outputs(checkpoint, {{"rows", &rows}}, ranks);
    CHECK(rows == 7);
  }
  CHECK(noticed > 75);
}

}  // namespace stiles

#include <fstream>
#include <numeric>

#include "core/error.hpp"
#include "io/netcdf/checksum.hpp"
#include "io/netcdf/netcdf_reader.hpp"
#include "io/netcdf/netcdf_writer.hpp"
#include "io/scratch_folder.hpp"
#include "tests/catch.hpp"

#include "core/grid.hpp"

namespace stiles {

TEST_CASE("What the ranks write in slabs reads back whole", "[netcdf][mpi]") {
  const ScratchFolder scratch;
  const Communicator ranks;
  // Four rows, so that some of six ranks have none.
  const Range rows = share(4, ranks.size(), ranks.rank());
  const hdf5::Slab slab{{static_cast<std::size_t>(rows.begin), 0},
                        {static_cast<std::size_t>(rows.size()), 3}};
  std::vector<double> mine(slab.size());
  std::iota(mine.begin(), mine.end(), 3 * rows.begin);

  NetcdfWriter writer(scratch / "a.nc", ranks);
  writer.describe({{"title", "ρ and ξ"}, {"empty", ""}, {"count", 3}, {"size", 0.1}});
  writer.add_dimension("row", 4);
  writer.add_coordinate("degree", std::vector{2.0, 4.0, 8.0}, {{"units", "1"}}, Storage::int32);
  writer.add_distributed("table", {"row", "degree"}, slab, mine, {});
  CHECK_FALSE(is_present(scratch / "a.nc"));
  writer.publish();

  const NetcdfReader reader(scratch / "a.nc");
  std::vector<double> whole(12);
  std::iota(whole.begin(), whole.end(), 0);
  CHECK(reader.read("table") == whole);
  CHECK(reader.read("degree") == std::vector{2.0, 4.0, 8.0});
  CHECK(reader.variables() == std::vector<std::string>{"degree", "table"});
  CHECK(reader.dimensions("table") == std::vector<std::string>{"row", "degree"});
  CHECK(reader.text("title") == "ρ and ξ");
  CHECK(reader.text("empty") == "");
  CHECK(reader.text("units", "degree") == "1");
  CHECK(reader.number("count") == 3);
  CHECK(reader.number("size") == 0.1);
  CHECK_FALSE(reader.number("title"));
  CHECK_THROWS_AS(reader.read("absent"), InputError);
}

TEST_CASE("No flipped bit in the index of a record changes what is read", "[netcdf]") {
  const ScratchFolder scratch;
  const Communicator alone(MPI_COMM_SELF);
  const std::vector values{1.5, 2.5, 3.5};
  NetcdfWriter writer(scratch / "a.nc", alone);
  writer.add_record_coordinate("time", std::vector{7.0}, {});
  writer.add_dimension("row", 3);
  writer.add_variable("table", {"time", "row"}, values, {});
  writer.publish();

  // HDF5 keeps no checksum of this one of its records.
  const std::string sound = read_file(scratch / "a.nc");
  const std::size_t index = sound.rfind("TREE");
  REQUIRE(index != std::string::npos);
  constexpr int bytes_in_use = 96;
  int noticed = 0;
  for (int bit = 0; bit < 8 * bytes_in_use; ++bit) {
    std::string flipped = sound;
    flipped[index + bit / 8] = static_cast<char>(flipped[index + bit / 8] ^ (1 << (bit % 8)));
    std::ofstream(scratch / "a.nc", std::ios::binary) << flipped;
    try {
      verify_checksums(scratch / "a.nc", alone);
      REQUIRE(NetcdfReader(scratch / "a.nc").read("table") == values);
    } catch (const InputError&) {
      ++noticed;
    }
  }
  CHECK(noticed >= 64);  // at least the bits of the record's address
}

TEST_CASE("A file that is given up leaves the older one as it was", "[netcdf][mpi]") {
  const ScratchFolder scratch;
  const Communicator ranks;
  ranks.on_root([&] { replace_file(scratch / "a.nc", "older"); });
  NetcdfWriter(scratch / "a.nc", ranks).add_dimension("row", 4);
  ranks.barrier();
  CHECK(read_file(scratch / "a.nc") == "older");
  CHECK_FALSE(is_present(scratch / "a.nc.tmp"));
  CHECK_THROWS_AS(NetcdfWriter(scratch / "absent/a.nc", ranks), RunError);
}

}  // namespace stiles

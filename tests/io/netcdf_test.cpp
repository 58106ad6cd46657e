#include <numeric>

#include "core/error.hpp"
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

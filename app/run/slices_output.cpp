// Each field on some spheres and on the equatorial plane, linearly interpolated.
#include <algorithm>

#include "app/run/record_output.hpp"
#include "io/config/output_keys.hpp"

namespace stiles {
namespace {

/// A place between the node `below` and the next.
struct Between {
  int below;
  double part;

  Between(const std::vector<double>& nodes, double at)
      : below(static_cast<int>(std::upper_bound(nodes.begin() + 1, nodes.end() - 1, at) -
                               nodes.begin() - 1)),
        part(std::clamp((at - nodes[below]) / (nodes[below + 1] - nodes[below]), 0.0, 1.0)) {}
};

class SlicesOutput : public RecordOutput {
 public:
  explicit SlicesOutput(const OutputContext& context)
      : RecordOutput(context, slices_folder, context.config.output.slices.every),
        radii_(context.config.output.slices.radii),
        equator_(context.config.output.slices.equator) {
    std::ranges::sort(radii_);
    radii_.erase(std::unique(radii_.begin(), radii_.end()), radii_.end());
    for (double& radius : radii_) radius *= slices_unit(context.config.star);
  }

 private:
  void describe(RecordLayout& layout, const Mesh& mesh) const override {
    std::vector<double> degrees(mesh.longitudes);
    for (int i = 0; i < mesh.longitudes; ++i) degrees[i] = 360.0 * i / mesh.longitudes;
    layout.add_coordinate(
        "longitude", degrees,
        {{"units", "degrees_east"}, {"standard_name", "longitude"}, {"axis", "X"}});
    if (!radii_.empty()) add_radii(layout, "radius", radii_);
    if (equator_) add_radii(layout, "equator_radius", mesh.radius);
    for (const Variable& variable : run().config.variables()) {
      const std::string name(variable.name);
      const RecordLayout::Texts texts = quantity(variable.units, variable.description);
      if (!radii_.empty()) {
        layout.arrays.push_back({name, {"time", "radius", "latitude", "longitude"}, texts});
      }
      if (equator_) {
        layout.arrays.push_back(
            {"equator_" + name, {"time", "equator_radius", "longitude"}, texts});
      }
    }
  }

  std::vector<double> measure(Solver& solver) override {
    const Mesh& mesh = solver.mesh();
    const Block own = solver.block();
    const Block all = Block::whole(mesh.size());
    std::vector<double> field(own.points());
    std::vector<double> record;
    // Both neighbours go to the root, so that the result has the same bits on any ranks.
    const auto add = [&](const Block& below, const Block& above, double part) {
      std::vector<double> both(2 * below.points());
      double* side = both.data();
      for (const Block& layer : {below, above}) {
        for_each_row(layer.within(own), [&](int k, int j) {
          std::copy_n(&field[own.row_offset(k, j)], own.longitudes, side + layer.row_offset(k, j));
        });
        side += layer.points();
      }
      gather(both);
      if (!run().ranks.is_root()) return;
      for (std::size_t n = 0, count = below.points(); n < count; ++n) {
        record.push_back((1 - part) * both[n] + part * both[count + n]);
      }
    };
    const auto sphere = [&](int k) { return Block{{k, k + 1}, all.latitude, all.longitudes}; };
    const auto cone = [&](int j) { return Block{all.radius, {j, j + 1}, all.longitudes}; };

    for (const Variable& variable : run().config.variables()) {
      solver.read(variable, field);
      for (const double radius : radii_) {
        const Between at(mesh.radius, radius);
        add(sphere(at.below), sphere(at.below + 1), at.part);
      }
      if (equator_) {
        const Between at(mesh.latitude, 0);
        add(cone(at.below), cone(at.below + 1), at.part);
      }
    }
    return record;
  }

  std::vector<double> radii_;
  bool equator_;
};

}  // namespace

std::unique_ptr<Output> slices_output(const OutputContext& run) {
  return std::make_unique<SlicesOutput>(run);
}

}  // namespace stiles

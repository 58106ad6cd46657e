// The longitude means, with the background that their balances need.
#include "app/run/record_output.hpp"
#include "physics/longitude_means.hpp"

namespace stiles {
namespace {

class MeansOutput : public RecordOutput {
 public:
  explicit MeansOutput(const OutputContext& context)
      : RecordOutput(context, means_folder, context.config.output.means_every),
        means_(context.config.variables()) {}

 private:
  void describe(RecordLayout& layout, const Mesh& mesh) const override {
    add_radii(layout, "radius", mesh.radius);
    layout.arrays.push_back({"radius_weight",
                             {"radius"},
                             quantity("cm", "weight of an integral over radius"),
                             mesh.radius_weight});
    describe_background(layout, mesh);
    for (const auto& [name, description, units] : means_.quantities()) {
      layout.arrays.push_back({name, {"time", "radius", "latitude"}, quantity(units, description)});
    }
  }

  void describe_background(RecordLayout& layout, const Mesh& mesh) const {
    const auto add = [&](const char* name, double (Background::*profile)(double) const,
                         const char* units, const char* description) {
      std::vector<double> values = mesh.radius;
      for (double& value : values) value = (run().config.background.*profile)(value);
      layout.arrays.push_back({name, {"radius"}, quantity(units, description), values});
    };
    add("density", &Background::density, "g cm-3", "background density");
    add("temperature", &Background::temperature, "K", "background temperature");
    add("buoyancy", &Background::buoyancy, "g K cm s-2 erg-1",
        "upward acceleration by a unit of entropy");
    add("ambient_entropy_gradient", &Background::ambient_entropy_gradient, "erg g-1 K-1 cm-1",
        "radial gradient of the ambient entropy");
  }

  std::vector<double> measure(Solver& solver) override {
    std::vector<double> values = means_.measure(solver);
    gather(values);
    return values;
  }

  LongitudeMeans means_;
};

}  // namespace

std::unique_ptr<Output> means_output(const OutputContext& run) {
  return std::make_unique<MeansOutput>(run);
}

}  // namespace stiles

#include "iles/mpdata_solver.hpp"

#include <fmt/format.h>

#include "core/timers.hpp"
#include "iles/angular_momentum.hpp"
#include "iles/checkerboard_support.hpp"
#include "iles/diffusion/diffusion_force.hpp"
#include "iles/flow_report.hpp"
#include "iles/flow_stream.hpp"
#include "iles/magnetic/magnetic_field.hpp"
#include "iles/mean_heating.hpp"
#include "iles/pressure_correction.hpp"
#include "iles/sectors.hpp"
#include "iles/stencil_forces.hpp"
#include "iles/tracers.hpp"

namespace stiles::iles {
namespace {

/// What a divergence reads of other ranks: v beside a block in latitude, and w in radius.
GhostFilter divergence_ghosts(GridSize grid) {
  return [grid](const Block& block, int k, int j, int component) {
    return Block::whole(grid).contains(k, j) && ((component == north && block.radius.contains(k)) ||
                                                 (component == up && block.latitude.contains(j)));
  };
}

/// The flow's ghosts leave in so many parts during a sweep.
constexpr int slabs_of_ghosts = 4;

/// A step must follow the growth of convection, and the diffusion across the shell.
double physical_step_limit(const MpdataSetup& setup, const Mesh& mesh, const Medium& medium) {
  constexpr double decay_per_step = 0.05;
  const Equations& equations = setup.equations;
  const Star& star = equations.background.star();
  std::vector<DissipationLaw> laws{equations.diffusion.viscosity};
  for (const Scalar& scalar : equations.scalars()) laws.push_back(scalar.diffusivity);
  if (equations.has_resistivity()) laws.push_back(equations.diffusion.resistivity);
  double coefficient = 0;
  for (const double r : mesh.radius) {
    for (const DissipationLaw& law : laws)
      coefficient = std::max(coefficient, law(r / star.radius, 0));
  }
  return std::min(setup.numerics.growth_per_step / medium.fastest_growth,
                  decay_per_step * std::pow(star.depth() / std::numbers::pi, 2) / coefficient);
}

/// MPDATA is stable up to 1. The limits of a magnetic field are less sharp, and need a margin.
double usual_courant(const MpdataSetup& setup) {
  return setup.equations.magnetism.enabled ? 0.8 : 0.95;
}

template <class Real>
class MpdataSolver final : public Solver {
 public:
  MpdataSolver(const MpdataSetup& setup, const Communicator& ranks)
      : setup_(setup),
        parts_(setup.sector(), ranks, setup.symmetry),
        mesh_(setup.mesh()),
        medium_(mesh_, setup.equations),
        shell_(mesh_, medium_.density, setup.symmetry),
        control_(setup.stepping, physical_step_limit(setup, mesh_, medium_), usual_courant(setup)),
        advection_(
            parts_, {}, flow_kinds, setup.numerics.advection,
            [this](int k, int j) { return shell_.cell_mass(k, j); }, thread_count()),
        mid_step_w_(advection_.tiles().one_each(StepKernels<Real>::make_mid_step_w)),
        correction_(mesh_, shell_, parts_, fields_.now, setup.numerics.pressure_tolerance,
                    setup.numerics.max_pressure_iterations),
        flow_halo_(
            make_flow_halo(mpdata::halo_width, ghosts_near_grid(setup.grid, 0), slabs_of_ghosts)),
        divergence_halo_(make_flow_halo(1, divergence_ghosts(setup.grid))),
        diagnostic_halo_(make_flow_halo(1)) {
    fields_.now = fields_.before = fields_.next = {block(), mpdata::halo_width, flow_components};
    fields_.pressure = fields_.pressure_before = {block(), pressure_halo_width};
    fields_.heating = medium_.source;
    if (setup.numerics.conserve_angular_momentum) {
      keeper_.emplace(shell_, mesh_, setup.equations.background.convection_zone().base, parts_);
    }
    if (setup.numerics.record_tendencies) tendencies_.emplace(shell_, medium_, fields_);
    if (checkerboard_.is_needed()) stencil_forces_.add(checkerboard_);
    if (medium_.has_field) {
      stencil_forces_.add(magnetic_.emplace(
          shell_, parts_, medium_.density.front(), setup.equations.magnetism,
          setup.numerics.magnetic,
          setup.equations.has_resistivity() ? &setup.equations.diffusion.resistivity : nullptr));
    }
    if (setup.has_flow_diffusion()) {
      stencil_forces_.add(diffusion_.emplace(
          shell_, DiffusionTerms(shell_, medium_, setup.equations, DiffusionTerms::Of::flow),
          parts_, fields_.before));
    }
    if (!setup.equations.tracers.empty())
      tracers_.emplace(setup_, shell_, medium_, parts_, fields_);
  }

  const Mesh& mesh() const override { return mesh_; }
  Block block() const override { return parts_.block; }
  double longest_step() const override { return control_.longest(); }

  Variables variables() const override { return setup_.equations.variables(); }

  /// ψⁿ⁺¹ = MPDATA(ψⁿ + ½Δt Rⁿ) + ½Δt Rⁿ⁺¹, for u, v, w, S and the tracers.
  StepReport advance(double time_left) override {
    const TimedPhase timed(Phase::forces);
    [[maybe_unused]] const FlushDenormals flushed;
    refresh_ghosts();
    fields_.heating = mean_heating(mesh_, medium_, fields_.now, parts_.ranks);
    const double last_dt = control_.last_step;
    StepReport report{.dt = control_.propose(time_left)};
    while (true) {
      report.courant = stencil_forces_.evaluate(fields_.now, report.dt, last_dt);
      if (tracers_) tracers_->advect(kernels(report.dt, last_dt), last_dt);
      force_advect_and_force(last_dt, report, tendencies_ ? &*tendencies_ : nullptr);
      if (control_.accept(report.dt, report.courant)) break;
      discard_new_flow();
    }
    take_new_flow();
    correction_.finish_step(kernels(report.dt, last_dt), flow_halo_, report);
    if (tracers_) tracers_->finish_step(kernels(report.dt, last_dt));
    take_new_pressure(last_dt);
    if (keeper_) keeper_->restore(fields_.now, medium_.rotation_rate * report.dt);
    return report;
  }

  void start(const FlowSource& source) override {
    std::vector<double> values(block().points());
    for (const Variable& variable : flow_variables()) {
      source(variable, values);
      scale_rows(values, [&](int k) {
        const bool held =
            variable != Variable::pressure && medium_.holds(component_of(variable), k);
        return held ? 0 : 1 / unit(variable, k);
      });
      if (variable == Variable::pressure) {
        fields_.pressure.assign(0, values);
      } else {
        fields_.now.assign(component_of(variable), values);
      }
    }
    require_finite(mesh_, fields_.now, advected_variables, parts_.ranks);
    if (magnetic_) magnetic_->start(source, mesh_);
    if (tracers_) tracers_->start(source, mesh_);
    if (diffusion_) diffusion_->start();
    fields_.before = fields_.now;
    ghosts_are_stale_ = true;
    refresh_ghosts();
    control_.last_step = control_.last_courant = 0;
    // The tolerance applies to the longest step that this flow could take.
    StepReport report{.dt = control_.propose(never)};
    report.courant = stencil_forces_.evaluate(fields_.now, report.dt, 0);
    force_advect_and_force(0, report, nullptr);
    discard_new_flow();
    report.dt /= std::max(1.0, report.courant);
    correction_.project(kernels(0, 0), report.dt);
    if (keeper_) keeper_->adopt(fields_.now);
    fields_.before = fields_.now;
    fields_.pressure_before = fields_.pressure;
    ghosts_are_stale_ = true;
  }

  void read(Variable variable, std::span<double> values) override {
    if (std::ranges::count(magnetic_variables(), variable) > 0) {
      return magnetic_.value().read(variable, values);
    }
    if (tracers_ && tracers_->has(variable)) return tracers_->read(variable, values);
    if (variable == Variable::pressure) {
      // From the middle of the last step to its end.
      for_each_row(block(), [&](int k, int j) {
        const Real* last = fields_.pressure.row(k, j).data;
        std::transform(last, last + block().longitudes, fields_.pressure_before.row(k, j).data,
                       &values[block().row_offset(k, j)],
                       [](double p, double earlier) { return p + (p - earlier) / 2; });
      });
    } else {
      fields_.now.copy_to(component_of(variable), values);
    }
    scale_rows(values, [&](int k) { return unit(variable, k); });
  }

  void add_to_mean_entropy(std::span<const double> change) override {
    refresh_ghosts();
    const Block rows = block().widened(mpdata::halo_width).within(Block::whole(setup_.grid));
    for_each_row(rows, [&](int k, int j) {
      if (medium_.holds(entropy_component, k)) return;
      // The step before moves too, lest the diffusion take the change for a trend.
      for (Field<Real>* field : {&fields_.now, &fields_.before}) {
        const Row<Real> row = field->row(k, j, entropy_component);
        for_each_pack<Real>(block().longitudes,
                            [&](int i) { row.set(i, row[i] + splat<Real>(change[k])); });
        row.wrap(block().longitudes);
      }
    });
  }

  std::vector<ExtraField> extra_fields() override {
    std::vector<ExtraField> extras;
    for (const Variable& variable : flow_variables()) {
      if (!tendencies_ || variable.rate_units.empty()) continue;
      const auto add = [&](const char* prefix, const char* cause, auto reader) {
        extras.push_back(
            {fmt::format("{}_{}", prefix, variable.name),
             fmt::format("rate of change of {} in the last step{}", variable.name, cause),
             std::string(variable.rate_units), [this, variable, reader](std::span<double> values) {
               std::invoke(reader, *tendencies_, component_of(variable), values);
               scale_rows(values, [&](int k) { return unit(variable, k); });
             }});
      };
      add("tendency", "", &Tendencies<Real>::read_total);
      add("advection", " by advection", &Tendencies<Real>::read_advection);
    }
    return extras;
  }

  Diagnostics diagnose() override {
    diagnostic_halo_(fields_.now);
    DiagnosticSums sums(mesh_, block(), setup_.equations);
    add_diagnostics(shell_, fields_.now, sums);
    if (tracers_) tracers_->add_diagnostics(sums);
    Diagnostics total = sums.total(parts_.ranks);
    if (magnetic_) total.magnetic = magnetic_->diagnose(sums);
    return total;
  }

  State state() override {
    const auto array = [&](const char* name, Field<Real>& field, int component) {
      return StateArray{name, parts_.grid, block(),
                        [&field, component](std::span<double> to) { field.copy_to(component, to); },
                        [&field, component, this](std::span<const double> from) {
                          field.assign(component, from);
                          ghosts_are_stale_ = true;
                        }};
    };
    State view{
        {array("u_east", fields_.now, east), array("u_north", fields_.now, north),
         array("u_up", fields_.now, up), array("entropy", fields_.now, entropy_component),
         array("u_east_before", fields_.before, east),
         array("u_north_before", fields_.before, north), array("u_up_before", fields_.before, up),
         array("mid_step_pressure", fields_.pressure, 0),
         array("mid_step_pressure_before", fields_.pressure_before, 0)},
        {{"last_step", &control_.last_step}, {"last_courant", &control_.last_courant}}};
    for (int axis = 0; keeper_ && axis < 3; ++axis) {
      view.scalars.push_back(
          {fmt::format("held_angular_momentum_{}", "xyz"[axis]), &keeper_->target[axis]});
    }
    if (checkerboard_.is_needed()) checkerboard_.add_state(view);
    if (magnetic_) magnetic_->add_state(view);
    if (diffusion_) {
      view.arrays.push_back(array("entropy_before", fields_.before, entropy_component));
      diffusion_->add_state(
          view, {"friction_east", "friction_north", "friction_up", "entropy_diffusion"});
    }
    if (tracers_) tracers_->add_state(view);
    return view;
  }

 private:
  StepKernels<Real> kernels(double dt, double last_dt) {
    fields_.stencil_rates = stencil_forces_.rates();
    // The mixing at the walls acts on the guess of the pressure but not on its correction. The two
    // converge from step to step only if the guess is not extrapolated.
    return {shell_, medium_, fields_, dt, last_dt, setup_.numerics.impose_walls ? 0.0 : 1.0};
  }

  HaloExchange<Real> make_flow_halo(int width, const GhostFilter& wanted = {},
                                    int slabs = 1) const {
    return {parts_, {}, {flow_kinds.begin(), flow_kinds.end()}, width, wanted, slabs};
  }

  /// All of a step of `report.dt` up to the pressure solve, in one sweep that changes no state: the
  /// explicit half of the forces, advection, and the implicit half. Raises the report's Courant
  /// number to that of the flow, and sets the divergence. It leaves the ghosts of `next` on their
  /// way.
  void force_advect_and_force(double last_dt, StepReport& report, Tendencies<Real>* tendencies) {
    const StepKernels<Real> step = kernels(report.dt, last_dt);
    if (tendencies != nullptr) tendencies->begin_step(report.dt);
    advection_.balance();
    const Tiles& tiles = advection_.tiles();
    // Only the first thread may call MPI, so a sweep of several sends nothing until it has ended.
    const StreamTargets<Real> targets{fields_.next, correction_.divergence(),
                                      tiles.count() == 1 ? &flow_halo_ : nullptr, tendencies,
                                      setup_.numerics.impose_walls};
    std::vector<FlowStream<Real>> streams;
    std::vector<mpdata::Stream<Real, flow_components>*> each(tiles.count());
    streams.reserve(tiles.count());
    for (int part = 0; part < tiles.count(); ++part) {
      each[part] = &streams.emplace_back(shell_, step, tiles[part], mid_step_w_[part], targets);
    }
    flow_halo_.open();
    const double courant = std::max(advection_.run(each), report.courant);
    divergence_halo_(fields_.next);
    flow_halo_.offer_all(fields_.next);
    std::array most{courant, tiles.largest([&](int part) { return streams[part].finish(); })};
    parts_.ranks.max(most);
    report.courant = most[0];
    report.divergence = most[1];
  }

  void discard_new_flow() { flow_halo_.close(fields_.next); }

  void take_new_flow() {
    std::swap(fields_.before, fields_.now);
    std::swap(fields_.now, fields_.next);
    stencil_forces_.accept();
  }

  void take_new_pressure(double last_dt) {
    std::swap(fields_.pressure, fields_.pressure_before);
    if (last_dt == 0) fields_.pressure_before = fields_.pressure;  // No trend is known yet.
  }

  void refresh_ghosts() {
    if (!std::exchange(ghosts_are_stale_, false)) return;
    flow_halo_(fields_.now);
    flow_halo_(fields_.before);
    if (tracers_) tracers_->refresh_ghosts();
    HaloExchange<Real> pressure_halo(parts_, {}, {Kind::scalar}, pressure_halo_width,
                                     ghosts_near_grid(setup_.grid, 1));
    pressure_halo(fields_.pressure);
    pressure_halo(fields_.pressure_before);
  }

  /// A variable's value, for a stored value of 1.
  double unit(Variable variable, int k) const {
    if (variable == Variable::pressure) return medium_.density[k];
    return variable == Variable::u_theta ? -1 : 1;
  }

  template <class Factor>
  void scale_rows(std::span<double> values, Factor factor) const {
    for_each_row(block(), [&](int k, int j) {
      const double scale = factor(k);
      for (double& value : values.subspan(block().row_offset(k, j), block().longitudes)) {
        value *= scale;
      }
    });
  }

  MpdataSetup setup_;
  Decomposition parts_;
  Mesh mesh_;
  Medium medium_;
  Shell shell_;
  StepControl control_;
  mpdata::Sweep<Real, flow_components> advection_;
  std::vector<Field<Real>> mid_step_w_;  // for each tile
  FlowFields<Real> fields_;
  PressureCorrection<Real> correction_;
  HaloExchange<Real> flow_halo_;
  HaloExchange<Real> divergence_halo_;
  HaloExchange<Real> diagnostic_halo_;
  std::optional<MagneticField<Real>> magnetic_;
  std::optional<DiffusionForce<Real>> diffusion_;
  std::optional<Tracers<Real>> tracers_;
  CheckerboardSupport<Real> checkerboard_{shell_, medium_, parts_};
  StencilForces<Real> stencil_forces_{parts_};
  std::optional<AngularMomentumKeeper<Real>> keeper_;
  std::optional<Tendencies<Real>> tendencies_;
  bool ghosts_are_stale_ = true;
};

}  // namespace

Mesh MpdataSetup::mesh() const {
  const Star& star = equations.background.star();
  if (stretch.strength == 0) return uniform_mesh(grid, star.inner_radius(), star.radius);
  const RadialMap map = radial_map(stretch, Crowding::walls, equations.background);
  return mesh_on_radii(grid, map.radii(grid.radius, star.inner_radius(), star.radius));
}

double mpdata_step_limit(const MpdataSetup& setup) {
  const Mesh mesh = setup.mesh();
  return physical_step_limit(setup, mesh, Medium(mesh, setup.equations));
}

std::unique_ptr<Solver> make_mpdata_solver(const MpdataSetup& setup, const Communicator& ranks) {
  if (setup.numerics.precision == Precision::single_precision) {
    return repeat_sector(std::make_unique<MpdataSolver<float>>(setup, ranks), ranks);
  }
  return repeat_sector(std::make_unique<MpdataSolver<double>>(setup, ranks), ranks);
}

}  // namespace stiles::iles

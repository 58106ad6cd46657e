#include "physics/mpdata_solver.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/timers.hpp"
#include "elliptic/pressure_solver.hpp"
#include "mpdata/advection.hpp"
#include "physics/angular_momentum.hpp"
#include "physics/flow_report.hpp"
#include "physics/step_kernels.hpp"
#include "physics/tendencies.hpp"

namespace stiles {
namespace {

/// Where a variable other than pressure is stored. The solver's v points north, and u_theta south.
int component_of(Variable variable) {
  constexpr std::array<int, 4> components{up, north, east, entropy_component};
  return components.at(static_cast<std::size_t>(variable));
}

std::vector<Kind> flow_kinds() {
  return {Kind::horizontal, Kind::horizontal, Kind::radial, Kind::scalar};
}

template <class Real>
class MpdataSolver final : public Solver {
 public:
  MpdataSolver(const MpdataSetup& setup, const Communicator& ranks)
      : setup_(setup),
        parts_(setup.grid, ranks),
        mesh_(uniform_mesh(setup.grid, setup.star.inner_radius(), setup.star.radius)),
        medium_(mesh_, setup.star, setup.forcing),
        shell_(mesh_, medium_.density),
        control_(setup.stepping, 0.25 / medium_.buoyancy_frequency()),
        advection_(parts_, {}, flow_kinds(), setup.numerics.advection,
                   [this](int k, int j) { return shell_.g(k, j); }),
        pressure_solver_(shell_, parts_),
        flow_halo_(parts_, {}, flow_kinds(), 1),
        scalar_halo_(parts_, {}, {Kind::scalar}, 1),
        pressure_halo_(parts_, {}, {Kind::scalar}, PressureSolver<Real>::halo_width) {
    fields_.now = fields_.before = fields_.forced = advection_.make_tracers();
    fields_.flux = advection_.make_flux();
    fields_.pressure = fields_.pressure_before = pressure_solver_.potential();
    fields_.ambient_fix = Field<Real>(parts_.block, 1);
    if (setup.numerics.conserve_angular_momentum) keeper_.emplace(shell_, mesh_, ranks);
    if (setup.numerics.record_tendencies) tendencies_.emplace(shell_, medium_, fields_);
  }

  const Mesh& mesh() const override { return mesh_; }
  Block block() const override { return parts_.block; }

  /// ψⁿ⁺¹ = MPDATA(ψⁿ + ½Δt Rⁿ) + ½Δt Rⁿ⁺¹, for u, v, w and S.
  StepReport advance(double time_left) override {
    const TimedPhase timed(Phase::forces);
    [[maybe_unused]] const FlushDenormals flushed;
    if (std::exchange(ghosts_are_stale_, false)) fill_ghosts();
    const double last_dt = control_.last_step;

    double dt = control_.propose(time_left);
    while (!control_.accept(dt, begin_step(kernels(dt, last_dt)))) {
    }
    StepReport report{.dt = dt, .courant = control_.last_courant};
    const StepKernels<Real> step = kernels(dt, last_dt);

    if (tendencies_) tendencies_->before_advection(fields_.forced);
    advection_.advect(fields_.forced, fields_.flux, fields_.before);
    std::swap(fields_.now, fields_.before);
    if (tendencies_) tendencies_->after_advection(fields_.now, dt);
    flow_halo_(fields_.now);
    scalar_halo_(fields_.ambient_fix);

    report.divergence = update_flow(dt, [&](int k, int j) { step.implicit_forces(k, j); });
    remove_divergence(step, report, true);
    if (keeper_) keeper_->restore(fields_.now, medium_.rotation_rate * dt);

    std::swap(fields_.pressure, fields_.pressure_before);
    if (last_dt == 0) fields_.pressure_before = fields_.pressure;  // No trend is known yet.
    return report;
  }

  void start(const FlowSource& source) override {
    std::vector<double> values(block().points());
    for (const Variable variable : all_variables) {
      source(variable, values);
      scale_rows(values, [&](int k) {
        return variable == Variable::u_r && shell_.is_wall(k) ? 0 : 1 / unit(variable, k);
      });
      if (variable == Variable::pressure) {
        fields_.pressure.assign(0, values);
      } else {
        fields_.now.assign(component_of(variable), values);
      }
    }
    require_finite();
    fields_.before = fields_.now;
    fill_ghosts();
    control_.last_step = control_.last_courant = 0;
    // The tolerance applies to the longest step that this flow could take.
    StepReport report{.dt = control_.propose(never)};
    report.dt /= std::max(1.0, begin_step(kernels(report.dt, 0)));
    report.divergence = update_flow(report.dt, [](int, int) {});
    remove_divergence(kernels(0, 0), report, false);
    if (keeper_) keeper_->adopt(fields_.now);
    fields_.before = fields_.now;
    fields_.pressure_before = fields_.pressure;
    ghosts_are_stale_ = true;
  }

  void read(Variable variable, std::span<double> values) override {
    if (variable == Variable::pressure) {
      // From the middle of the last step to its end.
      for_each_row(block(), [&](int k, int j) {
        const Real* last = fields_.pressure.row(k, j).data;
        std::transform(last, last + mesh_.longitudes, fields_.pressure_before.row(k, j).data,
                       &values[block().row_offset(k, j)],
                       [](double p, double earlier) { return p + (p - earlier) / 2; });
      });
    } else {
      fields_.now.copy_to(component_of(variable), values);
    }
    scale_rows(values, [&](int k) { return unit(variable, k); });
  }

  std::vector<ExtraField> extra_fields() override {
    std::vector<ExtraField> extras;
    for (const Variable variable : all_variables) {
      if (!tendencies_ || variable == Variable::pressure) continue;
      const auto add = [&](const char* prefix, const char* cause, auto reader) {
        extras.push_back(
            {fmt::format("{}_{}", prefix, name_of(variable)),
             fmt::format("rate of change of {} in the last step{}", name_of(variable), cause),
             variable == Variable::entropy ? "erg g-1 K-1 s-1" : "cm s-2",
             [this, variable, reader](std::span<double> values) {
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
    flow_halo_(fields_.now);
    DiagnosticSums sums(mesh_, setup_.star, Background(setup_.star, setup_.forcing));
    add_diagnostics(shell_, fields_.now, sums);
    return sums.total(parts_.ranks);
  }

  State state() override {
    const auto array = [&](const char* name, Field<Real>& field, int component) {
      return StateArray{name, setup_.grid, block(),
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
    return view;
  }

 private:
  StepKernels<Real> kernels(double dt, double last_dt) {
    return {shell_, medium_, fields_, dt, last_dt};
  }

  /// Makes the face fluxes and adds the explicit forces, which changes no state. Returns the
  /// Courant number.
  double begin_step(const StepKernels<Real>& step) {
    double courant = 0;
    for_each_row(block(), [&](int k, int j) {
      step.face_fluxes(k, j);
      step.explicit_forces(k, j);
      courant = std::max(courant, advection_.courant(fields_.flux, k, j));
    });
    return parts_.ranks.max(courant);
  }

  /// Changes the flow row by row, and hands its new divergence to the pressure solver. Ghost rows
  /// change too, which saves an exchange. Returns max |dt div(ρu)/ρ|.
  template <class Change>
  double update_flow(double dt, Change change) {
    double most = 0;
    sweep_with_neighbours(setup_.grid, block(), change, [&](int k, int j) {
      most = std::max(most, pressure_solver_.load_divergence(fields_.now, k, j, dt));
    });
    most = parts_.ranks.max(most);
    if (!std::isfinite(most)) require_finite();
    return most;
  }

  /// GMRES sees the residual's 2-norm, and the tolerance is on its maximum. So each solve aims
  /// with a margin, and another follows if the true maximum is still too large. There is always
  /// one, lest a weak flow go without pressure.
  void remove_divergence(const StepKernels<Real>& step, StepReport& report, bool updates_pressure) {
    const double tolerance = setup_.numerics.pressure_tolerance;
    const int limit = setup_.numerics.max_pressure_iterations;
    const double attainable = 1e3 * std::numeric_limits<Real>::epsilon();
    const double to_impulse = shell_.length * shell_.length / report.dt;
    const Field<Real>& potential = pressure_solver_.potential();
    for (int round = 0; round == 0 || report.divergence > tolerance; ++round) {
      const double reduction = std::clamp(0.5 * tolerance / report.divergence, attainable, 0.1);
      Krylov::Outcome outcome{0, "DIVERGED_ITS"};
      if (std::max(round, report.pressure_iterations) < limit) {
        outcome = pressure_solver_.solve(step.implicit_forces(), reduction,
                                         limit - report.pressure_iterations);
      }
      report.pressure_iterations += outcome.iterations;
      if (!outcome.failure.empty()) {
        throw RunError(fmt::format(
            "the pressure solve did not converge ({} after {} iterations): the divergence is "
            "{:.3g}, and the tolerance {:.3g}. Try a larger numerics.pressure.tolerance, a shorter "
            "step, or more iterations.",
            outcome.failure, report.pressure_iterations, report.divergence, tolerance));
      }
      if (updates_pressure) step.add_pressure(potential, to_impulse / report.dt, round == 0);
      report.divergence = update_flow(
          report.dt, [&](int k, int j) { step.subtract_gradient(potential, to_impulse, k, j); });
    }
  }

  void require_finite() const {
    parts_.ranks.together([&] {
      const std::string found = find_non_finite(mesh_, fields_.now);
      if (found.empty()) return;
      throw RunError(found +
                     ". Try a shorter time.step, a smaller time.courant or a weaker start.");
    });
  }

  void fill_ghosts() {
    flow_halo_(fields_.now);
    flow_halo_(fields_.before);
    pressure_halo_(fields_.pressure);
    pressure_halo_(fields_.pressure_before);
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
      for (double& value : values.subspan(block().row_offset(k, j), mesh_.longitudes)) {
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
  mpdata::Advection<Real> advection_;
  PressureSolver<Real> pressure_solver_;
  HaloExchange<Real> flow_halo_;
  HaloExchange<Real> scalar_halo_;
  HaloExchange<Real> pressure_halo_;
  FlowFields<Real> fields_;
  std::optional<AngularMomentumKeeper<Real>> keeper_;
  std::optional<Tendencies<Real>> tendencies_;
  bool ghosts_are_stale_ = true;
};

}  // namespace

std::unique_ptr<Solver> make_mpdata_solver(const MpdataSetup& setup, const Communicator& ranks) {
  if (setup.numerics.precision == Precision::single_precision) {
    return std::make_unique<MpdataSolver<float>>(setup, ranks);
  }
  return std::make_unique<MpdataSolver<double>>(setup, ranks);
}

}  // namespace stiles

#include "twin/spectral_solver.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/threads.hpp"
#include "core/timers.hpp"
#include "twin/closure.hpp"
#include "twin/courant_relief.hpp"
#include "twin/degree.hpp"
#include "twin/grid_view.hpp"
#include "twin/products.hpp"

namespace stiles::twin {
namespace {

/// Of the fastest wave among the explicit terms, in a step. The two-step scheme amplifies a wave by
/// (ω dt)⁴/4, which this keeps to 2.5e-5, and the three-step scheme damps it by at most 1e-3.
double longest_phase(Scheme scheme) { return scheme == Scheme::three_step ? 0.3 : 0.1; }

constexpr double usual_courant = 0.8;

/// As checkpoints name a `part` of the past of each Degree::unknown. That of a user's scalar stands
/// before its name, so that no two names can meet.
std::string unknown_name(const Equations& equations, int index, std::string_view part = "") {
  constexpr std::array names{"poloidal_flow", "toroidal_flow", "entropy", "poloidal_field",
                             "toroidal_field"};
  const int tracer = index - 3, tracers = static_cast<int>(equations.tracers.size());
  if (tracer >= 0 && tracer < tracers) {
    return fmt::format("scalar{}_of_{}", part, equations.tracers[tracer].name);
  }
  return fmt::format("{}{}", names.at(tracer < 0 ? index : index - tracers), part);
}

class SpectralSolver final : public Solver {
 public:
  SpectralSolver(const SpectralSetup& setup, const Communicator& ranks)
      : setup_(setup),
        shares_(setup.truncation(), setup.grid.radius, ranks),
        mesh_(setup.mesh()),
        equations_(setup, mesh_),
        control_(setup.stepping, spectral_step_limit(setup), usual_courant),
        flow_(shares_, layout().flow_fields()),
        terms_(shares_, layout().term_fields()),
        products_(make_products(setup, equations_, shares_)),
        closure_(setup.equations, mesh_, shares_),
        view_(shares_, mesh_, setup.equations) {
    const Range own = shares_.degrees(ranks.rank());
    for (int l = own.begin; l < own.end; ++l) {
      degrees_.emplace_back(equations_, l, shares_.truncation.orders(l));
    }
  }

  const Mesh& mesh() const override { return mesh_; }
  Block block() const override { return view_.block(); }
  double longest_step() const override { return control_.longest(); }
  Variables variables() const override { return setup_.equations.variables(); }

  StepReport advance(double time_left) override {
    [[maybe_unused]] const FlushDenormals flush;
    const double rate = form_products();
    const double last_dt = control_.last_step;
    double dt = control_.propose(time_left);
    while (!control_.accept(dt, dt * rate)) {
    }
    const TimedPhase timed(Phase::forces);
    turn_spin(dt);
    for_each_degree([&](Degree& degree, Workspace& work) {
      fetch_terms(degree, work);
      degree.advance(work, {dt, last_dt, equations_.scheme()});
      if (holds_spin(degree)) restore_spin(degree.toroidal.now);
      post(degree, work);
    });
    flow_is_sent_ = false;
    require_finite();
    if (setup_.options.sharp_courant) relief_.adapt(degrees_, layout(), shares_, control_);
    return {.dt = dt, .courant = control_.last_courant};
  }

  void start(const FlowSource& source) override {
    bool brings_field = false;
    view_.write(
        [&](Variable variable, std::span<double> values) {
          source(variable, values);
          if (std::ranges::count(magnetic_variables(), variable) == 0) return;
          brings_field =
              brings_field || std::ranges::any_of(values, [](double b) { return b != 0; });
        },
        terms_);
    const bool field_is_seed = shares_.ranks.max(brings_field ? 1 : 0) == 0;
    terms_.send_to_degrees();
    spin_ = {};
    for_each_degree([&](Degree& degree, Workspace& work) {
      fetch_terms(degree, work);
      degree.start(work, field_is_seed);
      if (holds_spin(degree)) spin_ = rigid_rotation(degree.toroidal.now);
    });
    shares_.ranks.sum(spin_);
    control_.last_step = control_.last_courant = 0;
    relief_ = {};
    flow_is_posted_ = false;
  }

  void read(Variable variable, std::span<double> values) override {
    send_flow();
    if (variable != Variable::pressure) return view_.read(variable, flow_, nullptr, values);
    form_products();
    Exchange head(shares_, 1);
    for_each_degree([&](Degree& degree, Workspace& work) {
      fetch_terms(degree, work);
      degree.find_head(work);
      head.put(degree.degree(), {&work.spare, 1});
    });
    head.send_to_spheres();
    view_.read(variable, flow_, &head, values);
    const Block own = block();
    for_each_row(own, [&](int k, int j) {
      for (double& value : values.subspan(own.row_offset(k, j), own.longitudes)) {
        value *= equations_.nodes()[k].density;
      }
    });
  }

  void add_to_mean_entropy(std::span<const double> change) override {
    flow_is_posted_ = false;
    if (degrees_.front().degree() > 0) return;
    Unknown& mean = degrees_.front().scalars.front();
    for (int k = 0; k < mean.now.radii(); ++k) mean.now.row(k)[0] += mode_of_unit_mean * change[k];
    mean.now.fix(mean.equation.fixed_rows);
  }

  Diagnostics diagnose() override {
    send_flow();
    DiagnosticSums sums(mesh_, block(), setup_.equations);
    view_.add_diagnostics(flow_, sums);
    Diagnostics total = sums.total(shares_.ranks);
    if (layout().magnetic) total.magnetic = sums.magnetic_total(shares_.ranks);
    return total;
  }

  State state() override {
    State view{{}, {{"last_step", &control_.last_step}, {"last_courant", &control_.last_courant}}};
    for (int unknown = 0; unknown < layout().unknowns(); ++unknown) {
      view.arrays.push_back(state_array(unknown, "", &Unknown::now));
      view.arrays.push_back(state_array(unknown, "_terms", &Unknown::last_terms));
      if (equations_.scheme() == Scheme::two_step) continue;
      // A checkpoint of the other scheme lacks these. Zeros cost one step's order of accuracy.
      for (const auto& [suffix, part] :
           {std::pair{"_rate", &Unknown::last_rate}, {"_terms_rate", &Unknown::last_terms_rate}}) {
        view.arrays.emplace_back(state_array(unknown, suffix, part)).optional = true;
      }
    }
    view.scalars.push_back({.name = "courant_relief", .value = &relief_.factor, .optional = true});
    for (std::size_t n = 0; n < spin_.size(); ++n) {
      view.scalars.push_back({fmt::format("held_spin_{}", n), &spin_[n]});
    }
    return view;
  }

 private:
  /// The real and imaginary parts of the orders 0 and 1 of a rigid rotation t = spin · r.
  using Spin = std::array<double, 4>;

  Layout layout() const { return equations_.layout(); }

  /// Calls `task(degree, workspace)` in parallel.
  template <class Task>
  void for_each_degree(Task task) {
    const int parts = static_cast<int>(work_.size());
    in_parallel(parts, [&](int part) {
      for (int n = 0; n < std::ssize(degrees_); ++n) {
        // Higher degrees cost more, so they are dealt out back and forth.
        const int place = n % (2 * parts);
        if (std::min(place, 2 * parts - 1 - place) == part) task(degrees_[n], work_[part]);
      }
    });
  }

  void fetch_terms(const Degree& degree, Workspace& work) {
    terms_.get(degree.degree(), work.terms);
  }

  void post(const Degree& degree, Workspace& work) {
    degree.describe(work);
    closure_.measure(degree.degree(), work);
    flow_.put(degree.degree(), work.flow);
  }

  void send_flow() {
    if (!flow_is_posted_) {
      [[maybe_unused]] const FlushDenormals
          flush;  // as in a step, so that a resumed run has the same bits
      for_each_degree([&](Degree& degree, Workspace& work) { post(degree, work); });
    }
    if (!flow_is_posted_ || !flow_is_sent_) flow_.send_to_spheres();
    flow_is_posted_ = flow_is_sent_ = true;
  }

  /// Returns the Courant number of a step of one second.
  double form_products() {
    send_flow();
    const TimedPhase timed(Phase::advection);
    const double relief = setup_.options.sharp_courant ? relief_.factor : 1;
    const double advection = (*products_)(flow_, terms_) / relief;
    const double damping = closure_(flow_, terms_);
    terms_.send_to_degrees();
    return shares_.ranks.max(advection) + damping;
  }

  bool holds_spin(const Degree& degree) const {
    return setup_.conserve_angular_momentum && degree.degree() == 1;
  }
  int spin_columns() const { return 2 * shares_.truncation.orders(1); }

  /// The one with the same angular momentum.
  Spin rigid_rotation(const Profiles& toroidal) const {
    Spin spin{};
    double inertia = 0;
    for (int k = 0; k < toroidal.radii(); ++k) {
      const RadialNode& node = equations_.nodes()[k];
      const double moment = mesh_.radius_weight[k] * node.density * std::pow(node.radius, 3);
      inertia += moment * node.radius;
      for (int n = 0; n < spin_columns(); ++n) spin[n] += moment * toroidal.row(k)[n];
    }
    for (double& part : spin) part /= inertia;
    return spin;
  }

  void restore_spin(Profiles& toroidal) const {
    const Spin present = rigid_rotation(toroidal);
    for (int k = 0; k < toroidal.radii(); ++k) {
      for (int n = 0; n < spin_columns(); ++n) {
        toroidal.row(k)[n] += (spin_[n] - present[n]) * mesh_.radius[k];
      }
    }
  }

  /// A conserved vector turns backwards in the rotating frame.
  void turn_spin(double dt) {
    const Complex tilt =
        Complex{spin_[2], spin_[3]} * std::polar(1.0, equations_.terms().rotation_rate * dt);
    spin_[2] = tilt.real();
    spin_[3] = tilt.imag();
  }

  /// A solve spreads a value that is not finite to all radii, so one row tells.
  void require_finite() {
    std::string fault;
    for (int unknown = 0; unknown < layout().unknowns(); ++unknown) {
      for (Degree& degree : degrees_) {
        const Profiles& values = degree.unknown(unknown).now;
        for (int n = 0; n < values.columns() && fault.empty(); ++n) {
          if (std::isfinite(values.row(1)[n])) continue;
          fault = fmt::format("{} is not finite at degree {}, order {}",
                              unknown_name(setup_.equations, unknown), degree.degree(),
                              n / 2 * setup_.options.symmetry);
        }
      }
    }
    if (shares_.ranks.max(fault.empty() ? 0 : 1) == 0) return;
    shares_.ranks.together([&] {
      if (fault.empty()) return;
      throw RunError(fault + ". Try a smaller time.courant, a finer grid or more dissipation.");
    });
  }

  /// [mode, counted degree by degree][real or imaginary part][radius]
  StateArray state_array(int unknown, const std::string& suffix, Profiles Unknown::* part) {
    const auto for_each_value = [this, unknown, part](auto work) {
      std::size_t index = 0;
      for (Degree& degree : degrees_) {
        Profiles& values = degree.unknown(unknown).*part;
        for (int n = 0; n < 2 * shares_.truncation.orders(degree.degree()); ++n) {
          for (int k = 0; k < values.radii(); ++k) work(values.row(k)[n], index++);
        }
      }
    };
    return {unknown_name(setup_.equations, unknown, suffix),
            {shares_.truncation.modes(), 2, shares_.radii},
            {shares_.modes(shares_.degrees(shares_.ranks.rank())), {0, 2}, shares_.radii},
            [for_each_value](std::span<double> dense) {
              for_each_value([&](double value, std::size_t index) { dense[index] = value; });
            },
            [this, for_each_value](std::span<const double> dense) {
              for_each_value([&](double& value, std::size_t index) { value = dense[index]; });
              flow_is_posted_ = false;
            }};
  }

  SpectralSetup setup_;
  Shares shares_;
  Mesh mesh_;
  RadialEquations equations_;
  StepControl control_;
  Exchange flow_;
  Exchange terms_;
  std::unique_ptr<Products> products_;
  Closure closure_;
  CourantRelief relief_;
  GridView view_;
  std::vector<Degree> degrees_;
  std::vector<Workspace> work_ = std::vector<Workspace>(thread_count(), Workspace(layout()));
  Spin spin_{};
  bool flow_is_posted_ = false;  // whether flow_ holds the state by degree
  bool flow_is_sent_ = false;    // and on the spheres
};

}  // namespace

std::unique_ptr<Solver> make_spectral_solver(const SpectralSetup& setup,
                                             const Communicator& ranks) {
  return std::make_unique<SpectralSolver>(setup, ranks);
}

double spectral_step_limit(const SpectralSetup& setup) {
  return longest_phase(setup.scheme()) / Terms(setup, setup.mesh()).fastest_frequency();
}

double spectral_solver_bytes(const SpectralSetup& setup, int ranks, int threads) {
  const Truncation truncation = setup.truncation();
  const GridSize grid = setup.grid;
  Shares::require_room(truncation, grid.radius, ranks);
  const double degrees = truncation.max_degree + 1;
  const double modes = truncation.orders() * (degrees + truncation.symmetry) / 2;
  const Layout layout = Layout::of(setup.equations);
  const bool magnetic = layout.magnetic;
  const int unknowns = layout.unknowns();
  const double kept = unknowns * (setup.scheme() == Scheme::three_step ? 4 : 2);
  const double exchanged = (layout.flow_fields() + layout.term_fields() + 1) * (2 - 1.0 / ranks);
  const double fields = modes * sizeof(Complex) *
                        (kept * grid.radius + exchanged * (grid.radius + ranks * batch_size / 2.0));
  const int bands =
      3 * unknowns + (magnetic ? 2 : 0) + (setup.has_implicit_waves() ? 2 * layout.scalars : 0);
  const double matrices = bands * degrees * grid.radius * sizeof(BandRow);
  const double legendre_tables = modes * grid.latitude * sizeof(double);
  const double batch = 1.0 * grid.latitude * sizeof(SphereValues) *
                       (((magnetic ? 34.0 : 22.0) + 6 * layout.scalars) * truncation.orders() +
                        4.0 * grid.longitude);
  const int busy_threads = std::min(threads, grid.radius / ranks / batch_size + 1);
  const double view = 8.0 * grid.latitude * grid.longitude * sizeof(SphereValues);
  const double start = (magnetic ? 2.0 : 1.0) * grid.points() * sizeof(double);
  return fields + matrices +
         ranks * (legendre_tables + busy_threads * batch + (busy_threads - 1) * view) + start;
}

}  // namespace stiles::twin

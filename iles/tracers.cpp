#include "iles/tracers.hpp"

#include <fmt/format.h>

#include <cmath>

#include "iles/flow_report.hpp"
#include "iles/wall_mixing.hpp"

namespace stiles::iles {
namespace {

template <class Real>
class alignas(cache_line) TracerStream final : public mpdata::Stream<Real, 1> {
 public:
  TracerStream(const StepKernels<Real>& step, const FlowFields<Real>& fields, int tracer,
               const Field<Real>* rates, Field<Real>& mid_step_w)
      : step_(step), fields_(fields), tracer_(tracer), rates_(rates), mid_step_w_(mid_step_w) {}

  void supply(mpdata::RowIndex at, mpdata::Node<Real, 1>* psi,
              mpdata::Node<Real, 3>* flux) override {
    step_.explicit_tracer_half(tracer_, at.k, at.j, rates_, mid_step_w_, psi, flux);
  }
  void receive(mpdata::RowIndex at, const mpdata::Node<Real, 1>* psi) override {
    step_.implicit_tracer_half(tracer_, at.k, at.j, rates_, mid_step_w_, psi);
  }
  mpdata::Wanted<Real> wanted() const override {
    return {.supplied = {{{&fields_.now}, {&fields_.before}}},
            .received = {&fields_.tracers_next, tracer_},
            .supplied_scalar = {&fields_.tracers, tracer_},
            .received_scalar = {&fields_.tracers_next, tracer_}};
  }

 private:
  const StepKernels<Real>& step_;
  const FlowFields<Real>& fields_;
  int tracer_;
  const Field<Real>* rates_;
  Field<Real>& mid_step_w_;
};

std::vector<Kind> tracer_kinds(const MpdataSetup& setup) {
  std::vector<Kind> kinds(setup.equations.tracers.size(), Kind::scalar);
  return kinds;
}

}  // namespace

template <class Real>
Tracers<Real>::Tracers(const MpdataSetup& setup, const Shell& shell, const Medium& medium,
                       const Decomposition& parts, FlowFields<Real>& fields)
    : shell_(shell),
      medium_(medium),
      parts_(parts),
      fields_(fields),
      mixes_walls_(setup.numerics.impose_walls),
      advection_(
          parts, {}, {Kind::scalar}, setup.numerics.advection,
          [&shell](int k, int j) { return shell.cell_mass(k, j); }, thread_count()),
      mid_step_w_(advection_.tiles().one_each(StepKernels<Real>::make_mid_step_w)),
      halo_(parts, {}, tracer_kinds(setup), mpdata::halo_width, ghosts_near_grid(parts.grid, 0)),
      rates_(parts, tracer_kinds(setup)) {
  for (const Tracer& tracer : setup.equations.tracers) {
    if (tracer.buoyancy != 0) fields.buoyant_tracers.push_back(count());
    if (tracer.ambient_drop != 0) fields.ambient_tracers.push_back(count());
    variables_.push_back(Variable::tracer(tracer.name));
  }
  fields.tracer_units.assign(count(), 1);
  fields.tracers = fields.tracers_next = {parts.block, mpdata::halo_width, count()};
  if (!setup.has_tracer_diffusion()) return;
  before_ = fields.tracers;
  rates_.add(diffusion_.emplace(
      shell, DiffusionTerms(shell, medium, setup.equations, DiffusionTerms::Of::tracers), parts,
      before_));
}

template <class Real>
void Tracers<Real>::start(const FlowSource& source, const Mesh& mesh) {
  const Block& block = parts_.block;
  std::vector<double> values(block.points());
  for (int n = 0; n < count(); ++n) {
    source(variables_[n], values);
    double largest = 0;
    for (const double value : medium_.scalars[n + 1].ambient)
      largest = std::max(largest, std::abs(value));
    for (const double value : values) largest = std::max(largest, std::abs(value));
    largest = parts_.ranks.max(largest);
    const double unit = fields_.tracer_units[n] =
        std::isnormal(largest) ? std::exp2(std::ilogb(largest)) / 1024 : 1;
    fields_.tracers.fill(n, [&](int k, int j, int i) {
      return medium_.holds_scalar(n + 1, k) ? 0 : values[block.row_offset(k, j) + i] / unit;
    });
  }
  require_finite(mesh, fields_.tracers, variables_, parts_.ranks);
  fields_.tracers_next = fields_.tracers;
  if (!diffusion_) return;
  before_ = fields_.tracers;
  diffusion_->start();
}

template <class Real>
void Tracers<Real>::advect(const StepKernels<Real>& step, double last_dt) {
  rates_.evaluate(fields_.tracers, step.dt(), last_dt);
  advection_.balance();
  for (int n = 0; n < count(); ++n) {
    std::vector<TracerStream<Real>> streams;
    std::vector<mpdata::Stream<Real, 1>*> each;
    streams.reserve(mid_step_w_.size());
    each.reserve(mid_step_w_.size());
    for (Field<Real>& ring : mid_step_w_) {
      each.push_back(&streams.emplace_back(step, fields_, n, rates_.rates(), ring));
    }
    advection_.run(each);
  }
}

template <class Real>
void Tracers<Real>::finish_step(const StepKernels<Real>& step) {
  std::swap(fields_.tracers, fields_.tracers_next);
  if (diffusion_) std::swap(before_, fields_.tracers_next);
  rates_.accept();
  if (!fields_.ambient_tracers.empty()) {
    advection_.tiles().for_each_row([&](int k, int j) {
      for (const int n : fields_.ambient_tracers) step.displace_tracer(n, k, j);
    });
  }
  if (mixes_walls_) {
    advection_.tiles().for_each_row([&](int k, int j) {
      if (k != 0 && k != medium_.planes() - 2) return;
      for (int n = 0; n < count(); ++n) mix_at_wall(shell_, k, j, fields_.tracers, n, Kind::scalar);
    });
  }
  halo_(fields_.tracers);
}

template <class Real>
void Tracers<Real>::refresh_ghosts() {
  halo_(fields_.tracers);
  if (diffusion_) halo_(before_);
}

template <class Real>
void Tracers<Real>::read(Variable variable, std::span<double> values) const {
  const auto n = static_cast<int>(std::ranges::find(variables_, variable) - variables_.begin());
  fields_.tracers.copy_to(n, values);
  for (double& value : values) value *= fields_.tracer_units[n];
}

template <class Real>
void Tracers<Real>::add_diagnostics(DiagnosticSums& sums) const {
  const Tiles tiles(parts_.block);
  tiles.run([&](int part) {
    std::vector<double> u_r, values;
    const auto copy = [&](const Real* from, std::vector<double>& to) {
      to.assign(from, from + shell_.grid.longitude);
    };
    for_each_row(tiles[part], [&](int k, int j) {
      copy(fields_.now.row(k, j, up).data, u_r);
      for (int n = 0; n < count(); ++n) {
        copy(fields_.tracers.row(k, j, n).data, values);
        for (double& value : values) value *= fields_.tracer_units[n];
        sums.add_tracer(n, k, j, u_r, values);
      }
    });
  });
}

// The arrays go by number, which no name of a user's can clash with.
template <class Real>
void Tracers<Real>::add_state(State& state) {
  const auto add = [&](const char* suffix, Field<Real>& field, int n) {
    state.arrays.push_back({fmt::format("tracer_{}{}", n, suffix), shell_.grid, parts_.block,
                            [&field, n](std::span<double> to) { field.copy_to(n, to); },
                            [&field, n](std::span<const double> from) { field.assign(n, from); }});
  };
  std::vector<std::string> diffusions;
  for (int n = 0; n < count(); ++n) {
    add("", fields_.tracers, n);
    if (diffusion_) add("_before", before_, n);
    state.scalars.push_back({fmt::format("tracer_{}_unit", n), &fields_.tracer_units[n]});
    diffusions.push_back(fmt::format("tracer_{}_diffusion", n));
  }
  if (diffusion_) diffusion_->add_state(state, diffusions);
}

template class Tracers<float>;
template class Tracers<double>;

}  // namespace stiles::iles

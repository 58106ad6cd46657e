#include "core/halo.hpp"

#include <map>
#include <stdexcept>
#include <utility>

#include "core/timers.hpp"

namespace stiles {
namespace {

int periodic_index(int index, int count) { return (index % count + count) % count; }

/// Faces in latitude and radius are needed only around the cells of all but the outermost layer.
Block ghost_reach(const Block& block, int width, Kind kind) {
  if (kind != Kind::meridional_flux && kind != Kind::radial_flux) return block.widened(width);
  Block reach = block.widened(width - 1);
  --(kind == Kind::radial_flux ? reach.radius : reach.latitude).begin;
  return reach;
}

}  // namespace

Image radial_image(int k, int count, Ends ends, Kind kind) {
  if (ends == Ends::periodic) return {periodic_index(k, count)};
  const int face = kind == Kind::radial_flux ? 1 : 0;
  if (k >= 0 && k < count - face) return {k};
  const int sign = kind == Kind::radial || kind == Kind::radial_flux ? -1 : 1;
  return {(k < 0 ? 0 : 2 * (count - 1)) - face - k, sign, true};
}

Image meridional_image(int j, int count, Ends ends, Kind kind) {
  if (ends == Ends::periodic) return {periodic_index(j, count)};
  const int face = kind == Kind::meridional_flux ? 1 : 0;
  if (j >= 0 && j < count - face) return {j};
  const int index = (j < 0 ? -1 : 2 * count - 1) - face - j;
  if (index == j) return {std::clamp(j, 0, count - 2), 0};  // Nothing flows through a pole.
  return {index, kind == Kind::horizontal || kind == Kind::meridional_flux ? -1 : 1, true};
}

template <class Real>
HaloExchange<Real>::HaloExchange(const Decomposition& parts, Topology topology,
                                 const std::vector<Kind>& components, int width)
    : ranks_(parts.ranks), longitudes_(parts.grid.longitude) {
  const GridSize grid = parts.grid;
  if ((topology.radius == Ends::closed && grid.radius <= width) ||
      (topology.latitude == Ends::closed && (grid.latitude <= width || grid.longitude % 2 != 0))) {
    throw std::invalid_argument(
        "walls and poles need more nodes than ghosts, and poles an even count of longitudes");
  }
  // Every rank walks every rank's ghosts in the same order, so the lists agree without a message.
  std::map<int, Neighbour> neighbours;
  const int me = ranks_.rank();
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    const Block block = parts.layout.block(grid, rank);
    for_each_row(block.widened(width), [&](int k, int j) {
      for (int c = 0; c < std::ssize(components); ++c) {
        if (!ghost_reach(block, width, components[c]).contains(k, j)) continue;
        const Image r = radial_image(k, grid.radius, topology.radius, components[c]);
        const Image m = meridional_image(j, grid.latitude, topology.latitude, components[c]);
        if (rank != me && !parts.block.contains(r.index, m.index)) continue;
        const int owner = parts.layout.owner(grid, r.index, m.index);
        const Copy copy{
            {r.index, m.index, c}, {k, j, c}, static_cast<Real>(r.sign * m.sign), m.mirrored};
        if (rank != me) {
          neighbours[rank].sent.push_back(copy.from);
        } else if (owner != me) {
          neighbours[owner].received.push_back(copy);
        } else if (r.index != k || m.index != j) {
          local_.push_back(copy);
        }
      }
    });
  }
  for (auto& [rank, neighbour] : neighbours) {
    neighbour.rank = rank;
    neighbour.outbox.resize(neighbour.sent.size() * longitudes_);
    neighbour.inbox.resize(neighbour.received.size() * longitudes_);
    neighbours_.push_back(std::move(neighbour));
  }
  requests_.resize(2 * neighbours_.size());
}

template <class Real>
void HaloExchange<Real>::put(const Real* source, const Copy& copy, Field<Real>& field) const {
  const Row<Real> ghost = field.row(copy.to.k, copy.to.j, copy.to.component);
  const int shift = copy.half_turn ? longitudes_ / 2 : 0;
  const auto with_sign = [sign = copy.sign](Real value) { return sign * value; };
  Real* rest = std::transform(source + shift, source + longitudes_, ghost.data, with_sign);
  std::transform(source, source + shift, rest, with_sign);
  ghost.wrap(longitudes_);
}

template <class Real>
void HaloExchange<Real>::operator()(Field<Real>& field) {
  const TimedPhase timed(Phase::halo);
  MPI_Datatype type = std::is_same_v<Real, float> ? MPI_FLOAT : MPI_DOUBLE;
  const auto values = [&](const Place& at) { return field.row(at.k, at.j, at.component).data; };
  MPI_Request* request = requests_.data();
  for (Neighbour& other : neighbours_) {
    check_mpi(MPI_Irecv(other.inbox.data(), static_cast<int>(other.inbox.size()), type, other.rank,
                        0, ranks_.handle(), request++));
    Real* out = other.outbox.data();
    for (const Place& place : other.sent) out = std::copy_n(values(place), longitudes_, out);
    check_mpi(MPI_Isend(other.outbox.data(), static_cast<int>(other.outbox.size()), type,
                        other.rank, 0, ranks_.handle(), request++));
    count_message(Phase::halo, other.outbox.size() * sizeof(Real));
  }
  for (const Copy& copy : local_) put(values(copy.from), copy, field);
  check_mpi(MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE));
  for (const Neighbour& other : neighbours_) {
    const Real* in = other.inbox.data();
    for (const Copy& copy : other.received) put(std::exchange(in, in + longitudes_), copy, field);
  }
}

template class HaloExchange<float>;
template class HaloExchange<double>;

}  // namespace stiles

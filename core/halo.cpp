#include "core/halo.hpp"

#include <map>
#include <stdexcept>
#include <utility>

#include "core/thread_stress.hpp"
#include "core/threads.hpp"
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

GhostFilter ghosts_near_grid(GridSize grid, int layers) {
  return [near = Block::whole(grid).widened(layers)](const Block&, int k, int j, int) {
    return near.contains(k, j);
  };
}

template <class Real>
HaloExchange<Real>::HaloExchange(const Decomposition& parts, Topology topology,
                                 const std::vector<Kind>& components, int width,
                                 const GhostFilter& wanted, int slabs)
    : ranks_(parts.ranks),
      block_(parts.block),
      half_turn_(half_turn(parts.grid.longitude, parts.symmetry)) {
  const GridSize grid = parts.grid;
  const int images = wanted ? 1 : width;
  if ((topology.radius == Ends::closed && grid.radius <= images) ||
      (topology.latitude == Ends::closed && (grid.latitude <= images || grid.longitude % 2 != 0))) {
    throw std::invalid_argument(
        "walls and poles need more nodes than ghosts, and poles an even count of longitudes");
  }
  // Every rank walks every rank's ghosts in the same order, so the lists agree without a message.
  using Lists = std::map<std::pair<int, int>, std::vector<Copy>>;  // by rank and tag
  Lists sent;
  Lists received;
  const int me = ranks_.rank();
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    const Block block = parts.layout.block(grid, rank);
    for_each_row(block.widened(width), [&](int k, int j) {
      for (int c = 0; c < std::ssize(components); ++c) {
        if (!ghost_reach(block, width, components[c]).contains(k, j)) continue;
        const Image r = radial_image(k, grid.radius, topology.radius, components[c]);
        const Image m = meridional_image(j, grid.latitude, topology.latitude, components[c]);
        if (rank != me && !block_.contains(r.index, m.index)) continue;
        if (wanted && !wanted(block, k, j, c)) continue;
        const int owner = parts.layout.owner(grid, r.index, m.index);
        const Range planes = parts.layout.block(grid, owner).radius;
        // Slabs have tags of their own, so that other exchanges can pass while theirs is open.
        const int tag = slabs == 1 ? 0 : 1 + (r.index - planes.begin) * slabs / planes.size();
        const Copy copy{
            {r.index, m.index, c}, {k, j, c}, static_cast<Real>(r.sign * m.sign), m.mirrored};
        if (rank != me) {
          sent[{rank, tag}].push_back(copy);
        } else if (owner != me) {
          received[{owner, tag}].push_back(copy);
        } else if (r.index != k || m.index != j) {
          local_.push_back(copy);
        }
      }
    });
  }
  std::size_t size = 0;
  const auto make_messages = [&](const Lists& lists, std::vector<Message>& messages) {
    for (const auto& [key, copies] : lists) {
      messages.push_back({key.first, key.second, copies, size});
      size += copies.size() * grid.longitude;
    }
  };
  make_messages(sent, outgoing_);
  make_messages(received, incoming_);
  // MPI pins each page that it copies from, which for small ones costs as much as the copy.
  if (size * sizeof(Real) > huge_page / 32) buffer_.reserve(huge_page / sizeof(Real));
  buffer_.resize(size + lanes<Real>);
  // Fewer values take less time than waking a thread.
  const std::size_t values_per_thread = threads_are_stressed() ? 1 : 4096;
  threads_ = static_cast<int>(std::clamp<std::size_t>(
      (size + local_.size() * grid.longitude) / values_per_thread, 1, thread_count()));
  if (!outgoing_.empty()) needed_by_.resize(block_.rows());
  for (int n = 0; n < std::ssize(outgoing_); ++n) {
    for (const Copy& copy : outgoing_[n].copies) {
      needed_by_[block_.row_index(copy.from.k, copy.from.j)].push_back(n);
    }
  }
}

template <class Real>
void HaloExchange<Real>::open() {
  const TimedPhase timed(Phase::halo);
  for (Message& message : incoming_) {
    requests_.receive(ranks_, std::as_writable_bytes(values(message)), message.rank, message.tag);
  }
  for (Message& message : outgoing_) message.awaited = message.copies.size();
}

template <class Real>
void HaloExchange<Real>::count_down(const Field<Real>& field, int k, int j) {
  for (const int n : needed_by_[block_.row_index(k, j)]) {
    if (--outgoing_[n].awaited > 0) continue;
    const TimedPhase timed(Phase::halo);
    pack(outgoing_[n], {0, static_cast<int>(outgoing_[n].copies.size())}, field);
    send(outgoing_[n]);
    requests_.progress();
  }
}

template <class Real>
void HaloExchange<Real>::offer_all(const Field<Real>& field) {
  const auto is_unsent = [](const Message& message) { return message.awaited > 0; };
  if (std::ranges::none_of(outgoing_, is_unsent)) return;
  const TimedPhase timed(Phase::halo);
  in_parallel(threads_, [&](int part) {
    for (const Message& message : outgoing_) {
      if (is_unsent(message)) pack(message, part_of(message.copies, part), field);
    }
  });
  for (Message& message : outgoing_) {
    if (is_unsent(message)) send(message);
  }
}

template <class Real>
void HaloExchange<Real>::pack(const Message& message, Range copies, const Field<Real>& field) {
  for (std::ptrdiff_t n = copies.begin; n < copies.end; ++n) {
    const Place from = message.copies[n].from;
    std::copy_n(field.row(from.k, from.j, from.component).data, block_.longitudes,
                &values(message)[n * block_.longitudes]);
  }
}

template <class Real>
void HaloExchange<Real>::send(Message& message) {
  message.awaited = 0;
  const auto bytes = std::as_bytes(values(message));
  requests_.send(ranks_, bytes, message.rank, message.tag);
  count_message(Phase::halo, bytes.size());
}

template <class Real>
void HaloExchange<Real>::put(const Real* source, const Copy& copy, Field<Real>& field) const {
  const Row<Real> ghost = field.row(copy.to.k, copy.to.j, copy.to.component);
  const int count = block_.longitudes;
  const int shift = copy.half_turn ? half_turn_ : 0;
  // What a last, partial pack writes too much is replaced by the next part, or by the wrap.
  const auto move = [sign = copy.sign](Row<const Real> from, Row<Real> to, int length) {
    for_each_pack<Real>(length, [=](int i) { to.set(i, sign * from[i]); });
  };
  move({source + shift}, ghost, count - shift);
  move({source}, ghost + (count - shift), shift);
  ghost.wrap(count);
}

template <class Real>
void HaloExchange<Real>::close(Field<Real>& field) {
  const TimedPhase timed(Phase::halo);
  offer_all(field);
  requests_.wait();
  in_parallel(threads_, [&](int part) {
    const Range own = part_of(local_, part);
    for (const Copy& copy : std::span(local_).subspan(own.begin, own.size())) {
      put(field.row(copy.from.k, copy.from.j, copy.from.component).data, copy, field);
    }
    for (const Message& message : incoming_) {
      const Range some = part_of(message.copies, part);
      for (std::ptrdiff_t n = some.begin; n < some.end; ++n) {
        put(&values(message)[n * block_.longitudes], message.copies[n], field);
      }
    }
  });
}

template class HaloExchange<float>;
template class HaloExchange<double>;

}  // namespace stiles

// Ghost cells: from neighbouring ranks, across the poles and mirrored in the walls.
#pragma once

#include <functional>
#include <vector>

#include "core/decomposition.hpp"
#include "core/field.hpp"
#include "core/requests.hpp"

namespace stiles {

/// A closed latitude ends in poles, which are faces. A closed radius ends in walls, which pass
/// through the first and last nodes. Longitude is always periodic.
enum class Ends { closed, periodic };

struct Topology {
  Ends radius = Ends::closed;
  Ends latitude = Ends::closed;
};

/// What a component is, which fixes its ghosts. A flux lives on the face after its node.
enum class Kind { scalar, horizontal, radial, zonal_flux, meridional_flux, radial_flux };

/// The index whose value a ghost index takes, and the sign that it takes it with.
struct Image {
  int index;
  int sign = 1;
  bool mirrored = false;
};

Image radial_image(int k, int count, Ends ends, Kind kind);
/// A mirrored image lies half a turn away in longitude.
Image meridional_image(int j, int count, Ends ends, Kind kind);

/// Whether a block wants a component's ghost in row (k, j).
using GhostFilter = std::function<bool(const Block& block, int k, int j, int component)>;

/// Keeps the ghosts that lie at most `layers`, 0 or 1, beyond the poles and walls.
GhostFilter ghosts_near_grid(GridSize grid, int layers);

/// Fills the ghosts of a field, corners included. It also sets the last face of a closed direction,
/// which lies on the pole or beyond the wall.
template <class Real>
class HaloExchange {
 public:
  /// `wanted` may keep one layer beyond poles and walls. A neighbour gets one message from each of
  /// `slabs` ranges of this rank's planes that it needs.
  HaloExchange(const Decomposition& parts, Topology topology, const std::vector<Kind>& components,
               int width, const GhostFilter& wanted = {}, int slabs = 1);

  void operator()(Field<Real>& field) { open(), close(field); }

  /// The same in parts, to overlap the exchange with the work that makes the field and with what
  /// follows. After open(), offer() a row once it is final: a message leaves with its last row.
  /// close() sends what is left, waits, and only then writes the ghosts.
  void open();
  void offer(const Field<Real>& field, int k, int j) {
    if (!needed_by_.empty()) count_down(field, k, j);
  }
  /// Offers all rows. Unlike offer(), it shares the copying among the threads.
  void offer_all(const Field<Real>& field);
  void close(Field<Real>& field);

 private:
  struct Place {
    int k;
    int j;
    int component;
  };
  struct Copy {
    Place from;
    Place to;
    Real sign;
    bool half_turn;
  };
  struct Message {
    int rank = 0;
    int tag = 0;
    std::vector<Copy> copies;
    std::size_t start = 0;    // in the buffer
    std::size_t awaited = 0;  // copies whose rows have not been offered
  };

  void count_down(const Field<Real>& field, int k, int j);
  /// The copies of a list that one thread makes.
  Range part_of(const std::vector<Copy>& copies, int part) const {
    return share(static_cast<int>(copies.size()), threads_, part);
  }
  std::span<Real> values(const Message& message) {
    return std::span(buffer_).subspan(message.start, message.copies.size() * block_.longitudes);
  }
  /// Puts some of a message's copies into its buffer.
  void pack(const Message& message, Range copies, const Field<Real>& field);
  void send(Message& message);
  void put(const Real* source, const Copy& copy, Field<Real>& field) const;

  Communicator ranks_;
  Block block_;
  int half_turn_;
  std::vector<Copy> local_;
  std::vector<Message> outgoing_;
  std::vector<Message> incoming_;
  std::vector<std::vector<int>> needed_by_;  // for each row, the outgoing message of each copy
  AlignedVector<Real> buffer_;
  Requests requests_;
  int threads_ = 1;
};

}  // namespace stiles

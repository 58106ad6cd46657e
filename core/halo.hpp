// Ghost cells: from neighbouring ranks, across the poles and mirrored in the walls.
#pragma once

#include <vector>

#include "core/decomposition.hpp"
#include "core/field.hpp"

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

/// Fills the ghosts of a field, with one message for each neighbour, corners included. It also
/// sets the last face of a closed direction, which lies on the pole or beyond the wall.
template <class Real>
class HaloExchange {
 public:
  HaloExchange(const Decomposition& parts, Topology topology, const std::vector<Kind>& components,
               int width);

  void operator()(Field<Real>& field);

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
  struct Neighbour {
    int rank = 0;
    std::vector<Place> sent;
    std::vector<Copy> received;
    std::vector<Real> outbox;
    std::vector<Real> inbox;
  };

  void put(const Real* source, const Copy& copy, Field<Real>& field) const;

  Communicator ranks_;
  int longitudes_;
  std::vector<Copy> local_;
  std::vector<Neighbour> neighbours_;
  std::vector<MPI_Request> requests_;
};

}  // namespace stiles

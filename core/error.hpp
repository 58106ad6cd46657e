// The two kinds of failure. Both are thrown on all ranks alike, so that none is left waiting;
// Communicator::together turns a failure on some ranks into one on all.
#pragma once

#include <stdexcept>

namespace stiles {

/// The user's input is at fault, and nothing on disk has changed: exit status 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The numerics or the file system failed: exit status 1.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace stiles

// MPI's start, end and small collectives.
#pragma once

#include <mpi.h>

#include <functional>
#include <memory>
#include <span>
#include <string>

namespace stiles {

/// Throws RunError unless an MPI call succeeded.
void check_mpi(int status);

/// Keeps MPI running for its lifetime, unless the caller has started it already.
class MpiSession {
 public:
  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

 private:
  bool owner_ = false;
};

/// A group of ranks. Copies share one handle. All but the accessors are collective.
class Communicator {
 public:
  /// Borrows `handle`, which must outlive the copies.
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD);
  /// One group for each colour, with ranks in their present order.
  Communicator split(int colour) const;
  /// The ranks that share their memory with this one.
  Communicator on_this_node() const;

  MPI_Comm handle() const { return *handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  void barrier() const;
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;
  double sum(double value) const;
  double max(double value) const;
  void broadcast(std::string& text, int from = 0) const;

  /// Runs local work. If it throws on any rank, all throw the lowest such rank's error.
  void together(const std::function<void()>& work) const;
  /// Runs `work` on the root alone; if it throws, all ranks throw.
  void on_root(const std::function<void()>& work) const;

 private:
  static Communicator owning(MPI_Comm part);
  void reduce(std::span<double> values, MPI_Op operation) const;

  std::shared_ptr<MPI_Comm> handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace stiles

#include "core/communicator.hpp"

#include <array>
#include <cstdlib>

#include "core/error.hpp"
#include "core/timers.hpp"

namespace stiles {

void check_mpi(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw RunError("MPI failed: " + std::string(text.data(), length));
}

MpiSession::MpiSession() {
  int running = 0;
  check_mpi(MPI_Initialized(&running));
  if (running != 0) return;
  // Open MPI before 4.1.7 can corrupt parallel writes by data sieving.
  setenv("OMPI_MCA_fbtl_posix_write_datasieving", "0", 0);
  // A lone process needs neither a daemon nor a search for networks, which is slow.
  if (std::getenv("PMIX_RANK") == nullptr && std::getenv("PMI_RANK") == nullptr) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    // Open MPI 4 gives all lone processes of a user the same temporary folder, which one may remove
    // while another creates it. So go without it, and without the one component that writes there.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_sharedfp", "^sm", 0);
  }
  int granted = 0;
  check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted));
  owner_ = true;
}

MpiSession::~MpiSession() {
  if (owner_) MPI_Finalize();
}

Communicator::Communicator(MPI_Comm handle) : handle_(std::make_shared<MPI_Comm>(handle)) {
  check_mpi(MPI_Comm_rank(handle, &rank_));
  check_mpi(MPI_Comm_size(handle, &size_));
}

Communicator Communicator::split(int colour) const {
  MPI_Comm part = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split(handle(), colour, rank_, &part));
  return owning(part);
}

Communicator Communicator::on_this_node() const {
  MPI_Comm part = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(handle(), MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &part));
  return owning(part);
}

Communicator Communicator::owning(MPI_Comm part) {
  Communicator result(part);
  result.handle_ = std::shared_ptr<MPI_Comm>(new MPI_Comm(part), [](MPI_Comm* owned) {
    MPI_Comm_free(owned);
    delete owned;
  });
  return result;
}

void Communicator::barrier() const { check_mpi(MPI_Barrier(handle())); }

void Communicator::reduce(std::span<double> values, MPI_Op operation) const {
  if (size_ == 1) return;
  const TimedPhase timed(Phase::reduction);
  count_message(Phase::reduction, values.size_bytes());
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                          operation, handle()));
}

void Communicator::sum(std::span<double> values) const { reduce(values, MPI_SUM); }

void Communicator::max(std::span<double> values) const { reduce(values, MPI_MAX); }

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Communicator::max(double value) const {
  max(std::span(&value, 1));
  return value;
}

void Communicator::broadcast(std::string& text, int from) const {
  int length = static_cast<int>(text.size());
  check_mpi(MPI_Bcast(&length, 1, MPI_INT, from, handle()));
  text.resize(length);
  check_mpi(MPI_Bcast(text.data(), length, MPI_CHAR, from, handle()));
}

void Communicator::together(const std::function<void()>& work) const {
  std::string failure;  // A letter for the kind, then the message.
  try {
    work();
  } catch (const InputError& error) {
    failure = std::string("I") + error.what();
  } catch (const std::exception& error) {
    failure = std::string("R") + error.what();
  }
  const int first = size_ - static_cast<int>(max(failure.empty() ? 0 : size_ - rank_));
  if (first == size_) return;
  broadcast(failure, first);
  if (failure.front() == 'I') throw InputError(failure.substr(1));
  throw RunError(failure.substr(1));
}

void Communicator::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

}  // namespace stiles

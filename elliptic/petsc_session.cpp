#include "elliptic/petsc_session.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "core/error.hpp"
#include "elliptic/petsc_status.hpp"

namespace stiles {
namespace {

/// OpenBLAS starts a thread per core in every rank unless told not to.
void keep_blas_to_one_thread() {
  if (void* setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
    reinterpret_cast<void (*)(int)>(setter)(1);
  }
}

/// `Letter` is char in older versions of PETSc, and const char in 3.25.
template <class Letter>
std::string petsc_cause(PetscErrorCode status,
                        PetscErrorCode (*describe)(PetscErrorCode, const char**, Letter**)) {
  const char* kind = nullptr;
  Letter* detail = nullptr;
  static_cast<void>(describe(status, &kind, &detail));
  if (detail != nullptr && *detail != '\0') return detail;
  return kind != nullptr ? kind : "no cause";
}

}  // namespace

void check_petsc(PetscErrorCode status) {
  if (status == 0) return;
  throw RunError("PETSc failed: " + petsc_cause(status, PetscErrorMessage));
}

PetscSession::PetscSession(const std::vector<std::string>& options) : words_{"stiles"} {
  words_.insert(words_.end(), options.begin(), options.end());
  for (std::string& word : words_) arguments_.push_back(word.data());
  arguments_.push_back(nullptr);
  int count = static_cast<int>(words_.size());
  char** arguments = arguments_.data();
  check_petsc(PetscInitialize(&count, &arguments, nullptr, nullptr));
  check_petsc(PetscPopSignalHandler());
  check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  keep_blas_to_one_thread();
}

PetscSession::~PetscSession() { PetscFinalize(); }

std::string PetscSession::version() {
  return fmt::format("{}.{}.{}", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR);
}

std::string PetscSession::options() {
  char* text = nullptr;
  check_petsc(PetscOptionsGetAll(nullptr, &text));
  std::string result(text);
  check_petsc(PetscFree(text));
  return result;
}

}  // namespace stiles

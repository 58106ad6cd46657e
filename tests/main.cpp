#define CATCH_CONFIG_RUNNER
#include "tests/catch.hpp"

#include "core/communicator.hpp"
#include "elliptic/petsc_session.hpp"

int main(int argc, char** argv) {
  const stiles::MpiSession mpi;
  const stiles::PetscSession petsc;
  return Catch::Session().run(argc, argv);
}

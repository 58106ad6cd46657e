#include "elliptic/petsc_vector.hpp"

#ifndef STILES_PLAIN_VECTORS
#include <petsc/private/vecimpl.h>
#endif

#include <cmath>

#include "core/error.hpp"
#include "elliptic/petsc_status.hpp"

namespace stiles {

Vec make_plain_vector(const VectorSpace& space, const Communicator& ranks) {
  Vec vector = nullptr;
  const auto size = static_cast<PetscInt>(space.block().points());
  check_petsc(VecCreateMPI(ranks.handle(), size, PETSC_DECIDE, &vector));
  return vector;
}

#ifdef STILES_PLAIN_VECTORS

Vec make_petsc_vector(VectorSpace& space, const Communicator& ranks) {
  return make_plain_vector(space, ranks);
}

#else

namespace {

using Element = VectorSpace::Element;

struct Content {
  VectorSpace& space;
  const Communicator& ranks;
  Element element;
};

Content& content(Vec vector) { return *static_cast<Content*>(vector->data); }

const Element& element_of(Vec vector) { return content(vector).element; }

PetscErrorCode destroy(Vec x) {
  return status_of([&] { delete &content(x); });
}

bool is_ours(Vec vector) { return vector->ops->destroy == destroy; }

/// y = `kept` y + Σ factor × vector.
PetscErrorCode combine(Vec y, double kept, int count, const double* factors, const Vec* vectors) {
  return status_of([&] {
    std::vector<Element> terms(count + 1);
    for (int n = 0; n < count; ++n) terms[n + 1] = element_of(vectors[n]).times(factors[n]);
    terms[0] = std::exchange(content(y).element, {}).times(kept);
    content(y).element = content(y).space.sum(std::move(terms));
  });
}

PetscErrorCode combine(Vec y, double kept, std::initializer_list<double> factors,
                       std::initializer_list<Vec> vectors) {
  return combine(y, kept, static_cast<int>(factors.size()), factors.begin(), vectors.begin());
}

PetscErrorCode dots(Vec x, PetscInt count, const Vec* vectors, PetscScalar* results) {
  return status_of([&] {
    std::vector<Element> others(count);
    std::transform(vectors, vectors + count, others.begin(), element_of);
    content(x).space.dots(element_of(x), others, results);
    content(x).ranks.sum(std::span(results, count));
  });
}

PetscErrorCode norm(Vec x, NormType type, PetscReal* result) {
  return status_of([&] {
    if (type != NORM_2) throw RunError("the pressure solver's vectors have only the 2-norm");
    const double squares = content(x).space.squares(element_of(x));
    *result = std::sqrt(content(x).ranks.sum(squares));
  });
}

void set_lifetime_operations(_VecOps& ops) {
  ops.duplicate = [](Vec model, Vec* made) {
    return status_of(
        [&] { *made = make_petsc_vector(content(model).space, content(model).ranks); });
  };
  ops.duplicatevecs = [](Vec model, PetscInt count, Vec** made) {
    return status_of([&] {
      check_petsc(PetscMalloc1(count, made));
      for (Vec& each : std::span(*made, count)) check_petsc(VecDuplicate(model, &each));
    });
  };
  ops.destroyvecs = [](PetscInt count, Vec* vectors) {
    return status_of([&] {
      for (Vec& each : std::span(vectors, count)) check_petsc(VecDestroy(&each));
      check_petsc(PetscFree(vectors));
    });
  };
  ops.destroy = destroy;
  ops.getsize = [](Vec x, PetscInt* size) { return PetscLayoutGetSize(x->map, size); };
  ops.getlocalsize = [](Vec x, PetscInt* size) { return PetscLayoutGetLocalSize(x->map, size); };
}

void set_algebra(_VecOps& ops) {
  using Scalar = PetscScalar;
  ops.set = [](Vec x, Scalar a) {
    return status_of(
        [&] { content(x).element = a == 0 ? Element{} : content(x).space.constant(a); });
  };
  ops.scale = [](Vec x, Scalar a) { return combine(x, a, {}, {}); };
  ops.copy = [](Vec x, Vec y) { return combine(y, 0, {1}, {x}); };
  ops.axpy = [](Vec y, Scalar a, Vec x) { return combine(y, 1, {a}, {x}); };
  ops.waxpy = [](Vec w, Scalar a, Vec x, Vec y) { return combine(w, 0, {a, 1}, {x, y}); };
  ops.maxpy = [](Vec y, PetscInt count, const Scalar* factors, Vec* vectors) {
    return combine(y, 1, static_cast<int>(count), factors, vectors);
  };
  ops.mdot = dots;
  ops.norm = norm;
}

}  // namespace

Vec make_petsc_vector(VectorSpace& space, const Communicator& ranks) {
  Vec vector = nullptr;
  check_petsc(VecCreate(ranks.handle(), &vector));
  check_petsc(VecSetSizes(vector, static_cast<PetscInt>(space.block().points()), PETSC_DECIDE));
  check_petsc(PetscLayoutSetUp(vector->map));
  check_petsc(PetscObjectChangeTypeName(reinterpret_cast<PetscObject>(vector), "stiles"));
  vector->data = new Content{space, ranks, {}};
  set_lifetime_operations(*vector->ops);
  set_algebra(*vector->ops);
  return vector;
}

#endif

VectorSpace::Element read_vector(Vec vector, VectorSpace& space) {
#ifndef STILES_PLAIN_VECTORS
  if (is_ours(vector)) return element_of(vector);
#endif
  VectorSpace::Element element{space.unused()};
  const PetscScalar* dense = nullptr;
  check_petsc(VecGetArrayRead(vector, &dense));
  element.values->field.assign(0, {dense, space.block().points()});
  check_petsc(VecRestoreArrayRead(vector, &dense));
  return element;
}

void write_vector(Vec vector, VectorSpace::Element element) {
#ifndef STILES_PLAIN_VECTORS
  if (is_ours(vector)) {
    content(vector).element = std::move(element);
    // PETSc must forget the norm that it has cached.
    return check_petsc(PetscObjectStateIncrease(reinterpret_cast<PetscObject>(vector)));
  }
#endif
  if (!element.values) return check_petsc(VecSet(vector, 0));
  const Field<float>& field = element.values->field;
  PetscScalar* dense = nullptr;
  check_petsc(VecGetArrayWrite(vector, &dense));
  field.copy_to(0, {dense, field.block().points()});
  check_petsc(VecRestoreArrayWrite(vector, &dense));
  check_petsc(VecScale(vector, element.factor));
}

}  // namespace stiles

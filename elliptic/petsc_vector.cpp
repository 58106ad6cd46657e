#include "elliptic/petsc_vector.hpp"

#include <petsc/private/vecimpl.h>

#include <cmath>

#include "core/error.hpp"
#include "elliptic/petsc_status.hpp"

namespace stiles {
namespace {

using Element = VectorSpace::Element;

struct Content {
  VectorSpace& space;
  const Communicator& ranks;
  Element element;
};

Content& content(Vec vector) { return *static_cast<Content*>(vector->data); }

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

template <bool global>
PetscErrorCode dots(Vec x, PetscInt count, const Vec* vectors, PetscScalar* results) {
  return status_of([&] {
    std::vector<Element> others(count);
    std::transform(vectors, vectors + count, others.begin(), element_of);
    content(x).space.dots(element_of(x), others, results);
    if (global) content(x).ranks.sum(std::span(results, count));
  });
}

template <bool global>
PetscErrorCode dot(Vec x, Vec y, PetscScalar* result) {
  return dots<global>(x, 1, &y, result);
}

template <bool global>
PetscErrorCode norm(Vec x, NormType type, PetscReal* result) {
  return status_of([&] {
    if (type != NORM_2) throw RunError("the pressure solver's vectors have only the 2-norm");
    const double squares = content(x).space.squares(element_of(x));
    *result = std::sqrt(global ? content(x).ranks.sum(squares) : squares);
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
  ops.destroy = [](Vec x) { return status_of([&] { delete &content(x); }); };
  ops.getsize = [](Vec x, PetscInt* size) { return PetscLayoutGetSize(x->map, size); };
  ops.getlocalsize = [](Vec x, PetscInt* size) { return PetscLayoutGetLocalSize(x->map, size); };
}

void set_algebra(_VecOps& ops) {
  using Scalar = PetscScalar;
  ops.set = [](Vec x, Scalar a) {
    return status_of(
        [&] { content(x).element = a == 0 ? Element{} : content(x).space.constant(a); });
  };
  ops.swap = [](Vec x, Vec y) {
    return status_of([&] { std::swap(content(x).element, content(y).element); });
  };
  ops.scale = [](Vec x, Scalar a) { return combine(x, a, {}, {}); };
  ops.copy = [](Vec x, Vec y) { return combine(y, 0, {1}, {x}); };
  ops.axpy = [](Vec y, Scalar a, Vec x) { return combine(y, 1, {a}, {x}); };
  ops.aypx = [](Vec y, Scalar b, Vec x) { return combine(y, b, {1}, {x}); };
  ops.axpby = [](Vec y, Scalar a, Scalar b, Vec x) { return combine(y, b, {a}, {x}); };
  ops.waxpy = [](Vec w, Scalar a, Vec x, Vec y) { return combine(w, 0, {a, 1}, {x, y}); };
  ops.axpbypcz = [](Vec z, Scalar a, Scalar b, Scalar c, Vec x, Vec y) {
    return combine(z, c, {a, b}, {x, y});
  };
  ops.maxpy = [](Vec y, PetscInt count, const Scalar* factors, Vec* vectors) {
    return combine(y, 1, static_cast<int>(count), factors, vectors);
  };
  ops.dot = ops.tdot = dot<true>;
  ops.mdot = ops.mtdot = dots<true>;
  ops.norm = norm<true>;
  ops.dot_local = ops.tdot_local = dot<false>;
  ops.mdot_local = ops.mtdot_local = dots<false>;
  ops.norm_local = norm<false>;
  ops.dotnorm2 = [](Vec x, Vec y, Scalar* product, Scalar* squares) {
    return status_of([&] {
      check_petsc(dot<true>(x, y, product));
      check_petsc(dot<true>(y, y, squares));
    });
  };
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

const Element& element_of(Vec vector) { return content(vector).element; }

void assign(Vec vector, Element element) {
  content(vector).element = std::move(element);
  // PETSc must forget the norm that it has cached.
  check_petsc(PetscObjectStateIncrease(reinterpret_cast<PetscObject>(vector)));
}

}  // namespace stiles

// What the longitude means and the slices have in common: records that the root appends.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "app/run/output.hpp"
#include "io/run/record_folder.hpp"

namespace stiles {

/// There is a record at the start, one whenever `every` has passed, and one at the end. A run that
/// is extended drops the last unless it was due, so as to equal a run that never stopped.
class RecordOutput : public Output {
 public:
  /// `name` is that of the folder, and `every` may be `never`.
  RecordOutput(const OutputContext& run, std::string name, double every);

  std::vector<StateScalar> state() final;
  void inspect() final;
  void rewind(Clock clock) final;
  void observe(const Moment& now) final;
  void sync() final;

 protected:
  const OutputContext& run() const { return run_; }
  /// Collective. Brings each value to the root from the one rank on which it is not zero.
  void gather(std::vector<double>& values) const;
  static RecordLayout::Texts quantity(std::string_view units, std::string_view long_name);
  static void add_radii(RecordLayout& layout, const std::string& name, std::vector<double> radii);

 private:
  /// Adds to a layout that has the latitudes.
  virtual void describe(RecordLayout& layout, const Mesh& mesh) const = 0;
  /// Collective. What it gives matters on the root alone.
  virtual std::vector<double> measure(Solver& solver) = 0;

  void set_aside(const std::filesystem::path& first) const;
  RecordLayout make_layout(const Mesh& mesh) const;

  OutputContext run_;
  std::string name_;
  double every_;
  RecordFolder records_;  // on the root
  bool has_layout_ = false;
  double last_due_step_ = -1;
};

}  // namespace stiles

// GYRE's two formats, centre first: text, and GSM, which is HDF5.
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <memory>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/netcdf/netcdf_reader.hpp"
#include "io/stars/formats.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// The oldest versions store w = m/(M − m).
void mass_from_w(StellarModel& model) {
  for (double& w : model.mass) w = model.total_mass / (1 + 1 / w);
}

}  // namespace

bool is_gyre(const Lines& lines) {
  return starts_with_count(lines[0].text, 4, 5) &&
         (lines.size() == 1 || words_of(lines[1].text).size() != words_of(lines[0].text).size());
}

void read_gyre(const Lines& lines, StellarModel& model) {
  model.format = "GYRE text";
  const std::vector<double> header = model.stamped(touching_numbers(lines[0].text));
  const double version = header.size() > 4 ? header[4] : 1;
  if (std::ranges::count(std::array{1, 19, 100, 101, 120}, version) == 0) {
    model.refuse(fmt::format(
        "it has version {:g} of GYRE's format; stiles reads 19, 100, 101 and 120", version));
  }
  const std::size_t width = version == 120 ? 20 : 19;
  const WordRows rows(std::span{lines}.subspan(1), width, model);
  require_count(model, rows.size(), header[0], "points");
  const auto column = [&](std::size_t number) { return model.stamped(rows.column(number - 1)); };
  model.total_mass = header[1];
  model.surface_radius = header[2];
  model.radius = column(2);
  model.mass = column(3);
  if (version < 100) mass_from_w(model);
  model.pressure = column(5);
  model.temperature = column(6);
  model.density = column(7);
  model.n2 = model.if_computed(column(9), "of N²");
  const auto further = [&](std::size_t number) { return model.further(rows.column(number - 1)); };
  model.total_luminosity = header[3] > 0 ? header[3] : 0;
  model.luminosity = further(4);
  model.nabla = further(8);
  model.opacity = further(version == 1 ? 14 : 13);
  if (version == 1) {
    model.heat_capacity = model.if_computed(column(11), "of c_P");
    const StellarModel::Column chi_temperature = model.if_computed(column(12), "of χ_T");
    const StellarModel::Column chi_density = model.if_computed(column(13), "of χ_ρ");
    if (chi_temperature.empty() || chi_density.empty()) return;
    model.delta =
        at_each_point(model, [&](std::size_t n) { return chi_temperature[n] / chi_density[n]; });
  } else {
    model.nabla_ad = model.if_computed(column(11), "of ∇_ad");
    model.rotation = column(width);
    model.gamma_1 = further(10);
    model.delta = further(12);
  }
}

void read_gsm(const std::filesystem::path& path, StellarModel& model) {
  model.format = "GYRE GSM";
  const NetcdfReader file(path);
  const auto attribute = [&](const char* name) {
    const std::optional<double> value = file.number(name);
    if (!value)
      model.refuse(fmt::format("it is HDF5, but lacks the attribute {} of a GSM model", name));
    return model.stamped(*value);
  };
  model.surface_radius = attribute("R_star");
  model.total_mass = attribute("M_star");
  const double points = attribute("n");
  const auto dataset = [&](const std::string& name) {
    if (!file.has(name)) model.refuse(fmt::format("it lacks the dataset {}", name));
    const hdf5::Shape shape = file.shape(name);
    if (shape.size() != 1 || shape[0] > most_model_points) {
      model.refuse(fmt::format("{} must be a list of at most {} values", name, most_model_points));
    }
    require_count(model, shape[0], points, "values of " + name);
    return file.read(name);
  };
  const auto stamped = [&](const std::string& name) { return model.stamped(dataset(name)); };
  const auto further = [&](const std::string& name) {
    const bool fits = file.has(name) && file.shape(name) == file.shape("r");
    return fits ? model.further(dataset(name)) : StellarModel::Column{};
  };
  const bool is_oldest = !file.has("M_r") && file.has("w");
  model.radius = stamped("r");
  model.mass = stamped(is_oldest ? "w" : "M_r");
  if (is_oldest) mass_from_w(model);
  model.pressure = stamped(file.has("p") ? "p" : "P");
  model.density = stamped("rho");
  model.temperature = stamped("T");
  model.n2 = model.if_computed(stamped("N2"), "N2");
  model.nabla_ad = model.if_computed(stamped("nabla_ad"), "nabla_ad");
  if (file.has("Omega_rot")) model.rotation = stamped("Omega_rot");
  model.total_luminosity = model.further(file.number("L_star").value_or(0));
  model.luminosity = further("L_r");
  model.nabla = further("nabla");
  model.gamma_1 = further("Gamma_1");
  model.delta = further("delta");
  model.opacity = further(file.has("kap") ? "kap" : "kappa");
}

void read_gsm_image(const std::string& bytes, StellarModel& model) {
  std::string path = std::filesystem::temp_directory_path() / "stiles-model-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) throw_file_error("create", path, errno);
  close(descriptor);
  const std::unique_ptr<const char, int (*)(const char*)> remover(
      path.c_str(), [](const char* name) { return unlink(name); });
  File(path, O_WRONLY).write(bytes);
  try {
    read_gsm(path, model);
  } catch (const InputError& fault) {
    throw InputError(replaced(fault.what(), path, model.origin));
  }
}

}  // namespace stiles

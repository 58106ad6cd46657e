// Tells what a file or folder of a stellar code is, and hands it to its reader.
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <memory>

#include "core/error.hpp"
#include "io/stars/formats.hpp"
#include "io/text_file.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

struct ModelBytes {
  std::string content;
  bool was_packed = false;
};

/// zlib passes a file that is not gzipped through as it is.
ModelBytes unpacked(const StellarModel& model, std::size_t enough = largest_model_file + 1) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(model.origin, error)) {
    refuse_model_folder(model.origin);
    model.refuse(error ? error.message() : "it is not a file");
  }
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(model.origin.c_str(), "rb"),
                                                        gzclose);
  if (!file) model.refuse(std::strerror(errno));
  ModelBytes bytes{"", gzdirect(file.get()) == 0};
  std::string piece(1 << 16, '\0');
  for (int count = 0; (count = gzread(file.get(), piece.data(), piece.size())) > 0;) {
    bytes.content.append(piece, 0, count);
    if (bytes.content.size() > largest_model_file) {
      model.refuse(
          fmt::format("it is larger than the limit of {} MB", largest_model_file / 1'000'000));
    }
    if (bytes.content.size() >= enough) break;
  }
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status == Z_ERRNO) model.refuse(std::strerror(errno));
  if (status != Z_OK) model.refuse("it is gzipped, but truncated or damaged");
  return bytes;
}

bool is_saved_model(std::string_view text) {
  return text.substr(0, 4000).find("-- model for mesa/star") != std::string_view::npos;
}

/// Whether it starts with a section that configurations or studies have.
bool starts_section(std::string_view line) {
  const std::string_view key = line.substr(0, line.find_first_of(".:"));
  return key.size() < line.size() && line.find(':') != std::string_view::npos &&
         std::ranges::count(std::array{"extends", "base", "solver", "star", "forcing", "grid",
                                       "dissipation", "table"},
                            key) > 0;
}

}  // namespace

void read_any_format(StellarModel& model) {
  ModelBytes bytes = unpacked(model);
  if (bytes.content.starts_with("\x89HDF")) {
    return bytes.was_packed ? read_gsm_image(bytes.content, model) : read_gsm(model.origin, model);
  }
  const std::string text = decode_text(std::move(bytes.content), model.origin);
  const Lines lines = lines_with_text(text);
  if (lines.empty()) model.refuse("it is empty");
  if (is_saved_model(text)) {
    model.refuse(
        "it is a model that MESA saved to start from, which has no pressure; load it in MESA, and "
        "give the profile that MESA then writes, such as LOGS/profile1.data");
  }
  if (is_mesa(lines)) return read_mesa(lines, model);
  if (is_fgong(lines)) return read_fgong(lines, model);
  if (is_gyre(lines)) return read_gyre(lines, model);
  read_plain_table(lines, model);
}

bool looks_like_model(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  if (std::ranges::count(std::array{".yaml", ".yml", ".json", ".nc"}, ending) > 0) return false;
  std::string text;
  try {
    constexpr std::size_t enough = 1 << 18;
    ModelBytes bytes = unpacked(StellarModel{path.string()}, enough);
    if (bytes.was_packed || bytes.content.starts_with("\x89HDF")) return true;
    text = decode_text(std::move(bytes.content), path.string());
  } catch (const InputError&) {
    return ending == ".gz";
  }
  const Lines lines = lines_with_text(text);
  if (std::ranges::any_of(lines, starts_section, &Line::text)) return false;
  return is_saved_model(text) || std::ranges::any_of(lines, is_data_row);
}

void refuse_model_folder(const std::filesystem::path& folder) {
  for (const std::filesystem::path& logs : {folder, folder / "LOGS"}) {
    std::vector<std::pair<std::size_t, std::string>> profiles;  // in the order of their numbers
    bool has_history = false;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(logs, error)) {
      const std::string name = entry.path().filename();
      has_history = has_history || name.starts_with("history.data");
      if (name.starts_with("profile") && (name.ends_with(".data") || name.ends_with(".data.gz")))
        profiles.emplace_back(name.find('.'), entry.path());
    }
    if (!profiles.empty()) {
      throw InputError(fmt::format(
          "{}: a folder with {} of MESA's profiles, each the star at one age; give one, such as {}",
          folder.string(), profiles.size(), std::ranges::max(profiles).second));
    }
    if (has_history) {
      throw InputError(fmt::format(
          "{}: a folder of MESA's with a history, but no profile; let MESA write one, and give "
          "that, such as LOGS/profile1.data",
          folder.string()));
    }
  }
}

}  // namespace stiles

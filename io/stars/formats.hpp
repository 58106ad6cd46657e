// The readers of each format. They fill in what the file has, in its order, or refuse it.
#pragma once

#include "io/stars/number_text.hpp"
#include "io/stars/stellar_model.hpp"

namespace stiles {

inline constexpr std::size_t fewest_model_points = 8;

/// Tells the format by the content of the file `model.origin`.
void read_any_format(StellarModel& model);

bool is_mesa(const Lines& lines);
void read_mesa(const Lines& lines, StellarModel& model);

bool is_fgong(const Lines& lines);
void read_fgong(const Lines& lines, StellarModel& model);

bool is_gyre(const Lines& lines);
void read_gyre(const Lines& lines, StellarModel& model);

void read_gsm(const std::filesystem::path& path, StellarModel& model);
/// The same from the bytes of such a file.
void read_gsm_image(const std::string& bytes, StellarModel& model);

/// Whether most of the line is numbers, however they are separated.
bool is_data_row(const Line& line);
void read_plain_table(const Lines& lines, StellarModel& model);

}  // namespace stiles

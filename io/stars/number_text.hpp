// Lines of numbers as Fortran writes them.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "io/stars/stellar_model.hpp"

namespace stiles {

struct Line {
  std::size_t number;  ///< from 1
  std::string_view text;
};
using Lines = std::vector<Line>;
using Words = std::vector<std::string_view>;

/// Those that are not blank, trimmed. They point into `text`.
Lines lines_with_text(std::string_view text);
/// Split at blanks. A word in quotes may hold them, and loses its quotes.
Words words_of(std::string_view text);
/// NaN unless the word is one number. The exponent may have E, D or, with three digits, no letter.
double number_in(std::string_view word);
/// Those of a line in which a negative number may touch the one before.
std::vector<double> touching_numbers(std::string_view text);
/// Whether the line is from `fewest` to `most` numbers, of which the first is whole and positive.
bool starts_with_count(std::string_view text, std::size_t fewest, std::size_t most);

/// Rows of one length.
class WordRows {
 public:
  /// Refuses a row of another length.
  WordRows(std::span<const Line> lines, std::size_t width, const StellarModel& model);

  std::size_t size() const { return words_.size() / width_; }
  StellarModel::Column column(std::size_t place) const;

 private:
  std::size_t width_;
  Words words_;
};

/// Refuses a model with more or fewer of something than its header says.
void require_count(const StellarModel& model, double found, double stated, std::string_view what);

}  // namespace stiles

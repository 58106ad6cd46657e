// The columns of MESA's profile_columns.list, in whichever file they stand.
#pragma once

#include "io/stars/number_text.hpp"

namespace stiles {

struct MesaTable {
  Words header_names;
  Words header_values;
  Words names;
  const WordRows& rows;  ///< surface first
};

/// Takes each quantity from the first of its forms that the table has.
void read_mesa_columns(const MesaTable& table, StellarModel& model);

}  // namespace stiles

#include "app/main/needed_extensions.hpp"

// A macro that is defined turns into "1", and any other into its own name.
#define STILES_TEXT(value) #value
#define STILES_IS_DEFINED(name, macro) STILES_TEXT(macro)[0] == '1',

const bool stiles::is_needed_extension[] = {STILES_EXTENSIONS(STILES_IS_DEFINED)};

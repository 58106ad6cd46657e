// What a cluster asks of every job.
#pragma once

#include <string>
#include <vector>

#include "app/command.hpp"

namespace stiles {

struct Site {
  std::string partition;
  std::string account;
  std::vector<std::string> modules;
  std::vector<std::string> options;          ///< of sbatch, such as "--qos=long"
  std::string launcher = "srun --mpi=pmix";  ///< words, split at blanks
  double margin = 0;                         ///< seconds before the wall limit; 0 is automatic
};

/// The flags that set the keys of the same names.
struct SiteFlags {
  std::string file;
  std::string partition;
  std::string account;
  std::vector<std::string> modules;
  std::vector<std::string> options;
  std::string launcher;
  std::string margin;
};

/// A command's own arguments, and then those flags.
std::vector<Argument> with_site_options(SiteFlags& flags, std::vector<Argument> arguments);

/// Reads the file that the flags name, or $STILES_SITE, or the user's own if there is one. Flags
/// then replace its values and add to its lists. Throws InputError.
Site load_site(const SiteFlags& flags);

}  // namespace stiles

#include "app/cluster/site.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>

#include "core/error.hpp"
#include "io/config/config_value.hpp"
#include "io/files.hpp"

namespace stiles {
namespace {

std::string environment_text(const char* name) {
  const char* const text = std::getenv(name);
  return text == nullptr ? "" : text;
}

/// Empty if there is none.
std::filesystem::path find_site_file(const std::string& named) {
  if (!named.empty()) return named;
  if (auto file = environment_text("STILES_SITE"); !file.empty()) return file;
  std::string folder = environment_text("XDG_CONFIG_HOME");
  if (folder.empty()) folder = environment_text("HOME") + "/.config";
  const std::string own = folder + "/stiles/site.yaml";
  return is_present(own) ? own : "";
}

value::Binding sbatch_option(std::string& target) {
  value::Binding binding = value::line_of_text(target);
  binding.read = [&target, read_line = binding.read](const Setting& setting) {
    read_line(setting);
    if (!target.starts_with('-')) throw InputError("must be sbatch options, such as --qos=long");
    const bool is_long = target.starts_with("--");
    const std::string flag = target.substr(0, is_long ? target.find_first_of("= ") : 2);
    constexpr std::array taken{"--time", "-t", "--ntasks", "-n", "--signal"};
    if (std::ranges::find(taken, flag) != taken.end()) {
      throw InputError("must leave " + flag + " to --walltime, --ranks and --margin");
    }
  };
  return binding;
}

std::map<std::string, value::Binding> site_keys(Site& site) {
  return {
      {"partition", value::line_of_text(site.partition)},
      {"account", value::line_of_text(site.account)},
      {"modules", value::list(site.modules, value::line_of_text)},
      {"options", value::list(site.options, sbatch_option)},
      {"launcher", value::line_of_text(site.launcher)},
      {"margin", value::wall_time(site.margin, value::above(0)).or_word("auto", site.margin, 0)}};
}

std::vector<std::string> followed_by(std::vector<std::string> first,
                                     const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

std::vector<Argument> with_site_options(SiteFlags& flags, std::vector<Argument> arguments) {
  arguments.insert(
      arguments.end(),
      {{"--site", &flags.file,
        "Defaults for the next six (default: $STILES_SITE or ~/.config/stiles/site.yaml)", "FILE"},
       {"--partition", &flags.partition, "Slurm partition", "NAME"},
       {"--account", &flags.account, "Slurm account", "NAME"},
       {"--module", &flags.modules, "A module to load; may be repeated", "NAME"},
       {"--option", &flags.options, "For sbatch, as in --option=--qos=long; may be repeated",
        "OPTION"},
       {"--launcher", &flags.launcher, "Starts the ranks (default: srun --mpi=pmix)", "WORDS"},
       {"--margin", &flags.margin, "Stop this long before the limit (default: auto)", "T"}});
  return arguments;
}

Site load_site(const SiteFlags& flags) {
  Site site;
  const auto keys = site_keys(site);
  const auto read = [&](const std::string& key, const Setting& setting) {
    value::read_setting(key, keys.at(key), setting);
  };
  if (const auto file = find_site_file(flags.file); !file.empty()) {
    std::vector<std::string> names;
    names.reserve(keys.size());
    for (const auto& [name, binding] : keys) names.push_back(name);
    for (const auto& [key, setting] : parse_settings(read_document(file), names))
      read(key, setting);
  }
  for (const auto& [key, text] : {std::pair{"partition", flags.partition},
                                  {"account", flags.account},
                                  {"launcher", flags.launcher},
                                  {"margin", flags.margin}}) {
    if (!text.empty()) read(key, {text, {}, "command line", {}});
  }
  read("modules", {"", followed_by(site.modules, flags.modules), "command line", {}});
  read("options", {"", followed_by(site.options, flags.options), "command line", {}});
  return site;
}

}  // namespace stiles

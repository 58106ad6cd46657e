#include "io/config/config_reference.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/config/config_keys.hpp"
#include "io/config/config_layers.hpp"
#include "io/config/dissipation_keys.hpp"
#include "io/config/shipped_configs.hpp"
#include "io/text_file.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

constexpr const char* reference_page = R"md(# Configuration

<!-- Generated from the keys in io/config by `stiles keys`; `scripts/manual.py update` renews it. -->

A configuration is a YAML file. Every key has a default, so a file gives only what differs:

```yaml
extends: E1
star: {{rotation_rate: 1.3e-5}}
time: {{end: 50 rotations}}
```

`stiles check FILE` validates it and prints every key. A refusal has status 2, and names the file,
the line, the key and the rule.

## Shipped configurations

These names work wherever a file does. They are the files of `configs/`, compiled into the program.

| Name | Case |
|---|---|
{shipped}
## Inheriting and overriding

- `extends: OTHER` inherits all keys but `name`. It looks for `OTHER` and `OTHER.yaml` beside the
  file, then for a shipped configuration.
- `--set grid.latitude=32` overrides one key, and may be repeated. A path in it starts at the working
  folder.
- A key of another solver is refused. But if a file changes `solver`, the keys that it inherits for
  the old solver are dropped.

## Values

| Kind | Forms |
|---|---|
| Number | `0.001`, `1e-3` or `1d-3`, in cgs units. A unit that the key lists may follow, with or without a space. `Rsun` is {radius:g} cm and `Msun` is {mass:g} g. |
| Whole number | `64`, `064`, `64.0` and `6.4e1` are all sixty-four. |
| Duration | Seconds, or a number with `s`, `min`, `h`, `d`, `yr` (365.25 d), `rotations` (2π over the final `star.rotation_rate`) or [`turnovers`](luminosity.md#turnovers). `1d` is a day, and `1d3` is 1000 s. |
| Wall-clock time | A duration, but not in `rotations` or `turnovers`. |
| True or false | Also `yes`, `no`, `on`, `off`, `.true.` and `.false.`. |

Units and words may be in either case; keys may not. Files may be UTF-8, UTF-16 or UTF-32, with or
without a byte-order mark, with any line ends, and indented with spaces or with tabs. Refused are a
key given twice or with no value, NaN and infinity, a decimal comma, a second YAML document, a merge
key (`<<`) and a cycle of `extends`.

## Limits

| What | At most |
|---|---|
| Size of a file | {file_size} bytes |
| Values in a table of dissipation | {table} |
| Nesting | {nesting} levels |
| Files in a chain of `extends` | {chain} |
| Grid points | {points:.0f}, and what fits in memory |

## Keys

"Resume" says whether the key may change when a run is resumed. Keys marked *MPDATA* or *Spectral*
are for that `solver` only. Those marked *Explicit* need `solver: spectral` or `dissipation.explicit`.
{keys})md";

/// Each shipped file starts with a comment, whose first sentence describes it.
std::string shipped_rows() {
  std::string rows;
  for (const auto& [name, text] : shipped_configs()) {
    const std::string comment = replaced(text.substr(1, text.find(".\n")), "\n#", "");
    rows += fmt::format("| `{}` | {} |\n", name, trimmed(comment));
  }
  return rows;
}

std::string scope_of(const Key& key) {
  if (key.needs_explicit_dissipation) return " *Explicit.*";
  if (!key.solver) return "";
  return *key.solver == SolverKind::spectral ? " *Spectral.*" : " *MPDATA.*";
}

/// Whether it shapes another coefficient as a key of the viscosity shapes that.
bool is_as_for_viscosity(const Key& key) {
  return !key.name.ends_with("ivity.value") &&
         (key.name.find(".diffusivity.") != std::string::npos ||
          key.name.find(".resistivity.") != std::string::npos);
}

std::string key_tables() {
  std::string tables;
  std::string previous;
  std::vector<std::string> alike;
  for (const Key& key : all_keys()) {
    if (is_as_for_viscosity(key)) {
      alike.push_back(key.name);
      continue;
    }
    if (!alike.empty()) {
      tables += fmt::format("| `{}` | | | no | As for `dissipation.viscosity`. *Explicit.* |\n",
                            fmt::join(alike, "`, `"));
      alike.clear();
    }
    const std::size_t dot = key.name.find('.');
    const std::string section = dot == std::string::npos ? "Top level" : key.name.substr(0, dot);
    if (section != previous) {
      tables += fmt::format("\n### {}\n\n", section);
      tables += "| Key | Default | Allowed | Resume | Meaning |\n|---|---|---|---|---|\n";
    }
    previous = section;
    tables += fmt::format("| `{}` | {} | {} | {} | {}{} |\n", key.name,
                          key.name == "name" ? "the file's stem" : "`" + key.value.write() + "`",
                          key.value.rule, key.on_resume == OnResume::may_change ? "yes" : "no",
                          replaced(key.text, "|", "\\|"), scope_of(key));
  }
  return tables;
}

}  // namespace

std::string config_reference() {
  return fmt::format(fmt::runtime(reference_page), fmt::arg("shipped", shipped_rows()),
                     fmt::arg("radius", solar_radius), fmt::arg("mass", solar_mass),
                     fmt::arg("nesting", deepest_nesting), fmt::arg("file_size", largest_text_file),
                     fmt::arg("chain", longest_extends_chain), fmt::arg("points", most_grid_points),
                     fmt::arg("table", most_table_values), fmt::arg("keys", key_tables()));
}

}  // namespace stiles

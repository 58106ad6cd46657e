#include "io/config/setting.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <sstream>

#include "core/error.hpp"
#include "io/text_file.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

constexpr std::size_t longest_name = 64;

bool is_plain_name(const std::string& name) {
  const std::string lower = lower_case(name);
  return lower.size() <= longest_name && lower.find_first_of("abcdefghijklmnopqrstuvwxyz") == 0 &&
         lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

/// The closest name, where a key in the wrong section counts as closer than any misspelling.
std::string nearest_key(const std::string& key, const std::vector<std::string>& names) {
  const std::string ending = "." + key.substr(key.rfind('.') + 1);
  std::vector<std::string> same_ending;
  std::vector<std::string> keys_and_sections = names;
  for (const std::string& name : names) {
    if (("." + name).ends_with(ending)) same_ending.push_back(name);
    for (auto dot = name.find('.'); dot != std::string::npos; dot = name.find('.', dot + 1)) {
      keys_and_sections.push_back(name.substr(0, dot));
    }
  }
  return nearest_word(key, same_ending.empty() ? keys_and_sections : same_ending);
}

std::string why_unknown(const std::string& key, const std::vector<std::string>& names) {
  if (key.ends_with("<<")) return "merge keys are not supported; use extends";
  if (key.find(any_name) != std::string::npos) {
    return "unknown key, or a name with a dot, which is not a valid netCDF name here; the nearest "
           "valid key is " +
           nearest_word(key, names);
  }
  if (key.find_first_of(":=") != std::string::npos) {
    return "unknown key; write 'key: value', with a space after the colon";
  }
  if (key.find_first_of("0123456789", key.rfind('.') + 1) == key.rfind('.') + 1) {
    return "unknown key; if it is the end of a number, write a decimal point for the decimal comma";
  }
  return "unknown key; the nearest valid key is " + nearest_key(key, names);
}

/// Turns tabs that indent, and the no-break spaces of text from a web page, into the spaces that
/// YAML wants. What follows a quotation mark stays as it is.
std::string with_plain_blanks(const std::string& text, const std::string& origin) {
  std::vector<std::string> lines = split(text, '\n');
  std::string indents;
  for (std::size_t n = 0; n < lines.size(); ++n) {
    std::string& line = lines[n];
    const std::size_t quote = std::min(line.find_first_of("'\""), line.size());
    line = replaced(line.substr(0, quote), "\u00A0", " ") + line.substr(quote);
    const std::size_t start = line.find_first_not_of(" \t");
    if (start == std::string::npos || line[start] == '#') {
      line.clear();
    } else if (start > 0) {
      indents = indents.substr(0, 1) + line.substr(0, start);
      if (indents.find_first_not_of(indents[0]) != std::string::npos) {
        throw InputError(fmt::format("{}:{}: indented with both tabs and spaces; use only spaces",
                                     origin, n + 1));
      }
      line.replace(0, start, start, ' ');
    }
  }
  return fmt::format("{}", fmt::join(lines, "\n"));
}

/// A first pass, for what YAML::LoadAll cannot bear: it recurses on nesting, and at a comma outside
/// brackets it starts empty documents until memory runs out.
class StructureGuard : YAML::EventHandler {
 public:
  void scan(const std::string& text) {
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(*this)) continue;
  }

 private:
  using Mark = const YAML::Mark&;
  using Text = const std::string&;
  using Anchor = YAML::anchor_t;
  using Style = YAML::EmitterStyle::value;

  void OnDocumentStart(Mark mark) override {
    if (mark.pos == document_start_) throw YAML::ParserException(mark, "a stray comma or mark");
    document_start_ = mark.pos;
  }
  void descend(Mark mark) {
    if (++depth_ <= deepest_nesting) return;
    throw YAML::ParserException(mark, fmt::format("nested more than {} deep", deepest_nesting));
  }
  void OnSequenceStart(Mark mark, Text, Anchor, Style) override { descend(mark); }
  void OnMapStart(Mark mark, Text, Anchor, Style) override { descend(mark); }
  void OnSequenceEnd() override { --depth_; }
  void OnMapEnd() override { --depth_; }
  void OnDocumentEnd() override {}
  void OnNull(Mark, Anchor) override {}
  void OnAlias(Mark, Anchor) override {}
  void OnScalar(Mark, Text, Anchor, Text) override {}

  int document_start_ = -1;
  int depth_ = 0;
};

/// Walks a YAML tree. It descends only into known sections, each once, so that neither aliases
/// nor nesting can make the walk long.
class SettingCollector {
 public:
  SettingCollector(const std::vector<std::string>& names, std::string origin, bool has_lines,
                   std::filesystem::path folder)
      : names_(names),
        origin_(std::move(origin)),
        has_lines_(has_lines),
        folder_(std::move(folder)) {}

  /// The one document in `text`; null if there is none.
  YAML::Node load(const std::string& text) const {
    std::vector<YAML::Node> documents;
    try {
      StructureGuard().scan(text);
      documents = YAML::LoadAll(text);
    } catch (const YAML::Exception& error) {
      const std::vector<std::string> lines = split(text, '\n');
      const auto line = std::clamp<std::ptrdiff_t>(error.mark.line, 0, std::ssize(lines) - 1);
      throw InputError(fmt::format("{}: not valid YAML: {}, at or before {}", place(error.mark),
                                   is_utf8(error.msg) ? error.msg : "a bad character",
                                   lines[line].empty() ? "this line" : in_quotes(lines[line])));
    }
    YAML::Node found;
    for (const YAML::Node& document : documents) {
      if (document.IsNull()) continue;
      if (!found.IsNull()) {
        throw InputError(place(document.Mark()) + ": a second YAML document; remove the '---'");
      }
      found.reset(document);
    }
    return found;
  }

  void add_section(const std::string& prefix, const YAML::Node& section) {
    if (section.IsNull()) return;
    if (!section.IsMap()) {
      throw InputError(place(section.Mark()) +
                       ": expected lines of 'key: value', with a space after the colon");
    }
    for (const auto& entry : section) {
      const std::string where = place(entry.first.Mark());
      if (!entry.first.IsScalar()) throw InputError(where + ": a key must be a plain word");
      add(prefix + entry.first.Scalar(), entry.second, where);
    }
  }

  void add(const std::string& key, const YAML::Node& value, const std::string& where) {
    const auto refuse = [&](const std::string& rule) {
      throw InputError(fmt::format("{}: {}: {}", where, key, rule));
    };
    if (const auto [first, is_new] = seen_.emplace(key, where); !is_new) {
      refuse("duplicate key, first given at " + first->second);
    }
    const std::string pattern = pattern_of(key, refuse);
    const auto inner = std::ranges::find_if(
        names_, [&](const std::string& name) { return name.starts_with(pattern + "."); });
    if (inner != names_.end()) {
      if (!value.IsMap() && !value.IsNull()) refuse("must be a section, with keys like " + *inner);
      if (pattern.ends_with(any_name) && value.size() == 0) {
        return add(key + ".enabled", YAML::Node("true"), where);
      }
      add_section(key + ".", value);
      return;
    }
    if (std::ranges::find(names_, pattern) == names_.end()) {
      throw InputError(
          fmt::format("{}: {}: {}", where, in_quotes(key), why_unknown(pattern, names_)));
    }
    if (value.IsNull()) refuse("has no value; give one, or remove the key");
    if (value.IsMap()) refuse("must be a value, not a section");
    Setting setting{value.Scalar(), {}, where, folder_};
    if (value.IsSequence()) {
      setting.items.emplace();
      for (const auto& item : value) {
        if (!item.IsScalar()) refuse("a list must hold plain values");
        setting.items->push_back(item.Scalar());
      }
    }
    settings_[key] = setting;
  }

  const Settings& settings() const { return settings_; }

 private:
  /// The key with `any_name` in place of a user's name.
  template <class Refuse>
  std::string pattern_of(const std::string& key, Refuse refuse) const {
    for (const std::string& name : names_) {
      const std::size_t start = name.find(any_name);
      if (start == std::string::npos || !key.starts_with(name.substr(0, start))) continue;
      const std::size_t end = std::min(key.find('.', start), key.size());
      if (!is_plain_name(key.substr(start, end - start))) {
        refuse(fmt::format(
            "not a valid name for a netCDF variable and a column; it must begin with a letter, and "
            "hold only letters from A to Z, digits and underscores, {} at most",
            longest_name));
      }
      return name.substr(0, start + any_name.size()) + key.substr(end);
    }
    return key;
  }

  std::string place(const YAML::Mark& mark) const {
    return has_lines_ ? fmt::format("{}:{}", origin_, std::max(mark.line, 0) + 1) : origin_;
  }

  const std::vector<std::string>& names_;
  std::string origin_;
  bool has_lines_;
  std::filesystem::path folder_;
  std::map<std::string, std::string> seen_;
  Settings settings_;
};

}  // namespace

void Setting::refuse(const std::string& key, const std::string& rule) const {
  const std::string value = items ? fmt::format("[{}]", fmt::join(*items, ", ")) : text;
  throw InputError(fmt::format("{}: {}: {} (got {})", place, key, rule, in_quotes(value)));
}

Document read_document(const std::filesystem::path& file) {
  return {with_plain_blanks(read_text_file(file), file), file, file};
}

Settings parse_settings(const Document& document, const std::vector<std::string>& names) {
  SettingCollector collector(names, document.origin, true, document.file.parent_path());
  collector.add_section("", collector.load(document.text));
  return collector.settings();
}

std::optional<std::vector<std::string>> section_keys(const Document& document,
                                                     const std::string& section) {
  const YAML::Node top = SettingCollector({}, document.origin, true, {}).load(document.text);
  if (!top.IsMap()) return {};
  const YAML::Node node = section.empty() ? top : top[section];
  if (!node.IsDefined() || !node.IsMap()) return {};
  std::vector<std::string> keys;
  for (const auto& entry : node) keys.push_back(entry.first.Scalar());
  return keys;
}

Settings parse_override(const std::string& assignment, const std::vector<std::string>& names) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw InputError("--set: " + in_quotes(assignment) + " must have the form KEY=VALUE");
  }
  const std::string key(trimmed(std::string_view(assignment).substr(0, equals)));
  const std::string value(trimmed(std::string_view(assignment).substr(equals + 1)));
  // Any other value is taken to the letter, so that a path may hold a colon or a hash.
  const bool is_yaml = value.empty() || value.find_first_of("[{\"'") == 0;
  SettingCollector collector(names, "--set", false, {});
  collector.add(key, is_yaml ? collector.load(value) : YAML::Node(value), "--set");
  return collector.settings();
}

}  // namespace stiles

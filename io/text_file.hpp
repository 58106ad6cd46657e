// Small text files, as editors and operating systems save them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace stiles {

/// It has room for a configuration with the largest tables of dissipation.
inline constexpr std::size_t largest_text_file = 20'000'000;

/// Reads UTF-8, UTF-16 or UTF-32 with any line ends, and gives UTF-8 with line feeds and no
/// byte-order mark. Bytes of a legacy code page stay as they are, since comments may hold them.
/// Throws InputError if the file is unreadable, too large or not text.
std::string read_text_file(const std::filesystem::path& file);
/// The same for bytes that were read elsewhere, which messages call `origin`.
std::string decode_text(std::string bytes, const std::string& origin);
/// The same again, but control characters pass.
std::string decode_lines(std::string bytes, const std::string& origin);

bool is_utf8(std::string_view text);

}  // namespace stiles

#include "io/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not valid in `from`.
std::optional<std::string> recode(std::string bytes, const char* from, const char* to) {
  void* const handle = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw RunError(fmt::format("this system's iconv cannot convert {} to {}", from, to));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
  std::string text(4 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter.get(), &in, &in_left, &out, &out_left);
  if (in_left > 0) return {};
  text.resize(text.size() - out_left);
  return text;
}

/// By the mark, or by the zero bytes of a first character in ASCII, as YAML 1.2 has it (§5.2).
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.substr(1, 3) == "\0\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  return nullptr;
}

std::string read_bounded(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  const bool opened = stream.good();
  std::string bytes;
  for (std::array<char, 65536> chunk{}; stream && bytes.size() <= largest_text_file;) {
    bytes.append(chunk.data(), stream.read(chunk.data(), chunk.size()).gcount());
  }
  if (!opened || stream.bad()) {
    throw InputError(fmt::format("{}: cannot be read: {}", file.string(), std::strerror(errno)));
  }
  if (bytes.size() > largest_text_file) {
    throw InputError(fmt::format("{}: larger than the limit of {} bytes; is it the right file?",
                                 file.string(), largest_text_file));
  }
  return bytes;
}

}  // namespace

std::string read_text_file(const std::filesystem::path& file) {
  return decode_text(read_bounded(file), file.string());
}

std::string decode_lines(std::string bytes, const std::string& origin) {
  std::string text = std::move(bytes);
  if (const char* const encoding = wide_encoding(text)) {
    const auto decoded = recode(text, encoding, "UTF-8");
    if (!decoded) {
      throw InputError(
          fmt::format("{}: starts like {}, but is cut short or not text", origin, encoding));
    }
    text = *decoded;
  }
  // Files that were joined have marks in the middle too.
  text = replaced(text, "\uFEFF", "");
  text = replaced(replaced(replaced(text, "\r\r\n", "\n"), "\r\n", "\n"), "\r", "\n");
  if (text.ends_with('\x1A')) text.pop_back();  // the end of a file under DOS
  return text;
}

std::string decode_text(std::string bytes, const std::string& origin) {
  std::string text = decode_lines(std::move(bytes), origin);
  const auto control = std::ranges::find_if(
      text, [](unsigned char byte) { return byte < ' ' && byte != '\n' && byte != '\t'; });
  if (control != text.end()) {
    throw InputError(fmt::format("{}:{}: not plain text: it holds the byte {:#04x}", origin,
                                 std::count(text.begin(), control, '\n') + 1, int{*control}));
  }
  return text;
}

bool is_utf8(std::string_view text) {
  return recode(std::string(text), "UTF-8", "WCHAR_T").has_value();
}

}  // namespace stiles

#include "physics/variable.hpp"

#include <mutex>
#include <set>
#include <string>

namespace stiles {

Variable Variable::tracer(std::string_view name) {
  static std::set<std::string> texts;
  static std::mutex guard;
  const std::scoped_lock lock(guard);
  const std::string& kept = *texts.emplace(name).first;
  return {kept, *texts.insert("scalar " + kept).first, "1", "s-1", 1, Parity::even};
}

}  // namespace stiles

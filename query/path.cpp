#include "query/path.hpp"

#include <algorithm>
#include <charconv>

namespace shale::query {

Path::Path(std::string_view dotted) {
  for (size_t dot = dotted.find('.'); dot != std::string_view::npos; dot = dotted.find('.')) {
    parts_.emplace_back(dotted.substr(0, dot));
    dotted.remove_prefix(dot + 1);
  }
  parts_.emplace_back(dotted);
}

std::string Path::dotted() const {
  std::string text;
  for (const std::string& part : parts_) {
    if (&part != parts_.data()) text += '.';
    text += part;
  }
  return text;
}

Path Path::slice(size_t from, size_t to) const {
  return Path(std::vector<std::string>(parts_.data() + from, parts_.data() + to));
}

bool Path::starts_with(const Path& prefix) const {
  return prefix.size() <= size() && std::equal(prefix.begin(), prefix.end(), begin());
}

std::optional<size_t> array_position(std::string_view part) {
  if (part.size() > 1 && part[0] == '0') return std::nullopt;
  size_t position = 0;
  const char* end = part.data() + part.size();
  const auto [stop, error] = std::from_chars(part.data(), end, position);
  if (error != std::errc() || stop != end) return std::nullopt;
  return position;
}

bool has_array_position(const Path& path) {
  return std::any_of(path.begin(), path.end(),
                     [](const std::string& part) { return array_position(part).has_value(); });
}

}  // namespace shale::query

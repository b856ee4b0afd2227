#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shale::query {

// A dotted path, split at its dots. Any text is a path; each user has its own rules for which are
// legal.
class Path {
 public:
  // The path with no parts: the value itself.
  Path() = default;
  explicit Path(std::string_view dotted);
  explicit Path(std::vector<std::string> parts) : parts_(std::move(parts)) {}

  size_t size() const { return parts_.size(); }
  bool empty() const { return parts_.empty(); }
  const std::string& operator[](size_t index) const { return parts_[index]; }
  auto begin() const { return parts_.begin(); }
  auto end() const { return parts_.end(); }

  std::string dotted() const;
  // The parts in [from, to).
  Path slice(size_t from, size_t to) const;
  // True of the path itself too.
  bool starts_with(const Path& prefix) const;
  bool operator==(const Path&) const = default;

 private:
  std::vector<std::string> parts_;
};

// The array position that a path's part names: digits without a leading zero.
std::optional<size_t> array_position(std::string_view part);
// Whether any part names one.
bool has_array_position(const Path& path);

}  // namespace shale::query

#include "transfer/xml/parse/event.hpp"

#include <algorithm>

namespace shale::transfer::xml {

Name Name::of(std::string_view qualified, std::string_view uri) {
  const size_t colon = qualified.find(':');
  if (colon == std::string_view::npos) return {{}, qualified, uri};
  return {qualified.substr(0, colon), qualified.substr(colon + 1), uri};
}

std::string Name::qualified() const {
  return prefix.empty() ? std::string(local) : std::string(prefix).append(":").append(local);
}

bool Name::is_called(std::string_view name) const {
  const Name wanted = of(name);
  return wanted.local == local && (wanted.prefix.empty() || wanted.prefix == prefix);
}

bool Event::lacks_content() const {
  return unread || std::ranges::any_of(attributes, [](auto& each) { return !each.markup.empty(); });
}

void Event::reset(Kind new_kind) {
  kind = new_kind;
  name = {};
  value = {};
  bindings.clear();
  attributes.clear();
  childless = unread = false;
}

bool is_blank(std::string_view text) {
  return text.find_first_not_of(white_space) == std::string_view::npos;
}

std::string_view trim(std::string_view text) {
  if (is_blank(text)) return {};
  text.remove_prefix(text.find_first_not_of(white_space));
  return text.substr(0, text.find_last_not_of(white_space) + 1);
}

}  // namespace shale::transfer::xml

#include "transfer/xml/paths/matcher.hpp"

#include "document/utf8.hpp"

namespace shale::transfer::xml {
namespace {

std::string_view cut_content(std::string_view text) {
  if (text.size() <= longest_content) return text;
  size_t end = longest_content;
  while (document::is_continuation(text[end])) --end;
  return text.substr(0, end);
}

}  // namespace

Matcher::Matcher(const std::vector<Path>& paths, std::function<void(const Match&)> on_match)
    : tree_(paths), on_match_(std::move(on_match)), states_{tree_.start()} {}

void Matcher::take(const Event& event, int64_t number) {
  if (event.kind == Event::Kind::start) start(event, number);
  if (event.kind == Event::Kind::end) end();
  if (!event.is_text()) return;
  for (Capture& capture : captures_) {
    std::string_view text = event.value;
    if (capture.content.empty()) {
      text.remove_prefix(std::min(text.find_first_not_of(white_space), text.size()));
    }
    // One byte more shows where the last character ends.
    capture.content += text.substr(0, longest_content + 1 - capture.content.size());
  }
}

void Matcher::start(const Event& event, int64_t number) {
  const PatternTree::States& states = states_.emplace_back(tree_.enter(states_.back(), event.name));
  for (const Attribute& attribute : event.attributes) {
    for (const size_t path : tree_.paths_at(states, attribute.name)) {
      on_match_(
          {path, number, attribute.name.local, attribute.name.uri, cut_content(attribute.value)});
    }
  }
  if (std::vector<size_t> paths = tree_.paths_at(states); !paths.empty()) {
    captures_.push_back({states_.size(), std::move(paths), number, std::string(event.name.local),
                         std::string(event.name.uri)});
  }
}

void Matcher::end() {
  if (!captures_.empty() && captures_.back().depth == states_.size()) {
    const Capture& capture = captures_.back();
    for (const size_t path : capture.paths) {
      on_match_(
          {path, capture.element, capture.name, capture.uri, trim(cut_content(capture.content))});
    }
    captures_.pop_back();
  }
  states_.pop_back();
}

}  // namespace shale::transfer::xml

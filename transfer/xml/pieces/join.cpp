#include <algorithm>
#include <filesystem>
#include <optional>

#include "document/vocabulary.hpp"
#include "transfer/xml/pieces/cutter.hpp"
#include "transfer/xml/pieces/split.hpp"

namespace shale::transfer::xml {
namespace {

// What both marks of a cut say after `added`, if the event is a mark of that kind.
std::optional<std::string_view> cut_marked(const Event& event, std::string_view added) {
  if (event.kind != Event::Kind::instruction || event.name.local != cut_target) return std::nullopt;
  const std::string start = fmt::format("added=\"{}\"", added);
  if (!event.value.starts_with(start)) return std::nullopt;
  return trim(event.value.substr(start.size()));
}

class Joiner {
 public:
  explicit Joiner(Output& output) : output_(output) {}

  void add(Reader& piece) {
    open_.clear();
    if (previous_) {
      skip_added_start(piece);
      cut_.clear();
    }
    copy(piece);
    previous_ = piece.origin().name;
  }

  void finish() const {
    if (!cut_.empty()) fail(code::bad_value, "the piece after {} is missing", *previous_);
  }

 private:
  void skip_added_start(Reader& piece) {
    const Event* event = nullptr;
    while ((event = next(piece)) && !cut_marked(*event, "start-tags")) {
      if (event->kind == Event::Kind::end || (event->is_text() && !is_blank(event->value))) break;
    }
    if (!event || cut_marked(*event, "start-tags") != cut_ || open_ != open_at_cut_) {
      fail(code::bad_value, "{} is not the piece after {}", piece.origin().name, *previous_);
    }
  }

  void copy(Reader& piece) {
    while (const Event* event = next(piece)) {
      if (cut_marked(*event, "start-tags")) {
        fail(code::bad_value, "the piece before {} is missing", piece.origin().name);
      }
      if (const auto cut = cut_marked(*event, "end-tags")) {
        cut_ = *cut;
        open_at_cut_ = open_;
        return skip_added_end(piece);
      }
      text_.clear();
      markup_.append(text_, *event);
      output_.write(text_);
    }
  }

  static void skip_added_end(Reader& piece) {
    while (const Event* event = piece.next()) {
      if (event->kind == Event::Kind::end || (event->is_text() && is_blank(event->value))) continue;
      fail(code::bad_value, "{}: this is among the end tags that split added, and would be lost",
           piece.place());
    }
  }

  const Event* next(Reader& piece) {
    const Event* event = piece.next();
    if (event && event->kind == Event::Kind::start) open_.push_back(event->name.qualified());
    if (event && event->kind == Event::Kind::end) open_.pop_back();
    return event;
  }

  Output& output_;
  Markup markup_;
  std::string text_;
  std::optional<std::string> previous_;
  std::string cut_;  // at which the previous piece ended, if it did
  std::vector<std::string> open_;
  std::vector<std::string> open_at_cut_;
};

}  // namespace

void join(const std::vector<std::string>& pieces, Output& output) {
  Joiner joiner(output);
  for (const std::string& path : pieces) {
    Input input(path);
    Reader piece(input, {.defaults = false});
    joiner.add(piece);
  }
  joiner.finish();
}

std::vector<std::string> pieces_in(const std::string& folder) {
  std::vector<std::string> pieces;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::filesystem::path& path = entry.path();
    const std::string number = path.stem().extension();
    const bool numbered =
        number.size() > 1 && number.find_first_not_of("0123456789", 1) == number.npos;
    if (numbered && path.extension() == ".xml") pieces.push_back(path);
  }
  if (pieces.empty()) fail(code::bad_value, "{} has no pieces", folder);
  std::ranges::sort(pieces, {},
                    [](auto& path) { return std::pair(path.size(), std::string_view(path)); });
  return pieces;
}

}  // namespace shale::transfer::xml

#include "transfer/xml/records/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "document/vocabulary.hpp"

namespace shale::transfer::xml {
namespace {

constexpr size_t most_names_shown = 20;
// Past these a record is not held. An export may spell a byte with two letters.
constexpr size_t most_record_text = 2 * document::max_document_bytes + 1024;
constexpr size_t most_record_items = document::max_document_bytes / 8;

}  // namespace

std::string_view Record::text(const Item& item) const {
  const std::string_view all = item.kind == Item::Kind::element ? element_text : attribute_text;
  return all.substr(item.text_start, item.text_end - item.text_start);
}

Scanner::Scanner(ReadBytes read, Origin origin, const ReadOptions& options, std::string name)
    : reader_(std::move(read), std::move(origin), options), name_(std::move(name)) {
  do {
    event_ = reader_.next();
  } while (event_->kind != Event::Kind::start);
  is_export_ = std::ranges::any_of(event_->attributes, [](const Attribute& attribute) {
    return attribute.name.uri == marks_namespace && attribute.name.local == "typed";
  });
}

const Record* Scanner::next() {
  while (event_ || (event_ = reader_.next())) {
    if (event_->kind == Event::Kind::start && starts_record(*event_)) {
      read_record();
      return &record_;
    }
    const Event& event = *std::exchange(event_, nullptr);
    if (event.kind == Event::Kind::start) ++depth_;
    if (event.kind == Event::Kind::end) --depth_;
    passed_content_ |= depth_ > 1 || (event.is_text() && !is_blank(event.value));
    if (event.unread) {
      // It may stand for records.
      record_ = {.line = reader_.line(), .fault = reader_.why_unread()};
      return &record_;
    }
  }
  return nullptr;
}

std::string Scanner::other_names() const {
  return fmt::format("{}", fmt::join(other_names_, ", "));
}

bool Scanner::starts_record(const Event& start) {
  const bool named = name_.empty() || start.name.is_called(name_);
  if (named && (depth_ == 1 || (!name_.empty() && !is_export_))) return true;
  if (other_names_.size() < most_names_shown) other_names_.insert(start.name.qualified());
  return false;
}

void Scanner::read_record() {
  record_.items.clear();
  record_.element_text.clear();
  record_.attribute_text.clear();
  record_.fault.clear();
  record_.line = reader_.line();
  open_.clear();

  size_t depth = 0;
  for (const Event* event = std::exchange(event_, nullptr);; event = reader_.next()) {
    if (event->lacks_content()) record_.fault = reader_.why_unread();
    if (record_.element_text.size() + record_.attribute_text.size() > most_record_text ||
        record_.items.size() > most_record_items) {
      record_.fault = "the record is too large for a document; name a smaller one with --record";
    }
    const bool keep = record_.fault.empty();
    if (event->kind == Event::Kind::start) {
      ++depth;
      if (keep) open(*event);
    } else if (event->kind == Event::Kind::end) {
      if (keep) close();
      if (--depth == 0) return;
    } else if (event->is_text() && keep) {
      record_.element_text += event->value;
      record_.items[open_.back()].has_own_text |= !is_blank(event->value);
    }
  }
}

void Scanner::open(const Event& start) {
  if (!open_.empty()) record_.items[open_.back()].has_elements = true;
  open_.push_back(record_.items.size());
  record_.items.push_back({.kind = Item::Kind::element,
                           .name = start.name.qualified(),
                           .text_start = record_.element_text.size()});
  for (const Attribute& attribute : start.attributes) add_attribute(attribute);
}

void Scanner::add_attribute(const Attribute& attribute) {
  const Name& name = attribute.name;
  if (name.uri == instance_namespace && name.local == "nil") {
    record_.items[open_.back()].nil = attribute.value == "true" || attribute.value == "1";
    return;
  }
  const bool is_mark = is_export_ && name.uri == marks_namespace;
  const size_t start = record_.attribute_text.size();
  record_.attribute_text += attribute.value;
  record_.items.push_back({.kind = is_mark ? Item::Kind::mark : Item::Kind::attribute,
                           .name = is_mark ? std::string(name.local) : name.qualified(),
                           .text_start = start,
                           .text_end = record_.attribute_text.size()});
}

void Scanner::close() {
  Item& item = record_.items[open_.back()];
  item.size = static_cast<uint32_t>(record_.items.size() - open_.back());
  item.text_end = record_.element_text.size();
  open_.pop_back();
}

}  // namespace shale::transfer::xml

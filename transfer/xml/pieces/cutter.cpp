#include "transfer/xml/pieces/cutter.hpp"

#include <algorithm>

#include "document/vocabulary.hpp"

namespace shale::transfer::xml {
namespace {

// The root first.
std::vector<const Ancestor*> lineage(const Ancestry& innermost) {
  std::vector<const Ancestor*> all;
  for (const Ancestor* each = innermost.get(); each; each = each->parent.get()) all.push_back(each);
  std::ranges::reverse(all);
  return all;
}

}  // namespace

std::string bridge(const Ancestry& from, const Ancestry& to, std::string Ancestor::*opening) {
  if (from == to) return {};
  const std::vector<const Ancestor*> left = lineage(from);
  const std::vector<const Ancestor*> entered = lineage(to);
  const auto [first_left, first_entered] = std::ranges::mismatch(left, entered);
  std::string tags;
  for (auto each = left.end(); each != first_left;) tags += (*--each)->end_tag;
  for (auto each = first_entered; each != entered.end(); ++each) tags += (*each)->*opening;
  return tags;
}

Cutter::Cutter(Reader& reader, Rules rules)
    : reader_(reader), rules_(std::move(rules)), markup_(rules_.entities) {}

bool Cutter::next(Segment& segment) {
  if (ended_) return false;
  std::string& text = segment.text;
  text.clear();
  segment.has_record = false;
  size_t record_depth = 0;
  while (const Event* event = reader_.next()) {
    check(*event);
    const size_t start = text.size();
    markup_.append(text, *event);
    if (markup_.in_reference()) continue;

    if (event->kind == Event::Kind::declaration || event->kind == Event::Kind::doctype) {
      prolog_.append(text, start);
    } else if (event->kind == Event::Kind::start && record_depth > 0) {
      ++record_depth;
    } else if (event->kind == Event::Kind::start && is_record(*event)) {
      segment.has_record = true;
      segment.record_start = start;
      segment.open = settle_open(text, start);
      record_depth = 1;
    } else if (event->kind == Event::Kind::start) {
      open_.push_back({start, text.size()});
      append_end_tag(open_.back().end_tag, event->name);
    } else if (event->kind == Event::Kind::end && record_depth > 0) {
      if (--record_depth == 0 && segment.open) return true;
    } else if (event->kind == Event::Kind::end) {
      open_.pop_back();
      if (text.size() > rules_.longest_gap && !open_.empty()) {
        segment.open = settle_open(text, text.size());
        return true;
      }
    }
  }
  segment.open = nullptr;
  ended_ = true;
  return true;
}

bool Cutter::is_record(const Event& start) const {
  if (rules_.records.empty()) return open_.size() == 1;
  return std::ranges::any_of(rules_.records,
                             [&](auto& name) { return start.name.is_called(name); });
}

void Cutter::check(const Event& event) const {
  if (rules_.entities == Markup::Entities::expand && event.lacks_content()) {
    fail(code::failed_to_parse, "{}: {}", reader_.place(), reader_.why_unread());
  }
  if (rules_.refuse_pieces && event.kind == Event::Kind::instruction &&
      event.name.local == cut_target) {
    fail(code::bad_value, "{}: this is already a piece; join the pieces first", reader_.place());
  }
}

Ancestry Cutter::settle_open(const std::string& text, size_t end) {
  Ancestry parent;
  for (size_t i = 0; i < open_.size(); ++i) {
    Open& each = open_[i];
    if (!each.ancestor) {
      const size_t lead_start = i == 0 ? 0 : each.start;
      const size_t lead_end = i + 1 < open_.size() ? open_[i + 1].start : end;
      each.ancestor = std::make_shared<Ancestor>(Ancestor{
          parent, (i == 0 ? prolog_ : "") + text.substr(each.start, each.tag_end - each.start),
          text.substr(lead_start, lead_end - lead_start), each.end_tag});
    }
    parent = each.ancestor;
  }
  return parent;
}

}  // namespace shale::transfer::xml

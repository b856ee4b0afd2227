#pragma once

// Which documents are in the window of the current one.

#include <optional>

#include "query/calendar/arithmetic.hpp"
#include "query/window/function.hpp"

namespace shale::query::window {

// Where a document is in its partition.
struct Place {
  int64_t index;
  Value key;  // its sort field's value, if the bounds are a range
};

class Bounds {
 public:
  // One end of a window, relative to the current document.
  struct End {
    enum class Kind { unbounded, documents, range };

    Kind kind = Kind::unbounded;
    Value offset;  // a number, unless it is unbounded
  };

  // Parses `window`. Without one, the window is the whole partition.
  explicit Bounds(const Spec& spec);

  // Whether documents ever leave the window.
  bool slides() const { return lower_.kind != End::Kind::unbounded; }
  bool always_includes_current() const;

  // Throws if the sort field's value does not suit the range.
  Place place_of(const Document& document, int64_t index) const;
  // The two ends of the window around `current`, for the two tests below.
  Place lower_end(const Place& current) const { return moved(current, lower_); }
  Place upper_end(const Place& current) const { return moved(current, upper_); }
  bool is_before(const Place& place, const Place& lower_end) const {
    return order(place, lower_end, lower_) < 0;
  }
  bool is_after(const Place& place, const Place& upper_end) const {
    return order(place, upper_end, upper_) > 0;
  }

 private:
  End parse_end(ValueView spec, End::Kind kind, const ContextPtr& context) const;
  void parse_ends(ValueView spec, End::Kind kind, const ContextPtr& context);
  Place moved(const Place& current, const End& end) const;
  static int order(const Place& place, const Place& limit, const End& end);

  End lower_;
  End upper_;
  Expression key_;  // absent unless the bounds are a range
  std::optional<calendar::Unit> unit_;
};

}  // namespace shale::query::window

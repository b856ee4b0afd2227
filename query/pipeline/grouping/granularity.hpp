#pragma once

#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query {

// The preferred numbers that $bucketAuto rounds its boundaries to.
class Granularity {
 public:
  // "R5", "E12", "1-2-5", "POWERSOF2"... Throws for an unknown name.
  explicit Granularity(std::string_view name);

  // Throws for anything but a number that is not negative, which is all that can be rounded.
  static void check(ValueView number);
  // The nearest preferred number strictly above or below. Zero and infinity stay.
  Value round_up(ValueView number) const { return round(number, true); }
  Value round_down(ValueView number) const { return round(number, false); }

 private:
  Value round(ValueView number, bool up) const;

  // One decade, ascending. Empty for the powers of two.
  std::vector<double> series_;
};

}  // namespace shale::query

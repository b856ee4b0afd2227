#pragma once

// Cuts a document's text after each record, and knows which elements are open at each cut.

#include <memory>
#include <string>
#include <vector>

#include "transfer/xml/parse/markup.hpp"
#include "transfer/xml/parse/reader.hpp"

namespace shale::transfer::xml {

struct Ancestor;
// The innermost of the elements that are open somewhere; null outside the root.
using Ancestry = std::shared_ptr<const Ancestor>;

struct Ancestor {
  Ancestry parent;
  std::string start_tag;  // the root's has the declaration and the DOCTYPE before it
  std::string lead;       // from the start tag up to the child in which the first cut is
  std::string end_tag;
};

// The tags that lead from inside `from` to inside `to`. An element is opened by its `opening`.
std::string bridge(const Ancestry& from, const Ancestry& to,
                   std::string Ancestor::*opening = &Ancestor::start_tag);

// The text from one cut to the next.
struct Segment {
  std::string text;
  bool has_record = false;  // at its end
  size_t record_start = 0;
  Ancestry open;  // at its end; null for the last
};

// The target of the processing instructions that mark a cut in a piece.
constexpr std::string_view cut_target = "shale-split";

class Cutter {
 public:
  struct Rules {
    std::vector<std::string> records;  // their names; none for the root's children
    Markup::Entities entities = Markup::Entities::keep;
    size_t longest_gap = SIZE_MAX;  // text without a record is cut when it is this long
    bool refuse_pieces = false;
  };

  Cutter(Reader& reader, Rules rules);

  // False after the last.
  bool next(Segment& segment);

 private:
  struct Open {
    size_t start;  // in the segment's text, until `ancestor` is made
    size_t tag_end;
    std::string end_tag;
    Ancestry ancestor;
  };

  bool is_record(const Event& start) const;
  void check(const Event& event) const;
  // `end` is where the innermost lead ends.
  Ancestry settle_open(const std::string& text, size_t end);

  Reader& reader_;
  Rules rules_;
  Markup markup_;
  std::string prolog_;
  std::vector<Open> open_;
  bool ended_ = false;
};

}  // namespace shale::transfer::xml

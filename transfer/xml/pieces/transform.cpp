#include "transfer/xml/pieces/transform.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>
#include <span>

#include "document/vocabulary.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/xml/pieces/cutter.hpp"

namespace shale::transfer::xml {
namespace {

constexpr size_t piece_bytes = size_t{1024} * 1024;
// Pieces this small are checked at every cut; others at the first, second, fourth…
constexpr size_t always_checked_bytes = size_t{16} * 1024;

// A record as it can stand in a context: with the text before it, if that opens and closes nothing.
struct Part {
  std::string text;
  Ancestry open;
};

// A document that lacks only its end tags.
struct Unclosed {
  std::string text;
  Ancestry open;

  std::string closed() const { return text + bridge(open, nullptr); }
};

Unclosed assemble(std::span<const Part> parts, bool only_ancestors = false) {
  Unclosed document;
  for (const Part& part : parts) {
    document.text += bridge(std::exchange(document.open, part.open), part.open, &Ancestor::lead);
    if (!only_ancestors) document.text += part.text;
  }
  return document;
}

bool is_inside(Ancestry open, const Ancestry& ancestor) {
  while (open && open != ancestor) open = open->parent;
  return open != nullptr;
}

// Changes `output` as `before` changed into `after`. False if it does not end as `before` does.
bool splice(std::string& output, std::string before, std::string_view after) {
  for (;;) {
    const size_t same = std::ranges::mismatch(before, after).in1 - before.begin();
    const std::string_view frame = std::string_view(before).substr(same);
    if (output.ends_with(frame)) {
      output.replace(output.size() - frame.size(), frame.size(), after.substr(same));
      return true;
    }
    // HTML gets a line break after a start tag once the element has a second child.
    if (!after.substr(same).starts_with("\n<") || !output.starts_with(before.substr(0, same + 1))) {
      return false;
    }
    output.insert(same, 1, '\n');
    before.insert(same, 1, '\n');
  }
}

class Transformer {
 public:
  Transformer(Reader& reader, Stylesheet& stylesheet, Output& output,
              const TransformOptions& options)
      : reader_(reader),
        cutter_(reader, {.records = options.records, .entities = Markup::Entities::expand}),
        stylesheet_(stylesheet),
        output_(output),
        options_(options) {}

  void run() {
    for (uint64_t cut = 0;; ++cut) {
      const Unclosed piece = read_piece();
      Unclosed input{context_.text + piece.text, piece.open};
      Stylesheet::Result result = apply(input);
      if (!splice(held_, context_result_.bytes, result.bytes)) refuse();
      if (cut > 0 && (std::has_single_bit(cut) || input.text.size() < always_checked_bytes)) {
        check_cut(piece, result.bytes);
      }
      report_new(result.messages);
      if (!piece.open) break;
      previous_ = std::move(input);
      previous_bytes_ = std::move(result.bytes);
      choose_context();
      release_output();
    }
    output_.write(held_);
  }

 private:
  Unclosed read_piece() {
    Unclosed piece{.open = context_.open};
    Segment segment;
    for (uint64_t records = 1; cutter_.next(segment); ++records) {
      piece.text += segment.text;
      const bool is_sibling = std::exchange(piece.open, segment.open) == segment.open;
      if (options_.whole || !segment.open) continue;
      parts_.push_back({segment.text.substr(is_sibling ? 0 : segment.record_start), segment.open});
      if (options_.every ? records == options_.every : piece.text.size() >= piece_bytes) break;
    }
    return piece;
  }

  // How a list is laid out depends on whether it has no item, one or more: <ul/>, or HTML's line
  // breaks. So beside the last record, the context gets the last two that give output, and for each
  // ancestor the last one before it.
  void choose_context() {
    std::set<size_t> chosen = {parts_.size() - 1};
    const size_t latest = last_with_output(parts_.size());
    chosen.insert({latest, last_with_output(latest)});
    for (Ancestry level = parts_.back().open; level->parent; level = level->parent) {
      const auto inside = [&](const Part& part) { return is_inside(part.open, level); };
      chosen.insert(last_with_output(std::ranges::find_if(parts_, inside) - parts_.begin()));
    }
    std::vector<Part> context;
    for (const size_t position : chosen) context.push_back(std::move(parts_[position]));
    parts_ = std::move(context);
    context_ = assemble(parts_);
    context_result_ = apply(context_);
  }

  // Of the parts before `end`; 0 if there is none. It searches back in growing steps.
  size_t last_with_output(size_t end) {
    const auto any_in = [&](size_t first, size_t last) {
      return gives_output(std::span(parts_).subspan(first, last - first));
    };
    size_t first = end;
    for (size_t step = 1; first > 0; step *= 4) {
      end = std::exchange(first, first - std::min(first, step));
      if (any_in(first, end)) break;
      if (first == 0) return 0;
    }
    while (end - first > 1) {
      const size_t middle = std::midpoint(first, end);
      (any_in(middle, end) ? first : end) = middle;
    }
    return first;
  }

  bool gives_output(std::span<const Part> parts) {
    const std::string with = apply(assemble(parts)).bytes;
    try {
      return with != apply(assemble(parts, true)).bytes;
    } catch (const Error&) {
      return true;  // the stylesheet insists on a record
    }
  }

  void check_cut(const Unclosed& piece, std::string_view bytes) {
    const bool joined = splice(previous_bytes_, context_result_.bytes, bytes);
    if (!joined || previous_bytes_ != apply({previous_.text + piece.text, piece.open}).bytes) {
      refuse();
    }
  }

  // The context's messages have been shown with the piece before.
  void report_new(const std::vector<std::string>& messages) const {
    const auto first = std::ranges::mismatch(messages, context_result_.messages).in1;
    std::for_each(first, messages.end(), report);
  }

  // What a later piece may take back stays.
  void release_output() {
    const size_t kept = context_result_.bytes.size() + piece_bytes;
    if (held_.size() <= 2 * kept) return;
    output_.write(std::string_view(held_).substr(0, held_.size() - kept));
    held_.erase(0, held_.size() - kept);
  }

  Stylesheet::Result apply(const Unclosed& document) {
    return stylesheet_.apply(document.closed(), reader_.origin());
  }

  [[noreturn]] void refuse() const {
    fail(code::bad_value,
         "{}: the stylesheet is not record-wise: its result depends on where the file is cut, as "
         "when it counts, numbers or sorts records; name other records with --record, or use "
         "--whole",
         reader_.place());
  }

  Reader& reader_;
  Cutter cutter_;
  Stylesheet& stylesheet_;
  Output& output_;
  const TransformOptions& options_;
  std::vector<Part> parts_;  // of the context, and then of the piece
  Unclosed context_;
  Stylesheet::Result context_result_;
  Unclosed previous_;  // the piece before, with its context
  std::string previous_bytes_;
  std::string held_;  // the end of the output
};

}  // namespace

void transform(Input& input, Stylesheet& stylesheet, Output& output,
               const TransformOptions& options) {
  Reader reader(input, options.reading);
  Transformer(reader, stylesheet, output, options).run();
}

}  // namespace shale::transfer::xml

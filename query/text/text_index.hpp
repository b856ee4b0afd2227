#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"
#include "query/text/language.hpp"

namespace shale::query::text {

// Which strings of a document a text index holds, and what their terms are worth.
class TextIndex {
 public:
  struct Passage {
    std::string_view text;
    const Language* language;
    double weight;
  };

  // `spec` has the form that listIndexes shows.
  explicit TextIndex(DocView spec);

  const Language& default_language() const { return *default_language_; }
  // Views into the document. Throws MongoDB's errors if it names a language that there is not.
  std::vector<Passage> passages_of(DocView document) const;

 private:
  struct Place {
    std::string path;  // without array positions
    const Language* language;
    bool in_array = false;
  };

  void add_fields(DocView fields, const Place& place, std::vector<Passage>& passages) const;
  void add_value(ValueView value, const Place& place, std::vector<Passage>& passages) const;
  bool has_weights_below(const std::string& path) const;

  std::map<std::string, double> weights_;
  bool holds_all_fields_;
  const Language* default_language_;
  std::string language_field_;
};

// Each term of the passages, with its score.
std::map<std::string, double> score_terms(const std::vector<TextIndex::Passage>& passages);

}  // namespace shale::query::text

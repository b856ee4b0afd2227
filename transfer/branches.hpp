#pragma once

// Several queries on one collection, answered by one read. A document comes out with the union of
// what the queries that it matches ask for:
//
//   {fields: ["name"]}                              {_id: 1, name: "Ada", orders: [...]}
//   {filter: {vip: true}, fields: ["orders"]}       {_id: 2, name: "Bob"}

#include <optional>
#include <string>
#include <vector>

#include "query/match/filter.hpp"

namespace shale::transfer {

struct Query {
  Document filter;
  std::vector<std::string> fields;  // none for whole documents
  bool with_id = true;
  // From the path of an array to a filter on its elements: only those that match are needed.
  Document elements;

  // {filter, fields, elements}, where `fields` is a list of paths or a projection of 1s, in which
  // only _id may be 0. Throws Error.
  static Query parse(DocView specification);
};

class Branches {
 public:
  // `collation` is the collection's, under which the server compares too. Throws Error for a filter
  // that is not valid.
  Branches(const std::vector<Query>& queries, DocView collation);

  // Of the find that reads all that some query needs, and no more.
  const Document& filter() const { return filter_; }
  const Document& projection() const { return projection_; }

  // What the queries need of one of that find's results.
  Document prune(const Document& document) const;

 private:
  // What one query needs at one path.
  struct Need {
    std::string key;
    bool whole = false;
    std::optional<query::Filter> elements;
    std::vector<Need> children;

    Need& at(const query::Path& path);
    const Need* child(std::string_view name) const;
  };
  // A query that has come this far down a document. `need` is null below its last path.
  struct Reader {
    const Need* need;
    bool whole;
  };
  struct Branch {
    query::Filter filter;
    Need root;
  };

  static Branch branch_of(const Query& query, const query::ContextPtr& context,
                          query::Dependencies& read);
  static Value keep(ValueView value, const std::vector<Reader>& readers);
  static Document keep_fields(DocView fields, const std::vector<Reader>& readers);
  static Value keep_elements(DocView elements, const std::vector<Reader>& readers);

  std::vector<Branch> branches_;  // none if the find's results are the answer
  Document filter_;
  Document projection_;
};

}  // namespace shale::transfer

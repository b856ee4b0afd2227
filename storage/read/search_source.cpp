// The first batch of a search is one statement, which can stop early. If there are more, their dids
// are listed a page at a time and the documents read by did: repeating the search for each batch
// could cost a full scan each. Those documents may have changed since, so they are matched again.

#include "storage/read/source.hpp"
#include "translator/filter.hpp"
#include "translator/order.hpp"

namespace shale::storage {
namespace {

using translator::Predicate;

constexpr int64_t largest_page = 1 << 20;

class SearchSource final : public Source {
 public:
  SearchSource(const query::Selection& selection, SearchOptions options)
      : selection_(selection), options_(options) {}

  std::optional<Sql> listing(const CollectionState& state, size_t limit) const override {
    if (is_direct(limit) || next_ < dids_.size() || is_complete_) return std::nullopt;
    return sql("SELECT {}", did_array(state, options_.sorts ? sql_limit() : page_size()));
  }

  void take_listing(const Result& result) override {
    dids_.clear();
    next_ = 0;
    result.value().for_each_element([&](Datum did) { dids_.push_back(did.integer()); });
    is_complete_ = options_.sorts || std::cmp_less(dids_.size(), page_size());
    if (!dids_.empty()) last_ = dids_.back();
  }

  RootQuery query(const CollectionState& state, size_t limit) const override {
    if (is_direct(limit)) {
      const auto count = static_cast<int64_t>(limit);
      // A sort of whole rows would take apart every row, and not just those that it keeps.
      return {.clauses =
                  options_.sorts ? listed(state, did_array(state, count)) : clauses(state, count),
              .is_keyed = false};
    }
    return {.clauses = listed(state, translator::bigint_array(next_dids(limit)))};
  }

  bool is_exact(const CollectionState& state, size_t limit) const override {
    return is_direct(limit) ? predicate(state).is_exact() : selection_.filter.spec().empty();
  }

  std::vector<bool> advance(const Fetch& fetch, size_t limit) override {
    if (is_direct(limit)) {
      is_complete_ = fetch.size() < limit || options_.sorts;
      if (fetch.size() > 0) last_ = fetch.rows()[0].rows.back().did;
    } else {
      next_ += next_dids(limit).size();
    }
    return std::vector<bool>(fetch.size(), true);
  }

  bool is_exhausted() const override { return is_complete_ && next_ == dids_.size(); }
  bool depends_on_marks() const override { return true; }

  void add_tables(const CollectionState& state, std::set<int>& nodes) const override {
    predicate(state).add_tables(nodes);
    if (options_.sorts) nodes.merge(order(state).nodes);
  }

 private:
  // A sorted search has no key to go on from, so one statement will do only if it gives everything.
  bool is_direct(size_t limit) const {
    if (last_ || is_complete_) return false;
    if (!options_.sorts && !selection_.is_read_to_end) return true;
    return sql_limit() && std::cmp_less_equal(*sql_limit(), limit);
  }

  std::optional<int64_t> sql_limit() const {
    return options_.slices ? selection_.limit : std::nullopt;
  }

  int64_t page_size() const { return std::min(largest_page, sql_limit().value_or(largest_page)); }

  std::span<const int64_t> next_dids(size_t limit) const {
    return std::span(dids_).subspan(next_, std::min(limit, dids_.size() - next_));
  }

  Predicate predicate(const CollectionState& state) const {
    return translator::translate_filter(state.layout, state.layout.root(), selection_.filter.root(),
                                        selection_.context->collator.get());
  }

  // Only the first statement sorts, and it is built from the catalog that it was planned with.
  translator::Order order(const CollectionState& state) const {
    if (options_.sorts) {
      return translator::translate_sort(state.layout, selection_.sort,
                                        selection_.context->collator.get())
          .value();
    }
    const Sql did = translator::document_key(state.layout.root());
    return {.terms = options_.backward ? sql("{} DESC", did) : did};
  }

  static Sql listed(const CollectionState& state, const Sql& dids) {
    const Node& root = state.layout.root();
    return sql("unnest({}) WITH ORDINALITY k (did, n) JOIN {} ON {} = k.did ORDER BY k.n", dids,
               translator::table(root), translator::document_key(root));
  }

  Sql did_array(const CollectionState& state, std::optional<int64_t> limit) const {
    return sql("ARRAY(SELECT {} FROM {})", translator::document_key(state.layout.root()),
               clauses(state, limit));
  }

  Sql clauses(const CollectionState& state, std::optional<int64_t> limit) const {
    const Node& root = state.layout.root();
    Predicate condition = predicate(state);
    if (last_) {
      condition = condition && sql("{} {} {}", translator::document_key(root),
                                   options_.backward ? Sql("<") : Sql(">"), Sql::bigint(*last_));
    }
    const translator::Order ordering = order(state);
    Sql text = sql("{}{}", translator::table(root), ordering.joins);
    if (!condition.is_true()) text += sql(" WHERE {}", condition.superset());
    text += sql(" ORDER BY {}", ordering.terms);
    if (limit) text += sql(" LIMIT {}", Sql::bigint(*limit));
    if (options_.slices && !last_ && selection_.skip > 0) {
      text += sql(" OFFSET {}", Sql::bigint(selection_.skip));
    }
    return text;
  }

  const query::Selection& selection_;
  const SearchOptions options_;
  std::vector<int64_t> dids_;
  size_t next_ = 0;
  // The last did that has been read or listed, and whether there are no more after it.
  std::optional<int64_t> last_;
  bool is_complete_ = false;
};

}  // namespace

SourcePtr search_source(const query::Selection& selection, SearchOptions options) {
  return std::make_unique<SearchSource>(selection, options);
}

}  // namespace shale::storage

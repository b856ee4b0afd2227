#include <limits>

#include "storage/read/source.hpp"
#include "translator/tables.hpp"

namespace shale::storage {
namespace {

class ScanSource final : public Source {
 public:
  explicit ScanSource(ScanOptions options) : options_(options) {}

  RootQuery query(const CollectionState& state, size_t limit) const override {
    const Node& root = state.layout.root();
    const Sql did = translator::document_key(root);
    const int64_t start = options_.backward ? std::numeric_limits<int64_t>::max() : 0;
    Sql relation = options_.backward ? Sql("<") : Sql(">");
    if (rereads_last()) relation += "=";
    return {
        .clauses = sql("{} WHERE {} {} {} ORDER BY {}{} LIMIT {} OFFSET {}",
                       translator::table(root), did, relation, Sql::bigint(last_.value_or(start)),
                       did, options_.backward ? Sql(" DESC") : Sql(),
                       Sql::bigint(static_cast<int64_t>(limit) + (rereads_last() ? 1 : 0)),
                       Sql::bigint(last_ ? 0 : options_.skip)),
        .is_small = limit == 1 && options_.skip == 0};
  }

  bool is_exact(const CollectionState&, size_t) const override { return options_.is_exact; }

  std::vector<bool> advance(const Fetch& fetch, size_t limit) override {
    const std::vector<mapper::Row>& rows = fetch.rows()[0].rows;
    std::vector<bool> is_new(rows.size(), true);
    if (rereads_last()) {
      if (rows.empty() || rows[0].did != *last_) {
        fail(code::capped_position_lost,
             "the capped collection no longer has the document that the cursor was at");
      }
      is_new[0] = false;
    }
    is_exhausted_ = rows.size() < limit + (rereads_last() ? 1 : 0);
    if (!rows.empty()) last_ = rows.back().did;
    return is_new;
  }

  bool is_exhausted() const override { return is_exhausted_; }

 private:
  // A tailing cursor makes sure that its last document is still there, and so all after it.
  bool rereads_last() const { return options_.tailable && last_; }

  const ScanOptions options_;
  std::optional<int64_t> last_;
  bool is_exhausted_ = false;
};

}  // namespace

SourcePtr scan_source(ScanOptions options) {
  return std::make_unique<ScanSource>(options);
}

}  // namespace shale::storage

#include "storage/collection.hpp"

#include "query/text/text_search.hpp"
#include "storage/read/select.hpp"
#include "storage/target/target.hpp"
#include "storage/write/insert.hpp"
#include "storage/write/modify.hpp"

namespace shale::storage {

Collection::Collection(OperationContextPtr op, Namespace name)
    : target_(std::make_shared<Target>(std::move(op), std::move(name), Target::Use::reading)) {
  note_info();
}

void Collection::note_info() {
  info_ = nullptr;
  if (target_->exists()) info_ = {target_->shared_state(), &target_->state().info};
}

void Collection::prepare_to_write() {
  target_->widen_use(Target::Use::writing);
  if (info_ && info_->is_mapped()) note_info();
}

const Namespace& Collection::name() const {
  return target_->name();
}

const CollectionInfo* Collection::info() const {
  return info_.get();
}

query::StreamPtr Collection::find(query::Selection selection, size_t first_batch) {
  target_->require_collection();
  if (info() == nullptr && selection.filter.text() != nullptr) query::fail_without_text_index();
  return select(*target_, std::move(selection), first_batch);
}

int64_t Collection::count(query::Selection selection) {
  target_->require_collection();
  return count_selected(*target_, std::move(selection));
}

Explanation Collection::explain(query::Selection selection, Purpose purpose, bool run) {
  target_->require_collection();
  return explain_selection(*target_, std::move(selection), purpose, run);
}

InsertResult Collection::insert(std::span<const DocView> documents, WriteOptions options) {
  prepare_to_write();
  target_->require_collection();
  return insert_documents(*target_, documents, options);
}

std::vector<ModificationResult> Collection::modify(std::span<const Modification> statements,
                                                   WriteOptions options) {
  prepare_to_write();
  target_->require_collection();
  return modify_documents(*target_, statements, options);
}

}  // namespace shale::storage

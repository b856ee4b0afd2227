#pragma once

#include <memory>
#include <vector>

#include "query/context.hpp"
#include "query/stream.hpp"

namespace shale::query {

class RecordFile;

// Documents set aside to be read in order, any number of times. The first few megabytes stay in
// memory and the rest go to disk.
class Spool {
 public:
  explicit Spool(SpillPolicy policy);
  // For where MongoDB holds nothing, so that allowDiskUse: false must not make a query fail.
  static Spool always_spilling(SpillPolicy policy);

  // Copies the document.
  void add(DocView document);
  // Adds all that is left of `input`.
  void add_all(Stream& input);
  size_t count() const { return count_; }

  // The documents added so far. The stream may outlive the spool.
  StreamPtr read() const;

 private:
  SpillPolicy policy_;
  std::shared_ptr<std::vector<Document>> held_ = std::make_shared<std::vector<Document>>();
  size_t held_bytes_ = 0;
  std::shared_ptr<RecordFile> file_;
  size_t count_ = 0;
};

}  // namespace shale::query

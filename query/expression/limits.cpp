#include "query/expression/limits.hpp"

#include "document/validate.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode string_too_long{16493};

constexpr size_t max_result_bytes = size_t{100} * 1024 * 1024;

}  // namespace

void check_result_size(std::string_view name, size_t bytes) {
  if (bytes < max_result_bytes) return;
  fail(code::exceeded_memory_limit,
       "{} would use too much memory ({} bytes) and cannot spill to disk. Memory limit: {} bytes",
       name, bytes, max_result_bytes);
}

void check_string_size(size_t bytes) {
  if (bytes < document::max_document_bytes) return;
  fail(string_too_long, "Tried to create string longer than 16MB");
}

void check_nesting(ValueView value) {
  if (value.is_container() && document::nesting_depth(value.as_document()) > document::max_depth) {
    fail(code::overflow, "a computed value is nested more than {} levels deep",
         document::max_depth);
  }
}

}  // namespace shale::query::expression

#include "javascript/quickjs/heap.hpp"

#include <malloc.h>

#include <cstdlib>

#include "query/javascript/channel.hpp"

namespace shale::javascript {
namespace {

size_t heap_limit = 0;
size_t heap_bytes = 0;

void require_room(bool has_room) {
  if (!has_room) std::_Exit(query::javascript::out_of_memory_status);
}

bool fits(size_t bytes) {
  return bytes <= heap_limit && heap_bytes <= heap_limit - bytes;
}

size_t block_size(const void* block) {
  return block == nullptr ? 0 : malloc_usable_size(const_cast<void*>(block));
}

// The engine collects cycles according to `malloc_size`.
void* resize_block(JSMallocState* state, void* block, size_t bytes) {
  const size_t before = block_size(block);
  heap_bytes -= before;
  state->malloc_size -= before;
  if (bytes == 0) {
    std::free(block);
    return nullptr;
  }
  require_room(fits(bytes));
  void* resized = std::realloc(block, bytes);
  require_room(resized != nullptr);
  const size_t after = block_size(resized);
  heap_bytes += after;
  state->malloc_size += after;
  return resized;
}

void* allocate_block(JSMallocState* state, size_t bytes) {
  return resize_block(state, nullptr, bytes == 0 ? 1 : bytes);
}

void free_block(JSMallocState* state, void* block) {
  resize_block(state, block, 0);
}

}  // namespace

void limit_heap(size_t bytes) {
  heap_limit = bytes;
}

JSRuntime* new_counted_runtime() {
  static constexpr JSMallocFunctions functions{allocate_block, free_block, resize_block,
                                               block_size};
  return JS_NewRuntime2(&functions, nullptr);
}

Document counted(const Document& document) {
  require_room(fits(document.size()));
  heap_bytes += document.size();
  const auto release = [document](const void*) { heap_bytes -= document.size(); };
  return Document::share(document, std::shared_ptr<const void>(document.bytes().data(), release));
}

}  // namespace shale::javascript

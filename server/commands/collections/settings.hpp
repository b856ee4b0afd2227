#pragma once

// The collection options that `create` and `collMod` share. Each function checks what a client sent
// and returns it as it is stored, which is missing if there is nothing to store.

#include "server/request.hpp"

namespace shale::server {

// Past this, a capped collection's size is refused.
constexpr int64_t max_capped_bytes = int64_t{1} << 50;

constexpr Option capped_size_option(std::string_view name) {
  return {.name = name, .types = TypeSet::numbers(), .min = 1, .max = max_capped_bytes};
}

constexpr Option capped_count_option(std::string_view name) {
  return {.name = name, .types = TypeSet::numbers(), .max = std::numeric_limits<int32_t>::max()};
}

// A limit on bytes or documents. Zero or less is no limit.
Value capped_limit(int64_t limit);

// validator, validationLevel and validationAction, which `options` must declare.
Document validation_settings(Request& request, const Options& options, const Namespace& name);
// Refuses a collection's options if they would let plaintext past a validator that wants
// ciphertext.
void check_encryption_is_enforced(DocView options);

Value pre_and_post_images(ValueView option);

// "paths" or "folded". Missing if the option is.
Value layout_setting(ValueView option);
// `pins` after `changes`: one {path, storage} or an array of them. "auto" removes a pin.
Value changed_pins(ValueView pins, ValueView changes);

// viewOn, pipeline and collation. `pipeline` is an array.
Document view_settings(Request& request, const Namespace& name, std::string_view source,
                       DocView pipeline, ValueView collation);

// `options` with these fields replaced or added, and those that are null removed.
Document overlay(DocView options, DocView changes);

}  // namespace shale::server

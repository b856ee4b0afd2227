#pragma once

#include "mapper/index_keys.hpp"
#include "query/index/definition.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::testing {

// The index with this key pattern and these options, such as "'sparse': true".
inline query::IndexSpec index_on(std::string_view key, std::string_view options = {}) {
  const Document spec = json(
      fmt::format("{{'key': {}, 'name': 'i'{} {}}}", key, options.empty() ? "" : ",", options));
  return query::IndexSpec(query::define_index(spec, nullptr));
}

inline std::vector<mapper::IndexKeys> collect_keys(mapper::KeyCollector& collector,
                                                   DocView document) {
  for (const Element field : document) collector.visit(field);
  return collector.finish(document);
}

inline mapper::IndexKeys keys_of(const query::IndexSpec& index, DocView document) {
  const mapper::IndexTree tree({&index});
  mapper::KeyCollector collector(tree);
  return collect_keys(collector, document)[0];
}

}  // namespace shale::testing

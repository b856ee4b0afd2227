#pragma once

#include "query/stream.hpp"
#include "server/command.hpp"
#include "server/commands/read/selection.hpp"

namespace shale::server {

// A find, count or distinct on a view, which runs as a pipeline after the view's own.
class ViewQuery {
 public:
  // Starts with the $match of the options' filter.
  ViewQuery(Namespace view, const SelectionOptions& options);

  // Adds a stage, unless its argument is missing or an empty document.
  ViewQuery& then(std::string_view stage, const Value& argument);

  query::StreamPtr open(Request& request) const;
  void explain(Request& request, Verbosity verbosity, DocBuilder& reply) const;

 private:
  Namespace view_;
  Value collation_;
  Value hint_;
  bool allow_disk_use_;
  std::vector<Document> stages_;
};

// A skip or a limit as a stage's argument: missing if it is 0.
inline Value unless_zero(int64_t number) {
  return number == 0 ? Value() : Value(number);
}

}  // namespace shale::server

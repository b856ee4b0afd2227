#pragma once

#include "server/command.hpp"

namespace shale::server {

// The collection that a find, count or distinct names, which may not have a `$` in it.
Namespace read_target(const Request& request);

void run_find(Request& request, DocBuilder& reply);
void explain_find(Request& request, Verbosity verbosity, DocBuilder& reply);

void run_count(Request& request, DocBuilder& reply);
void explain_count(Request& request, Verbosity verbosity, DocBuilder& reply);

void run_distinct(Request& request, DocBuilder& reply);
void explain_distinct(Request& request, Verbosity verbosity, DocBuilder& reply);

void run_explain(Request& request, DocBuilder& reply);

}  // namespace shale::server

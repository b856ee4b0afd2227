#pragma once

// The handlers of the write commands, each in the file of its name.

#include "server/command.hpp"

namespace shale::server {

void run_insert(Request& request, DocBuilder& reply);

void run_update(Request& request, DocBuilder& reply);
void explain_update(Request& request, Verbosity verbosity, DocBuilder& reply);

void run_delete(Request& request, DocBuilder& reply);
void explain_delete(Request& request, Verbosity verbosity, DocBuilder& reply);

void run_find_and_modify(Request& request, DocBuilder& reply);
void explain_find_and_modify(Request& request, Verbosity verbosity, DocBuilder& reply);

void run_bulk_write(Request& request, DocBuilder& reply);
void explain_bulk_write(Request& request, Verbosity verbosity, DocBuilder& reply);

}  // namespace shale::server

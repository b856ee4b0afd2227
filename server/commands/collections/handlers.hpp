#pragma once

// The commands on whole databases and collections. Their rows are in family.cpp.

#include "server/request.hpp"

namespace shale::server::commands {

void clean_up_encryption_data(Request& request, DocBuilder& reply);
void clone_collection_as_capped(Request& request, DocBuilder& reply);
void coll_mod(Request& request, DocBuilder& reply);
void coll_stats(Request& request, DocBuilder& reply);
void compact(Request& request, DocBuilder& reply);
void compact_encryption_data(Request& request, DocBuilder& reply);
void convert_to_capped(Request& request, DocBuilder& reply);
void create(Request& request, DocBuilder& reply);
void data_size(Request& request, DocBuilder& reply);
void db_hash(Request& request, DocBuilder& reply);
void db_stats(Request& request, DocBuilder& reply);
void drop(Request& request, DocBuilder& reply);
void drop_database(Request& request, DocBuilder& reply);
void file_md5(Request& request, DocBuilder& reply);
void list_collections(Request& request, DocBuilder& reply);
void list_databases(Request& request, DocBuilder& reply);
void propose_mapping(Request& request, DocBuilder& reply);
void rename_collection(Request& request, DocBuilder& reply);
void replace_collection(Request& request, DocBuilder& reply);
void validate(Request& request, DocBuilder& reply);
void validate_db_metadata(Request& request, DocBuilder& reply);

// Find, on the chunks that the command names.
void needs_file_md5(const Request& request);

}  // namespace shale::server::commands

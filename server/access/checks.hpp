#pragma once

// What the functions of needs.hpp are written with. Without --auth, everything is allowed.

#include "server/access/privileges.hpp"
#include "server/request.hpp"

namespace shale::server {

inline Resource resource_of(const Namespace& name) {
  return {name.database, name.collection};
}

bool may(const Request& request, const Resource& resource, ActionSet actions);
// Throws Unauthorized, or else notes the need in Client::required.
void require(const Request& request, const Resource& resource, ActionSet actions);

// A check must read a field as its handler will, and Options skips a null and takes a later field
// of the same name. So these do too; DocView's own look-up would stop at the null.
bool is_set(DocView fields, std::string_view name);
ValueView option_value(DocView fields, std::string_view name);

// What a write needs beyond `actions` if the body asks to bypass validation.
ActionSet with_bypass(const Request& request, ActionSet actions);

}  // namespace shale::server

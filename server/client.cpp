#include "server/client.hpp"

#include "server/access/access_control.hpp"

namespace shale::server {

Value Client::user_id() const {
  return user ? user->id : Value();
}

}  // namespace shale::server

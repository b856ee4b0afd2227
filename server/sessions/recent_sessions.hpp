#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::server {

struct User;
class Request;

// Every logical session that has sent this server a command and has not ended or timed out. It is
// only for showing them: what a session needs in order to work is in the SessionRegistry.
// Thread-safe.
class RecentSessions {
 public:
  // Is given a session's user, which is null without a login.
  using UserTest = std::function<bool(const User* user)>;

  // Past `most`, new sessions go unlisted.
  explicit RecentSessions(size_t most) : most_in_part_(most / part_count + 1) {}

  // `id` is a session's 16 bytes; its user is the request's.
  void note(const Request& request, std::string_view id);
  void forget(const Request& request, std::string_view id);
  // Looks through another part of them each time, for those last used before `time`.
  void expire_some(std::chrono::steady_clock::time_point time);

  size_t size() const;
  // The documents of $listLocalSessions.
  std::vector<Document> list(const UserTest& is_shown) const;

 private:
  // So that commands seldom wait for each other here.
  static constexpr size_t part_count = 16;
  static constexpr size_t id_bytes = 16;

  // The session's id, and its user's or zeros.
  using Key = std::array<char, 2 * id_bytes>;
  struct HashKey {
    size_t operator()(const Key& key) const {
      return std::hash<std::string_view>()({key.data(), key.size()});
    }
  };
  struct Use {
    std::chrono::steady_clock::time_point last;
    std::shared_ptr<const User> user;
  };
  struct alignas(64) Part {
    mutable std::mutex mutex;
    std::unordered_map<Key, Use, HashKey> uses;
  };

  static Key key_of(const Request& request, std::string_view id);
  Part& part_of(const Key& key) { return parts_[static_cast<unsigned char>(key[0]) % part_count]; }

  const size_t most_in_part_;
  std::array<Part, part_count> parts_;
  size_t next_to_expire_ = 0;  // only one thread expires them
};

// The `uid` of a session of this user, which may be null.
std::string session_uid(const User* user);

}  // namespace shale::server

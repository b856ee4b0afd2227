#pragma once

// The keys of all of Shale's advisory locks, as SQL arguments. Servers of different versions meet
// on them, and shale.begin_write() has the first one too, so they never change.

namespace shale::storage::advisory_lock {

// "SHAL" in ASCII. The second key is a collection's id. See storage/catalog/locks.hpp.
constexpr char collection_class[] = "1397244236";
// Starting servers take turns on it. No collection has this id, nor that of the next lock.
constexpr char install[] = "1397244236, 0";
// Adding a watch takes it, and whoever decides whether a collection is logged shares it.
constexpr char watches[] = "1397244236, -1";
// "SHAF". Every admitted connection shares it, and an upgrade takes it for itself.
constexpr char format[] = "1397244230, 0";
// "SHAK". The second key is the id of a collection whose index keys a server is checking.
constexpr char key_check_class[] = "1397244235";

}  // namespace shale::storage::advisory_lock

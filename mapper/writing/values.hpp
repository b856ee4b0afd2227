#pragma once

// BSON's values as those of users' columns: the way back from mapper/mapping/sql_types.hpp.
// PostgreSQL rounds and cuts many values without a word, so each is checked here first.

#include <optional>
#include <string>

#include "mapper/sql.hpp"
#include "mapper/writing/model.hpp"

namespace shale::mapper {

// The value as the column would give it back, which differs at most in its type of number. Missing
// for NULL, which null stands for too outside JSON. Throws, naming `path`, if the column cannot
// hold it. What JSON cannot hold shows only in column_text().
Value held_value(const WriteColumn& column, ValueView value, const std::string& path);

// Whether writing `held` in place of `stored` would change nothing that a document shows.
bool is_same_value(const WriteColumn& column, ValueView held, ValueView stored);

// What a column had before a write: the value that a document shows, its source_field and its
// text_field.
struct FormerValue {
  ValueView shown;
  ValueView source;
  ValueView text;
};

// A held value as PostgreSQL reads it. Nothing for NULL. The parts of an array or of JSON that were
// there before keep the digits that BSON does not show.
std::optional<std::string> column_text(const WriteColumn& column, ValueView held,
                                       const std::string& path, FormerValue former = {});
// That text, or one from `$row`, as an expression of the column's type.
Sql typed_text(const WriteColumn& column, std::optional<std::string_view> text);

// Whether only PostgreSQL knows what the column makes of a value, as with an interval or money.
bool needs_probe(const WriteColumn& column);
// A statement that gives the value that the column would give back for this text.
Sql probe_statement(const WriteColumn& column, std::string_view text);
// Throws unless its answer is `held`.
void check_probe(const WriteColumn& column, ValueView held, std::string_view answer,
                 const std::string& path);

// The double that equals a number, or that prints as a decimal does.
std::optional<double> exact_double(ValueView number);
// Throws unless it is UTF-8 without NUL.
void check_text(std::string_view text, const std::string& path);
std::string path_to(const std::string& parent, std::string_view name);
[[noreturn]] void refuse_path(const std::string& path, const std::string& reason,
                              ErrorCode error = code::bad_value);

}  // namespace shale::mapper

#include "storage/postgres/result.hpp"

#include <libpq-fe.h>

#include <cstdlib>

#include "document/validate.hpp"

namespace shale::storage {
namespace {

using document::load_big;

int32_t take_int(const char*& position) {
  position += 4;
  return load_big<int32_t>(position - 4);
}

// A length, -1 for NULL, and then the bytes.
Datum take_datum(const char*& position) {
  const int32_t size = take_int(position);
  if (size < 0) return {};
  position += size;
  return Datum({position - size, static_cast<size_t>(size)});
}

}  // namespace

int64_t Datum::integer(int64_t if_null) const {
  switch (bytes_.size()) {
    case 2: return load_big<int16_t>(bytes_.data());
    case 4: return load_big<int32_t>(bytes_.data());
    case 8: return load_big<int64_t>(bytes_.data());
    default: return if_null;
  }
}

Document Datum::document() const {
  return Document(document::validate(bytes_));
}

void Datum::for_each_element(const std::function<void(Datum)>& visit) const {
  // The header: dimensions, flags and element type, then each dimension's length and lower bound.
  constexpr size_t header_bytes = 20;
  if (bytes_.size() < header_bytes) return;
  const char* end = bytes_.data() + bytes_.size();
  for (const char* position = bytes_.data() + header_bytes; position < end;) {
    visit(take_datum(position));
  }
}

void Datum::for_each_record(const std::function<void(std::span<const Datum>)>& visit) const {
  std::vector<Datum> fields;
  for_each_element([&](Datum record) {
    const char* position = record.bytes().data();
    fields.resize(take_int(position));
    for (Datum& field : fields) {
      take_int(position);  // the type
      field = take_datum(position);
    }
    visit(fields);
  });
}

Result::Slot::~Slot() {
  PQclear(rows);
}

int Result::size() const {
  return PQntuples(slot_->rows);
}

Datum Result::at(int row, int column) const {
  const pg_result* rows = slot_->rows;
  const auto size = static_cast<size_t>(PQgetlength(rows, row, column));
  if (size == 0 && PQgetisnull(rows, row, column) != 0) return {};
  return Datum({PQgetvalue(rows, row, column), size});
}

int64_t Result::affected() const {
  return std::atoll(PQcmdTuples(slot_->rows));
}

std::vector<int64_t> integers_of(const Result& result) {
  std::vector<int64_t> integers;
  for (int row = 0; row < result.size(); ++row) integers.push_back(result.at(row, 0).integer());
  return integers;
}

}  // namespace shale::storage

#include "storage/read/aggregate_rows.hpp"

#include "storage/catalog/locks.hpp"

namespace shale::storage {
namespace {

using translator::Output;

struct Row {
  const Result& result;
  int number;

  bool is_true(Output::Flag flag) const {
    return flag.position == mapper::none ? flag.constant
                                         : result.at(number, flag.position).boolean();
  }

  Value scalar(const Output& output) const {
    for (const auto [position, type] : output.columns) {
      const Datum datum = result.at(number, position);
      if (datum.is_null()) continue;
      if (type != ColumnType::int64) return mapper::decode(type, datum.bytes());
      return is_true(output.is_long) ? Value(datum.integer()) : Value(datum.int32());
    }
    return is_true(output.is_null) ? Value::null() : output.otherwise;
  }

  void write(const std::vector<Output>& fields, DocBuilder& document) const {
    for (const Output& field : fields) {
      if (field.fields.empty()) {
        document.add(field.name, scalar(field));
      } else {
        write(field.fields, document.open(field.name));
        document.close();
      }
    }
  }
};

}  // namespace

bool spool_rows(Target& target, const translator::Aggregation& aggregation, query::Spool& spool) {
  Work work(target.session(), Work::Mode::read);
  const bool in_transaction = work.is_in_transaction();
  begin_read(work, target.state(), Marks::heeded);
  if (in_transaction) work.queue("SAVEPOINT aggregation");
  work.plan_freely();
  work.queue(aggregation.statement, [&](const Result& rows) {
    for (int number = 0; number < rows.size(); ++number) {
      DocBuilder document;
      Row{rows, number}.write(aggregation.fields, document);
      spool.add(document.finish());
    }
  });
  bool succeeded = true;
  try {
    in_transaction ? work.flush() : work.commit();
  } catch (const PostgresError& error) {
    if (error.cause() != PostgresError::Cause::out_of_range) throw;
    succeeded = false;
  }
  if (in_transaction) {
    // This undoes a failure, and also the planner's settings.
    work.queue("ROLLBACK TO aggregation", Reuse::once);
    work.queue("RELEASE aggregation", Reuse::once);
    work.commit();
  }
  return succeeded;
}

}  // namespace shale::storage

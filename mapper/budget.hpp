#pragma once

namespace shale::mapper {

// How far a collection's schema may grow. Fields beyond it go to overflow.
struct Budget {
  // PostgreSQL allows 1,600 columns in a table and 1,664 in a result.
  static constexpr int most_columns = 1000;
  static constexpr int most_tables = 500;

  int columns_per_table = 250;
  int children_per_table = 32;
  int tables_per_collection = 128;
};

}  // namespace shale::mapper

-- See storage/catalog/key_checks.hpp.

-- Empty at first, since older formats did not record them.
CREATE TABLE shale.key_libraries (name text PRIMARY KEY, version text NOT NULL);

CREATE TABLE shale.key_checks (
  collection_id integer NOT NULL,
  -- 0 for _id_.
  index_id integer NOT NULL,
  -- False until its keys have been compared with the documents. If they agree, the row goes.
  is_outdated boolean NOT NULL DEFAULT false,
  PRIMARY KEY (collection_id, index_id)
);

-- Writing and watching mapped tables. See storage/write/mapped/write.hpp and
-- storage/write/mapped_changes/triggers.hpp.

-- Ends a write of which PostgreSQL has skipped a row, so that none of its statements commit.
CREATE FUNCTION shale.fail_skipped() RETURNS text[] LANGUAGE plpgsql AS $$
BEGIN
  RAISE 'a trigger or a row security policy kept the row from being written' USING ERRCODE = 'SH004';
END $$;

-- For a write to this table that has changed no row. Fails if it may have fired triggers all the
-- same, so that their work does not commit, and is false otherwise. The bits of tgtype are 1 for
-- ROW, 2 for BEFORE, 4 for INSERT and 16 for UPDATE.
CREATE FUNCTION shale.fail_if_triggers_fired(relation text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (SELECT FROM pg_trigger WHERE tgtype & 20 <> 0 AND tgtype & 3 <> 1 AND tgrelid = ANY (
       ARRAY(SELECT relid::oid FROM pg_partition_tree(relation::regclass)) || relation::regclass::oid))
  THEN
    PERFORM shale.fail_skipped();
  END IF;
  RETURN false;
END $$;

-- One row for each watchable mapping. Its query reads the rows of the document whose handle is $1.
-- Those who make events of shale.mapped_changes take turns on this table's lock.
CREATE TABLE shale.mapped_watches (
  collection_id integer PRIMARY KEY,
  image_query text,
  -- The mapping's tables, and whether they all had their triggers when Shale last looked.
  schemas text[] NOT NULL,
  tables text[] NOT NULL,
  had_triggers boolean NOT NULL DEFAULT true
);

-- One of the mapping's tables that lacks the trigger that records its changes, or else NULL.
CREATE FUNCTION shale.unwatched_table(watch shale.mapped_watches) RETURNS text LANGUAGE plpgsql
STABLE AS $$
BEGIN
  RETURN (
    SELECT min(t.schema || '.' || t.name) FROM unnest(watch.schemas, watch.tables) t (schema, name)
    WHERE NOT EXISTS (
      SELECT FROM pg_trigger
      WHERE tgrelid = (SELECT oid FROM pg_class WHERE relname = t.name::name AND relnamespace =
                         (SELECT oid FROM pg_namespace WHERE nspname = t.schema::name))
        AND tgenabled IN ('O', 'A')
        AND starts_with(tgname, format('shale change %s.', watch.collection_id)) OFFSET 0));
END $$;

-- What transactions have changed in the tables of watchable mappings, until it has become events.
CREATE TABLE shale.mapped_changes (
  draw bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
  collection_id integer NOT NULL,
  -- 0 for a document, whose handle this is. Otherwise the node of a child, and the values on which
  -- its changed row joins.
  node integer NOT NULL,
  -- NULL if the trigger no longer fits the tables.
  handle text,
  -- Whether the root's row was there before. NULL if the transaction changed only other rows.
  existed boolean,
  -- Whether the transaction has reached its commit, and if so the result of image_query then, if it
  -- had one, and the hash of that query.
  is_final boolean NOT NULL DEFAULT false,
  image bytea,
  image_version bigint,
  -- Whether Shale has made it of a child's record, and so later than the change.
  is_found_again boolean NOT NULL DEFAULT false
) WITH (vacuum_truncate = false);
CREATE UNIQUE INDEX ON shale.mapped_changes (xid, collection_id, node, handle) WHERE NOT is_final;
CREATE INDEX ON shale.mapped_changes (collection_id, node, handle, draw);

-- It runs in a SQL user's session, so it fixes all that the text of a value depends on. No error of
-- the mapping may fail that user's commit. The block that catches them writes nothing, and so takes
-- no id for its subtransaction.
--
-- Each read of a SERIALIZABLE transaction takes a predicate lock, which can fail it or another. So
-- such a one gets no image, and the record is found by ON CONFLICT, which takes no such lock.
CREATE FUNCTION shale.capture_mapped_image() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET timezone = 'UTC' SET client_encoding = 'UTF8'
SET datestyle = 'ISO' SET intervalstyle = 'postgres' SET extra_float_digits = 3
SET bytea_output = 'hex' SET enable_seqscan = off SET jit = off AS $$
DECLARE
  query text;
  captured bytea;
BEGIN
  -- Unlike a REVOKE, this outlasts a restore without privileges.
  IF TG_RELID <> 'shale.mapped_changes'::regclass THEN
    RAISE insufficient_privilege USING MESSAGE = 'only shale.mapped_changes may have this trigger';
  END IF;
  IF current_setting('transaction_isolation') <> 'serializable' THEN
    SELECT image_query INTO query
    FROM shale.mapped_watches JOIN shale.collections ON id = collection_id
    WHERE collection_id = NEW.collection_id AND logged;
  END IF;
  IF query IS NOT NULL THEN
    BEGIN
      EXECUTE query INTO captured USING NEW.handle;
    EXCEPTION WHEN OTHERS THEN
      captured := NULL;
    END;
  END IF;
  INSERT INTO shale.mapped_changes (collection_id, node, handle)
  VALUES (NEW.collection_id, 0, NEW.handle)
  ON CONFLICT (xid, collection_id, node, handle) WHERE NOT is_final DO UPDATE
  SET draw = DEFAULT, is_final = true, image = captured, image_version = hashtextextended(query, 0);
  RETURN NULL;
END $$;

-- It is deferred here and not on the users' tables, which could then not be altered or truncated in
-- a transaction that has changed them.
CREATE CONSTRAINT TRIGGER capture AFTER INSERT ON shale.mapped_changes
DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
WHEN (NEW.node = 0 AND NEW.handle IS NOT NULL AND NOT NEW.is_final)
EXECUTE FUNCTION shale.capture_mapped_image();

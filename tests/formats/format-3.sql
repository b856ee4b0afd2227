--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: other_db; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA other_db;


--
-- Name: shale; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA shale;


--
-- Name: SCHEMA shale; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON SCHEMA shale IS 'Shale''s catalog';


--
-- Name: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f";


--
-- Name: shale_internal; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA shale_internal;


--
-- Name: SCHEMA shale_internal; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON SCHEMA shale_internal IS 'Shale''s index keys and document counters';


--
-- Name: shop; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA shop;


--
-- Name: shop_sql; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA shop_sql;


--
-- Name: special; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA special;


--
-- Name: viewed; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA viewed;


--
-- Name: viewed_sql; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA viewed_sql;


--
-- Name: work; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA work;


--
-- Name: add_to_search_part(integer, bytea, bigint, bigint, bigint); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.add_to_search_part(integer, bytea, bigint, bigint, bigint) RETURNS boolean
    LANGUAGE plpgsql
    AS $_$
BEGIN
  PERFORM FROM shale.search_totals WHERE (index_id, field, part) = ($1, $2, $3) FOR UPDATE SKIP LOCKED;
  IF NOT FOUND THEN
    RETURN false;
  END IF;
  UPDATE shale.search_totals
  SET documents = documents + $4, terms = terms + $5, writer = pg_current_xact_id()
  WHERE (index_id, field, part) = ($1, $2, $3);
  RETURN true;
END $_$;


--
-- Name: begin_write(integer, bigint); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.begin_write(collection integer, expected bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
DECLARE
  -- Unlike PERFORM, this starts no executor.
  locked boolean := pg_advisory_xact_lock_shared(1397244236, collection) IS NOT NULL;
BEGIN
  PERFORM FROM shale.collections WHERE id = collection AND binding = expected;
  IF NOT FOUND THEN
    PERFORM shale.fail_stale();
  END IF;
END $$;


--
-- Name: bson_at(bytea, text[]); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_at(whole bytea, path text[]) RETURNS bytea
    LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER COST 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
  key text;
  reached bytea := whole;
BEGIN
  FOREACH key IN ARRAY path LOOP
    IF get_byte(reached, 0) IS DISTINCT FROM 3 THEN
      RETURN NULL;
    END IF;
    reached := (SELECT value FROM shale.bson_fields(reached, 1)
                WHERE name = convert_to(key, 'UTF8') LIMIT 1);
  END LOOP;
  RETURN reached;
END $$;


--
-- Name: bson_boolean(bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_boolean(value bytea) RETURNS boolean
    LANGUAGE sql IMMUTABLE STRICT COST 1 PARALLEL SAFE
    RETURN CASE get_byte(value, 0) WHEN 8 THEN (get_byte(value, 1) <> 0) ELSE NULL::boolean END;


--
-- Name: bson_date(bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_date(value bytea) RETURNS timestamp with time zone
    LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER COST 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
  ms bigint := CASE get_byte(value, 0) WHEN 9 THEN shale.bson_long(value, 1) END;
BEGIN
  RETURN CASE WHEN ms < -210866803200000 THEN '-infinity' WHEN ms > 9224318015999999 THEN 'infinity'
              ELSE (timestamp 'epoch' + make_interval(days => (ms / 86400000)::integer)
                    + ms % 86400000 * interval '1 ms') AT TIME ZONE 'UTC' END;
END $$;


--
-- Name: bson_fields(bytea, integer); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_fields(bytes bytea, at integer) RETURNS TABLE(name bytea, value bytea)
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
DECLARE
  kind integer;
  size integer;
  start integer;
BEGIN
  bytes := bytes || ''::bytea;  -- decompresses it once, and not for each byte
  at := at + 4;
  LOOP
    kind := get_byte(bytes, at);
    EXIT WHEN kind = 0;
    name := shale.bson_name(bytes, at + 1);
    start := at + length(name) + 2;
    IF kind = 11 THEN
      size := length(shale.bson_name(bytes, start)) + 1;
      size := size + length(shale.bson_name(bytes, start + size)) + 1;
    ELSIF kind IN (2, 3, 4, 5, 12, 13, 14, 15) THEN
      size := shale.bson_int(bytes, start)
            + CASE WHEN kind IN (2, 13, 14) THEN 4 WHEN kind = 5 THEN 5 WHEN kind = 12 THEN 16 ELSE 0 END;
    ELSE
      size := CASE WHEN kind = 16 THEN 4 WHEN kind IN (1, 9, 17, 18) THEN 8 WHEN kind = 7 THEN 12
                   WHEN kind = 8 THEN 1 WHEN kind = 19 THEN 16 ELSE 0 END;
    END IF;
    value := substr(bytes, at + 1, 1) || substr(bytes, start + 1, size);
    RETURN NEXT;
    at := start + size;
  END LOOP;
END $$;


--
-- Name: bson_int(bytea, integer); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_int(bytes bytea, at integer) RETURNS integer
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN (((get_byte(bytes, at) | (get_byte(bytes, (at + 1)) << 8)) | (get_byte(bytes, (at + 2)) << 16)) | (get_byte(bytes, (at + 3)) << 24));


--
-- Name: bson_items(bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_items(whole bytea) RETURNS TABLE(seq integer, item bytea)
    LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER COST 1 ROWS 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  IF get_byte(whole, 0) = 4 THEN
    RETURN QUERY SELECT ordinality::integer - 1, value FROM shale.bson_fields(whole, 1) WITH ORDINALITY;
  ELSIF get_byte(whole, 0) <> 10 THEN
    RETURN QUERY SELECT 0, whole;
  END IF;
END $$;


--
-- Name: bson_json(bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_json(whole bytea) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER COST 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
  kind integer;
  part bytea;
BEGIN
  whole := whole || ''::bytea;
  kind := get_byte(whole, 0);
  CASE
  WHEN kind = 2 THEN
    RETURN to_json(shale.bson_string(substr(whole, 6, length(whole) - 6)));
  WHEN kind IN (1, 16, 18, 19) THEN
    RETURN to_json(shale.bson_number(whole));
  WHEN kind = 3 THEN
    RETURN (SELECT concat('{', string_agg(to_json(shale.bson_string(name)) || ':'
                                          || shale.bson_json(value), ','), '}')
            FROM shale.bson_fields(whole, 1));
  WHEN kind = 4 THEN
    RETURN (SELECT concat('[', string_agg(shale.bson_json(value), ',' ORDER BY ordinality), ']')
            FROM shale.bson_fields(whole, 1) WITH ORDINALITY);
  WHEN kind = 8 THEN
    RETURN to_json(get_byte(whole, 1) <> 0);
  WHEN kind = 10 THEN
    RETURN 'null';
  WHEN kind = 7 THEN
    RETURN to_json(encode(substr(whole, 2), 'hex'));
  WHEN kind = 9 THEN
    RETURN CASE WHEN isfinite(shale.bson_date(whole)) THEN to_json(shale.date_text(shale.bson_date(whole)))
                ELSE json_build_object('$date', json_build_object(
                       '$numberLong', shale.bson_long(whole, 1)::text)) END;
  WHEN kind = 5 THEN
    part := substr(whole, 7);
    RETURN CASE WHEN get_byte(whole, 5) = 0 THEN to_json(E'\\x' || encode(part, 'hex'))
                WHEN get_byte(whole, 5) = 4 AND length(part) = 16 THEN to_json(encode(part, 'hex')::uuid)
                ELSE json_build_object('$binary', json_build_object(
                       'base64', replace(encode(part, 'base64'), E'\n', ''),
                       'subType', encode(substr(whole, 6, 1), 'hex'))) END;
  WHEN kind = 11 THEN
    part := shale.bson_name(whole, 1);
    RETURN json_build_object('$regularExpression', json_build_object(
             'pattern', shale.bson_string(part),
             'options', shale.bson_string(shale.bson_name(whole, length(part) + 2))));
  WHEN kind = 17 THEN
    RETURN json_build_object('$timestamp', json_build_object(
             't', shale.bson_int(whole, 5) & 4294967295, 'i', shale.bson_int(whole, 1) & 4294967295));
  WHEN kind IN (13, 14) THEN
    RETURN json_build_object(CASE kind WHEN 13 THEN '$code' ELSE '$symbol' END,
                             shale.bson_string(substr(whole, 6, length(whole) - 6)));
  WHEN kind = 15 THEN
    RETURN json_build_object(
             '$code', shale.bson_string(substr(whole, 10, shale.bson_int(whole, 5) - 1)),
             '$scope', shale.bson_json('\x03'::bytea || substr(whole, shale.bson_int(whole, 5) + 10))::json);
  WHEN kind = 12 THEN
    RETURN json_build_object('$dbPointer', json_build_object(
             '$ref', shale.bson_string(substr(whole, 6, length(whole) - 18)),
             '$id', encode(substr(whole, length(whole) - 11), 'hex')));
  ELSE
    RETURN CASE kind WHEN 255 THEN '{"$minKey":1}' WHEN 127 THEN '{"$maxKey":1}'
                     ELSE '{"$undefined":true}' END;
  END CASE;
END $_$;


--
-- Name: bson_long(bytea, integer); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_long(bytes bytea, at integer) RETURNS bigint
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN (((shale.bson_int(bytes, (at + 4)))::bigint << 32) | ((shale.bson_int(bytes, at))::bigint & '4294967295'::bigint));


--
-- Name: bson_name(bytea, integer); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_name(bytes bytea, at integer) RETURNS bytea
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN substr(bytes, (at + 1), (COALESCE(NULLIF(POSITION(('\x00'::bytea) IN (substr(bytes, (at + 1), 64))), 0), POSITION(('\x00'::bytea) IN (substr(bytes, (at + 1))))) - 1));


--
-- Name: bson_number(bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_number(value bytea) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER COST 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET extra_float_digits TO '1'
    AS $$
DECLARE
  kind integer := get_byte(value, 0);
  high bigint;
  exponent integer;
  digits numeric;
BEGIN
  IF kind = 16 THEN
    RETURN shale.bson_int(value, 1);
  ELSIF kind = 18 THEN
    RETURN shale.bson_long(value, 1);
  ELSIF kind = 1 THEN
    high := shale.bson_long(value, 1);
    exponent := (high >> 52) & 2047;
    digits := high & 4503599627370495;
    IF exponent = 2047 THEN
      digits := CASE digits WHEN 0 THEN 'Infinity' ELSE 'NaN' END;
    ELSE
      digits := ((digits + sign(exponent::numeric) * 4503599627370496)::float8
                 * 2::float8 ^ (greatest(exponent, 1) - 1075))::text;
    END IF;
  ELSIF kind = 19 THEN
    high := shale.bson_long(value, 9);
    IF (high >> 59) & 15 = 15 THEN
      digits := CASE (high >> 58) & 1 WHEN 0 THEN 'Infinity' ELSE 'NaN' END;
    ELSE
      digits := (high & 562949953421311) * 18446744073709551616
              + (shale.bson_long(value, 1) + 18446744073709551616) % 18446744073709551616;
      -- IEEE 754 takes a coefficient of more than 34 digits for zero.
      digits := CASE WHEN (high >> 61) & 3 = 3 OR digits >= 1e34 THEN '0'
                     ELSE digits || 'e' || ((high >> 49) & 16383) - 6176 END;
    END IF;
  END IF;
  RETURN CASE WHEN high < 0 THEN -digits ELSE digits END;
END $$;


--
-- Name: bson_string(bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_string(bytes bytea) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $_$
DECLARE
  escaped text := encode(bytes, 'escape');
  hex text;
BEGIN
  IF octet_length(escaped) = length(bytes) THEN
    RETURN escaped;
  END IF;
  hex := encode(bytes, 'hex') COLLATE "C";
  IF hex COLLATE "C" !~ ('^(?:[0-7].|(?:c[2-9a-f]|d.|e0[ab].|ed[89].|e[1-9a-cef][89ab].'
                         '|(?:f0[9ab].|f[1-3][89ab].|f48.)[89ab].)[89ab].)*$') THEN
    RETURN escaped;
  END IF;
  IF position('\x00' IN bytes) > 0 THEN
    bytes := decode(replace(regexp_replace(hex, '(..)', E'\\1 ', 'g'), '00 ', 'efbfbd'), 'hex');
  END IF;
  RETURN convert_from(bytes, 'UTF8');
END $_$;


--
-- Name: bson_text(bytea, integer[]); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.bson_text(value bytea, skipped integer[]) RETURNS text
    LANGUAGE sql IMMUTABLE STRICT COST 1 PARALLEL SAFE
    RETURN CASE WHEN (get_byte(value, 0) <> ALL (skipped)) THEN ((shale.bson_json(value))::jsonb #>> '{}'::text[]) ELSE NULL::text END;


--
-- Name: capture_mapped_image(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.capture_mapped_image() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    SET client_encoding TO 'UTF8'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '3'
    SET bytea_output TO 'hex'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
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


--
-- Name: count_search_keys(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.count_search_keys() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
DECLARE
  id CONSTANT integer := TG_ARGV[0];
  sign CONSTANT integer := CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END;
  change record;
  candidate record;
BEGIN
  IF TG_OP = 'TRUNCATE' THEN
    DELETE FROM shale.search_totals WHERE index_id = id;
    RETURN NULL;
  END IF;
  <<fields>>
  FOR change IN
    SELECT substr(key, 2, length(key) - 5) AS field, sign * count(*) AS documents,
           sign * sum(('x' || encode(substr(key, length(key) - 3), 'hex'))::bit(32)::integer) AS terms
    FROM changed WHERE key >= 'L' AND key < 'M' AND length(key) > 5 GROUP BY 1
  LOOP
    FOR candidate IN
      SELECT part, writer = pg_current_xact_id() AS is_own FROM shale.search_totals
      WHERE index_id = id AND field = change.field ORDER BY is_own DESC, part
    LOOP
      IF candidate.is_own OR current_setting('transaction_isolation') = 'read committed' THEN
        CONTINUE fields WHEN
          shale.add_to_search_part(id, change.field, candidate.part, change.documents, change.terms);
      ELSE
        BEGIN
          CONTINUE fields WHEN
            shale.add_to_search_part(id, change.field, candidate.part, change.documents, change.terms);
        EXCEPTION WHEN serialization_failure THEN
          NULL;
        END;
      END IF;
    END LOOP;
    INSERT INTO shale.search_totals (index_id, field, documents, terms, writer)
    VALUES (id, change.field, change.documents, change.terms, pg_current_xact_id());
  END LOOP;
  RETURN NULL;
END $$;


--
-- Name: covers(text, text, text, text); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.covers(text, text, text, text) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    AS $_$
  SELECT ($1 = $3 OR $1 = '' AND $3 NOT IN ('admin', 'config', 'local'))
     AND ($2 = $4 OR $2 = '' AND $4 NOT LIKE 'system.%')
$_$;


--
-- Name: date_text(timestamp with time zone); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.date_text(moment timestamp with time zone) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT COST 10 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  RETURN to_char(moment AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')
      || CASE WHEN moment < '0001-01-01 00:00:00+00' THEN ' BC' ELSE '' END;
END $$;


--
-- Name: fail_if_triggers_fired(text); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.fail_if_triggers_fired(relation text) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
BEGIN
  IF EXISTS (SELECT FROM pg_trigger WHERE tgtype & 20 <> 0 AND tgtype & 3 <> 1 AND tgrelid = ANY (
       ARRAY(SELECT relid::oid FROM pg_partition_tree(relation::regclass)) || relation::regclass::oid))
  THEN
    PERFORM shale.fail_skipped();
  END IF;
  RETURN false;
END $$;


--
-- Name: fail_outdated(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.fail_outdated() RETURNS boolean
    LANGUAGE plpgsql
    AS $$
BEGIN
  RAISE 'a cached document was outdated' USING ERRCODE = 'SH003',
    HINT = 'This is harmless. Shale reads the document and writes it again.';
END $$;


--
-- Name: fail_skipped(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.fail_skipped() RETURNS text[]
    LANGUAGE plpgsql
    AS $$
BEGIN
  RAISE 'a trigger or a row security policy kept the row from being written' USING ERRCODE = 'SH004';
END $$;


--
-- Name: fail_stale(boolean); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.fail_stale(ignored boolean DEFAULT NULL::boolean) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
BEGIN
  RAISE 'the collection has changed' USING ERRCODE = 'SH001';
END $$;


--
-- Name: grant_default_privileges(regclass); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.grant_default_privileges(name regclass) RETURNS void
    LANGUAGE plpgsql
    AS $$
DECLARE
  usual record;
BEGIN
  FOR usual IN SELECT a.* FROM pg_class t, pg_default_acl, aclexplode(defaclacl) a
               WHERE t.oid = name AND defaclrole = relowner AND defaclobjtype = 'r'
                 AND defaclnamespace IN (0, relnamespace) AND grantee <> relowner LOOP
    EXECUTE format('GRANT %s ON %s TO %s %s', usual.privilege_type, name,
                   CASE usual.grantee WHEN 0 THEN 'PUBLIC' ELSE usual.grantee::regrole::text END,
                   CASE WHEN usual.is_grantable THEN 'WITH GRANT OPTION' END);
  END LOOP;
END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: marks; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.marks (
    collection_id integer NOT NULL,
    kind integer NOT NULL,
    subject integer NOT NULL,
    target integer NOT NULL,
    draining boolean DEFAULT false NOT NULL
);

ALTER TABLE ONLY shale.marks REPLICA IDENTITY FULL;


--
-- Name: has_mark(integer, integer, integer, integer[]); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.has_mark(collection integer, node integer, key integer, kinds integer[]) RETURNS boolean
    LANGUAGE sql STABLE SECURITY DEFINER COST 1 PARALLEL SAFE
    RETURN (EXISTS (SELECT FROM shale.marks WHERE ((marks.collection_id = has_mark.collection) AND (marks.subject = has_mark.node) AND (marks.kind = ANY (has_mark.kinds)) AND ((marks.kind = ANY (ARRAY[6, 7])) OR (marks.target = COALESCE(has_mark.key, marks.target))))));


--
-- Name: id_number(bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.id_number(idkey bytea) RETURNS numeric
    LANGUAGE sql IMMUTABLE STRICT COST 1 PARALLEL SAFE
    RETURN (('10000000000000000000000000000000000000000'::numeric + (((shale.bson_long(sha256(idkey), 0) & '9223372036854775807'::bigint))::numeric * '10000000000000000000'::numeric)) + ((shale.bson_long(sha256(idkey), 8) & '9223372036854775807'::bigint))::numeric);


--
-- Name: is_filtered(regclass, name); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.is_filtered(root regclass, role_name name) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  IF NOT has_any_column_privilege(root, 'SELECT') THEN
    RAISE 'permission denied for table %', root USING ERRCODE = 'insufficient_privilege',
      DETAIL = 'A SQL role has a filter on this collection, so only readers of its tables may read its views.';
  END IF;
  RETURN row_security_active(root)
     AND EXISTS (SELECT FROM pg_roles WHERE rolname = role_name AND pg_has_role(oid, 'USAGE'));
END $$;


--
-- Name: is_server(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.is_server() RETURNS boolean
    LANGUAGE sql IMMUTABLE
    AS $$ SELECT pg_catalog.current_setting('shale.is_server', true) = 'on' $$;


--
-- Name: is_watched(text, text); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.is_watched(text, text) RETURNS boolean
    LANGUAGE sql STABLE
    AS $_$
  SELECT EXISTS (SELECT FROM shale.watches w
                 WHERE w.database IN ($1, '') AND shale.covers(w.database, w.collection, $1, $2))
$_$;


--
-- Name: move_changes(bigint[], bigint[], text); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.move_changes(xids bigint[], times bigint[], channel text) RETURNS void
    LANGUAGE plpgsql
    AS $$
DECLARE
  databases text[];
BEGIN
  WITH queued AS (
    DELETE FROM shale.change_queue WHERE xid = ANY (xids)
    RETURNING *, times[array_position(xids, xid)] AS cluster_time
  ), logged AS (
    INSERT INTO shale.changes
    SELECT (SELECT last_position FROM shale.change_log)
             + row_number() OVER (ORDER BY cluster_time, draw),
           cluster_time, database, collection, new_database, new_collection,
           event, pre_image, post_image
    FROM queued RETURNING position, cluster_time, database, new_database
  )
  UPDATE shale.change_log
  SET (last_position, last_time) = (SELECT max(position), max(cluster_time) FROM logged)
  RETURNING ARRAY(SELECT database FROM logged UNION SELECT new_database FROM logged) INTO databases;
  PERFORM pg_notify(channel, name) FROM unnest(databases) name WHERE name IS NOT NULL;
END $$;


--
-- Name: notice_recovery(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.notice_recovery() RETURNS void
    LANGUAGE plpgsql
    AS $$
BEGIN
  IF EXISTS (SELECT FROM shale.intact WHERE started = pg_postmaster_start_time()) THEN
    RETURN;
  END IF;
  INSERT INTO shale.intact AS i VALUES (true, pg_postmaster_start_time())
  ON CONFLICT (yes) DO UPDATE SET started = excluded.started
    WHERE i.started IS DISTINCT FROM excluded.started;
  IF FOUND THEN
    -- A new primary may have no standby yet. Should this be lost in turn, it is done again.
    SET LOCAL synchronous_commit = local;
    UPDATE shale.collections
    SET version = shale.version_after(version), binding = shale.version_after(binding);
    UPDATE shale.account_state SET version = shale.version_after(version);
  END IF;
END $$;


--
-- Name: overflow_fields(bytea, bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.overflow_fields(overflow bytea, keyorder bytea) RETURNS TABLE(scope integer, name bytea, value bytea)
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
DECLARE
  at integer := 0;
  entry integer;
  scopes integer[] := '{-1}';
BEGIN
  keyorder := keyorder || ''::bytea;
  FOR name, value IN SELECT * FROM shale.bson_fields(overflow, 0) LOOP
    scope := -1;
    WHILE at < length(keyorder) LOOP
      entry := get_byte(keyorder, at) * 256 + get_byte(keyorder, at + 1);
      at := at + 2;
      IF entry <= 1 THEN
        scope := CASE entry WHEN 0 THEN scopes[1] ELSE -2 END;
        EXIT;
      ELSIF entry = 32767 THEN
        scopes := scopes[2:];
      ELSIF entry > 32767 THEN
        scopes := entry - 32770 || scopes;
      END IF;
    END LOOP;
    RETURN NEXT;
  END LOOP;
END $$;


--
-- Name: overflow_members(bytea, bytea, integer); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.overflow_members(overflow bytea, keyorder bytea, wanted integer) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER COST 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  RETURN (SELECT string_agg(to_json(shale.bson_string(name)) || ':' || shale.bson_json(value), ',')
          FROM shale.overflow_fields(overflow, keyorder) WHERE scope = wanted);
END $$;


--
-- Name: overflow_value(bytea, bytea, integer[], text[]); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.overflow_value(overflow bytea, keyorder bytea, scopes integer[], path text[]) RETURNS bytea
    LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER COST 1 PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  RETURN (SELECT shale.bson_at(value, path[array_position(scopes, scope) + 1:])
          FROM shale.overflow_fields(overflow, keyorder)
          WHERE name = convert_to(path[array_position(scopes, scope)], 'UTF8') LIMIT 1);
END $$;


--
-- Name: record_change_gap(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.record_change_gap() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
  INSERT INTO shale.change_gaps (database, collection) VALUES (OLD.database, OLD.name);
  RETURN NULL;
END $$;


--
-- Name: record_step(bytea, bigint, integer, bytea); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.record_step(bytea, bigint, integer, bytea) RETURNS void
    LANGUAGE plpgsql
    AS $_$
BEGIN
  INSERT INTO shale.outcomes VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING;
  IF NOT FOUND THEN
    RAISE 'another try of this write came first' USING ERRCODE = 'SH002';
  END IF;
  IF $3 >= 0 AND EXISTS (SELECT FROM shale.outcomes WHERE session = $1 AND number > $2) THEN
    RAISE 'a newer txnNumber has already been used in this session' USING ERRCODE = 'SH010';
  END IF;
END $_$;


--
-- Name: refuse_row_security(regclass[]); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.refuse_row_security(tables regclass[]) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
  one regclass;
BEGIN
  FOREACH one IN ARRAY tables LOOP
    CONTINUE WHEN NOT row_security_active(one);
    IF (SELECT bool_or(polname = 'shale default') AND bool_and(polname LIKE 'shale %')
        FROM pg_policy WHERE polrelid = one) IS NOT TRUE THEN
      RAISE 'table % has a row security policy that Shale''s views cannot apply', one
      USING ERRCODE = 'insufficient_privilege',
            HINT = 'Read the tables, or replace the policy by a filter of createSqlRole.';
    END IF;
  END LOOP;
  RETURN true;
END $$;


--
-- Name: refuse_row_security_in_plan(regclass[]); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.refuse_row_security_in_plan(tables regclass[]) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN shale.refuse_row_security(tables);


--
-- Name: refuse_write(); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.refuse_write() RETURNS trigger
    LANGUAGE plpgsql STABLE
    AS $$
BEGIN
  IF shale.is_server() OR current_setting('shale.allow_writes', true) = 'on' THEN
    RETURN NULL;
  END IF;
  RAISE 'table %.% belongs to Shale, and is read-only in SQL', TG_TABLE_SCHEMA, TG_TABLE_NAME
  USING ERRCODE = 'insufficient_privilege',
        DETAIL = 'A write from SQL bypasses Shale''s index keys and catalog, and makes its answers wrong.',
        HINT = 'Change the documents through a MongoDB driver. To write here all the same, run '
               'SET shale.allow_writes = on, and afterwards the command validate with repair: true.';
END $$;


--
-- Name: revoke_privileges(regclass); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.revoke_privileges(name regclass) RETURNS void
    LANGUAGE plpgsql
    AS $$
DECLARE
  holder oid;
BEGIN
  FOR holder IN SELECT DISTINCT grantee FROM pg_class, aclexplode(relacl)
                WHERE oid = name AND grantee <> relowner LOOP
    EXECUTE format('REVOKE ALL ON %s FROM %s', name,
                   CASE holder WHEN 0 THEN 'PUBLIC' ELSE holder::regrole::text END);
  END LOOP;
END $$;


--
-- Name: size_of(text, boolean); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.size_of(name text, is_sharded boolean) RETURNS bigint
    LANGUAGE plpgsql
    AS $$
BEGIN
  IF is_sharded THEN
    RETURN citus_total_relation_size(to_regclass(name));
  END IF;
  RETURN pg_total_relation_size(to_regclass(name));
END $$;


--
-- Name: unpack_floats(bytea, double precision); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.unpack_floats(packed bytea, largest double precision) RETURNS real[]
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
BEGIN
  RETURN ARRAY(
    SELECT CASE WHEN bits & 2139095040 = 0 THEN 0 ELSE
      sign(bits::float8) * least(largest,
        ((bits & 8388607) | 8388608)::float8 * power(2::float8, (((bits >> 23) & 255) - 150)::float8))
      END::real
    FROM (SELECT get_byte(packed, i) | (get_byte(packed, i + 1) << 8) |
                 (get_byte(packed, i + 2) << 16) | (get_byte(packed, i + 3) << 24)
          FROM generate_series(0, length(packed) - 4, 4) i OFFSET 0) words (bits));
END $$;


--
-- Name: mapped_watches; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.mapped_watches (
    collection_id integer NOT NULL,
    image_query text,
    schemas text[] NOT NULL,
    tables text[] NOT NULL,
    had_triggers boolean DEFAULT true NOT NULL
);


--
-- Name: unwatched_table(shale.mapped_watches); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.unwatched_table(watch shale.mapped_watches) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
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


--
-- Name: version_after(bigint); Type: FUNCTION; Schema: shale; Owner: -
--

CREATE FUNCTION shale.version_after(version bigint) RETURNS bigint
    LANGUAGE sql
    AS $$
  SELECT greatest(version + 1, (extract(epoch FROM clock_timestamp()) * 1000000)::bigint)
$$;


--
-- Name: mapped_change_14(); Type: FUNCTION; Schema: shale_internal; Owner: -
--

CREATE FUNCTION shale_internal.mapped_change_14() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    SET "DateStyle" TO 'ISO'
    SET "IntervalStyle" TO 'postgres'
    SET extra_float_digits TO '3'
    SET bytea_output TO 'hex'
    SET jit TO 'off'
    AS $$
#variable_conflict use_column
DECLARE
  nodes integer[];
  handles text[];
  existences boolean[];
BEGIN
  BEGIN
    CASE TG_ARGV[0] 
    WHEN '0' THEN
      IF TG_OP = 'TRUNCATE' THEN
        SELECT array_agg(0), array_agg(handle), array_agg(true::boolean) INTO nodes, handles, existences
        FROM (SELECT DISTINCT * FROM (SELECT t0.id::text COLLATE "C" FROM public.invoice t0 WHERE ROW(t0.id) IS NOT NULL) found (handle)) found;
      ELSE
        SELECT array_agg(node), array_agg(handle), array_agg(existed) INTO nodes, handles, existences
        FROM (SELECT node, handle, bool_or(existed) FROM (SELECT 0, handle, true::boolean FROM (SELECT OLD.id::text COLLATE "C" FROM (SELECT) one WHERE ROW(OLD.id) IS NOT NULL) found (handle) WHERE TG_OP <> 'INSERT' UNION ALL SELECT 0, handle, false::boolean FROM (SELECT NEW.id::text COLLATE "C" FROM (SELECT) one WHERE ROW(NEW.id) IS NOT NULL) found (handle) WHERE TG_OP <> 'DELETE') found (node, handle, existed)
              WHERE (TG_OP <> 'UPDATE' OR ROW(OLD.id, OLD.customer, OLD.id)::text <> ROW(NEW.id, NEW.customer, NEW.id)::text) AND NOT EXISTS (SELECT FROM public.invoice WHERE false)
              GROUP BY node, handle) found (node, handle, existed);
      END IF;
    WHEN '1' THEN
      IF TG_OP = 'TRUNCATE' THEN
        SELECT array_agg(0), array_agg(handle), array_agg(NULL::boolean) INTO nodes, handles, existences
        FROM (SELECT DISTINCT * FROM (SELECT t0.id::text COLLATE "C" FROM public.line t1 JOIN public.invoice t0 ON true AND t0.id = t1.invoice WHERE ROW(t0.id) IS NOT NULL) found (handle)) found;
      ELSE
        SELECT array_agg(node), array_agg(handle), array_agg(existed) INTO nodes, handles, existences
        FROM (SELECT node, handle, bool_or(existed) FROM (SELECT 0, handle, NULL::boolean FROM (SELECT t0.id::text COLLATE "C" FROM (SELECT) one JOIN public.invoice t0 ON true AND t0.id = OLD.invoice WHERE ROW(t0.id) IS NOT NULL) found (handle) WHERE TG_OP <> 'INSERT' AND current_setting('transaction_isolation') <> 'serializable' UNION ALL SELECT 1, OLD.invoice::text COLLATE "C", NULL WHERE OLD.invoice::text COLLATE "C" IS NOT NULL AND TG_OP <> 'INSERT' UNION ALL SELECT 0, handle, NULL::boolean FROM (SELECT t0.id::text COLLATE "C" FROM (SELECT) one JOIN public.invoice t0 ON true AND t0.id = NEW.invoice WHERE ROW(t0.id) IS NOT NULL) found (handle) WHERE TG_OP <> 'DELETE' AND current_setting('transaction_isolation') <> 'serializable' UNION ALL SELECT 1, NEW.invoice::text COLLATE "C", NULL WHERE NEW.invoice::text COLLATE "C" IS NOT NULL AND TG_OP <> 'DELETE') found (node, handle, existed)
              WHERE (TG_OP <> 'UPDATE' OR ROW(OLD.invoice, OLD.no, OLD.invoice, OLD.price)::text <> ROW(NEW.invoice, NEW.no, NEW.invoice, NEW.price)::text) AND NOT EXISTS (SELECT FROM public.line WHERE false)
              GROUP BY node, handle) found (node, handle, existed);
      END IF;
    END CASE;
  EXCEPTION WHEN syntax_error_or_access_rule_violation OR invalid_schema_name OR data_exception THEN
    nodes := ARRAY[0];
    handles := ARRAY[NULL];
  END;
  INSERT INTO shale.mapped_changes AS earlier (collection_id, node, handle, existed)
  SELECT 14, * FROM unnest(nodes, handles, existences)
  ON CONFLICT (xid, collection_id, node, handle) WHERE NOT is_final
  DO UPDATE SET existed = excluded.existed
  WHERE earlier.existed IS NULL AND excluded.existed IS NOT NULL;
  RETURN NULL;
END$$;


--
-- Name: book; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.book (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    price_d double precision,
    added_t timestamp with time zone,
    _id_i integer,
    year_i integer,
    shelf_i integer,
    tags_e boolean,
    author_e boolean,
    year_s text COLLATE pg_catalog."C",
    name_s text COLLATE pg_catalog."C",
    isbn_s text COLLATE pg_catalog."C",
    blurb_s text COLLATE pg_catalog."C"
);


--
-- Name: book_author; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.book_author (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    name_s text COLLATE pg_catalog."C"
);


--
-- Name: book_tags; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.book_tags (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_s text COLLATE pg_catalog."C"
);


--
-- Name: documents_2; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_2 WITH (security_barrier='true') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), ('"name":'::text || (to_json(t0.name_s))::text), ('"year":'::text || COALESCE((to_json(t0.year_s))::text, (to_json(t0.year_i))::text)), ('"tags":'::text ||
                CASE
                    WHEN (t0.tags_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.tags_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_s))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.book_tags t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.tags_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), ('"isbn":'::text || (to_json(t0.isbn_s))::text), ('"price":'::text || (to_json(t0.price_d))::text), ('"author":'::text ||
                CASE
                    WHEN (t0.author_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.author_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"name":'::text || (to_json(t2.name_s))::text), shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                       FROM shop.book_author t2
                      WHERE (t2.did = t0.did)),
                    CASE
                        WHEN (NOT t0.author_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), ('"added":'::text || (to_json(shale.date_text(t0.added_t)))::text), ('"shelf":'::text || (to_json(t0.shelf_i))::text), ('"blurb":'::text || (to_json(t0.blurb_s))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.book t0
          WHERE (( SELECT (NOT shale.is_filtered('shop.book'::regclass, 'shale_sample_reader'::name))) OR (EXISTS ( SELECT
                   FROM ( SELECT t0_1.did
                           FROM shop.book t0_1
                          WHERE ((t0_1.shelf_i <= 2) AND (((t0_1.shelf_i IS NULL) AND (POSITION(('\x7368656c6600'::bytea) IN (t0_1.overflow)) > 0)) IS NOT TRUE))) matching(id)
                  WHERE (matching.id = t0.did))))) v
  WHERE shale.refuse_row_security(ARRAY['shop.book'::regclass, 'shop.book_tags'::regclass, 'shop.book_author'::regclass]);


--
-- Name: VIEW documents_2; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_2 IS 'shop.book';


--
-- Name: COLUMN documents_2._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_2._id IS '_id';


--
-- Name: COLUMN documents_2.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_2.document IS '$$ROOT';


--
-- Name: book_document(numeric); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.book_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_2.document FROM shale_internal.documents_2 WHERE (documents_2._id = book_document.id) LIMIT 1);


--
-- Name: clustered; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.clustered (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer
);


--
-- Name: documents_11; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_11 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.clustered t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.clustered'::regclass]);


--
-- Name: VIEW documents_11; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_11 IS 'shop.clustered';


--
-- Name: COLUMN documents_11._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_11._id IS '_id';


--
-- Name: COLUMN documents_11.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_11.document IS '$$ROOT';


--
-- Name: clustered_document(numeric); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.clustered_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_11.document FROM shale_internal.documents_11 WHERE (documents_11._id = clustered_document.id) LIMIT 1);


--
-- Name: embeddings; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.embeddings (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    v_e boolean,
    kind_s text COLLATE pg_catalog."C",
    text_s text COLLATE pg_catalog."C"
);


--
-- Name: embeddings_v; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.embeddings_v (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer
);


--
-- Name: documents_8; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_8 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), ('"v":'::text ||
                CASE
                    WHEN (t0.v_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.v_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_i))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.embeddings_v t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.v_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), ('"kind":'::text || (to_json(t0.kind_s))::text), ('"text":'::text || (to_json(t0.text_s))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.embeddings t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.embeddings'::regclass, 'shop.embeddings_v'::regclass]);


--
-- Name: VIEW documents_8; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_8 IS 'shop.embeddings';


--
-- Name: COLUMN documents_8._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_8._id IS '_id';


--
-- Name: COLUMN documents_8.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_8.document IS '$$ROOT';


--
-- Name: embeddings_document(numeric); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.embeddings_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_8.document FROM shale_internal.documents_8 WHERE (documents_8._id = embeddings_document.id) LIMIT 1);


--
-- Name: folded; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.folded (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    long_l bigint,
    double_d double precision,
    date_t timestamp with time zone,
    price_d double precision,
    added_t timestamp with time zone,
    _id_i integer,
    int_i integer,
    shelf_i integer,
    bool_b boolean,
    uuid_u uuid,
    null_n boolean,
    rare_e boolean,
    nested_e boolean,
    map_e boolean,
    tags_e boolean,
    author_e boolean,
    nested_empty_e boolean,
    nested_list_e boolean,
    _id_x bytea,
    binary_r bytea,
    year_s text COLLATE pg_catalog."C",
    author_name_s text COLLATE pg_catalog."C",
    blurb_s text COLLATE pg_catalog."C",
    name_s text COLLATE pg_catalog."C",
    isbn_s text COLLATE pg_catalog."C",
    string_s text COLLATE pg_catalog."C",
    decimal_q numeric,
    tags_as text[] COLLATE pg_catalog."C",
    tags_ad double precision[],
    tags_am bytea
);


--
-- Name: folded_author; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.folded_author (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea
);


--
-- Name: folded_nested_list; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.folded_nested_list (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer,
    v_e boolean
);


--
-- Name: folded_nested_list_v; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.folded_nested_list_v (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer,
    v_e boolean,
    v_ai integer[]
);


--
-- Name: folded_rare; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.folded_rare (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea
);


--
-- Name: documents_12; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_12 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || COALESCE((to_json(t0._id_i))::text, (to_json(encode(t0._id_x, 'hex'::text)))::text)), ('"string":'::text || (to_json(t0.string_s))::text), ('"int":'::text || (to_json(t0.int_i))::text), ('"long":'::text || (to_json(t0.long_l))::text), ('"double":'::text || (to_json(t0.double_d))::text), ('"decimal":'::text || (to_json(t0.decimal_q))::text), ('"bool":'::text || (to_json(t0.bool_b))::text), ('"date":'::text || (to_json(shale.date_text(t0.date_t)))::text), ('"uuid":'::text || (to_json(t0.uuid_u))::text), ('"binary":'::text || (to_json(('\x'::text || encode(t0.binary_r, 'hex'::text))))::text), ('"null":'::text ||
                CASE
                    WHEN t0.null_n THEN 'null'::text
                    ELSE NULL::text
                END), ('"rare":'::text ||
                CASE
                    WHEN (t0.rare_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.rare_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                       FROM shop.folded_rare t2
                      WHERE (t2.did = t0.did)),
                    CASE
                        WHEN (NOT t0.rare_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), ('"nested":'::text ||
                CASE
                    WHEN t0.nested_e THEN '[]'::text
                    WHEN (NOT t0.nested_e) THEN (('{'::text || array_to_string(ARRAY[('"empty":'::text ||
                    CASE
                        WHEN t0.nested_empty_e THEN '[]'::text
                        WHEN (NOT t0.nested_empty_e) THEN '{}'::text
                        ELSE NULL::text
                    END), ('"list":'::text ||
                    CASE
                        WHEN (t0.nested_list_e IS NOT NULL) THEN format(
                        CASE
                            WHEN t0.nested_list_e THEN '[%s]'::text
                            ELSE '%s'::text
                        END, COALESCE(( SELECT string_agg(COALESCE(
                                CASE
                                    WHEN (t3.v_e IS NOT NULL) THEN format(
                                    CASE
WHEN t3.v_e THEN '[%s]'::text
ELSE '%s'::text
                                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t4.v_i))::text, COALESCE((to_json(t4.v_ai))::text,
 CASE
  WHEN t4.v_e THEN '[]'::text
  WHEN (NOT t4.v_e) THEN '{}'::text
  ELSE NULL::text
 END), shale.bson_json(
 CASE
  WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
  ELSE NULL::bytea
 END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t4.seq) AS string_agg
                                       FROM shop.folded_nested_list_v t4
                                      WHERE ((t4.did = t3.did) AND (t4.pid = t3.rid))),
                                    CASE
WHEN (NOT t3.v_e) THEN '{}'::text
ELSE NULL::text
                                    END))
                                    ELSE NULL::text
                                END, shale.bson_json(
                                CASE
                                    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                    ELSE NULL::bytea
                                END), (('{'::text || array_to_string(ARRAY[('"v":'::text || (to_json(t3.v_i))::text), shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
                           FROM shop.folded_nested_list t3
                          WHERE (t3.did = t0.did)),
                        CASE
                            WHEN (NOT t0.nested_list_e) THEN '{}'::text
                            ELSE NULL::text
                        END))
                        ELSE NULL::text
                    END), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), 12)], ','::text)) || '}'::text)
                    ELSE NULL::text
                END), ('"map":'::text ||
                CASE
                    WHEN t0.map_e THEN '[]'::text
                    WHEN (NOT t0.map_e) THEN (('{'::text || array_to_string(ARRAY[shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), 13)], ','::text)) || '}'::text)
                    ELSE NULL::text
                END), ('"name":'::text || (to_json(t0.name_s))::text), ('"year":'::text || (to_json(t0.year_s))::text), ('"tags":'::text || COALESCE((to_json(t0.tags_as))::text, (to_json(t0.tags_ad))::text,
                CASE
                    WHEN t0.tags_e THEN '[]'::text
                    WHEN (NOT t0.tags_e) THEN '{}'::text
                    ELSE NULL::text
                END)), ('"isbn":'::text || (to_json(t0.isbn_s))::text), ('"price":'::text || (to_json(t0.price_d))::text), ('"author":'::text ||
                CASE
                    WHEN t0.author_e THEN concat('[', ( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.folded_author t1
                      WHERE (t1.did = t0.did)), ']')
                    WHEN (NOT t0.author_e) THEN (('{'::text || array_to_string(ARRAY[('"name":'::text || (to_json(t0.author_name_s))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), 19)], ','::text)) || '}'::text)
                    ELSE NULL::text
                END), ('"added":'::text || (to_json(shale.date_text(t0.added_t)))::text), ('"shelf":'::text || (to_json(t0.shelf_i))::text), ('"blurb":'::text || (to_json(t0.blurb_s))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.folded t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass, 'shop.folded_author'::regclass, 'shop.folded_rare'::regclass, 'shop.folded_nested_list'::regclass, 'shop.folded_nested_list_v'::regclass]);


--
-- Name: VIEW documents_12; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_12 IS 'shop.folded';


--
-- Name: COLUMN documents_12._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_12._id IS '_id';


--
-- Name: COLUMN documents_12.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_12.document IS '$$ROOT';


--
-- Name: folded_document(text); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.folded_document(id text) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_12.document FROM shale_internal.documents_12 WHERE (documents_12._id = (folded_document.id COLLATE "default")) LIMIT 1);


--
-- Name: log; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.log (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer
);


--
-- Name: documents_5; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_5 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.log t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.log'::regclass]);


--
-- Name: VIEW documents_5; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_5 IS 'shop.log';


--
-- Name: COLUMN documents_5._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_5._id IS '_id';


--
-- Name: COLUMN documents_5.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_5.document IS '$$ROOT';


--
-- Name: log_document(numeric); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.log_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_5.document FROM shale_internal.documents_5 WHERE (documents_5._id = log_document.id) LIMIT 1);


--
-- Name: notes; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.notes (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    at_e boolean,
    text_s text COLLATE pg_catalog."C"
);


--
-- Name: notes_at; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.notes_at (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer
);


--
-- Name: documents_7; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_7 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), ('"text":'::text || (to_json(t0.text_s))::text), ('"at":'::text ||
                CASE
                    WHEN (t0.at_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.at_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_i))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.notes_at t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.at_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.notes t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.notes'::regclass, 'shop.notes_at'::regclass]);


--
-- Name: VIEW documents_7; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_7 IS 'shop.notes';


--
-- Name: COLUMN documents_7._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_7._id IS '_id';


--
-- Name: COLUMN documents_7.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_7.document IS '$$ROOT';


--
-- Name: notes_document(numeric); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.notes_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_7.document FROM shale_internal.documents_7 WHERE (documents_7._id = notes_document.id) LIMIT 1);


--
-- Name: orders; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.orders (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    n_i integer
);


--
-- Name: documents_19; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_19 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), ('"n":'::text || (to_json(t0.n_i))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.orders t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.orders'::regclass]);


--
-- Name: VIEW documents_19; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_19 IS 'shop.orders';


--
-- Name: COLUMN documents_19._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_19._id IS '_id';


--
-- Name: COLUMN documents_19.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_19.document IS '$$ROOT';


--
-- Name: orders_document(numeric); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.orders_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_19.document FROM shale_internal.documents_19 WHERE (documents_19._id = orders_document.id) LIMIT 1);


--
-- Name: places; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.places (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    at_e boolean
);


--
-- Name: places_at; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.places_at (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_d double precision,
    coordinates_e boolean,
    type_s text COLLATE pg_catalog."C"
);


--
-- Name: places_at_coordinates; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.places_at_coordinates (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_e boolean
);


--
-- Name: places_at_coordinates_v; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.places_at_coordinates_v (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer
);


--
-- Name: documents_9; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_9 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), ('"at":'::text ||
                CASE
                    WHEN (t0.at_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.at_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_d))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"type":'::text || (to_json(t1.type_s))::text), ('"coordinates":'::text ||
                            CASE
                                WHEN (t1.coordinates_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t1.coordinates_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE(
CASE
 WHEN (t2.v_e IS NOT NULL) THEN format(
 CASE
  WHEN t2.v_e THEN '[%s]'::text
  ELSE '%s'::text
 END, COALESCE(( SELECT string_agg(COALESCE((to_json(t3.v_i))::text, shale.bson_json(
   CASE
    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
    ELSE NULL::bytea
   END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
    FROM shop.places_at_coordinates_v t3
   WHERE ((t3.did = t2.did) AND (t3.pid = t2.rid))),
 CASE
  WHEN (NOT t2.v_e) THEN '{}'::text
  ELSE NULL::text
 END))
 ELSE NULL::text
END, shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                                   FROM shop.places_at_coordinates t2
                                  WHERE ((t2.did = t1.did) AND (t2.pid = t1.rid))),
                                CASE
                                    WHEN (NOT t1.coordinates_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.places_at t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.at_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.places t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.places'::regclass, 'shop.places_at'::regclass, 'shop.places_at_coordinates'::regclass, 'shop.places_at_coordinates_v'::regclass]);


--
-- Name: VIEW documents_9; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_9 IS 'shop.places';


--
-- Name: COLUMN documents_9._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_9._id IS '_id';


--
-- Name: COLUMN documents_9.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_9.document IS '$$ROOT';


--
-- Name: places_document(numeric); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.places_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_9.document FROM shale_internal.documents_9 WHERE (documents_9._id = places_document.id) LIMIT 1);


--
-- Name: readings; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.readings (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    at_t timestamp with time zone,
    value_d double precision,
    sensor_s text COLLATE pg_catalog."C",
    _id_x bytea
);


--
-- Name: documents_10; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_10 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(encode(t0._id_x, 'hex'::text)))::text), ('"at":'::text || (to_json(shale.date_text(t0.at_t)))::text), ('"sensor":'::text || (to_json(t0.sensor_s))::text), ('"value":'::text || (to_json(t0.value_d))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.readings t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.readings'::regclass]);


--
-- Name: VIEW documents_10; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_10 IS 'shop.readings';


--
-- Name: COLUMN documents_10._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_10._id IS '_id';


--
-- Name: COLUMN documents_10.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_10.document IS '$$ROOT';


--
-- Name: readings_document(text); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.readings_document(id text) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_10.document FROM shale_internal.documents_10 WHERE (documents_10._id = (readings_document.id COLLATE "default")) LIMIT 1);


--
-- Name: types; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    long_l bigint,
    double_d double precision,
    date_t timestamp with time zone,
    string_i integer,
    int_i integer,
    _id_e boolean,
    bool_b boolean,
    uuid_u uuid,
    null_n boolean,
    rare_e boolean,
    nested_e boolean,
    map_e boolean,
    int_s text COLLATE pg_catalog."C",
    binary_r bytea,
    string_s text COLLATE pg_catalog."C",
    _id_x bytea,
    decimal_q numeric
);


--
-- Name: types__id; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types__id (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    a_i integer
);


--
-- Name: types_map; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types_map (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea
);


--
-- Name: types_nested; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types_nested (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    empty_e boolean,
    list_e boolean
);


--
-- Name: types_nested_list; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types_nested_list (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer,
    v_e boolean
);


--
-- Name: types_nested_list_v; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types_nested_list_v (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer,
    v_e boolean
);


--
-- Name: types_nested_list_v_v; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types_nested_list_v_v (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer
);


--
-- Name: types_rare; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.types_rare (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea
);


--
-- Name: documents_1; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_1 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || COALESCE((to_json(encode(t0._id_x, 'hex'::text)))::text,
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)), ('"string":'::text || COALESCE((to_json(t0.string_s))::text, (to_json(t0.string_i))::text)), ('"int":'::text || COALESCE((to_json(t0.int_s))::text, (to_json(t0.int_i))::text)), ('"long":'::text || (to_json(t0.long_l))::text), ('"double":'::text || (to_json(t0.double_d))::text), ('"decimal":'::text || (to_json(t0.decimal_q))::text), ('"bool":'::text || (to_json(t0.bool_b))::text), ('"date":'::text || (to_json(shale.date_text(t0.date_t)))::text), ('"uuid":'::text || (to_json(t0.uuid_u))::text), ('"binary":'::text || (to_json(('\x'::text || encode(t0.binary_r, 'hex'::text))))::text), ('"null":'::text ||
                CASE
                    WHEN t0.null_n THEN 'null'::text
                    ELSE NULL::text
                END), ('"rare":'::text ||
                CASE
                    WHEN (t0.rare_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.rare_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                       FROM shop.types_rare t2
                      WHERE (t2.did = t0.did)),
                    CASE
                        WHEN (NOT t0.rare_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), ('"nested":'::text ||
                CASE
                    WHEN (t0.nested_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.nested_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"empty":'::text ||
                            CASE
                                WHEN t3.empty_e THEN '[]'::text
                                WHEN (NOT t3.empty_e) THEN '{}'::text
                                ELSE NULL::text
                            END), ('"list":'::text ||
                            CASE
                                WHEN (t3.list_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t3.list_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE(
CASE
 WHEN (t5.v_e IS NOT NULL) THEN format(
 CASE
  WHEN t5.v_e THEN '[%s]'::text
  ELSE '%s'::text
 END, COALESCE(( SELECT string_agg(COALESCE((to_json(t6.v_i))::text,
   CASE
    WHEN (t6.v_e IS NOT NULL) THEN format(
    CASE
     WHEN t6.v_e THEN '[%s]'::text
     ELSE '%s'::text
    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t7.v_i))::text, shale.bson_json(
      CASE
       WHEN (POSITION(('\x7600'::bytea) IN (t7.overflow)) > 0) THEN shale.overflow_value(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
       ELSE NULL::bytea
      END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t7.seq) AS string_agg
       FROM shop.types_nested_list_v_v t7
      WHERE ((t7.did = t6.did) AND (t7.pid = t6.rid))),
    CASE
     WHEN (NOT t6.v_e) THEN '{}'::text
     ELSE NULL::text
    END))
    ELSE NULL::text
   END, shale.bson_json(
   CASE
    WHEN (POSITION(('\x7600'::bytea) IN (t6.overflow)) > 0) THEN shale.overflow_value(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
    ELSE NULL::bytea
   END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t6.seq) AS string_agg
    FROM shop.types_nested_list_v t6
   WHERE ((t6.did = t5.did) AND (t6.pid = t5.rid))),
 CASE
  WHEN (NOT t5.v_e) THEN '{}'::text
  ELSE NULL::text
 END))
 ELSE NULL::text
END, shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t5.overflow)) > 0) THEN shale.overflow_value(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[('"v":'::text || (to_json(t5.v_i))::text), shale.overflow_members(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t5.seq) AS string_agg
                                   FROM shop.types_nested_list t5
                                  WHERE ((t5.did = t3.did) AND (t5.pid = t3.rid))),
                                CASE
                                    WHEN (NOT t3.list_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END), shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
                       FROM shop.types_nested t3
                      WHERE (t3.did = t0.did)),
                    CASE
                        WHEN (NOT t0.nested_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), ('"map":'::text ||
                CASE
                    WHEN (t0.map_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.map_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t4.seq) AS string_agg
                       FROM shop.types_map t4
                      WHERE (t4.did = t0.did)),
                    CASE
                        WHEN (NOT t0.map_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.types t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.types'::regclass, 'shop.types__id'::regclass, 'shop.types_rare'::regclass, 'shop.types_nested'::regclass, 'shop.types_map'::regclass, 'shop.types_nested_list'::regclass, 'shop.types_nested_list_v'::regclass, 'shop.types_nested_list_v_v'::regclass]);


--
-- Name: VIEW documents_1; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_1 IS 'shop.types';


--
-- Name: COLUMN documents_1._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_1._id IS '_id';


--
-- Name: COLUMN documents_1.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_1.document IS '$$ROOT';


--
-- Name: types_document(text); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.types_document(id text) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_1.document FROM shale_internal.documents_1 WHERE (documents_1._id = (types_document.id COLLATE "default")) LIMIT 1);


--
-- Name: words; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.words (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_s text COLLATE pg_catalog."C"
);


--
-- Name: documents_4; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_4 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT ((COALESCE(COALESCE(t0._id_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_s))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM shop.words t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.words'::regclass]);


--
-- Name: VIEW documents_4; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_4 IS 'shop.words';


--
-- Name: COLUMN documents_4._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_4._id IS '_id';


--
-- Name: COLUMN documents_4.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_4.document IS '$$ROOT';


--
-- Name: words_document(text); Type: FUNCTION; Schema: shop_sql; Owner: -
--

CREATE FUNCTION shop_sql.words_document(id text) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_4.document FROM shale_internal.documents_4 WHERE (documents_4._id = (words_document.id COLLATE "default")) LIMIT 1);


--
-- Name: c; Type: TABLE; Schema: viewed; Owner: -
--

CREATE TABLE viewed.c (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    n_i integer
);


--
-- Name: documents_20; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.documents_20 WITH (security_barrier='false') AS
 SELECT v._id,
    v.document
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            ((('{'::text || array_to_string(ARRAY[('"_id":'::text || (to_json(t0._id_i))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text))::jsonb AS document
           FROM viewed.c t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['viewed.c'::regclass]);


--
-- Name: VIEW documents_20; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON VIEW shale_internal.documents_20 IS 'viewed.c';


--
-- Name: COLUMN documents_20._id; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_20._id IS '_id';


--
-- Name: COLUMN documents_20.document; Type: COMMENT; Schema: shale_internal; Owner: -
--

COMMENT ON COLUMN shale_internal.documents_20.document IS '$$ROOT';


--
-- Name: c_document(numeric); Type: FUNCTION; Schema: viewed_sql; Owner: -
--

CREATE FUNCTION viewed_sql.c_document(id numeric) RETURNS jsonb
    LANGUAGE sql STABLE STRICT
    RETURN (SELECT documents_20.document FROM shale_internal.documents_20 WHERE (documents_20._id = c_document.id) LIMIT 1);


--
-- Name: made_in_a_transaction; Type: TABLE; Schema: other_db; Owner: -
--

CREATE TABLE other_db.made_in_a_transaction (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer
);


--
-- Name: invoice; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.invoice (
    id integer NOT NULL,
    customer text
);


--
-- Name: line; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.line (
    invoice integer NOT NULL,
    no integer NOT NULL,
    price numeric
);


--
-- Name: account_state; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.account_state (
    version bigint NOT NULL,
    secret text NOT NULL
);

ALTER TABLE ONLY shale.account_state REPLICA IDENTITY FULL;


--
-- Name: accounts; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.accounts (
    name text NOT NULL COLLATE pg_catalog."C",
    document bytea NOT NULL
);


--
-- Name: capped; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.capped (
    collection_id integer NOT NULL,
    documents bigint NOT NULL,
    bytes bigint NOT NULL
);


--
-- Name: change_gaps; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.change_gaps (
    id bigint NOT NULL,
    database text NOT NULL COLLATE pg_catalog."C",
    collection text NOT NULL COLLATE pg_catalog."C",
    ended bigint
);


--
-- Name: change_gaps_id_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.change_gaps ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.change_gaps_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: change_log; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.change_log (
    log_id bigint DEFAULT hashtextextended((gen_random_uuid())::text, (0)::bigint) NOT NULL,
    last_position bigint DEFAULT 0 NOT NULL,
    last_time bigint DEFAULT '-9223372036854775808'::bigint NOT NULL,
    trimmed_position bigint DEFAULT 0 NOT NULL,
    trimmed_time bigint DEFAULT '-9223372036854775808'::bigint NOT NULL
);

ALTER TABLE ONLY shale.change_log REPLICA IDENTITY FULL;


--
-- Name: change_queue; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.change_queue (
    draw bigint NOT NULL,
    xid bigint DEFAULT ((pg_current_xact_id())::text)::bigint NOT NULL,
    database text NOT NULL COLLATE pg_catalog."C",
    collection text NOT NULL COLLATE pg_catalog."C",
    new_database text COLLATE pg_catalog."C",
    new_collection text COLLATE pg_catalog."C",
    event bytea NOT NULL,
    pre_image bytea,
    post_image bytea
)
WITH (vacuum_truncate='false');


--
-- Name: change_queue_draw_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.change_queue ALTER COLUMN draw ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.change_queue_draw_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: changes; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.changes (
    "position" bigint NOT NULL,
    cluster_time bigint NOT NULL,
    database text NOT NULL COLLATE pg_catalog."C",
    collection text NOT NULL COLLATE pg_catalog."C",
    new_database text COLLATE pg_catalog."C",
    new_collection text COLLATE pg_catalog."C",
    event bytea NOT NULL,
    pre_image bytea,
    post_image bytea
);


--
-- Name: collections; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.collections (
    id integer NOT NULL,
    database text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    uuid uuid DEFAULT gen_random_uuid() NOT NULL,
    options bytea NOT NULL,
    provisional boolean NOT NULL,
    reserved boolean DEFAULT false NOT NULL,
    logged boolean NOT NULL,
    expires boolean DEFAULT false NOT NULL,
    index_filters bytea,
    shard_key bytea,
    version bigint DEFAULT shale.version_after((0)::bigint) NOT NULL,
    binding bigint DEFAULT shale.version_after((0)::bigint) NOT NULL,
    transaction_version bigint DEFAULT 0 NOT NULL
);


--
-- Name: collections_id_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.collections ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.collections_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: conversions; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.conversions (
    collection_id integer NOT NULL,
    layout text NOT NULL,
    shadow_id integer NOT NULL,
    transaction_version bigint NOT NULL,
    scanned_to bigint DEFAULT 0,
    step bigint DEFAULT 0 NOT NULL,
    waits_for text
);


--
-- Name: databases; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.databases (
    name text NOT NULL COLLATE pg_catalog."C",
    schema_name text NOT NULL
);


--
-- Name: fields; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.fields (
    collection_id integer NOT NULL,
    path_id integer NOT NULL,
    "position" integer NOT NULL,
    key_ordinal integer NOT NULL,
    suffix text NOT NULL,
    column_name text NOT NULL
);


--
-- Name: keys; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.keys (
    collection_id integer NOT NULL,
    path_id integer NOT NULL,
    ordinal integer NOT NULL,
    name text,
    scope integer,
    path text,
    is_inline boolean DEFAULT false NOT NULL
);


--
-- Name: paths; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.paths (
    collection_id integer NOT NULL,
    id integer NOT NULL,
    parent_id integer,
    parent_key integer,
    table_name text NOT NULL,
    path text NOT NULL
);


--
-- Name: sql_roles; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.sql_roles (
    name text NOT NULL,
    database text NOT NULL COLLATE pg_catalog."C",
    id integer NOT NULL,
    schema_name text
);


--
-- Name: view_schemas; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.view_schemas (
    database text NOT NULL COLLATE pg_catalog."C",
    schema_name text,
    text_collation text NOT NULL,
    is_active boolean NOT NULL,
    is_automatic boolean NOT NULL
);


--
-- Name: columns; Type: VIEW; Schema: shale; Owner: -
--

CREATE VIEW shale.columns WITH (security_barrier='true') AS
 SELECT every_column.database,
    every_column.collection,
    every_column.path,
    every_column.table_schema,
    every_column.table_name,
    every_column.column_name,
    every_column.bson_type,
    every_column.complete
   FROM ( SELECT typed_column.database,
            typed_column.collection,
            typed_column.path,
            typed_column.table_schema,
            typed_column.table_name,
            typed_column.column_name,
            typed_column.bson_type,
            typed_column.complete
           FROM ( SELECT c.database,
                    c.name AS collection,
                        CASE
                            WHEN (k.scope IS NOT NULL) THEN k.path
                            WHEN (k.name IS NULL) THEN (p.path || '.$[]'::text)
                            WHEN (p.id = 0) THEN k.name
                            ELSE ((p.path || '.'::text) || k.name)
                        END AS path,
                    d.schema_name AS table_schema,
                    p.table_name,
                    f.column_name,
                    (
                        CASE
                            WHEN ((length(f.suffix) = 2) AND (f.suffix <> 'am'::text)) THEN 'array of '::text
                            ELSE ''::text
                        END ||
                        CASE "right"(f.suffix, 1)
                            WHEN 's'::text THEN 'string'::text
                            WHEN 'i'::text THEN 'int'::text
                            WHEN 'l'::text THEN 'long'::text
                            WHEN 'd'::text THEN 'double'::text
                            WHEN 'q'::text THEN 'decimal'::text
                            WHEN 'b'::text THEN 'bool'::text
                            WHEN 't'::text THEN 'date'::text
                            WHEN 'x'::text THEN 'objectId'::text
                            WHEN 'u'::text THEN 'uuid'::text
                            WHEN 'r'::text THEN 'binData'::text
                            WHEN 'n'::text THEN 'null'::text
                            WHEN 'm'::text THEN 'int mask'::text
                            WHEN 'e'::text THEN 'object or array'::text
                            ELSE NULL::text
                        END) AS bson_type,
                    (NOT (EXISTS ( WITH RECURSIVE way(path_id, ordinal) AS (
                                 SELECT k.path_id,
                                    k.ordinal
                                UNION ALL
                                 SELECT
CASE
 WHEN (own_1.scope IS NULL) THEN up.parent_id
 ELSE up.id
END AS id,
                                    COALESCE(own_1.scope, up.parent_key) AS "coalesce"
                                   FROM ((way way_1
                                     JOIN shale.keys own_1 ON (((own_1.collection_id = c.id) AND (own_1.path_id = way_1.path_id) AND (own_1.ordinal = way_1.ordinal))))
                                     JOIN shale.paths up ON (((up.collection_id = c.id) AND (up.id = way_1.path_id))))
                                  WHERE ((own_1.scope IS NOT NULL) OR (up.id > 0))
                                )
                         SELECT
                           FROM ((way
                             JOIN shale.keys own ON (((own.collection_id = c.id) AND (own.path_id = way.path_id) AND (own.ordinal = way.ordinal))))
                             JOIN shale.marks m ON (((m.collection_id = c.id) AND (m.subject = way.path_id))))
                          WHERE (((m.kind = ANY (ARRAY[3, 4])) AND (m.target = way.ordinal)) OR ((m.kind = 6) AND ((m.target / 65536) = COALESCE((own.scope + 1), 0)) AND ((m.target % 65536) <= way.ordinal)))))) AS complete
                   FROM ((((shale.collections c
                     JOIN shale.databases d ON ((d.name = c.database)))
                     JOIN shale.paths p ON ((p.collection_id = c.id)))
                     JOIN shale.keys k ON (((k.collection_id = c.id) AND (k.path_id = p.id))))
                     JOIN shale.fields f ON (((f.collection_id = c.id) AND (f.path_id = p.id) AND (f.key_ordinal = k.ordinal))))
                  WHERE (NOT (EXISTS ( SELECT
                           FROM shale.conversions
                          WHERE (conversions.shadow_id = c.id))))) typed_column
        UNION ALL
         SELECT c.database,
            c.name AS collection,
            found.path,
            d.schema_name AS table_schema,
            p.table_name,
            'overflow'::text AS column_name,
            'any'::text AS bson_type,
            false AS complete
           FROM ((((shale.collections c
             JOIN shale.databases d ON ((d.name = c.database)))
             JOIN shale.view_schemas s ON (((s.database = c.database) AND s.is_active)))
             JOIN shale.paths p ON ((p.collection_id = c.id)))
             CROSS JOIN LATERAL ( WITH own_keys AS (
                         SELECT k.ordinal,
                            COALESCE(k.path, (
                                CASE
                                    WHEN (p.id > 0) THEN (p.path || '.'::text)
                                    ELSE ''::text
                                END || COALESCE(k.name, '$[]'::text))) AS path
                           FROM shale.keys k
                          WHERE ((k.collection_id = c.id) AND (k.path_id = p.id))
                        ), own_marks AS (
                         SELECT marks.kind,
                            marks.target
                           FROM shale.marks
                          WHERE ((marks.collection_id = c.id) AND (marks.subject = p.id))
                        )
                 SELECT own_keys.path
                   FROM own_keys
                  WHERE ((own_keys.ordinal IN ( SELECT own_marks.target
                           FROM own_marks
                          WHERE (own_marks.kind = ANY (ARRAY[3, 4])))) AND (NOT (EXISTS ( SELECT
                           FROM shale.fields f
                          WHERE ((f.collection_id = c.id) AND (f.path_id = p.id) AND (f.key_ordinal = own_keys.ordinal))))))
                UNION
                 SELECT (COALESCE((own_keys.path || '.'::text),
                        CASE
                            WHEN (p.id > 0) THEN (p.path || '.'::text)
                            ELSE NULL::text
                        END, ''::text) || '*'::text)
                   FROM (own_marks
                     LEFT JOIN own_keys ON ((own_keys.ordinal = ((own_marks.target / 65536) - 1))))
                  WHERE (own_marks.kind = ANY (ARRAY[6, 7]))) found)
          WHERE (NOT (EXISTS ( SELECT
                   FROM shale.conversions
                  WHERE (conversions.shadow_id = c.id))))) every_column
  WHERE ((NOT (EXISTS ( SELECT
           FROM (shale.sql_roles
             JOIN pg_roles ON (((pg_roles.rolname)::text = sql_roles.name)))
          WHERE pg_has_role(pg_roles.oid, 'USAGE'::text)))) OR ( SELECT has_column_privilege(pg_attribute.attrelid, pg_attribute.attnum, 'SELECT'::text) AS has_column_privilege
           FROM ((pg_namespace n
             JOIN pg_class t ON ((t.relnamespace = n.oid)))
             JOIN pg_attribute ON ((pg_attribute.attrelid = t.oid)))
          WHERE ((n.nspname = (every_column.table_schema)::name) AND (t.relname = (every_column.table_name)::name) AND (pg_attribute.attname = (every_column.column_name)::name))));


--
-- Name: conversion_backlog; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.conversion_backlog (
    collection_id integer NOT NULL,
    "position" bigint NOT NULL,
    did bigint NOT NULL
)
WITH (vacuum_truncate='false');


--
-- Name: conversion_backlog_position_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.conversion_backlog ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.conversion_backlog_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: count_changes; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.count_changes (
    collection_id integer NOT NULL,
    documents bigint NOT NULL
)
WITH (vacuum_truncate='false');

ALTER TABLE ONLY shale.count_changes REPLICA IDENTITY FULL;


--
-- Name: counts; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.counts (
    collection_id integer NOT NULL,
    documents bigint,
    average_bytes double precision,
    sampled timestamp with time zone,
    asked timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: dropped; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.dropped (
    "position" bigint NOT NULL,
    kind text NOT NULL,
    name text NOT NULL,
    CONSTRAINT dropped_kind_check CHECK ((kind = ANY (ARRAY['TABLE'::text, 'SEQUENCE'::text, 'SCHEMA'::text])))
);


--
-- Name: dropped_position_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.dropped ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.dropped_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: flush; Type: SEQUENCE; Schema: shale; Owner: -
--

CREATE SEQUENCE shale.flush
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: format; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.format (
    version integer NOT NULL
);

ALTER TABLE ONLY shale.format REPLICA IDENTITY FULL;


--
-- Name: icu; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.icu (
    version text
);

ALTER TABLE ONLY shale.icu REPLICA IDENTITY FULL;


--
-- Name: index_backlog; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.index_backlog (
    index_id integer NOT NULL,
    "position" bigint NOT NULL,
    did bigint NOT NULL,
    key bytea NOT NULL,
    added boolean NOT NULL
)
WITH (vacuum_truncate='false');


--
-- Name: index_backlog_position_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.index_backlog ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.index_backlog_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: index_duplicates; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.index_duplicates (
    index_id integer NOT NULL,
    did bigint NOT NULL,
    key bytea NOT NULL
)
WITH (vacuum_truncate='false');


--
-- Name: indexes; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.indexes (
    id integer NOT NULL,
    collection_id integer NOT NULL,
    spec bytea NOT NULL,
    building timestamp with time zone,
    expires boolean NOT NULL,
    btrees_version bigint,
    scanned_to bigint DEFAULT 0 NOT NULL
);


--
-- Name: indexes_id_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.indexes ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.indexes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: intact; Type: TABLE; Schema: shale; Owner: -
--

CREATE UNLOGGED TABLE shale.intact (
    yes boolean NOT NULL,
    started timestamp with time zone
);


--
-- Name: key_checks; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.key_checks (
    collection_id integer NOT NULL,
    index_id integer NOT NULL,
    is_outdated boolean DEFAULT false NOT NULL
);


--
-- Name: key_libraries; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.key_libraries (
    name text NOT NULL,
    version text NOT NULL
);


--
-- Name: lock_queue; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.lock_queue (
    database text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    ticket bigint NOT NULL,
    since timestamp with time zone DEFAULT now() NOT NULL,
    expires timestamp with time zone NOT NULL
);


--
-- Name: lock_queue_ticket_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.lock_queue ALTER COLUMN ticket ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.lock_queue_ticket_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: mapped_changes; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.mapped_changes (
    draw bigint NOT NULL,
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    collection_id integer NOT NULL,
    node integer NOT NULL,
    handle text,
    existed boolean,
    is_final boolean DEFAULT false NOT NULL,
    image bytea,
    image_version bigint,
    is_found_again boolean DEFAULT false NOT NULL
)
WITH (vacuum_truncate='false');


--
-- Name: mapped_changes_draw_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.mapped_changes ALTER COLUMN draw ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.mapped_changes_draw_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: outcomes; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.outcomes (
    session bytea NOT NULL,
    number bigint NOT NULL,
    step integer NOT NULL,
    outcomes bytea NOT NULL,
    written timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: reserved_columns; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.reserved_columns (
    relation regclass NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: search_totals; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.search_totals (
    index_id integer NOT NULL,
    field bytea NOT NULL,
    part bigint NOT NULL,
    documents bigint NOT NULL,
    terms bigint NOT NULL,
    writer xid8 NOT NULL
)
WITH (fillfactor='30', vacuum_truncate='false');


--
-- Name: search_totals_part_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.search_totals ALTER COLUMN part ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.search_totals_part_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: settings; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.settings (
    name text NOT NULL COLLATE pg_catalog."C",
    document bytea NOT NULL
);


--
-- Name: sql_access; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.sql_access (
    database text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    restrictions bytea NOT NULL,
    is_restricted boolean NOT NULL
);


--
-- Name: sql_roles_id_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.sql_roles ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.sql_roles_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: transaction_gate; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.transaction_gate (
    unused boolean NOT NULL
);


--
-- Name: view_basis; Type: VIEW; Schema: shale; Owner: -
--

CREATE VIEW shale.view_basis AS
 SELECT c.id AS collection_id,
    concat_ws(' '::text, c.version, ( SELECT count(*) AS count
           FROM shale.marks
          WHERE (marks.collection_id = c.id))) AS basis
   FROM shale.collections c;


--
-- Name: viewed_collections; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.viewed_collections (
    collection_id integer NOT NULL,
    named_for text NOT NULL,
    text_collation text NOT NULL,
    basis text,
    id_expression text,
    is_indexed boolean NOT NULL,
    index_attempts integer DEFAULT 0 NOT NULL,
    next_index_attempt timestamp with time zone DEFAULT '-infinity'::timestamp with time zone NOT NULL
);


--
-- Name: views; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.views (
    collection_id integer NOT NULL,
    number integer NOT NULL,
    relation regclass NOT NULL,
    definition bytea NOT NULL,
    digest bigint NOT NULL
);


--
-- Name: views_without_index; Type: VIEW; Schema: shale; Owner: -
--

CREATE VIEW shale.views_without_index AS
 SELECT viewed_collections.collection_id
   FROM shale.viewed_collections
  WHERE ((NOT viewed_collections.is_indexed) OR ((viewed_collections.id_expression IS NOT NULL) AND (NOT ((viewed_collections.collection_id)::text IN ( SELECT split_part((pg_class.relname)::text, ' '::text, 3) AS split_part
           FROM (pg_class
             JOIN pg_index ON ((pg_index.indexrelid = pg_class.oid)))
          WHERE ((pg_class.relname ~~ 'shale views %'::text) AND pg_index.indisvalid))))));


--
-- Name: watches; Type: TABLE; Schema: shale; Owner: -
--

CREATE TABLE shale.watches (
    id bigint NOT NULL,
    database text NOT NULL COLLATE pg_catalog."C",
    collection text NOT NULL COLLATE pg_catalog."C",
    since_position bigint,
    since_time bigint,
    expires timestamp with time zone NOT NULL,
    oplog_position bigint,
    oplog_time bigint,
    oplog_expires timestamp with time zone
);


--
-- Name: watches_id_seq; Type: SEQUENCE; Schema: shale; Owner: -
--

ALTER TABLE shale.watches ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shale.watches_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: c; Type: TABLE; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

CREATE TABLE "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    a_e boolean
);


--
-- Name: c_a; Type: TABLE; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

CREATE TABLE "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c_a (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer
);


--
-- Name: dids_1; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_1
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_10; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_10
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_11; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_11
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_12; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_12
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_15; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_15
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_16; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_16
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_17; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_17
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_18; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_18
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_19; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_19
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_2; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_2
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_20; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_20
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_21; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_21
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_22; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_22
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_3; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_3
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_4; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_4
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_5; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_5
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_7; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_7
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_8; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_8
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_87; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_87
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_88; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_88
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_89; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_89
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_9; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_9
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_90; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_90
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: dids_91; Type: SEQUENCE; Schema: shale_internal; Owner: -
--

CREATE SEQUENCE shale_internal.dids_91
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: filter_2_1; Type: VIEW; Schema: shale_internal; Owner: -
--

CREATE VIEW shale_internal.filter_2_1 AS
 SELECT t0.did
   FROM shop.book t0
  WHERE ((t0.shelf_i <= 2) AND (((t0.shelf_i IS NULL) AND (POSITION(('\x7368656c6600'::bytea) IN (t0.overflow)) > 0)) IS NOT TRUE));


--
-- Name: index_1; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_1 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_10; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_10 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_11; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_11 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_12; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_12 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_13; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_13 (
    did bigint NOT NULL,
    key bytea NOT NULL,
    written xid8 DEFAULT pg_current_xact_id() NOT NULL
)
WITH (toast_tuple_target='8160');
ALTER TABLE ONLY shale_internal.index_13 ALTER COLUMN key SET STORAGE EXTERNAL;


--
-- Name: index_14; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_14 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_15; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_15 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_16; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_16 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_17; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_17 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_18; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_18 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_19; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_19 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_2; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_2 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_20; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_20 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_3; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_3 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_4; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_4 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_5; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_5 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_6; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_6 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_7; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_7 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_8; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_8 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: index_9; Type: TABLE; Schema: shale_internal; Owner: -
--

CREATE TABLE shale_internal.index_9 (
    did bigint NOT NULL,
    key bytea NOT NULL
);


--
-- Name: checked; Type: TABLE; Schema: shop; Owner: -
--

CREATE TABLE shop.checked (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea
);


--
-- Name: book; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.book WITH (security_barrier='true') AS
 SELECT v._id,
    v.name,
    v.year,
    v.year_number,
    v.tags,
    v.isbn,
    v.price,
    v.author,
    v.author_name,
    v.added,
    v.shelf,
    v.blurb
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            (COALESCE(t0.name_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x6e616d6500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['name'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS name,
            (COALESCE(t0.year_s, (t0.year_i)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7965617200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['year'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS year,
            COALESCE((t0.year_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7965617200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['year'::text])
                    ELSE NULL::bytea
                END)) AS year_number,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t0.tags_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.tags_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_s))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.book_tags t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.tags_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7461677300'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['tags'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS tags,
            (COALESCE(t0.isbn_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x6973626e00'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['isbn'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS isbn,
            COALESCE(numeric_in(float8out(t0.price_d), (0)::oid, '-1'::integer), shale.bson_number(
                CASE
                    WHEN (POSITION(('\x707269636500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['price'::text])
                    ELSE NULL::bytea
                END)) AS price,
            (NULLIF(COALESCE(
                CASE
                    WHEN (t0.author_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.author_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t2_1.overflow)) > 0) THEN shale.overflow_value(t2_1.overflow, COALESCE(t2_1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"name":'::text || (to_json(t2_1.name_s))::text), shale.overflow_members(t2_1.overflow, COALESCE(t2_1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2_1.seq) AS string_agg
                       FROM shop.book_author t2_1
                      WHERE (t2_1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.author_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x617574686f7200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['author'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb AS author,
            (COALESCE(t2.name_s, shale.bson_text(COALESCE(
                CASE
                    WHEN (POSITION(('\x6e616d6500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['author'::text, 'name'::text])
                    ELSE NULL::bytea
                END,
                CASE
                    WHEN (POSITION(('\x6e616d6500'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['name'::text])
                    ELSE NULL::bytea
                END), '{}'::integer[])) COLLATE "default") AS author_name,
            COALESCE(t0.added_t, shale.bson_date(
                CASE
                    WHEN (POSITION(('\x616464656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['added'::text])
                    ELSE NULL::bytea
                END)) AS added,
            COALESCE((t0.shelf_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7368656c6600'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['shelf'::text])
                    ELSE NULL::bytea
                END)) AS shelf,
            (COALESCE(t0.blurb_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x626c75726200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['blurb'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS blurb
           FROM (shop.book t0
             LEFT JOIN shop.book_author t2 ON (((t2.did = t0.did) AND (t2.rid = 0) AND (t2.seq IS NULL))))
          WHERE (( SELECT (NOT shale.is_filtered('shop.book'::regclass, 'shale_sample_reader'::name))) OR (EXISTS ( SELECT
                   FROM ( SELECT t0_1.did
                           FROM shop.book t0_1
                          WHERE ((t0_1.shelf_i <= 2) AND (((t0_1.shelf_i IS NULL) AND (POSITION(('\x7368656c6600'::bytea) IN (t0_1.overflow)) > 0)) IS NOT TRUE))) matching(id)
                  WHERE (matching.id = t0.did))))) v
  WHERE shale.refuse_row_security(ARRAY['shop.book'::regclass, 'shop.book_tags'::regclass, 'shop.book_author'::regclass]);


--
-- Name: VIEW book; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.book IS 'shop.book';


--
-- Name: COLUMN book._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book._id IS '_id';


--
-- Name: COLUMN book.name; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.name IS 'name';


--
-- Name: COLUMN book.year; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.year IS 'year';


--
-- Name: COLUMN book.year_number; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.year_number IS 'year, where it is a number';


--
-- Name: COLUMN book.tags; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.tags IS 'tags';


--
-- Name: COLUMN book.isbn; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.isbn IS 'isbn';


--
-- Name: COLUMN book.price; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.price IS 'price';


--
-- Name: COLUMN book.author; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.author IS 'author';


--
-- Name: COLUMN book.author_name; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.author_name IS 'author.name';


--
-- Name: COLUMN book.added; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.added IS 'added';


--
-- Name: COLUMN book.shelf; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.shelf IS 'shelf';


--
-- Name: COLUMN book.blurb; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book.blurb IS 'blurb';


--
-- Name: book_tags; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.book_tags WITH (security_barrier='true') AS
 SELECT v._id,
    v.tags_index,
    v.value
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS tags_index,
            (COALESCE(t1.v_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS value
           FROM (shop.book_tags t1
             LEFT JOIN shop.book t0 ON ((t0.did = t1.did)))
          WHERE (( SELECT (NOT shale.is_filtered('shop.book'::regclass, 'shale_sample_reader'::name))) OR (EXISTS ( SELECT
                   FROM ( SELECT t0_1.did
                           FROM shop.book t0_1
                          WHERE ((t0_1.shelf_i <= 2) AND (((t0_1.shelf_i IS NULL) AND (POSITION(('\x7368656c6600'::bytea) IN (t0_1.overflow)) > 0)) IS NOT TRUE))) matching(id)
                  WHERE (matching.id = t1.did))))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            0 AS tags_index,
            (NULL::text COLLATE "default") AS value
           FROM shop.book t0
          WHERE (shale.has_mark(2, 0, 3, '{2}'::integer[]) AND (NOT t0.tags_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.book_tags t1
                  WHERE (t1.did = t0.did)))) AND (( SELECT (NOT shale.is_filtered('shop.book'::regclass, 'shale_sample_reader'::name))) OR (EXISTS ( SELECT
                   FROM ( SELECT t0_1.did
                           FROM shop.book t0_1
                          WHERE ((t0_1.shelf_i <= 2) AND (((t0_1.shelf_i IS NULL) AND (POSITION(('\x7368656c6600'::bytea) IN (t0_1.overflow)) > 0)) IS NOT TRUE))) matching(id)
                  WHERE (matching.id = t0.did)))))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            b0.seq AS tags_index,
            (shale.bson_text(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END, '{}'::integer[]) COLLATE "default") AS value
           FROM (shop.book t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7461677300'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['tags'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(2, 0, 3, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.tags_e IS NULL) AND (( SELECT (NOT shale.is_filtered('shop.book'::regclass, 'shale_sample_reader'::name))) OR (EXISTS ( SELECT
                   FROM ( SELECT t0_1.did
                           FROM shop.book t0_1
                          WHERE ((t0_1.shelf_i <= 2) AND (((t0_1.shelf_i IS NULL) AND (POSITION(('\x7368656c6600'::bytea) IN (t0_1.overflow)) > 0)) IS NOT TRUE))) matching(id)
                  WHERE (matching.id = t0.did)))))) v
  WHERE shale.refuse_row_security(ARRAY['shop.book'::regclass, 'shop.book_tags'::regclass]);


--
-- Name: VIEW book_tags; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.book_tags IS 'shop.book: tags';


--
-- Name: COLUMN book_tags._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book_tags._id IS '_id';


--
-- Name: COLUMN book_tags.tags_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book_tags.tags_index IS 'position in tags, from 0';


--
-- Name: COLUMN book_tags.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.book_tags.value IS 'tags.$[]';


--
-- Name: clustered; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.clustered WITH (security_barrier='false') AS
 SELECT v._id
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id
           FROM shop.clustered t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.clustered'::regclass]);


--
-- Name: VIEW clustered; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.clustered IS 'shop.clustered';


--
-- Name: COLUMN clustered._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.clustered._id IS '_id';


--
-- Name: embeddings; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.embeddings WITH (security_barrier='false') AS
 SELECT v._id,
    v.v,
    v.kind,
    v.text
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t0.v_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.v_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_i))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.embeddings_v t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.v_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS v,
            (COALESCE(t0.kind_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x6b696e6400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['kind'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS kind,
            (COALESCE(t0.text_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7465787400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['text'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS text
           FROM shop.embeddings t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.embeddings'::regclass, 'shop.embeddings_v'::regclass]);


--
-- Name: VIEW embeddings; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.embeddings IS 'shop.embeddings';


--
-- Name: COLUMN embeddings._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.embeddings._id IS '_id';


--
-- Name: COLUMN embeddings.v; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.embeddings.v IS 'v';


--
-- Name: COLUMN embeddings.kind; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.embeddings.kind IS 'kind';


--
-- Name: COLUMN embeddings.text; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.embeddings.text IS 'text';


--
-- Name: embeddings_v; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.embeddings_v WITH (security_barrier='false') AS
 SELECT v._id,
    v.v_index,
    v.value
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS v_index,
            COALESCE((t1.v_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)) AS value
           FROM (shop.embeddings_v t1
             LEFT JOIN shop.embeddings t0 ON ((t0.did = t1.did)))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            0 AS v_index,
            NULL::numeric AS value
           FROM shop.embeddings t0
          WHERE (shale.has_mark(8, 0, 1, '{2}'::integer[]) AND (NOT t0.v_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.embeddings_v t1
                  WHERE (t1.did = t0.did)))))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            b0.seq AS v_index,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END) AS value
           FROM (shop.embeddings t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(8, 0, 1, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.v_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.embeddings'::regclass, 'shop.embeddings_v'::regclass]);


--
-- Name: VIEW embeddings_v; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.embeddings_v IS 'shop.embeddings: v';


--
-- Name: COLUMN embeddings_v._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.embeddings_v._id IS '_id';


--
-- Name: COLUMN embeddings_v.v_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.embeddings_v.v_index IS 'position in v, from 0';


--
-- Name: COLUMN embeddings_v.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.embeddings_v.value IS 'v.$[]';


--
-- Name: folded; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.folded WITH (security_barrier='false') AS
 SELECT v._id,
    v._id_number,
    v.string,
    v."int",
    v.long,
    v.double,
    v."decimal",
    v.bool,
    v.date,
    v.uuid,
    v."binary",
    v.rare,
    v.nested,
    v.nested_empty,
    v.nested_list,
    v.map,
    v.name,
    v.year,
    v.tags,
    v.isbn,
    v.price,
    v.author,
    v.added,
    v.shelf,
    v.blurb,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)) AS _id_number,
            (COALESCE(t0.string_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x737472696e6700'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['string'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS string,
            COALESCE((t0.int_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x696e7400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['int'::text])
                    ELSE NULL::bytea
                END)) AS "int",
            COALESCE((t0.long_l)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x6c6f6e6700'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['long'::text])
                    ELSE NULL::bytea
                END)) AS long,
            COALESCE(numeric_in(float8out(t0.double_d), (0)::oid, '-1'::integer), shale.bson_number(
                CASE
                    WHEN (POSITION(('\x646f75626c6500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['double'::text])
                    ELSE NULL::bytea
                END)) AS double,
            COALESCE(t0.decimal_q, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x646563696d616c00'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['decimal'::text])
                    ELSE NULL::bytea
                END)) AS "decimal",
            COALESCE(t0.bool_b, shale.bson_boolean(
                CASE
                    WHEN (POSITION(('\x626f6f6c00'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['bool'::text])
                    ELSE NULL::bytea
                END)) AS bool,
            COALESCE(t0.date_t, shale.bson_date(
                CASE
                    WHEN (POSITION(('\x6461746500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['date'::text])
                    ELSE NULL::bytea
                END)) AS date,
            (COALESCE((t0.uuid_u)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7575696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['uuid'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS uuid,
            (COALESCE(('\x'::text || encode(t0.binary_r, 'hex'::text)), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x62696e61727900'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['binary'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS "binary",
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t0.rare_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.rare_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                       FROM shop.folded_rare t2
                      WHERE (t2.did = t0.did)),
                    CASE
                        WHEN (NOT t0.rare_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7261726500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['rare'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS rare,
            (NULLIF(COALESCE(
                CASE
                    WHEN t0.nested_e THEN '[]'::text
                    WHEN (NOT t0.nested_e) THEN (('{'::text || array_to_string(ARRAY[('"empty":'::text ||
                    CASE
                        WHEN t0.nested_empty_e THEN '[]'::text
                        WHEN (NOT t0.nested_empty_e) THEN '{}'::text
                        ELSE NULL::text
                    END), ('"list":'::text ||
                    CASE
                        WHEN (t0.nested_list_e IS NOT NULL) THEN format(
                        CASE
                            WHEN t0.nested_list_e THEN '[%s]'::text
                            ELSE '%s'::text
                        END, COALESCE(( SELECT string_agg(COALESCE(
                                CASE
                                    WHEN (t3.v_e IS NOT NULL) THEN format(
                                    CASE
WHEN t3.v_e THEN '[%s]'::text
ELSE '%s'::text
                                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t4.v_i))::text, COALESCE((to_json(t4.v_ai))::text,
 CASE
  WHEN t4.v_e THEN '[]'::text
  WHEN (NOT t4.v_e) THEN '{}'::text
  ELSE NULL::text
 END), shale.bson_json(
 CASE
  WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
  ELSE NULL::bytea
 END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t4.seq) AS string_agg
                                       FROM shop.folded_nested_list_v t4
                                      WHERE ((t4.did = t3.did) AND (t4.pid = t3.rid))),
                                    CASE
WHEN (NOT t3.v_e) THEN '{}'::text
ELSE NULL::text
                                    END))
                                    ELSE NULL::text
                                END, shale.bson_json(
                                CASE
                                    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                    ELSE NULL::bytea
                                END), (('{'::text || array_to_string(ARRAY[('"v":'::text || (to_json(t3.v_i))::text), shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
                           FROM shop.folded_nested_list t3
                          WHERE (t3.did = t0.did)),
                        CASE
                            WHEN (NOT t0.nested_list_e) THEN '{}'::text
                            ELSE NULL::text
                        END))
                        ELSE NULL::text
                    END), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), 12)], ','::text)) || '}'::text)
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb AS nested,
            (NULLIF(COALESCE(
                CASE
                    WHEN t0.nested_empty_e THEN '[]'::text
                    WHEN (NOT t0.nested_empty_e) THEN '{}'::text
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x656d70747900'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1,12}'::integer[], ARRAY['nested'::text, 'empty'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb AS nested_empty,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t0.nested_list_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.nested_list_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(
                            CASE
                                WHEN (t3.v_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t3.v_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE((to_json(t4.v_i))::text, COALESCE((to_json(t4.v_ai))::text,
CASE
 WHEN t4.v_e THEN '[]'::text
 WHEN (NOT t4.v_e) THEN '{}'::text
 ELSE NULL::text
END), shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t4.seq) AS string_agg
                                   FROM shop.folded_nested_list_v t4
                                  WHERE ((t4.did = t3.did) AND (t4.pid = t3.rid))),
                                CASE
                                    WHEN (NOT t3.v_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"v":'::text || (to_json(t3.v_i))::text), shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
                       FROM shop.folded_nested_list t3
                      WHERE (t3.did = t0.did)),
                    CASE
                        WHEN (NOT t0.nested_list_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1,12}'::integer[], ARRAY['nested'::text, 'list'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS nested_list,
            (NULLIF(COALESCE(
                CASE
                    WHEN t0.map_e THEN '[]'::text
                    WHEN (NOT t0.map_e) THEN (('{'::text || array_to_string(ARRAY[shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), 13)], ','::text)) || '}'::text)
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x6d617000'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['map'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb AS map,
            (COALESCE(t0.name_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x6e616d6500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['name'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS name,
            (COALESCE(t0.year_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7965617200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['year'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS year,
            jsonb_path_query_array((NULLIF(COALESCE(COALESCE((to_json(t0.tags_as))::text, (to_json(t0.tags_ad))::text,
                CASE
                    WHEN t0.tags_e THEN '[]'::text
                    WHEN (NOT t0.tags_e) THEN '{}'::text
                    ELSE NULL::text
                END), shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7461677300'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['tags'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS tags,
            (COALESCE(t0.isbn_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x6973626e00'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['isbn'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS isbn,
            COALESCE(numeric_in(float8out(t0.price_d), (0)::oid, '-1'::integer), shale.bson_number(
                CASE
                    WHEN (POSITION(('\x707269636500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['price'::text])
                    ELSE NULL::bytea
                END)) AS price,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN t0.author_e THEN concat('[', ( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.folded_author t1
                      WHERE (t1.did = t0.did)), ']')
                    WHEN (NOT t0.author_e) THEN (('{'::text || array_to_string(ARRAY[('"name":'::text || (to_json(t0.author_name_s))::text), shale.overflow_members(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), 19)], ','::text)) || '}'::text)
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x617574686f7200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['author'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS author,
            COALESCE(t0.added_t, shale.bson_date(
                CASE
                    WHEN (POSITION(('\x616464656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['added'::text])
                    ELSE NULL::bytea
                END)) AS added,
            COALESCE((t0.shelf_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7368656c6600'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['shelf'::text])
                    ELSE NULL::bytea
                END)) AS shelf,
            (COALESCE(t0.blurb_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x626c75726200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['blurb'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS blurb,
            t0.did AS _did
           FROM shop.folded t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass, 'shop.folded_author'::regclass, 'shop.folded_rare'::regclass, 'shop.folded_nested_list'::regclass, 'shop.folded_nested_list_v'::regclass]);


--
-- Name: VIEW folded; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.folded IS 'shop.folded';


--
-- Name: COLUMN folded._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded._id IS '_id';


--
-- Name: COLUMN folded._id_number; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded._id_number IS '_id, where it is a number';


--
-- Name: COLUMN folded.string; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.string IS 'string';


--
-- Name: COLUMN folded."int"; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded."int" IS 'int';


--
-- Name: COLUMN folded.long; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.long IS 'long';


--
-- Name: COLUMN folded.double; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.double IS 'double';


--
-- Name: COLUMN folded."decimal"; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded."decimal" IS 'decimal';


--
-- Name: COLUMN folded.bool; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.bool IS 'bool';


--
-- Name: COLUMN folded.date; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.date IS 'date';


--
-- Name: COLUMN folded.uuid; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.uuid IS 'uuid';


--
-- Name: COLUMN folded."binary"; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded."binary" IS 'binary';


--
-- Name: COLUMN folded.rare; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.rare IS 'rare';


--
-- Name: COLUMN folded.nested; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.nested IS 'nested';


--
-- Name: COLUMN folded.nested_empty; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.nested_empty IS 'nested.empty';


--
-- Name: COLUMN folded.nested_list; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.nested_list IS 'nested.list';


--
-- Name: COLUMN folded.map; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.map IS 'map';


--
-- Name: COLUMN folded.name; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.name IS 'name';


--
-- Name: COLUMN folded.year; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.year IS 'year';


--
-- Name: COLUMN folded.tags; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.tags IS 'tags';


--
-- Name: COLUMN folded.isbn; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.isbn IS 'isbn';


--
-- Name: COLUMN folded.price; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.price IS 'price';


--
-- Name: COLUMN folded.author; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.author IS 'author';


--
-- Name: COLUMN folded.added; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.added IS 'added';


--
-- Name: COLUMN folded.shelf; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.shelf IS 'shelf';


--
-- Name: COLUMN folded.blurb; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded.blurb IS 'blurb';


--
-- Name: COLUMN folded._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: folded_author; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.folded_author WITH (security_barrier='false') AS
 SELECT v._id,
    v.author_index,
    v.name,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t1.seq, 0) AS author_index,
            (shale.bson_text(
                CASE
                    WHEN (POSITION(('\x6e616d6500'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['name'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[]) COLLATE "default") AS name,
            t1.did AS _did
           FROM (shop.folded_author t1
             LEFT JOIN shop.folded t0 ON ((t0.did = t1.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            0 AS author_index,
            (COALESCE(t0.author_name_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x6e616d6500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{19}'::integer[], ARRAY['name'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS name,
            t0.did AS _did
           FROM shop.folded t0
          WHERE (NOT t0.author_e)
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b0.seq AS author_index,
            (shale.bson_text(shale.bson_at(b0.item, ARRAY['name'::text]), '{}'::integer[]) COLLATE "default") AS name,
            t0.did AS _did
           FROM (shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x617574686f7200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['author'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(12, 0, 19, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.author_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass, 'shop.folded_author'::regclass]);


--
-- Name: VIEW folded_author; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.folded_author IS 'shop.folded: author';


--
-- Name: COLUMN folded_author._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_author._id IS '_id';


--
-- Name: COLUMN folded_author.author_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_author.author_index IS 'position in author, from 0';


--
-- Name: COLUMN folded_author.name; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_author.name IS 'author.name';


--
-- Name: COLUMN folded_author._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_author._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: folded_nested_list; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.folded_nested_list WITH (security_barrier='false') AS
 SELECT v._id,
    v.list_index,
    v.v,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t3.seq, 0) AS list_index,
            COALESCE((t3.v_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)) AS v,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t3.v_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t3.v_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t4.v_i))::text, COALESCE((to_json(t4.v_ai))::text,
                            CASE
                                WHEN t4.v_e THEN '[]'::text
                                WHEN (NOT t4.v_e) THEN '{}'::text
                                ELSE NULL::text
                            END), shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t4.seq) AS string_agg
                       FROM shop.folded_nested_list_v t4
                      WHERE ((t4.did = t3.did) AND (t4.pid = t3.rid))),
                    CASE
                        WHEN (NOT t3.v_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t3.did AS _did
           FROM (shop.folded_nested_list t3
             LEFT JOIN shop.folded t0 ON ((t0.did = t3.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            0 AS list_index,
            NULL::numeric AS v,
            jsonb_path_query_array((NULLIF(NULL::text, 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t0.did AS _did
           FROM shop.folded t0
          WHERE (shale.has_mark(12, 0, 25, '{2}'::integer[]) AND (NOT t0.nested_list_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.folded_nested_list t3
                  WHERE (t3.did = t0.did)))))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            shale.bson_number(shale.bson_at(b1.item, ARRAY['v'::text])) AS v,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t0.did AS _did
           FROM (shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{12}'::integer[], ARRAY['list'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
          WHERE (shale.has_mark(12, 0, 25, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_list_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            shale.bson_number(shale.bson_at(b1.item, ARRAY['v'::text])) AS v,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t0.did AS _did
           FROM ((shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['list'::text])) b1(seq, item))
          WHERE (shale.has_mark(12, 0, 12, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass, 'shop.folded_nested_list'::regclass, 'shop.folded_nested_list_v'::regclass]);


--
-- Name: VIEW folded_nested_list; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.folded_nested_list IS 'shop.folded: nested.list';


--
-- Name: COLUMN folded_nested_list._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list._id IS '_id';


--
-- Name: COLUMN folded_nested_list.list_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list.list_index IS 'position in nested.list, from 0';


--
-- Name: COLUMN folded_nested_list.v; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list.v IS 'nested.list.v';


--
-- Name: COLUMN folded_nested_list.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list.value IS 'nested.list.$[]';


--
-- Name: COLUMN folded_nested_list._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: folded_nested_list_value; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.folded_nested_list_value WITH (security_barrier='false') AS
 SELECT v._id,
    v.list_index,
    v.list_index_2,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t3.seq, 0) AS list_index,
            COALESCE(t4.seq, 0) AS list_index_2,
            jsonb_path_query_array((NULLIF(COALESCE((to_json(t4.v_i))::text, COALESCE((to_json(t4.v_ai))::text,
                CASE
                    WHEN t4.v_e THEN '[]'::text
                    WHEN (NOT t4.v_e) THEN '{}'::text
                    ELSE NULL::text
                END), shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t4.did AS _did
           FROM ((shop.folded_nested_list_v t4
             LEFT JOIN shop.folded_nested_list t3 ON (((t3.did = t4.did) AND (t3.rid = t4.pid))))
             LEFT JOIN shop.folded t0 ON ((t0.did = t4.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t3.seq, 0) AS list_index,
            b2.seq AS list_index_2,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t3.did AS _did
           FROM ((shop.folded_nested_list t3
             LEFT JOIN shop.folded t0 ON ((t0.did = t3.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(12, 3, 0, '{3,4,6}'::integer[]) AND (t3.overflow IS NOT NULL) AND (t3.v_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t0.did AS _did
           FROM ((shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{12}'::integer[], ARRAY['list'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(12, 0, 25, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_list_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t0.did AS _did
           FROM (((shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['list'::text])) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(12, 0, 12, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass, 'shop.folded_nested_list'::regclass, 'shop.folded_nested_list_v'::regclass]);


--
-- Name: VIEW folded_nested_list_value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.folded_nested_list_value IS 'shop.folded: nested.list.$[]';


--
-- Name: COLUMN folded_nested_list_value._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value._id IS '_id';


--
-- Name: COLUMN folded_nested_list_value.list_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value.list_index IS 'position in nested.list, from 0';


--
-- Name: COLUMN folded_nested_list_value.list_index_2; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value.list_index_2 IS 'position in nested.list.$[], from 0';


--
-- Name: COLUMN folded_nested_list_value.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value.value IS 'nested.list.$[].$[]';


--
-- Name: COLUMN folded_nested_list_value._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: folded_nested_list_value_value; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.folded_nested_list_value_value WITH (security_barrier='false') AS
 SELECT v._id,
    v.list_index,
    v.list_index_2,
    v.list_index_3,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t3.seq, 0) AS list_index,
            COALESCE(t4.seq, 0) AS list_index_2,
            t5000.seq AS list_index_3,
            (t5000.v_i)::numeric AS value,
            t4.did AS _did
           FROM (((shop.folded_nested_list_v t4
             LEFT JOIN shop.folded_nested_list t3 ON (((t3.did = t4.did) AND (t3.rid = t4.pid))))
             LEFT JOIN shop.folded t0 ON ((t0.did = t4.did)))
             CROSS JOIN LATERAL ( SELECT ((u.n)::integer - 1) AS rid,
                    ((u.n)::integer - 1) AS seq,
                    u.e1 AS v_i,
                        CASE
                            WHEN (num_nonnulls(u.e1) = 0) THEN true
                            ELSE NULL::boolean
                        END AS v_n
                   FROM unnest(t4.v_ai) WITH ORDINALITY u(e1, n)) t5000)
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t3.seq, 0) AS list_index,
            COALESCE(t4.seq, 0) AS list_index_2,
            0 AS list_index_3,
            (t4.v_i)::numeric AS value,
            t4.did AS _did
           FROM ((shop.folded_nested_list_v t4
             LEFT JOIN shop.folded_nested_list t3 ON (((t3.did = t4.did) AND (t3.rid = t4.pid))))
             LEFT JOIN shop.folded t0 ON ((t0.did = t4.did)))
          WHERE (t4.v_i IS NOT NULL)
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t3.seq, 0) AS list_index,
            COALESCE(t4.seq, 0) AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t4.did AS _did
           FROM (((shop.folded_nested_list_v t4
             LEFT JOIN shop.folded_nested_list t3 ON (((t3.did = t4.did) AND (t3.rid = t4.pid))))
             LEFT JOIN shop.folded t0 ON ((t0.did = t4.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(12, 4, 0, '{3,4,6}'::integer[]) AND (t4.overflow IS NOT NULL) AND (t4.v_i IS NULL) AND (t4.v_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t3.seq, 0) AS list_index,
            b2.seq AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t3.did AS _did
           FROM (((shop.folded_nested_list t3
             LEFT JOIN shop.folded t0 ON ((t0.did = t3.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b2(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(12, 3, 0, '{3,4,6}'::integer[]) AND (t3.overflow IS NOT NULL) AND (t3.v_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t0.did AS _did
           FROM (((shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{12}'::integer[], ARRAY['list'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(12, 0, 25, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_list_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t0.did AS _did
           FROM ((((shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['list'::text])) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(12, 0, 12, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass, 'shop.folded_nested_list'::regclass, 'shop.folded_nested_list_v'::regclass]);


--
-- Name: VIEW folded_nested_list_value_value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.folded_nested_list_value_value IS 'shop.folded: nested.list.$[].$[]';


--
-- Name: COLUMN folded_nested_list_value_value._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value_value._id IS '_id';


--
-- Name: COLUMN folded_nested_list_value_value.list_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value_value.list_index IS 'position in nested.list, from 0';


--
-- Name: COLUMN folded_nested_list_value_value.list_index_2; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value_value.list_index_2 IS 'position in nested.list.$[], from 0';


--
-- Name: COLUMN folded_nested_list_value_value.list_index_3; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value_value.list_index_3 IS 'position in nested.list.$[].$[], from 0';


--
-- Name: COLUMN folded_nested_list_value_value.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value_value.value IS 'nested.list.$[].$[].$[]';


--
-- Name: COLUMN folded_nested_list_value_value._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_nested_list_value_value._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: folded_rare; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.folded_rare WITH (security_barrier='false') AS
 SELECT v._id,
    v.rare_index,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t2.seq, 0) AS rare_index,
            (shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[]) COLLATE "default") AS value,
            t2.did AS _did
           FROM (shop.folded_rare t2
             LEFT JOIN shop.folded t0 ON ((t0.did = t2.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            0 AS rare_index,
            (NULL::text COLLATE "default") AS value,
            t0.did AS _did
           FROM shop.folded t0
          WHERE (shale.has_mark(12, 0, 11, '{2}'::integer[]) AND (NOT t0.rare_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.folded_rare t2
                  WHERE (t2.did = t0.did)))))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b0.seq AS rare_index,
            (shale.bson_text(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END, '{}'::integer[]) COLLATE "default") AS value,
            t0.did AS _did
           FROM (shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7261726500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['rare'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(12, 0, 11, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.rare_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass, 'shop.folded_rare'::regclass]);


--
-- Name: VIEW folded_rare; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.folded_rare IS 'shop.folded: rare';


--
-- Name: COLUMN folded_rare._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_rare._id IS '_id';


--
-- Name: COLUMN folded_rare.rare_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_rare.rare_index IS 'position in rare, from 0';


--
-- Name: COLUMN folded_rare.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_rare.value IS 'rare.$[]';


--
-- Name: COLUMN folded_rare._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_rare._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: folded_tags; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.folded_tags WITH (security_barrier='false') AS
 SELECT v._id,
    v.tags_index,
    v.value,
    v.value_number,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            t1016.seq AS tags_index,
            (COALESCE(t1016.v_s, (t1016.v_i)::text, (numeric_in(float8out(t1016.v_d), (0)::oid, '-1'::integer))::text) COLLATE "default") AS value,
            COALESCE((t1016.v_i)::numeric, numeric_in(float8out(t1016.v_d), (0)::oid, '-1'::integer)) AS value_number,
            t0.did AS _did
           FROM (shop.folded t0
             CROSS JOIN LATERAL ( SELECT ((u.n)::integer - 1) AS rid,
                    ((u.n)::integer - 1) AS seq,
                    u.e0 AS v_s,
                        CASE
                            WHEN (get_bit(t0.tags_am, (u.n - 1)) = 1) THEN (u.e3)::integer
                            ELSE NULL::integer
                        END AS v_i,
                        CASE
                            WHEN (get_bit(t0.tags_am, (u.n - 1)) = 1) THEN NULL::double precision
                            ELSE u.e3
                        END AS v_d,
                        CASE
                            WHEN (num_nonnulls(u.e0, u.e3) = 0) THEN true
                            ELSE NULL::boolean
                        END AS v_n
                   FROM UNNEST(t0.tags_as, t0.tags_ad) WITH ORDINALITY u(e0, e3, n)) t1016)
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            0 AS tags_index,
            (NULL::text COLLATE "default") AS value,
            NULL::numeric AS value_number,
            t0.did AS _did
           FROM shop.folded t0
          WHERE (shale.has_mark(12, 0, 16, '{2}'::integer[]) AND (NOT t0.tags_e))
        UNION ALL
         SELECT ((COALESCE(COALESCE((t0._id_i)::text, encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b0.seq AS tags_index,
            (shale.bson_text(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END, '{}'::integer[]) COLLATE "default") AS value,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END) AS value_number,
            t0.did AS _did
           FROM (shop.folded t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7461677300'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['tags'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(12, 0, 16, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.tags_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.folded'::regclass]);


--
-- Name: VIEW folded_tags; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.folded_tags IS 'shop.folded: tags';


--
-- Name: COLUMN folded_tags._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_tags._id IS '_id';


--
-- Name: COLUMN folded_tags.tags_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_tags.tags_index IS 'position in tags, from 0';


--
-- Name: COLUMN folded_tags.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_tags.value IS 'tags.$[]';


--
-- Name: COLUMN folded_tags.value_number; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_tags.value_number IS 'tags.$[], where it is a number';


--
-- Name: COLUMN folded_tags._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.folded_tags._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: log; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.log WITH (security_barrier='false') AS
 SELECT v._id
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id
           FROM shop.log t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.log'::regclass]);


--
-- Name: VIEW log; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.log IS 'shop.log';


--
-- Name: COLUMN log._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.log._id IS '_id';


--
-- Name: notes; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.notes WITH (security_barrier='false') AS
 SELECT v._id,
    v.text,
    v.at
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            (COALESCE(t0.text_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7465787400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['text'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS text,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t0.at_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.at_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_i))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.notes_at t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.at_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x617400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['at'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS at
           FROM shop.notes t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.notes'::regclass, 'shop.notes_at'::regclass]);


--
-- Name: VIEW notes; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.notes IS 'shop.notes';


--
-- Name: COLUMN notes._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.notes._id IS '_id';


--
-- Name: COLUMN notes.text; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.notes.text IS 'text';


--
-- Name: COLUMN notes.at; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.notes.at IS 'at';


--
-- Name: notes_at; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.notes_at WITH (security_barrier='false') AS
 SELECT v._id,
    v.at_index,
    v.value
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            COALESCE((t1.v_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)) AS value
           FROM (shop.notes_at t1
             LEFT JOIN shop.notes t0 ON ((t0.did = t1.did)))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            0 AS at_index,
            NULL::numeric AS value
           FROM shop.notes t0
          WHERE (shale.has_mark(7, 0, 2, '{2}'::integer[]) AND (NOT t0.at_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.notes_at t1
                  WHERE (t1.did = t0.did)))))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            b0.seq AS at_index,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END) AS value
           FROM (shop.notes t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x617400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['at'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(7, 0, 2, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.at_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.notes'::regclass, 'shop.notes_at'::regclass]);


--
-- Name: VIEW notes_at; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.notes_at IS 'shop.notes: at';


--
-- Name: COLUMN notes_at._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.notes_at._id IS '_id';


--
-- Name: COLUMN notes_at.at_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.notes_at.at_index IS 'position in at, from 0';


--
-- Name: COLUMN notes_at.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.notes_at.value IS 'at.$[]';


--
-- Name: orders; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.orders WITH (security_barrier='false') AS
 SELECT v._id,
    v.n
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE((t0.n_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x6e00'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['n'::text])
                    ELSE NULL::bytea
                END)) AS n
           FROM shop.orders t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.orders'::regclass]);


--
-- Name: VIEW orders; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.orders IS 'shop.orders';


--
-- Name: COLUMN orders._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.orders._id IS '_id';


--
-- Name: COLUMN orders.n; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.orders.n IS 'n';


--
-- Name: places; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.places WITH (security_barrier='false') AS
 SELECT v._id,
    v.at
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t0.at_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.at_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t1.v_d))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"type":'::text || (to_json(t1.type_s))::text), ('"coordinates":'::text ||
                            CASE
                                WHEN (t1.coordinates_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t1.coordinates_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE(
CASE
 WHEN (t2.v_e IS NOT NULL) THEN format(
 CASE
  WHEN t2.v_e THEN '[%s]'::text
  ELSE '%s'::text
 END, COALESCE(( SELECT string_agg(COALESCE((to_json(t3.v_i))::text, shale.bson_json(
   CASE
    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
    ELSE NULL::bytea
   END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
    FROM shop.places_at_coordinates_v t3
   WHERE ((t3.did = t2.did) AND (t3.pid = t2.rid))),
 CASE
  WHEN (NOT t2.v_e) THEN '{}'::text
  ELSE NULL::text
 END))
 ELSE NULL::text
END, shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                                   FROM shop.places_at_coordinates t2
                                  WHERE ((t2.did = t1.did) AND (t2.pid = t1.rid))),
                                CASE
                                    WHEN (NOT t1.coordinates_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.places_at t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.at_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x617400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['at'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS at
           FROM shop.places t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.places'::regclass, 'shop.places_at'::regclass, 'shop.places_at_coordinates'::regclass, 'shop.places_at_coordinates_v'::regclass]);


--
-- Name: VIEW places; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.places IS 'shop.places';


--
-- Name: COLUMN places._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places._id IS '_id';


--
-- Name: COLUMN places.at; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places.at IS 'at';


--
-- Name: places_at; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.places_at WITH (security_barrier='false') AS
 SELECT v._id,
    v.at_index,
    v.type,
    v.coordinates,
    v.value
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            (COALESCE(t1.type_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7479706500'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['type'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS type,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t1.coordinates_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t1.coordinates_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(
                            CASE
                                WHEN (t2.v_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t2.v_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE((to_json(t3.v_i))::text, shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
                                   FROM shop.places_at_coordinates_v t3
                                  WHERE ((t3.did = t2.did) AND (t3.pid = t2.rid))),
                                CASE
                                    WHEN (NOT t2.v_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                       FROM shop.places_at_coordinates t2
                      WHERE ((t2.did = t1.did) AND (t2.pid = t1.rid))),
                    CASE
                        WHEN (NOT t1.coordinates_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x636f6f7264696e6174657300'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['coordinates'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS coordinates,
            COALESCE(numeric_in(float8out(t1.v_d), (0)::oid, '-1'::integer), shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)) AS value
           FROM (shop.places_at t1
             LEFT JOIN shop.places t0 ON ((t0.did = t1.did)))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            0 AS at_index,
            (NULL::text COLLATE "default") AS type,
            jsonb_path_query_array((NULLIF(NULL::text, 'null'::text))::jsonb, '$[*]'::jsonpath) AS coordinates,
            NULL::numeric AS value
           FROM shop.places t0
          WHERE (shale.has_mark(9, 0, 1, '{2}'::integer[]) AND (NOT t0.at_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.places_at t1
                  WHERE (t1.did = t0.did)))))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            b0.seq AS at_index,
            (shale.bson_text(shale.bson_at(b0.item, ARRAY['type'::text]), '{}'::integer[]) COLLATE "default") AS type,
            jsonb_path_query_array((NULLIF(shale.bson_json(shale.bson_at(b0.item, ARRAY['coordinates'::text])), 'null'::text))::jsonb, '$[*]'::jsonpath) AS coordinates,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END) AS value
           FROM (shop.places t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x617400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['at'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(9, 0, 1, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.at_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.places'::regclass, 'shop.places_at'::regclass, 'shop.places_at_coordinates'::regclass, 'shop.places_at_coordinates_v'::regclass]);


--
-- Name: VIEW places_at; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.places_at IS 'shop.places: at';


--
-- Name: COLUMN places_at._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at._id IS '_id';


--
-- Name: COLUMN places_at.at_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at.at_index IS 'position in at, from 0';


--
-- Name: COLUMN places_at.type; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at.type IS 'at.type';


--
-- Name: COLUMN places_at.coordinates; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at.coordinates IS 'at.coordinates';


--
-- Name: COLUMN places_at.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at.value IS 'at.$[]';


--
-- Name: places_at_coordinates; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.places_at_coordinates WITH (security_barrier='false') AS
 SELECT v._id,
    v.at_index,
    v.coordinates_index,
    v.value
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            COALESCE(t2.seq, 0) AS coordinates_index,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t2.v_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t2.v_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t3.v_i))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3.seq) AS string_agg
                       FROM shop.places_at_coordinates_v t3
                      WHERE ((t3.did = t2.did) AND (t3.pid = t2.rid))),
                    CASE
                        WHEN (NOT t2.v_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value
           FROM ((shop.places_at_coordinates t2
             LEFT JOIN shop.places_at t1 ON (((t1.did = t2.did) AND (t1.rid = t2.pid))))
             LEFT JOIN shop.places t0 ON ((t0.did = t2.did)))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            0 AS coordinates_index,
            jsonb_path_query_array((NULLIF(NULL::text, 'null'::text))::jsonb, '$[*]'::jsonpath) AS value
           FROM (shop.places_at t1
             LEFT JOIN shop.places t0 ON ((t0.did = t1.did)))
          WHERE (shale.has_mark(9, 1, 1, '{2}'::integer[]) AND (NOT t1.coordinates_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.places_at_coordinates t2
                  WHERE ((t2.did = t1.did) AND (t2.pid = t1.rid))))))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            b1.seq AS coordinates_index,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value
           FROM ((shop.places_at t1
             LEFT JOIN shop.places t0 ON ((t0.did = t1.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x636f6f7264696e6174657300'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['coordinates'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
          WHERE (shale.has_mark(9, 1, 1, '{3,4,6}'::integer[]) AND (t1.overflow IS NOT NULL) AND (t1.coordinates_e IS NULL))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            b0.seq AS at_index,
            b1.seq AS coordinates_index,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value
           FROM ((shop.places t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x617400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['at'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['coordinates'::text])) b1(seq, item))
          WHERE (shale.has_mark(9, 0, 1, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.at_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.places'::regclass, 'shop.places_at'::regclass, 'shop.places_at_coordinates'::regclass, 'shop.places_at_coordinates_v'::regclass]);


--
-- Name: VIEW places_at_coordinates; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.places_at_coordinates IS 'shop.places: at.coordinates';


--
-- Name: COLUMN places_at_coordinates._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates._id IS '_id';


--
-- Name: COLUMN places_at_coordinates.at_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates.at_index IS 'position in at, from 0';


--
-- Name: COLUMN places_at_coordinates.coordinates_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates.coordinates_index IS 'position in at.coordinates, from 0';


--
-- Name: COLUMN places_at_coordinates.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates.value IS 'at.coordinates.$[]';


--
-- Name: places_at_coordinates_value; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.places_at_coordinates_value WITH (security_barrier='false') AS
 SELECT v._id,
    v.at_index,
    v.coordinates_index,
    v.coordinates_index_2,
    v.value
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            COALESCE(t2.seq, 0) AS coordinates_index,
            COALESCE(t3.seq, 0) AS coordinates_index_2,
            COALESCE((t3.v_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)) AS value
           FROM (((shop.places_at_coordinates_v t3
             LEFT JOIN shop.places_at_coordinates t2 ON (((t2.did = t3.did) AND (t2.rid = t3.pid))))
             LEFT JOIN shop.places_at t1 ON (((t1.did = t3.did) AND (t1.rid = t2.pid))))
             LEFT JOIN shop.places t0 ON ((t0.did = t3.did)))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            COALESCE(t2.seq, 0) AS coordinates_index,
            b2.seq AS coordinates_index_2,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) AS value
           FROM (((shop.places_at_coordinates t2
             LEFT JOIN shop.places_at t1 ON (((t1.did = t2.did) AND (t1.rid = t2.pid))))
             LEFT JOIN shop.places t0 ON ((t0.did = t2.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(9, 2, 0, '{3,4,6}'::integer[]) AND (t2.overflow IS NOT NULL) AND (t2.v_e IS NULL))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            COALESCE(t1.seq, 0) AS at_index,
            b1.seq AS coordinates_index,
            b2.seq AS coordinates_index_2,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) AS value
           FROM (((shop.places_at t1
             LEFT JOIN shop.places t0 ON ((t0.did = t1.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x636f6f7264696e6174657300'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['coordinates'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(9, 1, 1, '{3,4,6}'::integer[]) AND (t1.overflow IS NOT NULL) AND (t1.coordinates_e IS NULL))
        UNION ALL
         SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id,
            b0.seq AS at_index,
            b1.seq AS coordinates_index,
            b2.seq AS coordinates_index_2,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) AS value
           FROM (((shop.places t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x617400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['at'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['coordinates'::text])) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(9, 0, 1, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.at_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.places'::regclass, 'shop.places_at'::regclass, 'shop.places_at_coordinates'::regclass, 'shop.places_at_coordinates_v'::regclass]);


--
-- Name: VIEW places_at_coordinates_value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.places_at_coordinates_value IS 'shop.places: at.coordinates.$[]';


--
-- Name: COLUMN places_at_coordinates_value._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates_value._id IS '_id';


--
-- Name: COLUMN places_at_coordinates_value.at_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates_value.at_index IS 'position in at, from 0';


--
-- Name: COLUMN places_at_coordinates_value.coordinates_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates_value.coordinates_index IS 'position in at.coordinates, from 0';


--
-- Name: COLUMN places_at_coordinates_value.coordinates_index_2; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates_value.coordinates_index_2 IS 'position in at.coordinates.$[], from 0';


--
-- Name: COLUMN places_at_coordinates_value.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.places_at_coordinates_value.value IS 'at.coordinates.$[].$[]';


--
-- Name: readings; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.readings WITH (security_barrier='false') AS
 SELECT v._id,
    v.at,
    v.sensor,
    v.value
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t0.at_t, shale.bson_date(
                CASE
                    WHEN (POSITION(('\x617400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['at'::text])
                    ELSE NULL::bytea
                END)) AS at,
            (COALESCE(t0.sensor_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x73656e736f7200'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['sensor'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS sensor,
            COALESCE(numeric_in(float8out(t0.value_d), (0)::oid, '-1'::integer), shale.bson_number(
                CASE
                    WHEN (POSITION(('\x76616c756500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['value'::text])
                    ELSE NULL::bytea
                END)) AS value
           FROM shop.readings t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.readings'::regclass]);


--
-- Name: VIEW readings; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.readings IS 'shop.readings';


--
-- Name: COLUMN readings._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.readings._id IS '_id';


--
-- Name: COLUMN readings.at; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.readings.at IS 'at';


--
-- Name: COLUMN readings.sensor; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.readings.sensor IS 'sensor';


--
-- Name: COLUMN readings.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.readings.value IS 'value';


--
-- Name: types; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.types WITH (security_barrier='false') AS
 SELECT v._id,
    v._id_a,
    v.string,
    v.string_number,
    v."int",
    v.int_number,
    v.long,
    v.double,
    v."decimal",
    v.bool,
    v.date,
    v.uuid,
    v."binary",
    v.rare,
    v.nested,
    v.nested_empty,
    v.nested_list,
    v.map,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1_1.overflow)) > 0) THEN shale.overflow_value(t1_1.overflow, COALESCE(t1_1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1_1.a_i))::text), shale.overflow_members(t1_1.overflow, COALESCE(t1_1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1_1.seq) AS string_agg
                       FROM shop.types__id t1_1
                      WHERE (t1_1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE((t1.a_i)::numeric, shale.bson_number(COALESCE(
                CASE
                    WHEN (POSITION(('\x6100'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text, 'a'::text])
                    ELSE NULL::bytea
                END,
                CASE
                    WHEN (POSITION(('\x6100'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['a'::text])
                    ELSE NULL::bytea
                END))) AS _id_a,
            (COALESCE(t0.string_s, (t0.string_i)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x737472696e6700'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['string'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS string,
            COALESCE((t0.string_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x737472696e6700'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['string'::text])
                    ELSE NULL::bytea
                END)) AS string_number,
            (COALESCE(t0.int_s, (t0.int_i)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x696e7400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['int'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS "int",
            COALESCE((t0.int_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x696e7400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['int'::text])
                    ELSE NULL::bytea
                END)) AS int_number,
            COALESCE((t0.long_l)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x6c6f6e6700'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['long'::text])
                    ELSE NULL::bytea
                END)) AS long,
            COALESCE(numeric_in(float8out(t0.double_d), (0)::oid, '-1'::integer), shale.bson_number(
                CASE
                    WHEN (POSITION(('\x646f75626c6500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['double'::text])
                    ELSE NULL::bytea
                END)) AS double,
            COALESCE(t0.decimal_q, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x646563696d616c00'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['decimal'::text])
                    ELSE NULL::bytea
                END)) AS "decimal",
            COALESCE(t0.bool_b, shale.bson_boolean(
                CASE
                    WHEN (POSITION(('\x626f6f6c00'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['bool'::text])
                    ELSE NULL::bytea
                END)) AS bool,
            COALESCE(t0.date_t, shale.bson_date(
                CASE
                    WHEN (POSITION(('\x6461746500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['date'::text])
                    ELSE NULL::bytea
                END)) AS date,
            (COALESCE((t0.uuid_u)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7575696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['uuid'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS uuid,
            (COALESCE(('\x'::text || encode(t0.binary_r, 'hex'::text)), shale.bson_text(
                CASE
                    WHEN (POSITION(('\x62696e61727900'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['binary'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])) COLLATE "default") AS "binary",
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t0.rare_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.rare_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t2.seq) AS string_agg
                       FROM shop.types_rare t2
                      WHERE (t2.did = t0.did)),
                    CASE
                        WHEN (NOT t0.rare_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7261726500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['rare'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS rare,
            (NULLIF(COALESCE(
                CASE
                    WHEN (t0.nested_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.nested_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t3_1.overflow)) > 0) THEN shale.overflow_value(t3_1.overflow, COALESCE(t3_1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"empty":'::text ||
                            CASE
                                WHEN t3_1.empty_e THEN '[]'::text
                                WHEN (NOT t3_1.empty_e) THEN '{}'::text
                                ELSE NULL::text
                            END), ('"list":'::text ||
                            CASE
                                WHEN (t3_1.list_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t3_1.list_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE(
CASE
 WHEN (t5.v_e IS NOT NULL) THEN format(
 CASE
  WHEN t5.v_e THEN '[%s]'::text
  ELSE '%s'::text
 END, COALESCE(( SELECT string_agg(COALESCE((to_json(t6.v_i))::text,
   CASE
    WHEN (t6.v_e IS NOT NULL) THEN format(
    CASE
     WHEN t6.v_e THEN '[%s]'::text
     ELSE '%s'::text
    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t7.v_i))::text, shale.bson_json(
      CASE
       WHEN (POSITION(('\x7600'::bytea) IN (t7.overflow)) > 0) THEN shale.overflow_value(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
       ELSE NULL::bytea
      END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t7.seq) AS string_agg
       FROM shop.types_nested_list_v_v t7
      WHERE ((t7.did = t6.did) AND (t7.pid = t6.rid))),
    CASE
     WHEN (NOT t6.v_e) THEN '{}'::text
     ELSE NULL::text
    END))
    ELSE NULL::text
   END, shale.bson_json(
   CASE
    WHEN (POSITION(('\x7600'::bytea) IN (t6.overflow)) > 0) THEN shale.overflow_value(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
    ELSE NULL::bytea
   END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t6.seq) AS string_agg
    FROM shop.types_nested_list_v t6
   WHERE ((t6.did = t5.did) AND (t6.pid = t5.rid))),
 CASE
  WHEN (NOT t5.v_e) THEN '{}'::text
  ELSE NULL::text
 END))
 ELSE NULL::text
END, shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t5.overflow)) > 0) THEN shale.overflow_value(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[('"v":'::text || (to_json(t5.v_i))::text), shale.overflow_members(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t5.seq) AS string_agg
                                   FROM shop.types_nested_list t5
                                  WHERE ((t5.did = t3_1.did) AND (t5.pid = t3_1.rid))),
                                CASE
                                    WHEN (NOT t3_1.list_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END), shale.overflow_members(t3_1.overflow, COALESCE(t3_1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t3_1.seq) AS string_agg
                       FROM shop.types_nested t3_1
                      WHERE (t3_1.did = t0.did)),
                    CASE
                        WHEN (NOT t0.nested_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb AS nested,
            (NULLIF(COALESCE(
                CASE
                    WHEN t3.empty_e THEN '[]'::text
                    WHEN (NOT t3.empty_e) THEN '{}'::text
                    ELSE NULL::text
                END, shale.bson_json(COALESCE(
                CASE
                    WHEN (POSITION(('\x656d70747900'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text, 'empty'::text])
                    ELSE NULL::bytea
                END,
                CASE
                    WHEN (POSITION(('\x656d70747900'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['empty'::text])
                    ELSE NULL::bytea
                END))), 'null'::text))::jsonb AS nested_empty,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t3.list_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t3.list_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(
                            CASE
                                WHEN (t5.v_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t5.v_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE((to_json(t6.v_i))::text,
CASE
 WHEN (t6.v_e IS NOT NULL) THEN format(
 CASE
  WHEN t6.v_e THEN '[%s]'::text
  ELSE '%s'::text
 END, COALESCE(( SELECT string_agg(COALESCE((to_json(t7.v_i))::text, shale.bson_json(
   CASE
    WHEN (POSITION(('\x7600'::bytea) IN (t7.overflow)) > 0) THEN shale.overflow_value(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
    ELSE NULL::bytea
   END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t7.seq) AS string_agg
    FROM shop.types_nested_list_v_v t7
   WHERE ((t7.did = t6.did) AND (t7.pid = t6.rid))),
 CASE
  WHEN (NOT t6.v_e) THEN '{}'::text
  ELSE NULL::text
 END))
 ELSE NULL::text
END, shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t6.overflow)) > 0) THEN shale.overflow_value(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t6.seq) AS string_agg
                                   FROM shop.types_nested_list_v t6
                                  WHERE ((t6.did = t5.did) AND (t6.pid = t5.rid))),
                                CASE
                                    WHEN (NOT t5.v_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t5.overflow)) > 0) THEN shale.overflow_value(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"v":'::text || (to_json(t5.v_i))::text), shale.overflow_members(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t5.seq) AS string_agg
                       FROM shop.types_nested_list t5
                      WHERE ((t5.did = t3.did) AND (t5.pid = t3.rid))),
                    CASE
                        WHEN (NOT t3.list_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(COALESCE(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text, 'list'::text])
                    ELSE NULL::bytea
                END,
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['list'::text])
                    ELSE NULL::bytea
                END))), 'null'::text))::jsonb, '$[*]'::jsonpath) AS nested_list,
            (NULLIF(COALESCE(
                CASE
                    WHEN (t0.map_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0.map_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t4.overflow)) > 0) THEN shale.overflow_value(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t4.overflow, COALESCE(t4.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t4.seq) AS string_agg
                       FROM shop.types_map t4
                      WHERE (t4.did = t0.did)),
                    CASE
                        WHEN (NOT t0.map_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x6d617000'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['map'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb AS map,
            t0.did AS _did
           FROM ((shop.types t0
             LEFT JOIN shop.types__id t1 ON (((t1.did = t0.did) AND (t1.rid = 0) AND (t1.seq IS NULL))))
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t0.did) AND (t3.rid = 0) AND (t3.seq IS NULL))))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.types'::regclass, 'shop.types__id'::regclass, 'shop.types_rare'::regclass, 'shop.types_nested'::regclass, 'shop.types_map'::regclass, 'shop.types_nested_list'::regclass, 'shop.types_nested_list_v'::regclass, 'shop.types_nested_list_v_v'::regclass]);


--
-- Name: VIEW types; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.types IS 'shop.types';


--
-- Name: COLUMN types._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types._id IS '_id';


--
-- Name: COLUMN types._id_a; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types._id_a IS '_id.a';


--
-- Name: COLUMN types.string; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.string IS 'string';


--
-- Name: COLUMN types.string_number; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.string_number IS 'string, where it is a number';


--
-- Name: COLUMN types."int"; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types."int" IS 'int';


--
-- Name: COLUMN types.int_number; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.int_number IS 'int, where it is a number';


--
-- Name: COLUMN types.long; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.long IS 'long';


--
-- Name: COLUMN types.double; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.double IS 'double';


--
-- Name: COLUMN types."decimal"; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types."decimal" IS 'decimal';


--
-- Name: COLUMN types.bool; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.bool IS 'bool';


--
-- Name: COLUMN types.date; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.date IS 'date';


--
-- Name: COLUMN types.uuid; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.uuid IS 'uuid';


--
-- Name: COLUMN types."binary"; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types."binary" IS 'binary';


--
-- Name: COLUMN types.rare; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.rare IS 'rare';


--
-- Name: COLUMN types.nested; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.nested IS 'nested';


--
-- Name: COLUMN types.nested_empty; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.nested_empty IS 'nested.empty';


--
-- Name: COLUMN types.nested_list; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.nested_list IS 'nested.list';


--
-- Name: COLUMN types.map; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types.map IS 'map';


--
-- Name: COLUMN types._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: types_nested_list; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.types_nested_list WITH (security_barrier='false') AS
 SELECT v._id,
    v.list_index,
    v.v,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t5.seq, 0) AS list_index,
            COALESCE((t5.v_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t5.overflow)) > 0) THEN shale.overflow_value(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)) AS v,
            jsonb_path_query_array((NULLIF(COALESCE(
                CASE
                    WHEN (t5.v_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t5.v_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t6.v_i))::text,
                            CASE
                                WHEN (t6.v_e IS NOT NULL) THEN format(
                                CASE
                                    WHEN t6.v_e THEN '[%s]'::text
                                    ELSE '%s'::text
                                END, COALESCE(( SELECT string_agg(COALESCE((to_json(t7.v_i))::text, shale.bson_json(
CASE
 WHEN (POSITION(('\x7600'::bytea) IN (t7.overflow)) > 0) THEN shale.overflow_value(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
 ELSE NULL::bytea
END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t7.seq) AS string_agg
                                   FROM shop.types_nested_list_v_v t7
                                  WHERE ((t7.did = t6.did) AND (t7.pid = t6.rid))),
                                CASE
                                    WHEN (NOT t6.v_e) THEN '{}'::text
                                    ELSE NULL::text
                                END))
                                ELSE NULL::text
                            END, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t6.overflow)) > 0) THEN shale.overflow_value(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t6.seq) AS string_agg
                       FROM shop.types_nested_list_v t6
                      WHERE ((t6.did = t5.did) AND (t6.pid = t5.rid))),
                    CASE
                        WHEN (NOT t5.v_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t5.overflow)) > 0) THEN shale.overflow_value(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t5.did AS _did
           FROM ((shop.types_nested_list t5
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t5.did) AND (t3.rid = t5.pid))))
             LEFT JOIN shop.types t0 ON ((t0.did = t5.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            0 AS list_index,
            NULL::numeric AS v,
            jsonb_path_query_array((NULLIF(NULL::text, 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t3.did AS _did
           FROM (shop.types_nested t3
             LEFT JOIN shop.types t0 ON ((t0.did = t3.did)))
          WHERE (shale.has_mark(1, 3, 1, '{2}'::integer[]) AND (NOT t3.list_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.types_nested_list t5
                  WHERE ((t5.did = t3.did) AND (t5.pid = t3.rid))))))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            shale.bson_number(shale.bson_at(b1.item, ARRAY['v'::text])) AS v,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t3.did AS _did
           FROM ((shop.types_nested t3
             LEFT JOIN shop.types t0 ON ((t0.did = t3.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['list'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
          WHERE (shale.has_mark(1, 3, 1, '{3,4,6}'::integer[]) AND (t3.overflow IS NOT NULL) AND (t3.list_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            shale.bson_number(shale.bson_at(b1.item, ARRAY['v'::text])) AS v,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t0.did AS _did
           FROM ((shop.types t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['list'::text])) b1(seq, item))
          WHERE (shale.has_mark(1, 0, 12, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.types'::regclass, 'shop.types__id'::regclass, 'shop.types_nested'::regclass, 'shop.types_nested_list'::regclass, 'shop.types_nested_list_v'::regclass, 'shop.types_nested_list_v_v'::regclass]);


--
-- Name: VIEW types_nested_list; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.types_nested_list IS 'shop.types: nested.list';


--
-- Name: COLUMN types_nested_list._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list._id IS '_id';


--
-- Name: COLUMN types_nested_list.list_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list.list_index IS 'position in nested.list, from 0';


--
-- Name: COLUMN types_nested_list.v; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list.v IS 'nested.list.v';


--
-- Name: COLUMN types_nested_list.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list.value IS 'nested.list.$[]';


--
-- Name: COLUMN types_nested_list._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: types_nested_list_value; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.types_nested_list_value WITH (security_barrier='false') AS
 SELECT v._id,
    v.list_index,
    v.list_index_2,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t5.seq, 0) AS list_index,
            COALESCE(t6.seq, 0) AS list_index_2,
            jsonb_path_query_array((NULLIF(COALESCE((to_json(t6.v_i))::text,
                CASE
                    WHEN (t6.v_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t6.v_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE((to_json(t7.v_i))::text, shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t7.overflow)) > 0) THEN shale.overflow_value(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[shale.overflow_members(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t7.seq) AS string_agg
                       FROM shop.types_nested_list_v_v t7
                      WHERE ((t7.did = t6.did) AND (t7.pid = t6.rid))),
                    CASE
                        WHEN (NOT t6.v_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END, shale.bson_json(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t6.overflow)) > 0) THEN shale.overflow_value(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t6.did AS _did
           FROM (((shop.types_nested_list_v t6
             LEFT JOIN shop.types_nested_list t5 ON (((t5.did = t6.did) AND (t5.rid = t6.pid))))
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t6.did) AND (t3.rid = t5.pid))))
             LEFT JOIN shop.types t0 ON ((t0.did = t6.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t5.seq, 0) AS list_index,
            b2.seq AS list_index_2,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t5.did AS _did
           FROM (((shop.types_nested_list t5
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t5.did) AND (t3.rid = t5.pid))))
             LEFT JOIN shop.types t0 ON ((t0.did = t5.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t5.overflow)) > 0) THEN shale.overflow_value(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(1, 5, 0, '{3,4,6}'::integer[]) AND (t5.overflow IS NOT NULL) AND (t5.v_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t3.did AS _did
           FROM (((shop.types_nested t3
             LEFT JOIN shop.types t0 ON ((t0.did = t3.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['list'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(1, 3, 1, '{3,4,6}'::integer[]) AND (t3.overflow IS NOT NULL) AND (t3.list_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            jsonb_path_query_array((NULLIF(shale.bson_json(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END), 'null'::text))::jsonb, '$[*]'::jsonpath) AS value,
            t0.did AS _did
           FROM (((shop.types t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['list'::text])) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
          WHERE (shale.has_mark(1, 0, 12, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.types'::regclass, 'shop.types__id'::regclass, 'shop.types_nested'::regclass, 'shop.types_nested_list'::regclass, 'shop.types_nested_list_v'::regclass, 'shop.types_nested_list_v_v'::regclass]);


--
-- Name: VIEW types_nested_list_value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.types_nested_list_value IS 'shop.types: nested.list.$[]';


--
-- Name: COLUMN types_nested_list_value._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value._id IS '_id';


--
-- Name: COLUMN types_nested_list_value.list_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value.list_index IS 'position in nested.list, from 0';


--
-- Name: COLUMN types_nested_list_value.list_index_2; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value.list_index_2 IS 'position in nested.list.$[], from 0';


--
-- Name: COLUMN types_nested_list_value.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value.value IS 'nested.list.$[].$[]';


--
-- Name: COLUMN types_nested_list_value._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: types_nested_list_value_value; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.types_nested_list_value_value WITH (security_barrier='false') AS
 SELECT v._id,
    v.list_index,
    v.list_index_2,
    v.list_index_3,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t5.seq, 0) AS list_index,
            COALESCE(t6.seq, 0) AS list_index_2,
            COALESCE(t7.seq, 0) AS list_index_3,
            COALESCE((t7.v_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t7.overflow)) > 0) THEN shale.overflow_value(t7.overflow, COALESCE(t7.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END)) AS value,
            t7.did AS _did
           FROM ((((shop.types_nested_list_v_v t7
             LEFT JOIN shop.types_nested_list_v t6 ON (((t6.did = t7.did) AND (t6.rid = t7.pid))))
             LEFT JOIN shop.types_nested_list t5 ON (((t5.did = t7.did) AND (t5.rid = t6.pid))))
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t7.did) AND (t3.rid = t5.pid))))
             LEFT JOIN shop.types t0 ON ((t0.did = t7.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t5.seq, 0) AS list_index,
            COALESCE(t6.seq, 0) AS list_index_2,
            0 AS list_index_3,
            (t6.v_i)::numeric AS value,
            t6.did AS _did
           FROM (((shop.types_nested_list_v t6
             LEFT JOIN shop.types_nested_list t5 ON (((t5.did = t6.did) AND (t5.rid = t6.pid))))
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t6.did) AND (t3.rid = t5.pid))))
             LEFT JOIN shop.types t0 ON ((t0.did = t6.did)))
          WHERE (t6.v_i IS NOT NULL)
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t5.seq, 0) AS list_index,
            COALESCE(t6.seq, 0) AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t6.did AS _did
           FROM ((((shop.types_nested_list_v t6
             LEFT JOIN shop.types_nested_list t5 ON (((t5.did = t6.did) AND (t5.rid = t6.pid))))
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t6.did) AND (t3.rid = t5.pid))))
             LEFT JOIN shop.types t0 ON ((t0.did = t6.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t6.overflow)) > 0) THEN shale.overflow_value(t6.overflow, COALESCE(t6.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(1, 6, 0, '{3,4,6}'::integer[]) AND (t6.overflow IS NOT NULL) AND (t6.v_i IS NULL) AND (t6.v_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t5.seq, 0) AS list_index,
            b2.seq AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t5.did AS _did
           FROM ((((shop.types_nested_list t5
             LEFT JOIN shop.types_nested t3 ON (((t3.did = t5.did) AND (t3.rid = t5.pid))))
             LEFT JOIN shop.types t0 ON ((t0.did = t5.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t5.overflow)) > 0) THEN shale.overflow_value(t5.overflow, COALESCE(t5.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END) b2(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(1, 5, 0, '{3,4,6}'::integer[]) AND (t5.overflow IS NOT NULL) AND (t5.v_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t3.did AS _did
           FROM ((((shop.types_nested t3
             LEFT JOIN shop.types t0 ON ((t0.did = t3.did)))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6c69737400'::bytea) IN (t3.overflow)) > 0) THEN shale.overflow_value(t3.overflow, COALESCE(t3.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['list'::text])
                    ELSE NULL::bytea
                END) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(1, 3, 1, '{3,4,6}'::integer[]) AND (t3.overflow IS NOT NULL) AND (t3.list_e IS NULL))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b1.seq AS list_index,
            b2.seq AS list_index_2,
            b3.seq AS list_index_3,
            shale.bson_number(
                CASE
                    WHEN (get_byte(b3.item, 0) <> 3) THEN b3.item
                    ELSE NULL::bytea
                END) AS value,
            t0.did AS _did
           FROM ((((shop.types t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x6e657374656400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['nested'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
             CROSS JOIN LATERAL shale.bson_items(shale.bson_at(b0.item, ARRAY['list'::text])) b1(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b1.item, 0) <> 3) THEN b1.item
                    ELSE NULL::bytea
                END) b2(seq, item))
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (get_byte(b2.item, 0) <> 3) THEN b2.item
                    ELSE NULL::bytea
                END) b3(seq, item))
          WHERE (shale.has_mark(1, 0, 12, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.nested_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.types'::regclass, 'shop.types__id'::regclass, 'shop.types_nested'::regclass, 'shop.types_nested_list'::regclass, 'shop.types_nested_list_v'::regclass, 'shop.types_nested_list_v_v'::regclass]);


--
-- Name: VIEW types_nested_list_value_value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.types_nested_list_value_value IS 'shop.types: nested.list.$[].$[]';


--
-- Name: COLUMN types_nested_list_value_value._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value_value._id IS '_id';


--
-- Name: COLUMN types_nested_list_value_value.list_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value_value.list_index IS 'position in nested.list, from 0';


--
-- Name: COLUMN types_nested_list_value_value.list_index_2; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value_value.list_index_2 IS 'position in nested.list.$[], from 0';


--
-- Name: COLUMN types_nested_list_value_value.list_index_3; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value_value.list_index_3 IS 'position in nested.list.$[].$[], from 0';


--
-- Name: COLUMN types_nested_list_value_value.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value_value.value IS 'nested.list.$[].$[].$[]';


--
-- Name: COLUMN types_nested_list_value_value._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_nested_list_value_value._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: types_rare; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.types_rare WITH (security_barrier='false') AS
 SELECT v._id,
    v.rare_index,
    v.value,
    v._did
   FROM ( SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            COALESCE(t2.seq, 0) AS rare_index,
            (shale.bson_text(
                CASE
                    WHEN (POSITION(('\x7600'::bytea) IN (t2.overflow)) > 0) THEN shale.overflow_value(t2.overflow, COALESCE(t2.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[]) COLLATE "default") AS value,
            t2.did AS _did
           FROM (shop.types_rare t2
             LEFT JOIN shop.types t0 ON ((t0.did = t2.did)))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            0 AS rare_index,
            (NULL::text COLLATE "default") AS value,
            t0.did AS _did
           FROM shop.types t0
          WHERE (shale.has_mark(1, 0, 11, '{2}'::integer[]) AND (NOT t0.rare_e) AND (NOT (EXISTS ( SELECT
                   FROM shop.types_rare t2
                  WHERE (t2.did = t0.did)))))
        UNION ALL
         SELECT ((COALESCE(COALESCE(encode(t0._id_x, 'hex'::text), ((
                CASE
                    WHEN (t0._id_e IS NOT NULL) THEN format(
                    CASE
                        WHEN t0._id_e THEN '[%s]'::text
                        ELSE '%s'::text
                    END, COALESCE(( SELECT string_agg(COALESCE(shale.bson_json(
                            CASE
                                WHEN (POSITION(('\x7600'::bytea) IN (t1.overflow)) > 0) THEN shale.overflow_value(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '{-2}'::integer[], ARRAY['v'::text])
                                ELSE NULL::bytea
                            END), (('{'::text || array_to_string(ARRAY[('"a":'::text || (to_json(t1.a_i))::text), shale.overflow_members(t1.overflow, COALESCE(t1.keyorder, '\x'::bytea), '-1'::integer)], ','::text)) || '}'::text)), ','::text ORDER BY t1.seq) AS string_agg
                       FROM shop.types__id t1
                      WHERE (t1.did = t0.did)),
                    CASE
                        WHEN (NOT t0._id_e) THEN '{}'::text
                        ELSE NULL::text
                    END))
                    ELSE NULL::text
                END)::jsonb)::text, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id,
            b0.seq AS rare_index,
            (shale.bson_text(
                CASE
                    WHEN (get_byte(b0.item, 0) <> 3) THEN b0.item
                    ELSE NULL::bytea
                END, '{}'::integer[]) COLLATE "default") AS value,
            t0.did AS _did
           FROM (shop.types t0
             CROSS JOIN LATERAL shale.bson_items(
                CASE
                    WHEN (POSITION(('\x7261726500'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['rare'::text])
                    ELSE NULL::bytea
                END) b0(seq, item))
          WHERE (shale.has_mark(1, 0, 11, '{3,4,6}'::integer[]) AND (t0.overflow IS NOT NULL) AND (t0.rare_e IS NULL))) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.types'::regclass, 'shop.types__id'::regclass, 'shop.types_rare'::regclass]);


--
-- Name: VIEW types_rare; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.types_rare IS 'shop.types: rare';


--
-- Name: COLUMN types_rare._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_rare._id IS '_id';


--
-- Name: COLUMN types_rare.rare_index; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_rare.rare_index IS 'position in rare, from 0';


--
-- Name: COLUMN types_rare.value; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_rare.value IS 'rare.$[]';


--
-- Name: COLUMN types_rare._did; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.types_rare._did IS 'the document''s number: join on this, as two _ids can read alike';


--
-- Name: words; Type: VIEW; Schema: shop_sql; Owner: -
--

CREATE VIEW shop_sql.words WITH (security_barrier='false') AS
 SELECT v._id
   FROM ( SELECT ((COALESCE(COALESCE(t0._id_s, shale.bson_text(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((t0.did * 0))::integer)) COLLATE "default") AS _id
           FROM shop.words t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['shop.words'::regclass]);


--
-- Name: VIEW words; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON VIEW shop_sql.words IS 'shop.words';


--
-- Name: COLUMN words._id; Type: COMMENT; Schema: shop_sql; Owner: -
--

COMMENT ON COLUMN shop_sql.words._id IS '_id';


--
-- Name: large; Type: TABLE; Schema: special; Owner: -
--

CREATE TABLE special.large (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    text_s text COLLATE pg_catalog."C"
);


--
-- Name: pinned; Type: TABLE; Schema: special; Owner: -
--

CREATE TABLE special.pinned (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer
);


--
-- Name: wide; Type: TABLE; Schema: special; Owner: -
--

CREATE TABLE special.wide (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    k0_i integer,
    k1_i integer,
    k2_i integer,
    k3_i integer,
    k4_i integer,
    k5_i integer,
    k6_i integer,
    k7_i integer,
    k8_i integer,
    k9_i integer,
    k10_i integer,
    k11_i integer,
    k12_i integer,
    k13_i integer,
    k14_i integer,
    k15_i integer,
    k16_i integer,
    k17_i integer,
    k18_i integer,
    k19_i integer,
    k20_i integer,
    k21_i integer,
    k22_i integer,
    k23_i integer,
    k24_i integer,
    k25_i integer,
    k26_i integer,
    k27_i integer,
    k28_i integer,
    k29_i integer,
    k30_i integer,
    k31_i integer,
    k32_i integer,
    k33_i integer,
    k34_i integer,
    k35_i integer,
    k36_i integer,
    k37_i integer,
    k38_i integer,
    k39_i integer,
    k40_i integer,
    k41_i integer,
    k42_i integer,
    k43_i integer,
    k44_i integer,
    k45_i integer,
    k46_i integer,
    k47_i integer,
    k48_i integer,
    k49_i integer,
    k50_i integer,
    k51_i integer,
    k52_i integer,
    k53_i integer,
    k54_i integer,
    k55_i integer,
    k56_i integer,
    k57_i integer,
    k58_i integer,
    k59_i integer,
    k60_i integer,
    k61_i integer,
    k62_i integer,
    k63_i integer,
    k64_i integer,
    k65_i integer,
    k66_i integer,
    k67_i integer,
    k68_i integer,
    k69_i integer,
    k70_i integer,
    k71_i integer,
    k72_i integer,
    k73_i integer,
    k74_i integer,
    k75_i integer,
    k76_i integer,
    k77_i integer,
    k78_i integer,
    k79_i integer,
    k80_i integer,
    k81_i integer,
    k82_i integer,
    k83_i integer,
    k84_i integer,
    k85_i integer,
    k86_i integer,
    k87_i integer,
    k88_i integer,
    k89_i integer,
    k90_i integer,
    k91_i integer,
    k92_i integer,
    k93_i integer,
    k94_i integer,
    k95_i integer,
    k96_i integer,
    k97_i integer,
    k98_i integer,
    k99_i integer,
    k100_i integer,
    k101_i integer,
    k102_i integer,
    k103_i integer,
    k104_i integer,
    k105_i integer,
    k106_i integer,
    k107_i integer,
    k108_i integer,
    k109_i integer,
    k110_i integer,
    k111_i integer,
    k112_i integer,
    k113_i integer,
    k114_i integer,
    k115_i integer,
    k116_i integer,
    k117_i integer,
    k118_i integer,
    k119_i integer,
    k120_i integer,
    k121_i integer,
    k122_i integer,
    k123_i integer,
    k124_i integer,
    k125_i integer,
    k126_i integer,
    k127_i integer,
    k128_i integer,
    k129_i integer,
    k130_i integer,
    k131_i integer,
    k132_i integer,
    k133_i integer,
    k134_i integer,
    k135_i integer,
    k136_i integer,
    k137_i integer,
    k138_i integer,
    k139_i integer,
    k140_i integer,
    k141_i integer,
    k142_i integer,
    k143_i integer,
    k144_i integer,
    k145_i integer,
    k146_i integer,
    k147_i integer,
    k148_i integer,
    k149_i integer,
    k150_i integer,
    k151_i integer,
    k152_i integer,
    k153_i integer,
    k154_i integer,
    k155_i integer,
    k156_i integer,
    k157_i integer,
    k158_i integer,
    k159_i integer,
    k160_i integer,
    k161_i integer,
    k162_i integer,
    k163_i integer,
    k164_i integer,
    k165_i integer,
    k166_i integer,
    k167_i integer,
    k168_i integer,
    k169_i integer,
    k170_i integer,
    k171_i integer,
    k172_i integer,
    k173_i integer,
    k174_i integer,
    k175_i integer,
    k176_i integer,
    k177_i integer,
    k178_i integer,
    k179_i integer,
    k180_i integer,
    k181_i integer,
    k182_i integer,
    k183_i integer,
    k184_i integer,
    k185_i integer,
    k186_i integer,
    k187_i integer,
    k188_i integer,
    k189_i integer,
    k190_i integer,
    k191_i integer,
    k192_i integer,
    k193_i integer,
    k194_i integer,
    k195_i integer,
    k196_i integer,
    k197_i integer,
    k198_i integer,
    k199_i integer,
    k200_i integer,
    k201_i integer,
    k202_i integer,
    k203_i integer,
    k204_i integer,
    k205_i integer,
    k206_i integer,
    k207_i integer,
    k208_i integer,
    k209_i integer,
    k210_i integer,
    k211_i integer,
    k212_i integer,
    k213_i integer,
    k214_i integer,
    k215_i integer,
    k216_i integer,
    k217_i integer,
    k218_i integer,
    k219_i integer,
    k220_i integer,
    k221_i integer,
    k222_i integer,
    k223_i integer,
    k224_i integer,
    k225_i integer,
    k226_i integer,
    k227_i integer,
    k228_i integer,
    k229_i integer,
    k230_i integer,
    k231_i integer,
    k232_i integer,
    k233_i integer,
    k234_i integer,
    k235_i integer,
    k236_i integer,
    k237_i integer,
    k238_i integer,
    k239_i integer,
    k240_i integer,
    k241_i integer,
    k242_i integer,
    k243_i integer,
    k244_i integer,
    k245_i integer,
    k246_i integer,
    k247_i integer,
    k248_i integer
);


--
-- Name: c; Type: VIEW; Schema: viewed_sql; Owner: -
--

CREATE VIEW viewed_sql.c WITH (security_barrier='false') AS
 SELECT v._id
   FROM ( SELECT (COALESCE(COALESCE((t0._id_i)::numeric, shale.bson_number(
                CASE
                    WHEN (POSITION(('\x5f696400'::bytea) IN (t0.overflow)) > 0) THEN shale.overflow_value(t0.overflow, COALESCE(t0.keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
                    ELSE NULL::bytea
                END)), shale.id_number(t0.idkey)) + ((t0.did * 0))::numeric) AS _id
           FROM viewed.c t0) v
  WHERE shale.refuse_row_security_in_plan(ARRAY['viewed.c'::regclass]);


--
-- Name: VIEW c; Type: COMMENT; Schema: viewed_sql; Owner: -
--

COMMENT ON VIEW viewed_sql.c IS 'viewed.c';


--
-- Name: COLUMN c._id; Type: COMMENT; Schema: viewed_sql; Owner: -
--

COMMENT ON COLUMN viewed_sql.c._id IS '_id';


--
-- Name: _conversion_91; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work._conversion_91 (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    a_e boolean,
    a_b_e boolean,
    a_b_ai integer[]
);


--
-- Name: converting; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.converting (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    a_e boolean,
    new_b boolean
);


--
-- Name: converting_a; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.converting_a (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    b_e boolean
);


--
-- Name: converting_a_b; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.converting_a_b (
    did bigint NOT NULL,
    rid integer NOT NULL,
    pid integer NOT NULL,
    seq integer,
    keyorder bytea,
    overflow bytea,
    v_i integer
);


--
-- Name: counted; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.counted (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    _id_s text COLLATE pg_catalog."C"
);


--
-- Name: indexing; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.indexing (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    a_i integer
);


--
-- Name: pending; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.pending (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer
);


--
-- Name: repinned; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.repinned (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer,
    a_i integer
);


--
-- Name: uncommitted; Type: TABLE; Schema: work; Owner: -
--

CREATE TABLE work.uncommitted (
    did bigint NOT NULL,
    size integer NOT NULL,
    idkey bytea NOT NULL,
    keyorder bytea,
    overflow bytea,
    _id_i integer
);


--
-- Data for Name: made_in_a_transaction; Type: TABLE DATA; Schema: other_db; Owner: -
--

COPY other_db.made_in_a_transaction (did, size, idkey, keyorder, overflow, _id_i) FROM stdin;
1	14	\\x237fe0000000000000	\N	\N	1
\.


--
-- Data for Name: invoice; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.invoice (id, customer) FROM stdin;
1	Ann
\.


--
-- Data for Name: line; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.line (invoice, no, price) FROM stdin;
1	1	4.50
1	2	12
\.


--
-- Data for Name: account_state; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.account_state (version, secret) FROM stdin;
1798903478649563	0d9cd6e3-ddf2-47f1-b4a5-9cebf2c7e46f
\.


--
-- Data for Name: accounts; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.accounts (name, document) FROM stdin;
role shop.clerk	\\x9200000002726f6c650006000000636c65726b00026462000500000073686f70000470726976696c65676573005800000003300050000000037265736f757263650027000000026462000500000073686f700002636f6c6c656374696f6e0005000000626f6f6b000004616374696f6e7300110000000230000500000066696e640000000004726f6c657300050000000000
user shop.ann	\\x0f020000057573657249640010000000047818cc441ba34a5caf8a73f266dacf9802757365720004000000616e6e00026462000500000073686f70000363726564656e7469616c73007901000003534352414d2d5348412d31009400000010697465726174696f6e436f756e7400102700000273616c74001900000070634b5a627734347553343449434e456174517173513d3d000273746f7265644b6579001d000000423564415265486a554a586235417a585063504f6d76355954394d3d00027365727665724b6579001d0000004a6c4b69612f7a413955323755455468766937344f3747614b73493d000003534352414d2d5348412d32353600c400000010697465726174696f6e436f756e7400983a00000273616c74002900000033776d4e59326779624e624336326f656c56387432426758686d48534d4e7a6f5042335a4b513d3d000273746f7265644b6579002d000000755678515278695364383167574b703269546e6f4865792b6156744e6349327a52536c5649594d2f684b673d00027365727665724b6579002d00000034617549737671516d64414b2f4856524a4f42394a42627a3076655444454d38467a50744f4652706459553d00000003637573746f6d44617461000f000000106465736b00040000000004726f6c6573002a0000000330002200000002726f6c650006000000636c65726b00026462000500000073686f7000000000
\.


--
-- Data for Name: capped; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.capped (collection_id, documents, bytes) FROM stdin;
5	2	28
\.


--
-- Data for Name: change_gaps; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.change_gaps (id, database, collection, ended) FROM stdin;
1			-1497140434478691834
2	shop	orders	-1497140430183451419
3	shop	shared	-1497140430183129029
4	gone	view14	\N
5	gone	view15	\N
6	gone	view16	\N
7	gone	view17	\N
8	gone	c	\N
9	gone	view0	\N
10	gone	view1	\N
11	gone	view2	\N
12	gone	view3	\N
13	gone	view4	\N
14	gone	view5	\N
15	gone	view6	\N
16	gone	view7	\N
17	gone	view8	\N
18	gone	view9	\N
19	gone	view10	\N
20	gone	view11	\N
21	gone	view12	\N
22	gone	view13	\N
23	gone	view18	\N
24	gone	view19	\N
25	gone	view20	\N
26	gone	view21	\N
27	gone	view22	\N
28	gone	view23	\N
29	gone	view24	\N
30	gone	view25	\N
31	gone	view26	\N
32	gone	view27	\N
33	gone	view28	\N
34	gone	view29	\N
35	gone	view30	\N
36	gone	view31	\N
37	gone	view32	\N
38	gone	view33	\N
39	gone	view34	\N
40	gone	view35	\N
41	gone	view36	\N
42	gone	view37	\N
43	gone	view38	\N
44	gone	view39	\N
45	gone	view40	\N
46	gone	view41	\N
47	gone	view42	\N
48	gone	view43	\N
49	gone	view44	\N
50	gone	view45	\N
51	gone	view46	\N
52	gone	view47	\N
53	gone	view48	\N
54	gone	view49	\N
55	gone	view50	\N
56	gone	view51	\N
57	gone	view52	\N
58	gone	view53	\N
59	gone	view54	\N
60	gone	view55	\N
61	gone	view56	\N
62	gone	view57	\N
63	gone	view58	\N
64	gone	view59	\N
65	gone	view60	\N
66	gone	view61	\N
67	gone	view62	\N
68	gone	view63	\N
\.


--
-- Data for Name: change_log; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.change_log (log_id, last_position, last_time, trimmed_position, trimmed_time) FROM stdin;
-1422701660630905330	4	-1497140430183125073	0	-9223372036854775808
\.


--
-- Data for Name: change_queue; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.change_queue (draw, xid, database, collection, new_database, new_collection, event, pre_image, post_image) FROM stdin;
\.


--
-- Data for Name: changes; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.changes ("position", cluster_time, database, collection, new_database, new_collection, event, pre_image, post_image) FROM stdin;
1	-1497140430183427570	shop	orders	\N	\N	\\xbb000000026f7065726174696f6e547970650007000000696e73657274000977616c6c54696d6500a3b900d7a201000005636f6c6c656374696f6e555549440010000000041bac65d46b514fe6ab1bff0242c125d8036e730023000000026462000500000073686f700002636f6c6c00070000006f7264657273000003646f63756d656e744b6579000e000000105f69640001000000000366756c6c446f63756d656e740015000000105f69640001000000106e00010000000000	\N	\N
2	-1497140430183427570	shop	orders	\N	\N	\\xb4000000026f7065726174696f6e547970650007000000696e73657274000977616c6c54696d6500a3b900d7a201000005636f6c6c656374696f6e555549440010000000041bac65d46b514fe6ab1bff0242c125d8036e730023000000026462000500000073686f700002636f6c6c00070000006f7264657273000003646f63756d656e744b6579000e000000105f69640002000000000366756c6c446f63756d656e74000e000000105f696400020000000000	\N	\N
3	-1497140430183404503	shop	orders	\N	\N	\\x0e010000026f7065726174696f6e547970650007000000757064617465000977616c6c54696d6500b7b900d7a201000005636f6c6c656374696f6e555549440010000000041bac65d46b514fe6ab1bff0242c125d8036e730023000000026462000500000073686f700002636f6c6c00070000006f7264657273000003646f63756d656e744b6579000e000000105f6964000100000000037570646174654465736372697074696f6e006300000003757064617465644669656c6473000c000000106e0002000000000472656d6f7665644669656c6473000500000000047472756e636174656441727261797300050000000003646973616d626967756174656450617468730005000000000000	\\x15000000105f69640001000000106e000100000000	\\x15000000105f69640001000000106e000200000000
4	-1497140430183401933	shop	orders	\N	\N	\\x98000000026f7065726174696f6e54797065000700000064656c657465000977616c6c54696d6500bcb900d7a201000005636f6c6c656374696f6e555549440010000000041bac65d46b514fe6ab1bff0242c125d8036e730023000000026462000500000073686f700002636f6c6c00070000006f7264657273000003646f63756d656e744b6579000e000000105f696400020000000000	\\x0e000000105f6964000200000000	\N
\.


--
-- Data for Name: collections; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.collections (id, database, name, uuid, options, provisional, reserved, logged, expires, index_filters, shard_key, version, binding, transaction_version) FROM stdin;
1	shop	types	c353ccad-6ed5-4582-80ee-2e33be0e9515	\\x0500000000	f	f	f	f	\N	\N	1798903477614276	1798903477581892	0
15	Other-DB	made in a transaction	807175bd-98ac-436d-a2c0-836a1394486d	\\x0500000000	t	f	f	f	\N	\N	1798903478158801	1798903478152565	0
16	special	large	703482e5-ad3e-4c70-b11a-212d87463989	\\x0500000000	f	f	f	f	\N	\N	1798903478559179	1798903478553439	0
17	special	wide	c2e3c26b-27c1-4650-b9a4-aac3cc19c2b8	\\x0500000000	f	f	f	f	\N	\N	1798903478571739	1798903478563865	0
18	special	pinned	b75a1243-8f3b-4b7b-b212-e16b9424da28	\\x3d0000000470696e7300320000000330002a000000027061746800080000007061796c6f6164000273746f72616765000600000077686f6c6500000000	f	f	f	f	\N	\N	1798903478622747	1798903478612391	0
19	shop	orders	1bac65d4-6b51-4fe6-ab1b-ff0242c125d8	\\x32000000036368616e676553747265616d507265416e64506f7374496d61676573000f00000008656e61626c656400010000	f	f	t	f	\N	\N	1798903478679838	1798903478665036	0
14	shop	shared	6e7b71b2-324f-4f8f-bbc3-9823abf89a71	\\xbc000000036d617070696e6700ae000000027461626c650008000000696e766f69636500036669656c6473007700000002637573746f6d65720009000000637573746f6d657200036c696e65730054000000027461626c6500050000006c696e6500036f6e001500000002696e766f6963650003000000696400000861727261790001036669656c647300160000000270726963650006000000707269636500000000087772697461626c65000108776174636861626c6500010000	f	f	t	f	\N	\N	1798903478988267	1798903478988302	0
20	viewed	c	363852f4-abcc-447f-bb0c-ff0cad327b80	\\x0500000000	f	f	f	f	\N	\N	1798903479049450	1798903479025938	0
21	work	indexing	7017bc79-099d-4d8b-8ada-3dc94492afa4	\\x0500000000	f	f	f	f	\N	\N	1798903480092591	1798903480092599	0
2	shop	book	d35eee98-8c04-4bed-a231-d24f80b17d86	\\x0500000000	f	f	f	f	\N	\N	1798903477815668	1798903477815677	0
3	shop	checked	b5c66935-fba9-4647-88a3-b0e18b6b9735	\\x3f0000000376616c696461746f72002f00000003246a736f6e536368656d61001d000000047265717569726564000e000000023000020000006e0000000000	f	f	f	f	\N	\N	1798903477840489	1798903477840498	0
4	shop	words	edee7555-a8a9-4b17-9fa3-31727f571055	\\xc500000003636f6c6c6174696f6e00b5000000026c6f63616c650003000000656e0008636173654c6576656c00000263617365466972737400040000006f66660010737472656e6774680002000000086e756d657269634f72646572696e67000002616c7465726e617465000e0000006e6f6e2d69676e6f7261626c6500026d61785661726961626c65000600000070756e637400086e6f726d616c697a6174696f6e0000086261636b776172647300000276657273696f6e000500000035372e31000000	f	f	f	f	\N	\N	1798903477854458	1798903477849383	0
5	shop	log	e814ef84-5f4b-43d3-907c-6448b3c8745b	\\x210000000863617070656400011073697a650010270000106d6178000200000000	f	f	f	f	\N	\N	1798903477869945	1798903477860738	0
6	shop	cheap	e61ddd1a-e6d8-4141-8061-f46ede639a89	\\x4f00000002766965774f6e0005000000626f6f6b0004706970656c696e65002f0000000330002700000003246d61746368001a000000037072696365000e00000010246c7400050000000000000000	f	f	f	f	\N	\N	1798903477880036	1798903477880046	0
7	shop	notes	fc1d4de5-6f39-4ab0-a485-fd7e797d9b1d	\\x0500000000	f	f	f	f	\N	\N	1798903477917518	1798903477917528	0
8	shop	embeddings	e79b9b25-351e-421a-a7a9-2150b8144445	\\x0500000000	f	f	f	f	\N	\N	1798903477968142	1798903477968150	0
9	shop	places	ebed490f-051f-4a06-9c58-9a3bc9f686a1	\\x0500000000	f	f	f	f	\N	\N	1798903477990065	1798903477990072	0
10	shop	readings	1227eb6f-6ed9-4591-834b-711c71dfe370	\\x710000000374696d6573657269657300600000000274696d654669656c640003000000617400026d6574614669656c64000700000073656e736f7200026772616e756c617269747900080000007365636f6e647300106275636b65744d61785370616e5365636f6e647300100e00000000	f	f	f	f	\N	\N	1798903477999651	1798903477992664	0
11	shop	clustered	a5b9eb7d-d0a0-4824-87e0-59349dda9000	\\x4c00000003636c75737465726564496e646578003700000010760002000000036b6579000e000000105f6964000100000000026e616d6500050000005f69645f0008756e6971756500010000	f	f	f	f	\N	\N	1798903478012774	1798903478005200	0
12	shop	folded	e40df138-29fe-4363-ad7f-c9238596caa9	\\x18000000026c61796f75740007000000666f6c6465640000	f	f	f	f	\N	\N	1798903478066169	1798903478066178	0
13	shop	mapped	613c1b0c-3d33-4d28-bbe5-a10e0813e899	\\xa5000000036d617070696e670097000000027461626c650008000000696e766f69636500036669656c6473007700000002637573746f6d65720009000000637573746f6d657200036c696e65730054000000027461626c6500050000006c696e6500036f6e001500000002696e766f6963650003000000696400000861727261790001036669656c6473001600000002707269636500060000007072696365000000000000	f	f	f	f	\N	\N	1798903478120583	1798903478120592	0
90	work	uncommitted	1a1892a6-2997-4622-9272-0cddab75a1ff	\\x0500000000	t	f	f	f	\N	\N	1798903481478289	1798903481474609	0
88	work	pending	4667b3c0-4317-4008-b420-abb8adb5973a	\\x0500000000	f	f	f	f	\N	\N	1798903481501876	1798903481443677	0
89	work	repinned	ed91593b-2da5-45f7-bf43-6f29e2b54d3a	\\x370000000470696e73002c000000033000240000000270617468000200000061000273746f72616765000600000077686f6c6500000000	f	f	f	f	\N	\N	1798903481752747	1798903481752752	1798903481505468
87	work	counted	7a7f7790-a051-48ad-a0db-63e5e7b3726f	\\x0500000000	f	f	f	f	\N	\N	1798903481437304	1798903481220203	0
92	work	$conversion 91	ee94a7a5-4697-4a90-9107-8276b17efd0b	\\x18000000026c61796f75740007000000666f6c6465640000	t	t	f	f	\N	\N	1798903481714868	1798903481527359	0
91	work	converting	8c995032-fd74-43fc-8576-4a44140a4943	\\x0500000000	f	f	f	f	\N	\N	1798903481785177	1798903481530078	0
\.


--
-- Data for Name: conversion_backlog; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.conversion_backlog (collection_id, "position", did) FROM stdin;
91	1	1
91	2	2
91	3	3
\.


--
-- Data for Name: conversions; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.conversions (collection_id, layout, shadow_id, transaction_version, scanned_to, step, waits_for) FROM stdin;
91	folded	92	0	\N	1	open multi-document transactions
\.


--
-- Data for Name: count_changes; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.count_changes (collection_id, documents) FROM stdin;
87	-16
87	-1000
87	-1000
87	-1000
87	-1000
87	-1000
87	-1000
87	-1000
87	-1000
87	-1000
87	-983
87	1
\.


--
-- Data for Name: counts; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.counts (collection_id, documents, average_bytes, sampled, asked) FROM stdin;
87	10001	14	2027-01-02 15:24:41.2489+00	2027-01-02 15:24:41.216378+00
\.


--
-- Data for Name: databases; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.databases (name, schema_name) FROM stdin;
shop	shop
Other-DB	other_db
special	special
viewed	viewed
work	work
\.


--
-- Data for Name: dropped; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.dropped ("position", kind, name) FROM stdin;
1	TABLE	"shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c
2	TABLE	"shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c_a
3	TABLE	shale_internal.index_20
4	SEQUENCE	shale_internal.dids_37
5	SEQUENCE	shale_internal.dids_38
6	SEQUENCE	shale_internal.dids_39
7	SEQUENCE	shale_internal.dids_40
8	SEQUENCE	shale_internal.dids_22
9	SEQUENCE	shale_internal.dids_23
10	SEQUENCE	shale_internal.dids_24
11	SEQUENCE	shale_internal.dids_25
12	SEQUENCE	shale_internal.dids_26
13	SEQUENCE	shale_internal.dids_27
14	SEQUENCE	shale_internal.dids_28
15	SEQUENCE	shale_internal.dids_29
16	SEQUENCE	shale_internal.dids_30
17	SEQUENCE	shale_internal.dids_31
18	SEQUENCE	shale_internal.dids_32
19	SEQUENCE	shale_internal.dids_33
20	SEQUENCE	shale_internal.dids_34
21	SEQUENCE	shale_internal.dids_35
22	SEQUENCE	shale_internal.dids_36
23	SEQUENCE	shale_internal.dids_41
24	SEQUENCE	shale_internal.dids_42
25	SEQUENCE	shale_internal.dids_43
26	SEQUENCE	shale_internal.dids_44
27	SEQUENCE	shale_internal.dids_45
28	SEQUENCE	shale_internal.dids_46
29	SEQUENCE	shale_internal.dids_47
30	SEQUENCE	shale_internal.dids_48
31	SEQUENCE	shale_internal.dids_49
32	SEQUENCE	shale_internal.dids_50
33	SEQUENCE	shale_internal.dids_51
34	SEQUENCE	shale_internal.dids_52
35	SEQUENCE	shale_internal.dids_53
36	SEQUENCE	shale_internal.dids_54
37	SEQUENCE	shale_internal.dids_55
38	SEQUENCE	shale_internal.dids_56
39	SEQUENCE	shale_internal.dids_57
40	SEQUENCE	shale_internal.dids_58
41	SEQUENCE	shale_internal.dids_59
42	SEQUENCE	shale_internal.dids_60
43	SEQUENCE	shale_internal.dids_61
44	SEQUENCE	shale_internal.dids_62
45	SEQUENCE	shale_internal.dids_63
46	SEQUENCE	shale_internal.dids_64
47	SEQUENCE	shale_internal.dids_65
48	SEQUENCE	shale_internal.dids_66
49	SEQUENCE	shale_internal.dids_67
50	SEQUENCE	shale_internal.dids_68
51	SEQUENCE	shale_internal.dids_69
52	SEQUENCE	shale_internal.dids_70
53	SEQUENCE	shale_internal.dids_71
54	SEQUENCE	shale_internal.dids_72
55	SEQUENCE	shale_internal.dids_73
56	SEQUENCE	shale_internal.dids_74
57	SEQUENCE	shale_internal.dids_75
58	SEQUENCE	shale_internal.dids_76
59	SEQUENCE	shale_internal.dids_77
60	SEQUENCE	shale_internal.dids_78
61	SEQUENCE	shale_internal.dids_79
62	SEQUENCE	shale_internal.dids_80
63	SEQUENCE	shale_internal.dids_81
64	SEQUENCE	shale_internal.dids_82
65	SEQUENCE	shale_internal.dids_83
66	SEQUENCE	shale_internal.dids_84
67	SEQUENCE	shale_internal.dids_85
68	SEQUENCE	shale_internal.dids_86
69	SCHEMA	"shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f"
\.


--
-- Data for Name: fields; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.fields (collection_id, path_id, "position", key_ordinal, suffix, column_name) FROM stdin;
1	0	0	3	l	long_l
1	0	1	4	d	double_d
1	0	2	7	t	date_t
1	0	3	1	i	string_i
1	0	4	2	i	int_i
1	0	5	0	e	_id_e
1	0	6	6	b	bool_b
1	0	7	8	u	uuid_u
1	0	8	10	n	null_n
1	0	9	11	e	rare_e
1	0	10	12	e	nested_e
1	0	11	13	e	map_e
1	0	12	2	s	int_s
1	0	13	9	r	binary_r
1	0	14	1	s	string_s
1	0	15	0	x	_id_x
1	0	16	5	q	decimal_q
1	1	0	0	i	a_i
1	3	0	0	e	empty_e
1	3	1	1	e	list_e
1	5	0	1	i	v_i
1	5	1	0	e	v_e
1	6	0	0	i	v_i
1	6	1	0	e	v_e
1	7	0	0	i	v_i
2	0	0	5	d	price_d
2	0	1	7	t	added_t
2	0	2	0	i	_id_i
2	0	3	2	i	year_i
2	0	4	8	i	shelf_i
2	0	5	3	e	tags_e
2	0	6	6	e	author_e
2	0	7	2	s	year_s
2	0	8	1	s	name_s
2	0	9	4	s	isbn_s
2	0	10	9	s	blurb_s
2	1	0	0	s	v_s
2	2	0	0	s	name_s
4	0	0	0	s	_id_s
5	0	0	0	i	_id_i
7	0	0	0	i	_id_i
7	0	1	2	e	at_e
7	0	2	1	s	text_s
7	1	0	0	i	v_i
8	0	0	0	i	_id_i
8	0	1	1	e	v_e
8	0	2	2	s	kind_s
8	0	3	3	s	text_s
8	1	0	0	i	v_i
9	0	0	0	i	_id_i
9	0	1	1	e	at_e
9	1	0	2	d	v_d
9	1	1	1	e	coordinates_e
9	1	2	0	s	type_s
9	2	0	0	e	v_e
9	3	0	0	i	v_i
10	0	0	1	t	at_t
10	0	1	3	d	value_d
10	0	2	2	s	sensor_s
10	0	3	0	x	_id_x
11	0	0	0	i	_id_i
12	0	0	3	l	long_l
12	0	1	4	d	double_d
12	0	2	7	t	date_t
12	0	3	18	d	price_d
12	0	4	20	t	added_t
12	0	5	0	i	_id_i
12	0	6	2	i	int_i
12	0	7	21	i	shelf_i
12	0	8	6	b	bool_b
12	0	9	8	u	uuid_u
12	0	10	10	n	null_n
12	0	11	11	e	rare_e
12	0	12	12	e	nested_e
12	0	13	13	e	map_e
12	0	14	16	e	tags_e
12	0	15	19	e	author_e
12	0	16	24	e	nested_empty_e
12	0	17	25	e	nested_list_e
12	0	18	0	x	_id_x
12	0	19	9	r	binary_r
12	0	20	15	s	year_s
12	0	21	23	s	author_name_s
12	0	22	22	s	blurb_s
12	0	23	14	s	name_s
12	0	24	17	s	isbn_s
12	0	25	1	s	string_s
12	0	26	5	q	decimal_q
12	0	27	16	as	tags_as
12	0	28	16	ad	tags_ad
12	0	29	16	am	tags_am
12	3	0	1	i	v_i
12	3	1	0	e	v_e
12	4	0	0	i	v_i
12	4	1	0	e	v_e
12	4	2	0	ai	v_ai
15	0	0	0	i	_id_i
16	0	0	0	i	_id_i
16	0	1	1	s	text_s
17	0	0	0	i	_id_i
17	0	1	1	i	k0_i
17	0	2	2	i	k1_i
17	0	3	3	i	k2_i
17	0	4	4	i	k3_i
17	0	5	5	i	k4_i
17	0	6	6	i	k5_i
17	0	7	7	i	k6_i
17	0	8	8	i	k7_i
17	0	9	9	i	k8_i
17	0	10	10	i	k9_i
17	0	11	11	i	k10_i
17	0	12	12	i	k11_i
17	0	13	13	i	k12_i
17	0	14	14	i	k13_i
17	0	15	15	i	k14_i
17	0	16	16	i	k15_i
17	0	17	17	i	k16_i
17	0	18	18	i	k17_i
17	0	19	19	i	k18_i
17	0	20	20	i	k19_i
17	0	21	21	i	k20_i
17	0	22	22	i	k21_i
17	0	23	23	i	k22_i
17	0	24	24	i	k23_i
17	0	25	25	i	k24_i
17	0	26	26	i	k25_i
17	0	27	27	i	k26_i
17	0	28	28	i	k27_i
17	0	29	29	i	k28_i
17	0	30	30	i	k29_i
17	0	31	31	i	k30_i
17	0	32	32	i	k31_i
17	0	33	33	i	k32_i
17	0	34	34	i	k33_i
17	0	35	35	i	k34_i
17	0	36	36	i	k35_i
17	0	37	37	i	k36_i
17	0	38	38	i	k37_i
17	0	39	39	i	k38_i
17	0	40	40	i	k39_i
17	0	41	41	i	k40_i
17	0	42	42	i	k41_i
17	0	43	43	i	k42_i
17	0	44	44	i	k43_i
17	0	45	45	i	k44_i
17	0	46	46	i	k45_i
17	0	47	47	i	k46_i
17	0	48	48	i	k47_i
17	0	49	49	i	k48_i
17	0	50	50	i	k49_i
17	0	51	51	i	k50_i
17	0	52	52	i	k51_i
17	0	53	53	i	k52_i
17	0	54	54	i	k53_i
17	0	55	55	i	k54_i
17	0	56	56	i	k55_i
17	0	57	57	i	k56_i
17	0	58	58	i	k57_i
17	0	59	59	i	k58_i
17	0	60	60	i	k59_i
17	0	61	61	i	k60_i
17	0	62	62	i	k61_i
17	0	63	63	i	k62_i
17	0	64	64	i	k63_i
17	0	65	65	i	k64_i
17	0	66	66	i	k65_i
17	0	67	67	i	k66_i
17	0	68	68	i	k67_i
17	0	69	69	i	k68_i
17	0	70	70	i	k69_i
17	0	71	71	i	k70_i
17	0	72	72	i	k71_i
17	0	73	73	i	k72_i
17	0	74	74	i	k73_i
17	0	75	75	i	k74_i
17	0	76	76	i	k75_i
17	0	77	77	i	k76_i
17	0	78	78	i	k77_i
17	0	79	79	i	k78_i
17	0	80	80	i	k79_i
17	0	81	81	i	k80_i
17	0	82	82	i	k81_i
17	0	83	83	i	k82_i
17	0	84	84	i	k83_i
17	0	85	85	i	k84_i
17	0	86	86	i	k85_i
17	0	87	87	i	k86_i
17	0	88	88	i	k87_i
17	0	89	89	i	k88_i
17	0	90	90	i	k89_i
17	0	91	91	i	k90_i
17	0	92	92	i	k91_i
17	0	93	93	i	k92_i
17	0	94	94	i	k93_i
17	0	95	95	i	k94_i
17	0	96	96	i	k95_i
17	0	97	97	i	k96_i
17	0	98	98	i	k97_i
17	0	99	99	i	k98_i
17	0	100	100	i	k99_i
17	0	101	101	i	k100_i
17	0	102	102	i	k101_i
17	0	103	103	i	k102_i
17	0	104	104	i	k103_i
17	0	105	105	i	k104_i
17	0	106	106	i	k105_i
17	0	107	107	i	k106_i
17	0	108	108	i	k107_i
17	0	109	109	i	k108_i
17	0	110	110	i	k109_i
17	0	111	111	i	k110_i
17	0	112	112	i	k111_i
17	0	113	113	i	k112_i
17	0	114	114	i	k113_i
17	0	115	115	i	k114_i
17	0	116	116	i	k115_i
17	0	117	117	i	k116_i
17	0	118	118	i	k117_i
17	0	119	119	i	k118_i
17	0	120	120	i	k119_i
17	0	121	121	i	k120_i
17	0	122	122	i	k121_i
17	0	123	123	i	k122_i
17	0	124	124	i	k123_i
17	0	125	125	i	k124_i
17	0	126	126	i	k125_i
17	0	127	127	i	k126_i
17	0	128	128	i	k127_i
17	0	129	129	i	k128_i
17	0	130	130	i	k129_i
17	0	131	131	i	k130_i
17	0	132	132	i	k131_i
17	0	133	133	i	k132_i
17	0	134	134	i	k133_i
17	0	135	135	i	k134_i
17	0	136	136	i	k135_i
17	0	137	137	i	k136_i
17	0	138	138	i	k137_i
17	0	139	139	i	k138_i
17	0	140	140	i	k139_i
17	0	141	141	i	k140_i
17	0	142	142	i	k141_i
17	0	143	143	i	k142_i
17	0	144	144	i	k143_i
17	0	145	145	i	k144_i
17	0	146	146	i	k145_i
17	0	147	147	i	k146_i
17	0	148	148	i	k147_i
17	0	149	149	i	k148_i
17	0	150	150	i	k149_i
17	0	151	151	i	k150_i
17	0	152	152	i	k151_i
17	0	153	153	i	k152_i
17	0	154	154	i	k153_i
17	0	155	155	i	k154_i
17	0	156	156	i	k155_i
17	0	157	157	i	k156_i
17	0	158	158	i	k157_i
17	0	159	159	i	k158_i
17	0	160	160	i	k159_i
17	0	161	161	i	k160_i
17	0	162	162	i	k161_i
17	0	163	163	i	k162_i
17	0	164	164	i	k163_i
17	0	165	165	i	k164_i
17	0	166	166	i	k165_i
17	0	167	167	i	k166_i
17	0	168	168	i	k167_i
17	0	169	169	i	k168_i
17	0	170	170	i	k169_i
17	0	171	171	i	k170_i
17	0	172	172	i	k171_i
17	0	173	173	i	k172_i
17	0	174	174	i	k173_i
17	0	175	175	i	k174_i
17	0	176	176	i	k175_i
17	0	177	177	i	k176_i
17	0	178	178	i	k177_i
17	0	179	179	i	k178_i
17	0	180	180	i	k179_i
17	0	181	181	i	k180_i
17	0	182	182	i	k181_i
17	0	183	183	i	k182_i
17	0	184	184	i	k183_i
17	0	185	185	i	k184_i
17	0	186	186	i	k185_i
17	0	187	187	i	k186_i
17	0	188	188	i	k187_i
17	0	189	189	i	k188_i
17	0	190	190	i	k189_i
17	0	191	191	i	k190_i
17	0	192	192	i	k191_i
17	0	193	193	i	k192_i
17	0	194	194	i	k193_i
17	0	195	195	i	k194_i
17	0	196	196	i	k195_i
17	0	197	197	i	k196_i
17	0	198	198	i	k197_i
17	0	199	199	i	k198_i
17	0	200	200	i	k199_i
17	0	201	201	i	k200_i
17	0	202	202	i	k201_i
17	0	203	203	i	k202_i
17	0	204	204	i	k203_i
17	0	205	205	i	k204_i
17	0	206	206	i	k205_i
17	0	207	207	i	k206_i
17	0	208	208	i	k207_i
17	0	209	209	i	k208_i
17	0	210	210	i	k209_i
17	0	211	211	i	k210_i
17	0	212	212	i	k211_i
17	0	213	213	i	k212_i
17	0	214	214	i	k213_i
17	0	215	215	i	k214_i
17	0	216	216	i	k215_i
17	0	217	217	i	k216_i
17	0	218	218	i	k217_i
17	0	219	219	i	k218_i
17	0	220	220	i	k219_i
17	0	221	221	i	k220_i
17	0	222	222	i	k221_i
17	0	223	223	i	k222_i
17	0	224	224	i	k223_i
17	0	225	225	i	k224_i
17	0	226	226	i	k225_i
17	0	227	227	i	k226_i
17	0	228	228	i	k227_i
17	0	229	229	i	k228_i
17	0	230	230	i	k229_i
17	0	231	231	i	k230_i
17	0	232	232	i	k231_i
17	0	233	233	i	k232_i
17	0	234	234	i	k233_i
17	0	235	235	i	k234_i
17	0	236	236	i	k235_i
17	0	237	237	i	k236_i
17	0	238	238	i	k237_i
17	0	239	239	i	k238_i
17	0	240	240	i	k239_i
17	0	241	241	i	k240_i
17	0	242	242	i	k241_i
17	0	243	243	i	k242_i
17	0	244	244	i	k243_i
17	0	245	245	i	k244_i
17	0	246	246	i	k245_i
17	0	247	247	i	k246_i
17	0	248	248	i	k247_i
17	0	249	249	i	k248_i
18	0	0	0	i	_id_i
19	0	0	0	i	_id_i
19	0	1	1	i	n_i
20	0	0	0	i	_id_i
21	0	0	0	i	_id_i
21	0	1	1	i	a_i
87	0	0	0	i	_id_i
87	0	1	0	s	_id_s
88	0	0	0	i	_id_i
89	0	0	0	i	_id_i
89	0	1	1	i	a_i
90	0	0	0	i	_id_i
91	0	0	0	i	_id_i
91	0	1	1	e	a_e
91	1	0	0	e	b_e
91	2	0	0	i	v_i
92	0	0	0	i	_id_i
92	0	1	1	e	a_e
92	0	2	2	e	a_b_e
92	0	3	2	ai	a_b_ai
91	0	2	2	b	new_b
\.


--
-- Data for Name: format; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.format (version) FROM stdin;
3
\.


--
-- Data for Name: icu; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.icu (version) FROM stdin;
72
\.


--
-- Data for Name: index_backlog; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.index_backlog (index_id, "position", did, key, added) FROM stdin;
19	1	1	\\x22	f
19	2	3	\\x237fe0000000000000	t
\.


--
-- Data for Name: index_duplicates; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.index_duplicates (index_id, did, key) FROM stdin;
19	2	\\x22
\.


--
-- Data for Name: indexes; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.indexes (id, collection_id, spec, building, expires, btrees_version, scanned_to) FROM stdin;
14	8	\\x68010000036b657900120000001024736561726368000100000000026e616d650014000000247365617263683a766563746f72733a303a31000868696464656e000103736561726368001d010000026964001900000036623339313662353562623534626239373830643765653000026e616d650008000000766563746f7273000274797065000d000000766563746f725365617263680003646566696e6974696f6e0089000000046669656c6473007c0000000330004c00000002747970650007000000766563746f7200027061746800020000007600106e756d44696d656e73696f6e7300020000000273696d696c61726974790007000000636f73696e650000033100250000000274797065000700000066696c74657200027061746800050000006b696e64000000001076657273696f6e00000000000963726561746564417400b0b600d7a2010000027067766563746f72000100000000107061727400010000000000	\N	f	\N	9223372036854775807
6	2	\\x4b00000010760002000000036b65790010000000106164646564000100000000026e616d65000800000061646465645f31001065787069726541667465725365636f6e6473000094357700	\N	t	\N	9223372036854775807
12	7	\\x3100000010760002000000036b65790010000000026174000300000032640000026e616d65000600000061745f32640000	\N	f	\N	9223372036854775807
16	9	\\x5700000010760002000000036b65790016000000026174000900000032647370686572650000026e616d65000c00000061745f326473706865726500103264737068657265496e64657856657273696f6e000300000000	\N	f	\N	9223372036854775807
7	2	\\x3f00000010760002000000036b65790017000000027368656c6600070000006861736865640000026e616d65000d0000007368656c665f6861736865640000	\N	f	\N	9223372036854775807
17	10	\\x4200000010760002000000036b657900190000001073656e736f720001000000106174000100000000026e616d65000e00000073656e736f725f315f61745f310000	\N	f	\N	0
2	2	\\x4300000010760002000000036b65790019000000107965617200ffffffff1074616773000100000000026e616d65000f000000796561725f2d315f746167735f310000	\N	f	\N	9223372036854775807
8	2	\\x3d00000010760002000000036b6579001500000010617574686f722e242a2a000100000000026e616d65000d000000617574686f722e242a2a5f310000	\N	f	\N	9223372036854775807
3	2	\\x4300000010760002000000036b6579000f000000106973626e000100000000026e616d6500070000006973626e5f310008756e69717565000108737061727365000100	\N	f	\N	9223372036854775807
13	8	\\x68010000036b657900120000001024736561726368000100000000026e616d650014000000247365617263683a766563746f72733a303a30000868696464656e000103736561726368001d010000026964001900000036623339313662353562623534626239373830643765653000026e616d650008000000766563746f7273000274797065000d000000766563746f725365617263680003646566696e6974696f6e0089000000046669656c6473007c0000000330004c00000002747970650007000000766563746f7200027061746800020000007600106e756d44696d656e73696f6e7300020000000273696d696c61726974790007000000636f73696e650000033100250000000274797065000700000066696c74657200027061746800050000006b696e64000000001076657273696f6e00000000000963726561746564417400b0b600d7a2010000027067766563746f72000100000000107061727400000000000000	\N	f	\N	9223372036854775807
15	8	\\xf7000000036b657900120000001024736561726368000100000000026e616d650014000000247365617263683a64656661756c743a303a30000868696464656e00010373656172636800ac000000026964001900000036623339313662353562623534626239373830643765653100026e616d65000800000064656661756c7400027479706500070000007365617263680003646566696e6974696f6e001e000000036d617070696e6773000f0000000864796e616d6963000100001076657273696f6e00000000000963726561746564417400c3b600d7a2010000027067766563746f72000100000000107061727400000000000000	\N	f	\N	9223372036854775807
18	12	\\x3100000010760002000000036b6579000f0000001074616773000100000000026e616d650007000000746167735f310000	\N	f	\N	9223372036854775807
4	2	\\x6600000010760002000000036b65790010000000107072696365000100000000026e616d65000800000070726963655f3100037061727469616c46696c74657245787072657373696f6e001a000000037072696365000e000000102467740005000000000000	\N	f	\N	9223372036854775807
9	2	\\x3300000010760002000000036b6579001000000010626c757262000100000000026e616d650008000000626c7572625f310000	\N	f	\N	9223372036854775807
5	2	\\xff00000010760002000000036b6579001600000010617574686f722e6e616d65000100000000026e616d65000e000000617574686f722e6e616d655f310003636f6c6c6174696f6e00b5000000026c6f63616c65000300000064650008636173654c6576656c00000263617365466972737400040000006f66660010737472656e6774680001000000086e756d657269634f72646572696e67000002616c7465726e617465000e0000006e6f6e2d69676e6f7261626c6500026d61785661726961626c65000600000070756e637400086e6f726d616c697a6174696f6e0000086261636b776172647300000276657273696f6e000500000035372e31000000	\N	f	\N	9223372036854775807
19	21	\\x3400000010760002000000036b6579000c0000001061000100000000026e616d650004000000615f310008756e69717565000100	2027-01-02 15:24:40.132177+00	f	\N	9223372036854775807
10	2	\\x3c00000010760002000000036b657900100000001073746f636b000100000000026e616d65000800000073746f636b5f31000868696464656e000100	\N	f	\N	9223372036854775807
1	2	\\x3c00000010760002000000036b6579000f000000106e616d65000100000000026e616d6500070000006e616d655f31000873716c496e646578000100	\N	f	1798903477815668	9223372036854775807
11	7	\\xb000000010760002000000036b6579001f000000025f66747300050000007465787400105f66747378000100000000026e616d65000a000000746578745f74657874000377656967687473000f00000010746578740001000000000264656661756c745f6c616e67756167650008000000656e676c69736800026c616e67756167655f6f7665727269646500090000006c616e6775616765001074657874496e64657856657273696f6e000300000000	\N	f	\N	9223372036854775807
\.


--
-- Data for Name: intact; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.intact (yes, started) FROM stdin;
t	2027-01-02 15:24:37.218131+00
\.


--
-- Data for Name: key_checks; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.key_checks (collection_id, index_id, is_outdated) FROM stdin;
8	15	f
7	11	f
\.


--
-- Data for Name: key_libraries; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.key_libraries (name, version) FROM stdin;
ICU	72.1
S2	ae45865722687ee2
libstemmer	05d4bdc01db4e02b
\.


--
-- Data for Name: keys; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.keys (collection_id, path_id, ordinal, name, scope, path, is_inline) FROM stdin;
1	0	0	_id	\N	\N	f
1	0	1	string	\N	\N	f
1	0	2	int	\N	\N	f
1	0	3	long	\N	\N	f
1	0	4	double	\N	\N	f
1	0	5	decimal	\N	\N	f
1	0	6	bool	\N	\N	f
1	0	7	date	\N	\N	f
1	0	8	uuid	\N	\N	f
1	0	9	binary	\N	\N	f
1	0	10	null	\N	\N	f
1	0	11	rare	\N	\N	f
1	0	12	nested	\N	\N	f
1	0	13	map	\N	\N	f
1	1	0	a	\N	\N	f
1	2	0	\N	\N	\N	f
1	3	0	empty	\N	\N	f
1	3	1	list	\N	\N	f
1	5	0	\N	\N	\N	f
1	5	1	v	\N	\N	f
1	6	0	\N	\N	\N	f
1	7	0	\N	\N	\N	f
2	0	0	_id	\N	\N	f
2	0	1	name	\N	\N	f
2	0	2	year	\N	\N	f
2	0	3	tags	\N	\N	f
2	0	4	isbn	\N	\N	f
2	0	5	price	\N	\N	f
2	0	6	author	\N	\N	f
2	0	7	added	\N	\N	f
2	0	8	shelf	\N	\N	f
2	0	9	blurb	\N	\N	f
2	1	0	\N	\N	\N	f
2	2	0	name	\N	\N	f
4	0	0	_id	\N	\N	f
5	0	0	_id	\N	\N	f
7	0	0	_id	\N	\N	f
7	0	1	text	\N	\N	f
7	0	2	at	\N	\N	f
7	1	0	\N	\N	\N	f
8	0	0	_id	\N	\N	f
8	0	1	v	\N	\N	f
8	0	2	kind	\N	\N	f
8	0	3	text	\N	\N	f
8	1	0	\N	\N	\N	f
9	0	0	_id	\N	\N	f
9	0	1	at	\N	\N	f
9	1	0	type	\N	\N	f
9	1	1	coordinates	\N	\N	f
9	1	2	\N	\N	\N	f
9	2	0	\N	\N	\N	f
9	3	0	\N	\N	\N	f
10	0	0	_id	\N	\N	f
10	0	1	at	\N	\N	f
10	0	2	sensor	\N	\N	f
10	0	3	value	\N	\N	f
11	0	0	_id	\N	\N	f
12	0	0	_id	\N	\N	f
12	0	1	string	\N	\N	f
12	0	2	int	\N	\N	f
12	0	3	long	\N	\N	f
12	0	4	double	\N	\N	f
12	0	5	decimal	\N	\N	f
12	0	6	bool	\N	\N	f
12	0	7	date	\N	\N	f
12	0	8	uuid	\N	\N	f
12	0	9	binary	\N	\N	f
12	0	10	null	\N	\N	f
12	0	11	rare	\N	\N	f
12	0	12	nested	\N	\N	t
12	0	13	map	\N	\N	t
12	0	14	name	\N	\N	f
12	0	15	year	\N	\N	f
12	0	16	tags	\N	\N	f
12	0	17	isbn	\N	\N	f
12	0	18	price	\N	\N	f
12	0	19	author	\N	\N	t
12	0	20	added	\N	\N	f
12	0	21	shelf	\N	\N	f
12	0	22	blurb	\N	\N	f
12	0	23	name	19	author.name	f
12	0	24	empty	12	nested.empty	f
12	0	25	list	12	nested.list	f
12	2	0	\N	\N	\N	f
12	3	0	\N	\N	\N	f
12	3	1	v	\N	\N	f
12	4	0	\N	\N	\N	f
15	0	0	_id	\N	\N	f
16	0	0	_id	\N	\N	f
16	0	1	text	\N	\N	f
17	0	0	_id	\N	\N	f
17	0	1	k0	\N	\N	f
17	0	2	k1	\N	\N	f
17	0	3	k2	\N	\N	f
17	0	4	k3	\N	\N	f
17	0	5	k4	\N	\N	f
17	0	6	k5	\N	\N	f
17	0	7	k6	\N	\N	f
17	0	8	k7	\N	\N	f
17	0	9	k8	\N	\N	f
17	0	10	k9	\N	\N	f
17	0	11	k10	\N	\N	f
17	0	12	k11	\N	\N	f
17	0	13	k12	\N	\N	f
17	0	14	k13	\N	\N	f
17	0	15	k14	\N	\N	f
17	0	16	k15	\N	\N	f
17	0	17	k16	\N	\N	f
17	0	18	k17	\N	\N	f
17	0	19	k18	\N	\N	f
17	0	20	k19	\N	\N	f
17	0	21	k20	\N	\N	f
17	0	22	k21	\N	\N	f
17	0	23	k22	\N	\N	f
17	0	24	k23	\N	\N	f
17	0	25	k24	\N	\N	f
17	0	26	k25	\N	\N	f
17	0	27	k26	\N	\N	f
17	0	28	k27	\N	\N	f
17	0	29	k28	\N	\N	f
17	0	30	k29	\N	\N	f
17	0	31	k30	\N	\N	f
17	0	32	k31	\N	\N	f
17	0	33	k32	\N	\N	f
17	0	34	k33	\N	\N	f
17	0	35	k34	\N	\N	f
17	0	36	k35	\N	\N	f
17	0	37	k36	\N	\N	f
17	0	38	k37	\N	\N	f
17	0	39	k38	\N	\N	f
17	0	40	k39	\N	\N	f
17	0	41	k40	\N	\N	f
17	0	42	k41	\N	\N	f
17	0	43	k42	\N	\N	f
17	0	44	k43	\N	\N	f
17	0	45	k44	\N	\N	f
17	0	46	k45	\N	\N	f
17	0	47	k46	\N	\N	f
17	0	48	k47	\N	\N	f
17	0	49	k48	\N	\N	f
17	0	50	k49	\N	\N	f
17	0	51	k50	\N	\N	f
17	0	52	k51	\N	\N	f
17	0	53	k52	\N	\N	f
17	0	54	k53	\N	\N	f
17	0	55	k54	\N	\N	f
17	0	56	k55	\N	\N	f
17	0	57	k56	\N	\N	f
17	0	58	k57	\N	\N	f
17	0	59	k58	\N	\N	f
17	0	60	k59	\N	\N	f
17	0	61	k60	\N	\N	f
17	0	62	k61	\N	\N	f
17	0	63	k62	\N	\N	f
17	0	64	k63	\N	\N	f
17	0	65	k64	\N	\N	f
17	0	66	k65	\N	\N	f
17	0	67	k66	\N	\N	f
17	0	68	k67	\N	\N	f
17	0	69	k68	\N	\N	f
17	0	70	k69	\N	\N	f
17	0	71	k70	\N	\N	f
17	0	72	k71	\N	\N	f
17	0	73	k72	\N	\N	f
17	0	74	k73	\N	\N	f
17	0	75	k74	\N	\N	f
17	0	76	k75	\N	\N	f
17	0	77	k76	\N	\N	f
17	0	78	k77	\N	\N	f
17	0	79	k78	\N	\N	f
17	0	80	k79	\N	\N	f
17	0	81	k80	\N	\N	f
17	0	82	k81	\N	\N	f
17	0	83	k82	\N	\N	f
17	0	84	k83	\N	\N	f
17	0	85	k84	\N	\N	f
17	0	86	k85	\N	\N	f
17	0	87	k86	\N	\N	f
17	0	88	k87	\N	\N	f
17	0	89	k88	\N	\N	f
17	0	90	k89	\N	\N	f
17	0	91	k90	\N	\N	f
17	0	92	k91	\N	\N	f
17	0	93	k92	\N	\N	f
17	0	94	k93	\N	\N	f
17	0	95	k94	\N	\N	f
17	0	96	k95	\N	\N	f
17	0	97	k96	\N	\N	f
17	0	98	k97	\N	\N	f
17	0	99	k98	\N	\N	f
17	0	100	k99	\N	\N	f
17	0	101	k100	\N	\N	f
17	0	102	k101	\N	\N	f
17	0	103	k102	\N	\N	f
17	0	104	k103	\N	\N	f
17	0	105	k104	\N	\N	f
17	0	106	k105	\N	\N	f
17	0	107	k106	\N	\N	f
17	0	108	k107	\N	\N	f
17	0	109	k108	\N	\N	f
17	0	110	k109	\N	\N	f
17	0	111	k110	\N	\N	f
17	0	112	k111	\N	\N	f
17	0	113	k112	\N	\N	f
17	0	114	k113	\N	\N	f
17	0	115	k114	\N	\N	f
17	0	116	k115	\N	\N	f
17	0	117	k116	\N	\N	f
17	0	118	k117	\N	\N	f
17	0	119	k118	\N	\N	f
17	0	120	k119	\N	\N	f
17	0	121	k120	\N	\N	f
17	0	122	k121	\N	\N	f
17	0	123	k122	\N	\N	f
17	0	124	k123	\N	\N	f
17	0	125	k124	\N	\N	f
17	0	126	k125	\N	\N	f
17	0	127	k126	\N	\N	f
17	0	128	k127	\N	\N	f
17	0	129	k128	\N	\N	f
17	0	130	k129	\N	\N	f
17	0	131	k130	\N	\N	f
17	0	132	k131	\N	\N	f
17	0	133	k132	\N	\N	f
17	0	134	k133	\N	\N	f
17	0	135	k134	\N	\N	f
17	0	136	k135	\N	\N	f
17	0	137	k136	\N	\N	f
17	0	138	k137	\N	\N	f
17	0	139	k138	\N	\N	f
17	0	140	k139	\N	\N	f
17	0	141	k140	\N	\N	f
17	0	142	k141	\N	\N	f
17	0	143	k142	\N	\N	f
17	0	144	k143	\N	\N	f
17	0	145	k144	\N	\N	f
17	0	146	k145	\N	\N	f
17	0	147	k146	\N	\N	f
17	0	148	k147	\N	\N	f
17	0	149	k148	\N	\N	f
17	0	150	k149	\N	\N	f
17	0	151	k150	\N	\N	f
17	0	152	k151	\N	\N	f
17	0	153	k152	\N	\N	f
17	0	154	k153	\N	\N	f
17	0	155	k154	\N	\N	f
17	0	156	k155	\N	\N	f
17	0	157	k156	\N	\N	f
17	0	158	k157	\N	\N	f
17	0	159	k158	\N	\N	f
17	0	160	k159	\N	\N	f
17	0	161	k160	\N	\N	f
17	0	162	k161	\N	\N	f
17	0	163	k162	\N	\N	f
17	0	164	k163	\N	\N	f
17	0	165	k164	\N	\N	f
17	0	166	k165	\N	\N	f
17	0	167	k166	\N	\N	f
17	0	168	k167	\N	\N	f
17	0	169	k168	\N	\N	f
17	0	170	k169	\N	\N	f
17	0	171	k170	\N	\N	f
17	0	172	k171	\N	\N	f
17	0	173	k172	\N	\N	f
17	0	174	k173	\N	\N	f
17	0	175	k174	\N	\N	f
17	0	176	k175	\N	\N	f
17	0	177	k176	\N	\N	f
17	0	178	k177	\N	\N	f
17	0	179	k178	\N	\N	f
17	0	180	k179	\N	\N	f
17	0	181	k180	\N	\N	f
17	0	182	k181	\N	\N	f
17	0	183	k182	\N	\N	f
17	0	184	k183	\N	\N	f
17	0	185	k184	\N	\N	f
17	0	186	k185	\N	\N	f
17	0	187	k186	\N	\N	f
17	0	188	k187	\N	\N	f
17	0	189	k188	\N	\N	f
17	0	190	k189	\N	\N	f
17	0	191	k190	\N	\N	f
17	0	192	k191	\N	\N	f
17	0	193	k192	\N	\N	f
17	0	194	k193	\N	\N	f
17	0	195	k194	\N	\N	f
17	0	196	k195	\N	\N	f
17	0	197	k196	\N	\N	f
17	0	198	k197	\N	\N	f
17	0	199	k198	\N	\N	f
17	0	200	k199	\N	\N	f
17	0	201	k200	\N	\N	f
17	0	202	k201	\N	\N	f
17	0	203	k202	\N	\N	f
17	0	204	k203	\N	\N	f
17	0	205	k204	\N	\N	f
17	0	206	k205	\N	\N	f
17	0	207	k206	\N	\N	f
17	0	208	k207	\N	\N	f
17	0	209	k208	\N	\N	f
17	0	210	k209	\N	\N	f
17	0	211	k210	\N	\N	f
17	0	212	k211	\N	\N	f
17	0	213	k212	\N	\N	f
17	0	214	k213	\N	\N	f
17	0	215	k214	\N	\N	f
17	0	216	k215	\N	\N	f
17	0	217	k216	\N	\N	f
17	0	218	k217	\N	\N	f
17	0	219	k218	\N	\N	f
17	0	220	k219	\N	\N	f
17	0	221	k220	\N	\N	f
17	0	222	k221	\N	\N	f
17	0	223	k222	\N	\N	f
17	0	224	k223	\N	\N	f
17	0	225	k224	\N	\N	f
17	0	226	k225	\N	\N	f
17	0	227	k226	\N	\N	f
17	0	228	k227	\N	\N	f
17	0	229	k228	\N	\N	f
17	0	230	k229	\N	\N	f
17	0	231	k230	\N	\N	f
17	0	232	k231	\N	\N	f
17	0	233	k232	\N	\N	f
17	0	234	k233	\N	\N	f
17	0	235	k234	\N	\N	f
17	0	236	k235	\N	\N	f
17	0	237	k236	\N	\N	f
17	0	238	k237	\N	\N	f
17	0	239	k238	\N	\N	f
17	0	240	k239	\N	\N	f
17	0	241	k240	\N	\N	f
17	0	242	k241	\N	\N	f
17	0	243	k242	\N	\N	f
17	0	244	k243	\N	\N	f
17	0	245	k244	\N	\N	f
17	0	246	k245	\N	\N	f
17	0	247	k246	\N	\N	f
17	0	248	k247	\N	\N	f
17	0	249	k248	\N	\N	f
18	0	0	_id	\N	\N	f
18	0	1	payload	\N	\N	f
19	0	0	_id	\N	\N	f
19	0	1	n	\N	\N	f
20	0	0	_id	\N	\N	f
21	0	0	_id	\N	\N	f
21	0	1	a	\N	\N	f
87	0	0	_id	\N	\N	f
88	0	0	_id	\N	\N	f
89	0	0	_id	\N	\N	f
89	0	1	a	\N	\N	f
90	0	0	_id	\N	\N	f
88	0	1	late	\N	\N	f
91	0	0	_id	\N	\N	f
91	0	1	a	\N	\N	f
91	1	0	b	\N	\N	f
91	2	0	\N	\N	\N	f
92	0	0	_id	\N	\N	f
92	0	1	a	\N	\N	t
92	0	2	b	1	a.b	f
91	0	2	new	\N	\N	f
\.


--
-- Data for Name: lock_queue; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.lock_queue (database, name, ticket, since, expires) FROM stdin;
\.


--
-- Data for Name: mapped_changes; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.mapped_changes (draw, xid, collection_id, node, handle, existed, is_final, image, image_version, is_found_again) FROM stdin;
3	1139	14	0	1	t	t	\\x0000000100000000000008c900000001000000010000007e000000050000001900000001310000001700000004000000010000001900000002426f000000100000000101000008ef0000004a0000000100000000000008c900000002000000010000001800000001000006a40000000c0002000000000002000413880000001600000001000006a40000000a0001000000000000000c	-8347325811095888029	f
6	1140	14	0	1	t	t	\\x0000000100000000000008c900000001000000010000007f000000050000001900000001310000001700000004000000010000001900000003416e6e000000100000000101000008ef0000004a0000000100000000000008c900000002000000010000001800000001000006a40000000c0002000000000002000413880000001600000001000006a40000000a0001000000000000000c	-8347325811095888029	f
\.


--
-- Data for Name: mapped_watches; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.mapped_watches (collection_id, image_query, schemas, tables, had_triggers) FROM stdin;
14	SELECT array_send(ARRAY(SELECT ROW(t0.k0::text, t0.c1, t0.c2, t0.c3, ARRAY(SELECT ROW(t1.c3) FROM (SELECT 0 AS rid, invoice::int4 AS k0, invoice::int4 AS k1, no::int4 AS k2, CASE WHEN length(price::numeric::text) <= 34 THEN price::numeric ELSE round(price::numeric, scale(price::numeric) + least(0, 34 - length(ltrim(translate(price::numeric::text, '-.', ''), '0')))) END AS c3, price::"numeric" AS s4 FROM public.line) t1 WHERE t1.k0 = t0.k4 ORDER BY t1.k1, t1.k2)) FROM (SELECT 0 AS rid, id::int4 AS k0, id::integer AS c1, customer::text AS c2, true AS c3, id::int4 AS k4 FROM public.invoice) t0 WHERE (t0.k0) = ($1::int4)))	{public,public}	{invoice,line}	t
\.


--
-- Data for Name: marks; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.marks (collection_id, kind, subject, target, draining) FROM stdin;
1	0	0	11	f
1	1	0	12	f
1	12	0	13	f
1	2	3	0	f
1	0	3	1	f
1	12	0	11	f
1	1	0	13	f
1	12	0	12	f
1	0	5	0	f
1	12	0	0	f
1	12	6	0	f
1	1	0	0	f
1	5	0	5	f
1	12	5	0	f
1	7	4	0	f
1	3	2	0	f
1	1	3	0	f
1	0	6	0	f
2	0	0	3	f
2	1	0	6	f
2	8	2	1	f
2	8	8	0	f
2	9	9	0	f
7	0	0	2	f
7	8	11	0	f
8	0	0	1	f
9	0	0	1	f
9	12	1	1	f
9	1	0	1	f
9	0	1	1	f
9	0	2	0	f
9	8	16	0	f
12	0	4	0	f
12	12	0	25	f
12	1	0	13	f
12	0	0	25	f
12	12	4	0	f
12	12	0	13	f
12	1	0	12	f
12	12	0	11	f
12	1	0	19	f
12	12	0	16	f
12	0	3	0	f
12	5	0	5	f
12	2	0	24	f
12	3	2	0	f
12	0	0	11	f
12	12	0	19	f
12	0	0	16	f
12	12	3	0	f
12	12	0	12	f
12	12	0	24	f
12	1	0	24	f
12	0	0	19	f
12	7	0	917504	f
12	8	18	0	f
15	11	0	0	f
16	15	0	0	f
17	6	0	250	f
18	3	0	1	f
88	4	0	1	f
91	12	0	1	f
91	1	0	1	f
91	0	1	0	f
92	12	0	2	f
92	1	0	1	f
92	12	0	1	f
92	0	0	2	f
89	10	0	0	t
\.


--
-- Data for Name: outcomes; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.outcomes (session, number, step, outcomes, written) FROM stdin;
\\xffbbb2b34c76400eacb090418ff7d9e5	11	-1	\\x1100000008636f6d6d6974746564000100	2027-01-02 15:24:38.145244+00
\.


--
-- Data for Name: paths; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.paths (collection_id, id, parent_id, parent_key, table_name, path) FROM stdin;
1	0	\N	\N	types	
1	1	0	0	types__id	_id
1	2	0	11	types_rare	rare
1	3	0	12	types_nested	nested
1	4	0	13	types_map	map
1	5	3	1	types_nested_list	nested.list
1	6	5	0	types_nested_list_v	nested.list.$[]
1	7	6	0	types_nested_list_v_v	nested.list.$[].$[]
2	0	\N	\N	book	
2	1	0	3	book_tags	tags
2	2	0	6	book_author	author
3	0	\N	\N	checked	
4	0	\N	\N	words	
5	0	\N	\N	log	
7	0	\N	\N	notes	
7	1	0	2	notes_at	at
8	0	\N	\N	embeddings	
8	1	0	1	embeddings_v	v
9	0	\N	\N	places	
9	1	0	1	places_at	at
9	2	1	1	places_at_coordinates	at.coordinates
9	3	2	0	places_at_coordinates_v	at.coordinates.$[]
10	0	\N	\N	readings	
11	0	\N	\N	clustered	
12	0	\N	\N	folded	
12	1	0	19	folded_author	author
12	2	0	11	folded_rare	rare
12	3	0	25	folded_nested_list	nested.list
12	4	3	0	folded_nested_list_v	nested.list.$[]
15	0	\N	\N	made_in_a_transaction	
16	0	\N	\N	large	
17	0	\N	\N	wide	
18	0	\N	\N	pinned	
19	0	\N	\N	orders	
20	0	\N	\N	c	
21	0	\N	\N	indexing	
87	0	\N	\N	counted	
88	0	\N	\N	pending	
89	0	\N	\N	repinned	
90	0	\N	\N	uncommitted	
91	0	\N	\N	converting	
91	1	0	1	converting_a	a
91	2	1	0	converting_a_b	a.b
92	0	\N	\N	_conversion_91	
\.


--
-- Data for Name: reserved_columns; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.reserved_columns (relation, name) FROM stdin;
viewed.c	n_i
\.


--
-- Data for Name: search_totals; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.search_totals (index_id, field, part, documents, terms, writer) FROM stdin;
15	\\x54746578740000	1	1	2	850
15	\\x546b696e640000	2	1	1	850
\.


--
-- Data for Name: settings; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.settings (name, document) FROM stdin;
defaultMaxTimeMS	\\x1d00000012726561644f7065726174696f6e7300c02709000000000000
\.


--
-- Data for Name: sql_access; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.sql_access (database, role, restrictions, is_restricted) FROM stdin;
shop	shale_sample_reader	\\x550000000368696465001c00000004626f6f6b0011000000023000050000006973626e0000000366696c746572002600000003626f6f6b001b000000037368656c66000f00000010246c7465000200000000000000	t
\.


--
-- Data for Name: sql_roles; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.sql_roles (name, database, id, schema_name) FROM stdin;
shale_sample_reader	shop	1	\N
\.


--
-- Data for Name: transaction_gate; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.transaction_gate (unused) FROM stdin;
\.


--
-- Data for Name: view_schemas; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.view_schemas (database, schema_name, text_collation, is_active, is_automatic) FROM stdin;
shop	shop_sql	"default"	t	f
viewed	viewed_sql	"default"	t	f
\.


--
-- Data for Name: viewed_collections; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.viewed_collections (collection_id, named_for, text_collation, basis, id_expression, is_indexed, index_attempts, next_index_attempt) FROM stdin;
1	"shop_sql".types	"default"	1798903477614276 18	\N	t	0	-infinity
19	"shop_sql".orders	"default"	1798903478679838 0	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
2	"shop_sql".book	"default"	1798903477815668 5	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
4	"shop_sql".words	"default"	1798903477854458 0	((coalesce(coalesce(_id_s, shale.bson_text(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END, '{}')), 'null') || repeat('', (did * 0)::integer)))::text COLLATE "default"	t	0	-infinity
20	"viewed_sql".c	"default"	1798903479049450 0	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
5	"shop_sql".log	"default"	1798903477869945 0	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
7	"shop_sql".notes	"default"	1798903477917518 2	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
8	"shop_sql".embeddings	"default"	1798903477968142 1	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
9	"shop_sql".places	"default"	1798903477990065 6	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
10	"shop_sql".readings	"default"	1798903477999651 0	((coalesce(coalesce(encode(_id_x, 'hex'), shale.bson_text(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END, '{}')), 'null') || repeat('', (did * 0)::integer)))::text COLLATE "default"	t	0	-infinity
11	"shop_sql".clustered	"default"	1798903478012774 0	((coalesce(coalesce(_id_i::numeric, shale.bson_number(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END)), shale.id_number(idkey)) + did * 0))::numeric	t	0	-infinity
12	"shop_sql".folded	"default"	1798903478066169 24	((coalesce(coalesce(_id_i::text, encode(_id_x, 'hex'), shale.bson_text(CASE WHEN position(E'\\\\x5f696400'::bytea IN overflow) > 0 THEN shale.overflow_value(overflow, coalesce(keyorder, ''), '{-1}', ARRAY[E'_id']) END, '{}')), 'null') || repeat('', (did * 0)::integer)))::text COLLATE "default"	t	0	-infinity
\.


--
-- Data for Name: views; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.views (collection_id, number, relation, definition, digest) FROM stdin;
11	1	shop_sql.clustered	\\x5e000000047061746800050000000004636f6c756d6e7300450000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f69640000000000	498204968199572686
11	0	shale_internal.documents_11	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	-4136285721851932536
8	1	shop_sql.embeddings	\\x1e010000047061746800050000000004636f6c756d6e7300050100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310039000000026e616d650002000000760010726f6c650002000000106b696e6400050000000470617468000e00000002300002000000760000000332003f000000026e616d6500050000006b696e640010726f6c650002000000106b696e64000000000004706174680011000000023000050000006b696e640000000333003f000000026e616d650005000000746578740010726f6c650002000000106b696e6400000000000470617468001100000002300005000000746578740000000000	-7925558006845282292
8	2	shop_sql.embeddings_v	\\xf20000000470617468000e0000000230000200000076000004636f6c756d6e7300d00000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f69640000000331003f000000026e616d650008000000765f696e6465780010726f6c650001000000106b696e6400020000000470617468000e000000023000020000007600000003320046000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400020000000470617468001700000002300002000000760002310002000000000000000000	-2401469678523000133
8	0	shale_internal.documents_8	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	2289925029702879656
12	1	shop_sql.folded	\\x2e070000047061746800050000000004636f6c756d6e7300150700000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310044000000026e616d65000b0000005f69645f6e756d6265720010726f6c650006000000106b696e64000200000004706174680010000000023000040000005f696400000003320043000000026e616d650007000000737472696e670010726f6c650002000000106b696e6400000000000470617468001300000002300007000000737472696e670000000333003d000000026e616d650004000000696e740010726f6c650002000000106b696e6400020000000470617468001000000002300004000000696e740000000334003f000000026e616d6500050000006c6f6e670010726f6c650002000000106b696e64000200000004706174680011000000023000050000006c6f6e6700000003350043000000026e616d650007000000646f75626c650010726f6c650002000000106b696e6400020000000470617468001300000002300007000000646f75626c6500000003360045000000026e616d650008000000646563696d616c0010726f6c650002000000106b696e6400020000000470617468001400000002300008000000646563696d616c0000000337003f000000026e616d650005000000626f6f6c0010726f6c650002000000106b696e6400040000000470617468001100000002300005000000626f6f6c0000000338003f000000026e616d650005000000646174650010726f6c650002000000106b696e6400030000000470617468001100000002300005000000646174650000000339003f000000026e616d650005000000757569640010726f6c650002000000106b696e6400000000000470617468001100000002300005000000757569640000000331300043000000026e616d65000700000062696e6172790010726f6c650002000000106b696e640000000000047061746800130000000230000700000062696e617279000000033131003f000000026e616d650005000000726172650010726f6c650002000000106b696e6400050000000470617468001100000002300005000000726172650000000331320043000000026e616d6500070000006e65737465640010726f6c650002000000106b696e64000100000004706174680013000000023000070000006e65737465640000000331330056000000026e616d65000d0000006e65737465645f656d7074790010726f6c650002000000106b696e64000100000004706174680020000000023000070000006e65737465640002310006000000656d7074790000000331340054000000026e616d65000c0000006e65737465645f6c6973740010726f6c650002000000106b696e6400050000000470617468001f000000023000070000006e657374656400023100050000006c697374000000033135003d000000026e616d6500040000006d61700010726f6c650002000000106b696e64000100000004706174680010000000023000040000006d6170000000033136003f000000026e616d6500050000006e616d650010726f6c650002000000106b696e64000000000004706174680011000000023000050000006e616d65000000033137003f000000026e616d650005000000796561720010726f6c650002000000106b696e640000000000047061746800110000000230000500000079656172000000033138003f000000026e616d650005000000746167730010726f6c650002000000106b696e640005000000047061746800110000000230000500000074616773000000033139003f000000026e616d6500050000006973626e0010726f6c650002000000106b696e64000000000004706174680011000000023000050000006973626e0000000332300041000000026e616d65000600000070726963650010726f6c650002000000106b696e640002000000047061746800120000000230000600000070726963650000000332310043000000026e616d650007000000617574686f720010726f6c650002000000106b696e6400050000000470617468001300000002300007000000617574686f720000000332320041000000026e616d65000600000061646465640010726f6c650002000000106b696e640003000000047061746800120000000230000600000061646465640000000332330041000000026e616d6500060000007368656c660010726f6c650002000000106b696e64000200000004706174680012000000023000060000007368656c660000000332340041000000026e616d650006000000626c7572620010726f6c650002000000106b696e6400000000000470617468001200000002300006000000626c757262000000033235003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	2813269797187046182
12	2	shop_sql.folded_rare	\\x3f010000047061746800110000000230000500000072617265000004636f6c756d6e73001a0100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310045000000026e616d65000b000000726172655f696e6465780010726f6c650001000000106b696e64000200000004706174680011000000023000050000007261726500000003320049000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400000000000470617468001a00000002300005000000726172650002310002000000000000000333003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	6343508103390600236
12	3	shop_sql.folded_nested_list	\\xbf0100000470617468001f000000023000070000006e657374656400023100050000006c697374000004636f6c756d6e73008c0100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310053000000026e616d65000b0000006c6973745f696e6465780010726f6c650001000000106b696e6400020000000470617468001f000000023000070000006e657374656400023100050000006c69737400000003320053000000026e616d650002000000760010726f6c650002000000106b696e64000200000004706174680028000000023000070000006e657374656400023100050000006c69737400023200020000007600000003330057000000026e616d65000600000076616c75650010726f6c650002000000106b696e64000500000004706174680028000000023000070000006e657374656400023100050000006c6973740002320002000000000000000334003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	-2912688002159798486
12	4	shop_sql.folded_nested_list_value	\\xdc01000004706174680028000000023000070000006e657374656400023100050000006c697374000232000200000000000004636f6c756d6e7300a00100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310053000000026e616d65000b0000006c6973745f696e6465780010726f6c650001000000106b696e6400020000000470617468001f000000023000070000006e657374656400023100050000006c6973740000000332005e000000026e616d65000d0000006c6973745f696e6465785f320010726f6c650001000000106b696e64000200000004706174680028000000023000070000006e657374656400023100050000006c69737400023200020000000000000003330060000000026e616d65000600000076616c75650010726f6c650002000000106b696e64000500000004706174680031000000023000070000006e657374656400023100050000006c6973740002320002000000000002330002000000000000000334003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	-8755693662252679573
12	5	shop_sql.folded_nested_list_value_value	\\x5802000004706174680031000000023000070000006e657374656400023100050000006c697374000232000200000000000233000200000000000004636f6c756d6e7300130200000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310053000000026e616d65000b0000006c6973745f696e6465780010726f6c650001000000106b696e6400020000000470617468001f000000023000070000006e657374656400023100050000006c6973740000000332005e000000026e616d65000d0000006c6973745f696e6465785f320010726f6c650001000000106b696e64000200000004706174680028000000023000070000006e657374656400023100050000006c69737400023200020000000000000003330067000000026e616d65000d0000006c6973745f696e6465785f330010726f6c650001000000106b696e64000200000004706174680031000000023000070000006e657374656400023100050000006c69737400023200020000000000023300020000000000000003340069000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400020000000470617468003a000000023000070000006e657374656400023100050000006c6973740002320002000000000002330002000000000002340002000000000000000335003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	3330844134455933644
12	6	shop_sql.folded_tags	\\x92010000047061746800110000000230000500000074616773000004636f6c756d6e73006d0100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310045000000026e616d65000b000000746167735f696e6465780010726f6c650001000000106b696e64000200000004706174680011000000023000050000007461677300000003320049000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400000000000470617468001a000000023000050000007461677300023100020000000000000003330050000000026e616d65000d00000076616c75655f6e756d6265720010726f6c650006000000106b696e6400020000000470617468001a00000002300005000000746167730002310002000000000000000334003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	-4029629635848721812
12	7	shop_sql.folded_author	\\x490100000470617468001300000002300007000000617574686f72000004636f6c756d6e7300220100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310049000000026e616d65000d000000617574686f725f696e6465780010726f6c650001000000106b696e6400020000000470617468001300000002300007000000617574686f720000000332004d000000026e616d6500050000006e616d650010726f6c650002000000106b696e6400000000000470617468001f00000002300007000000617574686f7200023100050000006e616d650000000333003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	-3320335657971431355
12	0	shale_internal.documents_12	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	7654158127393778955
5	1	shop_sql.log	\\x5e000000047061746800050000000004636f6c756d6e7300450000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f69640000000000	4084781582279736901
5	0	shale_internal.documents_5	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	8236753454063277436
7	1	shop_sql.notes	\\xde000000047061746800050000000004636f6c756d6e7300c50000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f69640000000331003f000000026e616d650005000000746578740010726f6c650002000000106b696e6400000000000470617468001100000002300005000000746578740000000332003b000000026e616d65000300000061740010726f6c650002000000106b696e6400050000000470617468000f0000000230000300000061740000000000	-400569279446441547
7	2	shop_sql.notes_at	\\xf60000000470617468000f000000023000030000006174000004636f6c756d6e7300d30000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310041000000026e616d65000900000061745f696e6465780010726f6c650001000000106b696e6400020000000470617468000f00000002300003000000617400000003320047000000026e616d65000600000076616c75650010726f6c650002000000106b696e640002000000047061746800180000000230000300000061740002310002000000000000000000	5259711846907778736
7	0	shale_internal.documents_7	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	6445701329282936079
9	1	shop_sql.places	\\x9c000000047061746800050000000004636f6c756d6e7300830000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f69640000000331003b000000026e616d65000300000061740010726f6c650002000000106b696e6400050000000470617468000f0000000230000300000061740000000000	1526235617270271022
9	2	shop_sql.places_at	\\x9c0100000470617468000f000000023000030000006174000004636f6c756d6e7300790100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310041000000026e616d65000900000061745f696e6465780010726f6c650001000000106b696e6400020000000470617468000f00000002300003000000617400000003320049000000026e616d650005000000747970650010726f6c650002000000106b696e6400000000000470617468001b00000002300003000000617400023100050000007479706500000003330057000000026e616d65000c000000636f6f7264696e617465730010726f6c650002000000106b696e64000500000004706174680022000000023000030000006174000231000c000000636f6f7264696e6174657300000003340047000000026e616d65000600000076616c75650010726f6c650002000000106b696e640002000000047061746800180000000230000300000061740002310002000000000000000000	4343744248564752687
9	3	shop_sql.places_at_coordinates	\\x7c01000004706174680022000000023000030000006174000231000c000000636f6f7264696e61746573000004636f6c756d6e7300460100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310041000000026e616d65000900000061745f696e6465780010726f6c650001000000106b696e6400020000000470617468000f0000000230000300000061740000000332005d000000026e616d650012000000636f6f7264696e617465735f696e6465780010726f6c650001000000106b696e64000200000004706174680022000000023000030000006174000231000c000000636f6f7264696e617465730000000333005a000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400050000000470617468002b000000023000030000006174000231000c000000636f6f7264696e617465730002320002000000000000000000	-7227800595363612335
9	4	shop_sql.places_at_coordinates_value	\\xf90100000470617468002b000000023000030000006174000231000c000000636f6f7264696e61746573000232000200000000000004636f6c756d6e7300ba0100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310041000000026e616d65000900000061745f696e6465780010726f6c650001000000106b696e6400020000000470617468000f0000000230000300000061740000000332005d000000026e616d650012000000636f6f7264696e617465735f696e6465780010726f6c650001000000106b696e64000200000004706174680022000000023000030000006174000231000c000000636f6f7264696e6174657300000003330068000000026e616d650014000000636f6f7264696e617465735f696e6465785f320010726f6c650001000000106b696e6400020000000470617468002b000000023000030000006174000231000c000000636f6f7264696e6174657300023200020000000000000003340063000000026e616d65000600000076616c75650010726f6c650002000000106b696e64000200000004706174680034000000023000030000006174000231000c000000636f6f7264696e617465730002320002000000000002330002000000000000000000	-1963615778228596400
9	0	shale_internal.documents_9	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	2864728558991785521
10	1	shop_sql.readings	\\x26010000047061746800050000000004636f6c756d6e73000d0100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f69640000000331003b000000026e616d65000300000061740010726f6c650002000000106b696e6400030000000470617468000f00000002300003000000617400000003320043000000026e616d65000700000073656e736f720010726f6c650002000000106b696e640000000000047061746800130000000230000700000073656e736f7200000003330041000000026e616d65000600000076616c75650010726f6c650002000000106b696e640002000000047061746800120000000230000600000076616c75650000000000	6501790887346705345
10	0	shale_internal.documents_10	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	-8089512367336245208
1	1	shop_sql.types	\\x61050000047061746800050000000004636f6c756d6e7300480500000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310048000000026e616d6500060000005f69645f610010726f6c650002000000106b696e64000200000004706174680019000000023000040000005f696400023100020000006100000003320043000000026e616d650007000000737472696e670010726f6c650002000000106b696e6400000000000470617468001300000002300007000000737472696e670000000333004a000000026e616d65000e000000737472696e675f6e756d6265720010726f6c650006000000106b696e6400020000000470617468001300000002300007000000737472696e670000000334003d000000026e616d650004000000696e740010726f6c650002000000106b696e6400000000000470617468001000000002300004000000696e7400000003350044000000026e616d65000b000000696e745f6e756d6265720010726f6c650006000000106b696e6400020000000470617468001000000002300004000000696e740000000336003f000000026e616d6500050000006c6f6e670010726f6c650002000000106b696e64000200000004706174680011000000023000050000006c6f6e6700000003370043000000026e616d650007000000646f75626c650010726f6c650002000000106b696e6400020000000470617468001300000002300007000000646f75626c6500000003380045000000026e616d650008000000646563696d616c0010726f6c650002000000106b696e6400020000000470617468001400000002300008000000646563696d616c0000000339003f000000026e616d650005000000626f6f6c0010726f6c650002000000106b696e6400040000000470617468001100000002300005000000626f6f6c000000033130003f000000026e616d650005000000646174650010726f6c650002000000106b696e640003000000047061746800110000000230000500000064617465000000033131003f000000026e616d650005000000757569640010726f6c650002000000106b696e6400000000000470617468001100000002300005000000757569640000000331320043000000026e616d65000700000062696e6172790010726f6c650002000000106b696e640000000000047061746800130000000230000700000062696e617279000000033133003f000000026e616d650005000000726172650010726f6c650002000000106b696e6400050000000470617468001100000002300005000000726172650000000331340043000000026e616d6500070000006e65737465640010726f6c650002000000106b696e64000100000004706174680013000000023000070000006e65737465640000000331350056000000026e616d65000d0000006e65737465645f656d7074790010726f6c650002000000106b696e64000100000004706174680020000000023000070000006e65737465640002310006000000656d7074790000000331360054000000026e616d65000c0000006e65737465645f6c6973740010726f6c650002000000106b696e6400050000000470617468001f000000023000070000006e657374656400023100050000006c697374000000033137003d000000026e616d6500040000006d61700010726f6c650002000000106b696e64000100000004706174680010000000023000040000006d6170000000033138003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	-3324574979457485599
1	2	shop_sql.types_rare	\\x3f010000047061746800110000000230000500000072617265000004636f6c756d6e73001a0100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310045000000026e616d65000b000000726172655f696e6465780010726f6c650001000000106b696e64000200000004706174680011000000023000050000007261726500000003320049000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400000000000470617468001a00000002300005000000726172650002310002000000000000000333003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	-8334560522397535956
1	3	shop_sql.types_nested_list	\\xbf0100000470617468001f000000023000070000006e657374656400023100050000006c697374000004636f6c756d6e73008c0100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310053000000026e616d65000b0000006c6973745f696e6465780010726f6c650001000000106b696e6400020000000470617468001f000000023000070000006e657374656400023100050000006c69737400000003320053000000026e616d650002000000760010726f6c650002000000106b696e64000200000004706174680028000000023000070000006e657374656400023100050000006c69737400023200020000007600000003330057000000026e616d65000600000076616c75650010726f6c650002000000106b696e64000500000004706174680028000000023000070000006e657374656400023100050000006c6973740002320002000000000000000334003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	6518053903649167003
1	4	shop_sql.types_nested_list_value	\\xdc01000004706174680028000000023000070000006e657374656400023100050000006c697374000232000200000000000004636f6c756d6e7300a00100000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310053000000026e616d65000b0000006c6973745f696e6465780010726f6c650001000000106b696e6400020000000470617468001f000000023000070000006e657374656400023100050000006c6973740000000332005e000000026e616d65000d0000006c6973745f696e6465785f320010726f6c650001000000106b696e64000200000004706174680028000000023000070000006e657374656400023100050000006c69737400023200020000000000000003330060000000026e616d65000600000076616c75650010726f6c650002000000106b696e64000500000004706174680031000000023000070000006e657374656400023100050000006c6973740002320002000000000002330002000000000000000334003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	-3397336803042771688
1	5	shop_sql.types_nested_list_value_value	\\x5802000004706174680031000000023000070000006e657374656400023100050000006c697374000232000200000000000233000200000000000004636f6c756d6e7300130200000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310053000000026e616d65000b0000006c6973745f696e6465780010726f6c650001000000106b696e6400020000000470617468001f000000023000070000006e657374656400023100050000006c6973740000000332005e000000026e616d65000d0000006c6973745f696e6465785f320010726f6c650001000000106b696e64000200000004706174680028000000023000070000006e657374656400023100050000006c69737400023200020000000000000003330067000000026e616d65000d0000006c6973745f696e6465785f330010726f6c650001000000106b696e64000200000004706174680031000000023000070000006e657374656400023100050000006c69737400023200020000000000023300020000000000000003340069000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400020000000470617468003a000000023000070000006e657374656400023100050000006c6973740002320002000000000002330002000000000002340002000000000000000335003e000000026e616d6500050000005f6469640010726f6c650007000000106b696e64000200000004706174680010000000023000040000005f69640000000000	7150664658105786616
1	0	shale_internal.documents_1	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	-2657799677394808960
4	1	shop_sql.words	\\x5e000000047061746800050000000004636f6c756d6e7300450000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f69640000000000	-3955313949351010424
4	0	shale_internal.documents_4	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000000000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	5907010456587375027
2	1	shop_sql.book	\\x5e030000047061746800050000000004636f6c756d6e7300450300000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f69640000000331003f000000026e616d6500050000006e616d650010726f6c650002000000106b696e64000000000004706174680011000000023000050000006e616d650000000332003f000000026e616d650005000000796561720010726f6c650002000000106b696e64000000000004706174680011000000023000050000007965617200000003330046000000026e616d65000c000000796561725f6e756d6265720010726f6c650006000000106b696e6400020000000470617468001100000002300005000000796561720000000334003f000000026e616d650005000000746167730010726f6c650002000000106b696e6400050000000470617468001100000002300005000000746167730000000335003f000000026e616d6500050000006973626e0010726f6c650002000000106b696e64000000000004706174680011000000023000050000006973626e00000003360041000000026e616d65000600000070726963650010726f6c650002000000106b696e6400020000000470617468001200000002300006000000707269636500000003370043000000026e616d650007000000617574686f720010726f6c650002000000106b696e6400010000000470617468001300000002300007000000617574686f7200000003380054000000026e616d65000c000000617574686f725f6e616d650010726f6c650002000000106b696e6400000000000470617468001f00000002300007000000617574686f7200023100050000006e616d6500000003390041000000026e616d65000600000061646465640010726f6c650002000000106b696e640003000000047061746800120000000230000600000061646465640000000331300041000000026e616d6500060000007368656c660010726f6c650002000000106b696e64000200000004706174680012000000023000060000007368656c660000000331310041000000026e616d650006000000626c7572620010726f6c650002000000106b696e6400000000000470617468001200000002300006000000626c7572620000000000	-1153458703095138213
2	2	shop_sql.book_tags	\\xfe000000047061746800110000000230000500000074616773000004636f6c756d6e7300d90000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310045000000026e616d65000b000000746167735f696e6465780010726f6c650001000000106b696e64000200000004706174680011000000023000050000007461677300000003320049000000026e616d65000600000076616c75650010726f6c650002000000106b696e6400000000000470617468001a00000002300005000000746167730002310002000000000000000000	-922518506960239403
2	0	shale_internal.documents_2	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	6918184920470702144
19	1	shop_sql.orders	\\x9a000000047061746800050000000004636f6c756d6e7300810000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310039000000026e616d6500020000006e0010726f6c650002000000106b696e6400020000000470617468000e000000023000020000006e0000000000	1319781977061005204
19	0	shale_internal.documents_19	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	4411678358501221257
20	1	viewed_sql.c	\\x5e000000047061746800050000000004636f6c756d6e7300450000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f69640000000000	3002300292524921673
20	0	shale_internal.documents_20	\\x98000000047061746800050000000004636f6c756d6e73007f0000000330003d000000026e616d6500040000005f69640010726f6c650000000000106b696e64000200000004706174680010000000023000040000005f696400000003310037000000026e616d650009000000646f63756d656e740010726f6c650005000000106b696e6400010000000470617468000500000000000000	-6842105317606114515
\.


--
-- Data for Name: watches; Type: TABLE DATA; Schema: shale; Owner: -
--

COPY shale.watches (id, database, collection, since_position, since_time, expires, oplog_position, oplog_time, oplog_expires) FROM stdin;
1	shop	orders	0	-1497140430183450604	2090-05-19 18:58:58.931039+00	\N	\N	\N
2	shop	shared	4	-1497140430183125073	2090-05-19 18:58:59.0031+00	\N	\N	\N
\.


--
-- Data for Name: c; Type: TABLE DATA; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

COPY "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c (did, size, idkey, keyorder, overflow, _id_i, a_e) FROM stdin;
1	29	\\x237fe0000000000000	\N	\N	1	t
\.


--
-- Data for Name: c_a; Type: TABLE DATA; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

COPY "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c_a (did, rid, pid, seq, keyorder, overflow, v_i) FROM stdin;
1	0	0	0	\N	\N	1
\.


--
-- Data for Name: index_1; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_1 (did, key) FROM stdin;
1	\\x28426f6f6b203100
2	\\x28426f6f6b203200
3	\\x28426f6f6b203300
4	\\x28426f6f6b203400
\.


--
-- Data for Name: index_10; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_10 (did, key) FROM stdin;
1	\\x18
2	\\x18
3	\\x18
4	\\x18
\.


--
-- Data for Name: index_11; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_11 (did, key) FROM stdin;
1	\\x2862616b6500
1	\\x286c6f617600
\.


--
-- Data for Name: index_12; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_12 (did, key) FROM stdin;
1	\\x238650031652031650
\.


--
-- Data for Name: index_13; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_13 (did, key, written) FROM stdin;
1	\\x0000803f00000000	842
2	\\x9a99193fcdcc4c3f	842
\.


--
-- Data for Name: index_14; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_14 (did, key) FROM stdin;
2	\\x00
2	\\x0018
1	\\x00286100
\.


--
-- Data for Name: index_15; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_15 (did, key) FROM stdin;
1	\\x41
2	\\x41
1	\\x455f696400
2	\\x455f696400
1	\\x456b696e6400
1	\\x457465787400
1	\\x457600
2	\\x457600
1	\\x4c546b696e64000000000001
1	\\x4c5474657874000000000002
1	\\x546b696e6400006100010100
1	\\x5474657874000062616b696e6700020100
1	\\x547465787400006c6f6176657300020101
1	\\x565f696400237fe0000000000000
2	\\x565f696400238000000000000000
1	\\x56760022
1	\\x567600237fe0000000000000
2	\\x567600238010000000000000
2	\\x567600238020000000000000
\.


--
-- Data for Name: index_16; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_16 (did, key) FROM stdin;
1	\\x23872aaaaaaa800000
1	\\x23875fffffffc00000
1	\\x238760008000000000
1	\\x238760022000000000
1	\\x238760028800000000
1	\\x23876002d555600000
1	\\x238760035555600000
1	\\x238775555555600000
2	\\x23876000a6663d344f1833000038d911e2145fb09b6c6f66048000
\.


--
-- Data for Name: index_17; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_17 (did, key) FROM stdin;
1	\\x286100588000018df4d7cd40
2	\\x286200588000018df4d7cd40
\.


--
-- Data for Name: index_18; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_18 (did, key) FROM stdin;
1	\\x18
2	\\x286100
2	\\x28746167203200
3	\\x18
3	\\x237fe0000000000000
3	\\x238008000000000000
\.


--
-- Data for Name: index_19; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_19 (did, key) FROM stdin;
1	\\x22
\.


--
-- Data for Name: index_2; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_2 (did, key) FROM stdin;
1	\\xdc7ec2b7ffffffffff286100
1	\\xdc7ec2b7ffffffffff28746167203100
2	\\xd7cec6c9cdff286100
2	\\xd7cec6c9cdff28746167203200
3	\\xdc7ec2a7ffffffffff286100
3	\\xdc7ec2a7ffffffffff28746167203300
4	\\xd7cec6c9cbff286100
4	\\xd7cec6c9cbff28746167203400
\.


--
-- Data for Name: index_20; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_20 (did, key) FROM stdin;
1	\\x237fe0000000000000
\.


--
-- Data for Name: index_3; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_3 (did, key) FROM stdin;
1	\\x286973626e2d3100
2	\\x286973626e2d3200
3	\\x286973626e2d3300
4	\\x286973626e2d3400
\.


--
-- Data for Name: index_4; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_4 (did, key) FROM stdin;
3	\\x23803c000000000000
4	\\x238048000000000000
\.


--
-- Data for Name: index_5; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_5 (did, key) FROM stdin;
1	\\x282a4c36324c00
2	\\x285c464c4400
3	\\x282a4c36324c00
4	\\x282a4c36324c00
\.


--
-- Data for Name: index_6; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_6 (did, key) FROM stdin;
1	\\x588000018df4d7cd40
2	\\x588000018df4d7cd40
3	\\x588000018df4d7cd40
4	\\x588000018df4d7cd40
\.


--
-- Data for Name: index_7; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_7 (did, key) FROM stdin;
1	\\x2387a8f4c8c1b54d09183300012302df5e650715672e56123f0000
2	\\x23874f18a81136586718320001a24c9f0c60d0f95de3e139ff0000
3	\\x2178958cbf2bba4d26e7ccffffb497e160ce11f2700dc6d15bffff
4	\\x238781c73f9ba5594d18330000780132aace7802879e4977420000
\.


--
-- Data for Name: index_8; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_8 (did, key) FROM stdin;
1	\\x28617574686f722e6e616d650028617267657200
2	\\x28617574686f722e6e616d6500285a6f726e00
3	\\x28617574686f722e6e616d650028c3847267657200
4	\\x28617574686f722e6e616d650028617267657200
\.


--
-- Data for Name: index_9; Type: TABLE DATA; Schema: shale_internal; Owner: -
--

COPY shale_internal.index_9 (did, key) FROM stdin;
1	\\x286c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6e67206c6f6ec12619ab10d453bb79cffc614c41024663697982935b50f45d7baaaffeb80997
2	\\x2873686f727400
3	\\x2873686f727400
4	\\x2873686f727400
\.


--
-- Data for Name: book; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.book (did, size, idkey, keyorder, overflow, price_d, added_t, _id_i, year_i, shelf_i, tags_e, author_e, year_s, name_s, isbn_s, blurb_s) FROM stdin;
1	3173	\\x237fe0000000000000	\N	\N	2.5	2024-02-29 12:30:00+00	1	1961	1	t	f	\N	Book 1	isbn-1	long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long 
2	182	\\x238000000000000000	\N	\N	5	2024-02-29 12:30:00+00	2	\N	2	t	f	1962	Book 2	isbn-2	short
3	179	\\x238010000000000000	\N	\N	7.5	2024-02-29 12:30:00+00	3	1963	3	t	f	\N	Book 3	isbn-3	short
4	183	\\x238020000000000000	\N	\N	10	2024-02-29 12:30:00+00	4	\N	4	t	f	1964	Book 4	isbn-4	short
\.


--
-- Data for Name: book_author; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.book_author (did, rid, pid, seq, keyorder, overflow, name_s) FROM stdin;
1	0	0	\N	\N	\N	arger
2	0	0	\N	\N	\N	Zorn
3	0	0	\N	\N	\N	Ärger
4	0	0	\N	\N	\N	arger
\.


--
-- Data for Name: book_tags; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.book_tags (did, rid, pid, seq, keyorder, overflow, v_s) FROM stdin;
1	0	0	0	\N	\N	a
1	1	0	1	\N	\N	tag 1
2	0	0	0	\N	\N	a
2	1	0	1	\N	\N	tag 2
3	0	0	0	\N	\N	a
3	1	0	1	\N	\N	tag 3
4	0	0	0	\N	\N	a
4	1	0	1	\N	\N	tag 4
\.


--
-- Data for Name: checked; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.checked (did, size, idkey, keyorder, overflow) FROM stdin;
\.


--
-- Data for Name: clustered; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.clustered (did, size, idkey, keyorder, overflow, _id_i) FROM stdin;
1	14	\\x238000000000000000	\N	\N	2
2	14	\\x237fe0000000000000	\N	\N	1
\.


--
-- Data for Name: embeddings; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.embeddings (did, size, idkey, keyorder, overflow, _id_i, v_e, kind_s, text_s) FROM stdin;
1	72	\\x237fe0000000000000	\N	\N	1	t	a	Baking loaves
2	36	\\x238000000000000000	\N	\N	2	t	\N	\N
\.


--
-- Data for Name: embeddings_v; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.embeddings_v (did, rid, pid, seq, keyorder, overflow, v_i) FROM stdin;
1	0	0	0	\N	\N	1
1	1	0	1	\N	\N	0
2	0	0	0	\N	\N	3
2	1	0	1	\N	\N	4
\.


--
-- Data for Name: folded; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.folded (did, size, idkey, keyorder, overflow, long_l, double_d, date_t, price_d, added_t, _id_i, int_i, shelf_i, bool_b, uuid_u, null_n, rare_e, nested_e, map_e, tags_e, author_e, nested_empty_e, nested_list_e, _id_x, binary_r, year_s, author_name_s, blurb_s, name_s, isbn_s, string_s, decimal_q, tags_as, tags_ad, tags_am) FROM stdin;
1	353	\\x4865e0789c0000000000000001	\\x00020003000400050006000000080009000a000b000c000d800e001a001b7fff800f00007fff	\\x3300000013646563696d616c000a0000000000000000000000000044300331323334353637000c000000106100010000000000	9007199254740993	-0	2024-02-29 12:30:00+00	\N	\N	\N	1	\N	t	00000000-0000-0000-0000-000000000007	t	t	f	f	\N	\N	f	t	\\x65e0789c0000000000000001	\\x00ff	\N	\N	\N	\N	\N	Dün€	1000	\N	\N	\N
2	182	\\x238000000000000000	\N	\N	\N	\N	\N	5	2024-02-29 12:30:00+00	2	\N	2	\N	\N	\N	\N	\N	\N	t	f	\N	\N	\N	\N	1962	Zorn	short	Book 2	isbn-2	\N	\N	{a,"tag 2"}	\N	\N
3	67	\\x238010000000000000	\N	\N	\N	\N	\N	\N	\N	3	\N	\N	\N	\N	\N	\N	\N	\N	t	t	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	\N	{1,2.5,NULL}	\\x01
\.


--
-- Data for Name: folded_author; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.folded_author (did, rid, pid, seq, keyorder, overflow) FROM stdin;
3	0	0	0	\N	\N
\.


--
-- Data for Name: folded_nested_list; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.folded_nested_list (did, rid, pid, seq, keyorder, overflow, v_i, v_e) FROM stdin;
1	0	0	0	\N	\N	\N	t
1	1	0	1	\N	\N	1	\N
1	2	0	2	\N	\N	\N	t
\.


--
-- Data for Name: folded_nested_list_v; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.folded_nested_list_v (did, rid, pid, seq, keyorder, overflow, v_i, v_e, v_ai) FROM stdin;
1	0	0	0	\N	\N	1	\N	\N
1	1	0	1	\N	\N	\N	t	{2}
\.


--
-- Data for Name: folded_rare; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.folded_rare (did, rid, pid, seq, keyorder, overflow) FROM stdin;
1	0	0	0	\\x0001	\\x0d0000000b76005e6100690000
1	1	0	1	\\x0001	\\x100000000d7600040000006628290000
1	2	0	2	\\x0001	\\x10000000117600020000000100000000
1	3	0	3	\\x0001	\\x08000000ff760000
1	4	0	4	\\x0001	\\x080000007f760000
1	5	0	5	\\x0001	\\x10000000027600040000006100620000
\.


--
-- Data for Name: log; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.log (did, size, idkey, keyorder, overflow, _id_i) FROM stdin;
2	14	\\x237fe0000000000000	\N	\N	1
3	14	\\x238000000000000000	\N	\N	2
\.


--
-- Data for Name: notes; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.notes (did, size, idkey, keyorder, overflow, _id_i, at_e, text_s) FROM stdin;
1	61	\\x237fe0000000000000	\N	\N	1	t	Baking loaves
\.


--
-- Data for Name: notes_at; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.notes_at (did, rid, pid, seq, keyorder, overflow, v_i) FROM stdin;
1	0	0	0	\N	\N	3
1	1	0	1	\N	\N	4
\.


--
-- Data for Name: orders; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.orders (did, size, idkey, keyorder, overflow, _id_i, n_i) FROM stdin;
1	21	\\x237fe0000000000000	\N	\N	1	2
\.


--
-- Data for Name: places; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.places (did, size, idkey, keyorder, overflow, _id_i, at_e) FROM stdin;
1	106	\\x237fe0000000000000	\N	\N	1	f
2	45	\\x238000000000000000	\N	\N	2	t
\.


--
-- Data for Name: places_at; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.places_at (did, rid, pid, seq, keyorder, overflow, v_d, coordinates_e, type_s) FROM stdin;
1	0	0	\N	\N	\N	\N	t	LineString
2	0	0	0	\N	\N	0.5	\N	\N
2	1	0	1	\N	\N	0.6	\N	\N
\.


--
-- Data for Name: places_at_coordinates; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.places_at_coordinates (did, rid, pid, seq, keyorder, overflow, v_e) FROM stdin;
1	0	0	0	\N	\N	t
1	1	0	1	\N	\N	t
\.


--
-- Data for Name: places_at_coordinates_v; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.places_at_coordinates_v (did, rid, pid, seq, keyorder, overflow, v_i) FROM stdin;
1	0	0	0	\N	\N	0
1	1	0	1	\N	\N	0
1	2	1	0	\N	\N	1
1	3	1	1	\N	\N	1
\.


--
-- Data for Name: readings; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.readings (did, size, idkey, keyorder, overflow, at_t, value_d, sensor_s, _id_x) FROM stdin;
1	63	\\x588000018df4d7cd40486b3916b55bb54bb9780d7ee4	\N	\N	2024-02-29 12:30:00+00	1.5	a	\\x6b3916b507de25c2c83ad210
2	63	\\x588000018df4d7cd40486b3916b55bb54bb9780d7ee5	\N	\N	2024-02-29 12:30:00+00	1.5	b	\\x6b3916b507de25c2c83ad211
\.


--
-- Data for Name: types; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types (did, size, idkey, keyorder, overflow, long_l, double_d, date_t, string_i, int_i, _id_e, bool_b, uuid_u, null_n, rare_e, nested_e, map_e, int_s, binary_r, string_s, _id_x, decimal_q) FROM stdin;
1	353	\\x4865e0789c0000000000000001	\\x00020003000400050006000000080009000a000b000c000d000e000f	\\x1e00000013646563696d616c000a00000000000000000000000000443000	9007199254740993	-0	2024-02-29 12:30:00+00	\N	1	\N	t	00000000-0000-0000-0000-000000000007	t	t	f	f	\N	\\x00ff	Dün€	\\x65e0789c0000000000000001	1000
2	49	\\x30206100237fe000000000000000	\\x000200040003	\N	\N	\N	\N	2	\N	f	\N	\N	\N	\N	\N	\N	other	\N	\N	\N	\N
\.


--
-- Data for Name: types__id; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types__id (did, rid, pid, seq, keyorder, overflow, a_i) FROM stdin;
2	0	0	\N	\N	\N	1
\.


--
-- Data for Name: types_map; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types_map (did, rid, pid, seq, keyorder, overflow) FROM stdin;
1	0	0	\N	\N	\\x1a0000000331323334353637000c000000106100010000000000
\.


--
-- Data for Name: types_nested; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types_nested (did, rid, pid, seq, keyorder, overflow, empty_e, list_e) FROM stdin;
1	0	0	\N	\N	\N	f	t
\.


--
-- Data for Name: types_nested_list; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types_nested_list (did, rid, pid, seq, keyorder, overflow, v_i, v_e) FROM stdin;
1	0	0	0	\N	\N	\N	t
1	1	0	1	\N	\N	1	\N
1	2	0	2	\N	\N	\N	t
\.


--
-- Data for Name: types_nested_list_v; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types_nested_list_v (did, rid, pid, seq, keyorder, overflow, v_i, v_e) FROM stdin;
1	0	0	0	\N	\N	1	\N
1	1	0	1	\N	\N	\N	t
\.


--
-- Data for Name: types_nested_list_v_v; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types_nested_list_v_v (did, rid, pid, seq, keyorder, overflow, v_i) FROM stdin;
1	0	1	0	\N	\N	2
\.


--
-- Data for Name: types_rare; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.types_rare (did, rid, pid, seq, keyorder, overflow) FROM stdin;
1	0	0	0	\\x0001	\\x0d0000000b76005e6100690000
1	1	0	1	\\x0001	\\x100000000d7600040000006628290000
1	2	0	2	\\x0001	\\x10000000117600020000000100000000
1	3	0	3	\\x0001	\\x08000000ff760000
1	4	0	4	\\x0001	\\x080000007f760000
1	5	0	5	\\x0001	\\x10000000027600040000006100620000
\.


--
-- Data for Name: words; Type: TABLE DATA; Schema: shop; Owner: -
--

COPY shop.words (did, size, idkey, keyorder, overflow, _id_s) FROM stdin;
1	19	\\x2856464c3001020800	\N	\N	Word
\.


--
-- Data for Name: large; Type: TABLE DATA; Schema: special; Owner: -
--

COPY special.large (did, size, idkey, keyorder, overflow, _id_i, text_s) FROM stdin;
1	10025	\\x237fe0000000000000	\N	\N	1	long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long 
2	14	\\x238000000000000000	\N	\N	2	\N
\.


--
-- Data for Name: pinned; Type: TABLE DATA; Schema: special; Owner: -
--

COPY special.pinned (did, size, idkey, keyorder, overflow, _id_i) FROM stdin;
1	35	\\x237fe0000000000000	\N	\\x1a000000037061796c6f6164000c000000106100010000000000	1
\.


--
-- Data for Name: wide; Type: TABLE DATA; Schema: special; Owner: -
--

COPY special.wide (did, size, idkey, keyorder, overflow, _id_i, k0_i, k1_i, k2_i, k3_i, k4_i, k5_i, k6_i, k7_i, k8_i, k9_i, k10_i, k11_i, k12_i, k13_i, k14_i, k15_i, k16_i, k17_i, k18_i, k19_i, k20_i, k21_i, k22_i, k23_i, k24_i, k25_i, k26_i, k27_i, k28_i, k29_i, k30_i, k31_i, k32_i, k33_i, k34_i, k35_i, k36_i, k37_i, k38_i, k39_i, k40_i, k41_i, k42_i, k43_i, k44_i, k45_i, k46_i, k47_i, k48_i, k49_i, k50_i, k51_i, k52_i, k53_i, k54_i, k55_i, k56_i, k57_i, k58_i, k59_i, k60_i, k61_i, k62_i, k63_i, k64_i, k65_i, k66_i, k67_i, k68_i, k69_i, k70_i, k71_i, k72_i, k73_i, k74_i, k75_i, k76_i, k77_i, k78_i, k79_i, k80_i, k81_i, k82_i, k83_i, k84_i, k85_i, k86_i, k87_i, k88_i, k89_i, k90_i, k91_i, k92_i, k93_i, k94_i, k95_i, k96_i, k97_i, k98_i, k99_i, k100_i, k101_i, k102_i, k103_i, k104_i, k105_i, k106_i, k107_i, k108_i, k109_i, k110_i, k111_i, k112_i, k113_i, k114_i, k115_i, k116_i, k117_i, k118_i, k119_i, k120_i, k121_i, k122_i, k123_i, k124_i, k125_i, k126_i, k127_i, k128_i, k129_i, k130_i, k131_i, k132_i, k133_i, k134_i, k135_i, k136_i, k137_i, k138_i, k139_i, k140_i, k141_i, k142_i, k143_i, k144_i, k145_i, k146_i, k147_i, k148_i, k149_i, k150_i, k151_i, k152_i, k153_i, k154_i, k155_i, k156_i, k157_i, k158_i, k159_i, k160_i, k161_i, k162_i, k163_i, k164_i, k165_i, k166_i, k167_i, k168_i, k169_i, k170_i, k171_i, k172_i, k173_i, k174_i, k175_i, k176_i, k177_i, k178_i, k179_i, k180_i, k181_i, k182_i, k183_i, k184_i, k185_i, k186_i, k187_i, k188_i, k189_i, k190_i, k191_i, k192_i, k193_i, k194_i, k195_i, k196_i, k197_i, k198_i, k199_i, k200_i, k201_i, k202_i, k203_i, k204_i, k205_i, k206_i, k207_i, k208_i, k209_i, k210_i, k211_i, k212_i, k213_i, k214_i, k215_i, k216_i, k217_i, k218_i, k219_i, k220_i, k221_i, k222_i, k223_i, k224_i, k225_i, k226_i, k227_i, k228_i, k229_i, k230_i, k231_i, k232_i, k233_i, k234_i, k235_i, k236_i, k237_i, k238_i, k239_i, k240_i, k241_i, k242_i, k243_i, k244_i, k245_i, k246_i, k247_i, k248_i) FROM stdin;
1	5904	\\x237fe0000000000000	\N	\\xbb0d0000106b32343900f9000000106b32353000fa000000106b32353100fb000000106b32353200fc000000106b32353300fd000000106b32353400fe000000106b32353500ff000000106b3235360000010000106b3235370001010000106b3235380002010000106b3235390003010000106b3236300004010000106b3236310005010000106b3236320006010000106b3236330007010000106b3236340008010000106b3236350009010000106b323636000a010000106b323637000b010000106b323638000c010000106b323639000d010000106b323730000e010000106b323731000f010000106b3237320010010000106b3237330011010000106b3237340012010000106b3237350013010000106b3237360014010000106b3237370015010000106b3237380016010000106b3237390017010000106b3238300018010000106b3238310019010000106b323832001a010000106b323833001b010000106b323834001c010000106b323835001d010000106b323836001e010000106b323837001f010000106b3238380020010000106b3238390021010000106b3239300022010000106b3239310023010000106b3239320024010000106b3239330025010000106b3239340026010000106b3239350027010000106b3239360028010000106b3239370029010000106b323938002a010000106b323939002b010000106b333030002c010000106b333031002d010000106b333032002e010000106b333033002f010000106b3330340030010000106b3330350031010000106b3330360032010000106b3330370033010000106b3330380034010000106b3330390035010000106b3331300036010000106b3331310037010000106b3331320038010000106b3331330039010000106b333134003a010000106b333135003b010000106b333136003c010000106b333137003d010000106b333138003e010000106b333139003f010000106b3332300040010000106b3332310041010000106b3332320042010000106b3332330043010000106b3332340044010000106b3332350045010000106b3332360046010000106b3332370047010000106b3332380048010000106b3332390049010000106b333330004a010000106b333331004b010000106b333332004c010000106b333333004d010000106b333334004e010000106b333335004f010000106b3333360050010000106b3333370051010000106b3333380052010000106b3333390053010000106b3334300054010000106b3334310055010000106b3334320056010000106b3334330057010000106b3334340058010000106b3334350059010000106b333436005a010000106b333437005b010000106b333438005c010000106b333439005d010000106b333530005e010000106b333531005f010000106b3335320060010000106b3335330061010000106b3335340062010000106b3335350063010000106b3335360064010000106b3335370065010000106b3335380066010000106b3335390067010000106b3336300068010000106b3336310069010000106b333632006a010000106b333633006b010000106b333634006c010000106b333635006d010000106b333636006e010000106b333637006f010000106b3336380070010000106b3336390071010000106b3337300072010000106b3337310073010000106b3337320074010000106b3337330075010000106b3337340076010000106b3337350077010000106b3337360078010000106b3337370079010000106b333738007a010000106b333739007b010000106b333830007c010000106b333831007d010000106b333832007e010000106b333833007f010000106b3338340080010000106b3338350081010000106b3338360082010000106b3338370083010000106b3338380084010000106b3338390085010000106b3339300086010000106b3339310087010000106b3339320088010000106b3339330089010000106b333934008a010000106b333935008b010000106b333936008c010000106b333937008d010000106b333938008e010000106b333939008f010000106b3430300090010000106b3430310091010000106b3430320092010000106b3430330093010000106b3430340094010000106b3430350095010000106b3430360096010000106b3430370097010000106b3430380098010000106b3430390099010000106b343130009a010000106b343131009b010000106b343132009c010000106b343133009d010000106b343134009e010000106b343135009f010000106b34313600a0010000106b34313700a1010000106b34313800a2010000106b34313900a3010000106b34323000a4010000106b34323100a5010000106b34323200a6010000106b34323300a7010000106b34323400a8010000106b34323500a9010000106b34323600aa010000106b34323700ab010000106b34323800ac010000106b34323900ad010000106b34333000ae010000106b34333100af010000106b34333200b0010000106b34333300b1010000106b34333400b2010000106b34333500b3010000106b34333600b4010000106b34333700b5010000106b34333800b6010000106b34333900b7010000106b34343000b8010000106b34343100b9010000106b34343200ba010000106b34343300bb010000106b34343400bc010000106b34343500bd010000106b34343600be010000106b34343700bf010000106b34343800c0010000106b34343900c1010000106b34353000c2010000106b34353100c3010000106b34353200c4010000106b34353300c5010000106b34353400c6010000106b34353500c7010000106b34353600c8010000106b34353700c9010000106b34353800ca010000106b34353900cb010000106b34363000cc010000106b34363100cd010000106b34363200ce010000106b34363300cf010000106b34363400d0010000106b34363500d1010000106b34363600d2010000106b34363700d3010000106b34363800d4010000106b34363900d5010000106b34373000d6010000106b34373100d7010000106b34373200d8010000106b34373300d9010000106b34373400da010000106b34373500db010000106b34373600dc010000106b34373700dd010000106b34373800de010000106b34373900df010000106b34383000e0010000106b34383100e1010000106b34383200e2010000106b34383300e3010000106b34383400e4010000106b34383500e5010000106b34383600e6010000106b34383700e7010000106b34383800e8010000106b34383900e9010000106b34393000ea010000106b34393100eb010000106b34393200ec010000106b34393300ed010000106b34393400ee010000106b34393500ef010000106b34393600f0010000106b34393700f1010000106b34393800f2010000106b34393900f3010000106b35303000f4010000106b35303100f5010000106b35303200f6010000106b35303300f7010000106b35303400f8010000106b35303500f9010000106b35303600fa010000106b35303700fb010000106b35303800fc010000106b35303900fd010000106b35313000fe010000106b35313100ff010000106b3531320000020000106b3531330001020000106b3531340002020000106b3531350003020000106b3531360004020000106b3531370005020000106b3531380006020000106b3531390007020000106b3532300008020000106b3532310009020000106b353232000a020000106b353233000b020000106b353234000c020000106b353235000d020000106b353236000e020000106b353237000f020000106b3532380010020000106b3532390011020000106b3533300012020000106b3533310013020000106b3533320014020000106b3533330015020000106b3533340016020000106b3533350017020000106b3533360018020000106b3533370019020000106b353338001a020000106b353339001b020000106b353430001c020000106b353431001d020000106b353432001e020000106b353433001f020000106b3534340020020000106b3534350021020000106b3534360022020000106b3534370023020000106b3534380024020000106b3534390025020000106b3535300026020000106b3535310027020000106b3535320028020000106b3535330029020000106b353534002a020000106b353535002b020000106b353536002c020000106b353537002d020000106b353538002e020000106b353539002f020000106b3536300030020000106b3536310031020000106b3536320032020000106b3536330033020000106b3536340034020000106b3536350035020000106b3536360036020000106b3536370037020000106b3536380038020000106b3536390039020000106b353730003a020000106b353731003b020000106b353732003c020000106b353733003d020000106b353734003e020000106b353735003f020000106b3537360040020000106b3537370041020000106b3537380042020000106b3537390043020000106b3538300044020000106b3538310045020000106b3538320046020000106b3538330047020000106b3538340048020000106b3538350049020000106b353836004a020000106b353837004b020000106b353838004c020000106b353839004d020000106b353930004e020000106b353931004f020000106b3539320050020000106b3539330051020000106b3539340052020000106b3539350053020000106b3539360054020000106b3539370055020000106b3539380056020000106b353939005702000000	1	0	1	2	3	4	5	6	7	8	9	10	11	12	13	14	15	16	17	18	19	20	21	22	23	24	25	26	27	28	29	30	31	32	33	34	35	36	37	38	39	40	41	42	43	44	45	46	47	48	49	50	51	52	53	54	55	56	57	58	59	60	61	62	63	64	65	66	67	68	69	70	71	72	73	74	75	76	77	78	79	80	81	82	83	84	85	86	87	88	89	90	91	92	93	94	95	96	97	98	99	100	101	102	103	104	105	106	107	108	109	110	111	112	113	114	115	116	117	118	119	120	121	122	123	124	125	126	127	128	129	130	131	132	133	134	135	136	137	138	139	140	141	142	143	144	145	146	147	148	149	150	151	152	153	154	155	156	157	158	159	160	161	162	163	164	165	166	167	168	169	170	171	172	173	174	175	176	177	178	179	180	181	182	183	184	185	186	187	188	189	190	191	192	193	194	195	196	197	198	199	200	201	202	203	204	205	206	207	208	209	210	211	212	213	214	215	216	217	218	219	220	221	222	223	224	225	226	227	228	229	230	231	232	233	234	235	236	237	238	239	240	241	242	243	244	245	246	247	248
\.


--
-- Data for Name: c; Type: TABLE DATA; Schema: viewed; Owner: -
--

COPY viewed.c (did, size, idkey, keyorder, overflow, _id_i, n_i) FROM stdin;
1	14	\\x237fe0000000000000	\N	\N	1	\N
\.


--
-- Data for Name: _conversion_91; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work._conversion_91 (did, size, idkey, keyorder, overflow, _id_i, a_e, a_b_e, a_b_ai) FROM stdin;
1	37	\\x237fe0000000000000	\N	\N	1	f	t	{1}
2	14	\\x238000000000000000	\N	\N	2	\N	\N	\N
\.


--
-- Data for Name: converting; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.converting (did, size, idkey, keyorder, overflow, _id_i, a_e, new_b) FROM stdin;
1	44	\\x237fe0000000000000	\N	\N	1	f	\N
3	20	\\x238010000000000000	\N	\N	3	\N	t
\.


--
-- Data for Name: converting_a; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.converting_a (did, rid, pid, seq, keyorder, overflow, b_e) FROM stdin;
1	0	0	\N	\N	\N	t
\.


--
-- Data for Name: converting_a_b; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.converting_a_b (did, rid, pid, seq, keyorder, overflow, v_i) FROM stdin;
1	0	0	0	\N	\N	1
1	1	0	1	\N	\N	2
\.


--
-- Data for Name: counted; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.counted (did, size, idkey, keyorder, overflow, _id_i, _id_s) FROM stdin;
1	14	\\x22	\N	\N	0	\N
2	14	\\x237fe0000000000000	\N	\N	1	\N
10002	20	\\x286c6174657200	\N	\N	\N	later
\.


--
-- Data for Name: indexing; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.indexing (did, size, idkey, keyorder, overflow, _id_i, a_i) FROM stdin;
2	21	\\x238000000000000000	\N	\N	2	0
3	21	\\x238010000000000000	\N	\N	3	1
\.


--
-- Data for Name: pending; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.pending (did, size, idkey, keyorder, overflow, _id_i) FROM stdin;
1	14	\\x237fe0000000000000	\N	\N	1
3	24	\\x238000000000000000	\N	\\x0f000000106c617465000500000000	2
\.


--
-- Data for Name: repinned; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.repinned (did, size, idkey, keyorder, overflow, _id_i, a_i) FROM stdin;
1	21	\\x237fe0000000000000	\N	\N	1	5
\.


--
-- Data for Name: uncommitted; Type: TABLE DATA; Schema: work; Owner: -
--

COPY work.uncommitted (did, size, idkey, keyorder, overflow, _id_i) FROM stdin;
\.


--
-- Name: change_gaps_id_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.change_gaps_id_seq', 68, true);


--
-- Name: change_queue_draw_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.change_queue_draw_seq', 4, true);


--
-- Name: collections_id_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.collections_id_seq', 92, true);


--
-- Name: conversion_backlog_position_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.conversion_backlog_position_seq', 3, true);


--
-- Name: dropped_position_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.dropped_position_seq', 69, true);


--
-- Name: flush; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.flush', 1, true);


--
-- Name: index_backlog_position_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.index_backlog_position_seq', 2, true);


--
-- Name: indexes_id_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.indexes_id_seq', 20, true);


--
-- Name: lock_queue_ticket_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.lock_queue_ticket_seq', 1, false);


--
-- Name: mapped_changes_draw_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.mapped_changes_draw_seq', 6, true);


--
-- Name: search_totals_part_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.search_totals_part_seq', 2, true);


--
-- Name: sql_roles_id_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.sql_roles_id_seq', 1, true);


--
-- Name: watches_id_seq; Type: SEQUENCE SET; Schema: shale; Owner: -
--

SELECT pg_catalog.setval('shale.watches_id_seq', 2, true);


--
-- Name: dids_1; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_1', 2, true);


--
-- Name: dids_10; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_10', 2, true);


--
-- Name: dids_11; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_11', 2, true);


--
-- Name: dids_12; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_12', 3, true);


--
-- Name: dids_15; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_15', 1, true);


--
-- Name: dids_16; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_16', 2, true);


--
-- Name: dids_17; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_17', 1, true);


--
-- Name: dids_18; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_18', 1, true);


--
-- Name: dids_19; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_19', 2, true);


--
-- Name: dids_2; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_2', 4, true);


--
-- Name: dids_20; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_20', 1, true);


--
-- Name: dids_21; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_21', 3, true);


--
-- Name: dids_22; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_22', 1, true);


--
-- Name: dids_3; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_3', 1, false);


--
-- Name: dids_4; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_4', 1, true);


--
-- Name: dids_5; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_5', 3, true);


--
-- Name: dids_7; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_7', 1, true);


--
-- Name: dids_8; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_8', 2, true);


--
-- Name: dids_87; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_87', 10002, true);


--
-- Name: dids_88; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_88', 3, true);


--
-- Name: dids_89; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_89', 1, true);


--
-- Name: dids_9; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_9', 2, true);


--
-- Name: dids_90; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_90', 1, true);


--
-- Name: dids_91; Type: SEQUENCE SET; Schema: shale_internal; Owner: -
--

SELECT pg_catalog.setval('shale_internal.dids_91', 3, true);


--
-- Name: made_in_a_transaction shale 15.0 did; Type: CONSTRAINT; Schema: other_db; Owner: -
--

ALTER TABLE ONLY other_db.made_in_a_transaction
    ADD CONSTRAINT "shale 15.0 did" PRIMARY KEY (did);


--
-- Name: made_in_a_transaction shale 15.0 idkey; Type: CONSTRAINT; Schema: other_db; Owner: -
--

ALTER TABLE ONLY other_db.made_in_a_transaction
    ADD CONSTRAINT "shale 15.0 idkey" UNIQUE (idkey);


--
-- Name: invoice invoice_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.invoice
    ADD CONSTRAINT invoice_pkey PRIMARY KEY (id);


--
-- Name: line line_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.line
    ADD CONSTRAINT line_pkey PRIMARY KEY (invoice, no);


--
-- Name: accounts accounts_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (name);


--
-- Name: capped capped_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.capped
    ADD CONSTRAINT capped_pkey PRIMARY KEY (collection_id);


--
-- Name: change_gaps change_gaps_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.change_gaps
    ADD CONSTRAINT change_gaps_pkey PRIMARY KEY (id);


--
-- Name: change_queue change_queue_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.change_queue
    ADD CONSTRAINT change_queue_pkey PRIMARY KEY (xid, draw);


--
-- Name: changes changes_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY ("position");


--
-- Name: collections collections_database_name_key; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.collections
    ADD CONSTRAINT collections_database_name_key UNIQUE (database, name);


--
-- Name: collections collections_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.collections
    ADD CONSTRAINT collections_pkey PRIMARY KEY (id);


--
-- Name: conversion_backlog conversion_backlog_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.conversion_backlog
    ADD CONSTRAINT conversion_backlog_pkey PRIMARY KEY (collection_id, "position");


--
-- Name: conversions conversions_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.conversions
    ADD CONSTRAINT conversions_pkey PRIMARY KEY (collection_id);


--
-- Name: counts counts_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.counts
    ADD CONSTRAINT counts_pkey PRIMARY KEY (collection_id);


--
-- Name: databases databases_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.databases
    ADD CONSTRAINT databases_pkey PRIMARY KEY (name);


--
-- Name: databases databases_schema_name_key; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.databases
    ADD CONSTRAINT databases_schema_name_key UNIQUE (schema_name);


--
-- Name: dropped dropped_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.dropped
    ADD CONSTRAINT dropped_pkey PRIMARY KEY ("position");


--
-- Name: fields fields_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.fields
    ADD CONSTRAINT fields_pkey PRIMARY KEY (collection_id, path_id, "position");


--
-- Name: index_backlog index_backlog_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.index_backlog
    ADD CONSTRAINT index_backlog_pkey PRIMARY KEY (index_id, "position");


--
-- Name: index_duplicates index_duplicates_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.index_duplicates
    ADD CONSTRAINT index_duplicates_pkey PRIMARY KEY (index_id, did, key);


--
-- Name: indexes indexes_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.indexes
    ADD CONSTRAINT indexes_pkey PRIMARY KEY (id);


--
-- Name: intact intact_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.intact
    ADD CONSTRAINT intact_pkey PRIMARY KEY (yes);


--
-- Name: key_checks key_checks_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.key_checks
    ADD CONSTRAINT key_checks_pkey PRIMARY KEY (collection_id, index_id);


--
-- Name: key_libraries key_libraries_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.key_libraries
    ADD CONSTRAINT key_libraries_pkey PRIMARY KEY (name);


--
-- Name: keys keys_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.keys
    ADD CONSTRAINT keys_pkey PRIMARY KEY (collection_id, path_id, ordinal);


--
-- Name: lock_queue lock_queue_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.lock_queue
    ADD CONSTRAINT lock_queue_pkey PRIMARY KEY (database, name);


--
-- Name: mapped_changes mapped_changes_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.mapped_changes
    ADD CONSTRAINT mapped_changes_pkey PRIMARY KEY (draw);


--
-- Name: mapped_watches mapped_watches_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.mapped_watches
    ADD CONSTRAINT mapped_watches_pkey PRIMARY KEY (collection_id);


--
-- Name: outcomes outcomes_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.outcomes
    ADD CONSTRAINT outcomes_pkey PRIMARY KEY (session, number, step);


--
-- Name: paths paths_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.paths
    ADD CONSTRAINT paths_pkey PRIMARY KEY (collection_id, id);


--
-- Name: reserved_columns reserved_columns_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.reserved_columns
    ADD CONSTRAINT reserved_columns_pkey PRIMARY KEY (relation, name);


--
-- Name: search_totals search_totals_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.search_totals
    ADD CONSTRAINT search_totals_pkey PRIMARY KEY (index_id, field, part);


--
-- Name: settings settings_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.settings
    ADD CONSTRAINT settings_pkey PRIMARY KEY (name);


--
-- Name: sql_access sql_access_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.sql_access
    ADD CONSTRAINT sql_access_pkey PRIMARY KEY (database, role);


--
-- Name: sql_roles sql_roles_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.sql_roles
    ADD CONSTRAINT sql_roles_pkey PRIMARY KEY (name);


--
-- Name: transaction_gate transaction_gate_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.transaction_gate
    ADD CONSTRAINT transaction_gate_pkey PRIMARY KEY (unused);


--
-- Name: view_schemas view_schemas_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.view_schemas
    ADD CONSTRAINT view_schemas_pkey PRIMARY KEY (database);


--
-- Name: view_schemas view_schemas_schema_name_key; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.view_schemas
    ADD CONSTRAINT view_schemas_schema_name_key UNIQUE (schema_name);


--
-- Name: viewed_collections viewed_collections_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.viewed_collections
    ADD CONSTRAINT viewed_collections_pkey PRIMARY KEY (collection_id);


--
-- Name: views views_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.views
    ADD CONSTRAINT views_pkey PRIMARY KEY (collection_id, number);


--
-- Name: watches watches_database_collection_key; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.watches
    ADD CONSTRAINT watches_database_collection_key UNIQUE (database, collection);


--
-- Name: watches watches_pkey; Type: CONSTRAINT; Schema: shale; Owner: -
--

ALTER TABLE ONLY shale.watches
    ADD CONSTRAINT watches_pkey PRIMARY KEY (id);


--
-- Name: c shale 22.0 did; Type: CONSTRAINT; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

ALTER TABLE ONLY "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c
    ADD CONSTRAINT "shale 22.0 did" PRIMARY KEY (did);


--
-- Name: c shale 22.0 idkey; Type: CONSTRAINT; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

ALTER TABLE ONLY "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c
    ADD CONSTRAINT "shale 22.0 idkey" UNIQUE (idkey);


--
-- Name: c_a shale 22.1 did; Type: CONSTRAINT; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

ALTER TABLE ONLY "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c_a
    ADD CONSTRAINT "shale 22.1 did" PRIMARY KEY (did, rid);


--
-- Name: index_10 index_10_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_10
    ADD CONSTRAINT index_10_pkey PRIMARY KEY (key, did);


--
-- Name: index_11 index_11_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_11
    ADD CONSTRAINT index_11_pkey PRIMARY KEY (key, did);


--
-- Name: index_12 index_12_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_12
    ADD CONSTRAINT index_12_pkey PRIMARY KEY (key, did);


--
-- Name: index_13 index_13_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_13
    ADD CONSTRAINT index_13_pkey PRIMARY KEY (did);


--
-- Name: index_14 index_14_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_14
    ADD CONSTRAINT index_14_pkey PRIMARY KEY (key, did);


--
-- Name: index_15 index_15_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_15
    ADD CONSTRAINT index_15_pkey PRIMARY KEY (key, did);


--
-- Name: index_16 index_16_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_16
    ADD CONSTRAINT index_16_pkey PRIMARY KEY (key, did);


--
-- Name: index_17 index_17_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_17
    ADD CONSTRAINT index_17_pkey PRIMARY KEY (key, did);


--
-- Name: index_18 index_18_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_18
    ADD CONSTRAINT index_18_pkey PRIMARY KEY (key, did);


--
-- Name: index_19 index_19_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_19
    ADD CONSTRAINT index_19_pkey PRIMARY KEY (key) INCLUDE (did);


--
-- Name: index_1 index_1_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_1
    ADD CONSTRAINT index_1_pkey PRIMARY KEY (key, did);


--
-- Name: index_20 index_20_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_20
    ADD CONSTRAINT index_20_pkey PRIMARY KEY (key, did);


--
-- Name: index_2 index_2_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_2
    ADD CONSTRAINT index_2_pkey PRIMARY KEY (key, did);


--
-- Name: index_3 index_3_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_3
    ADD CONSTRAINT index_3_pkey PRIMARY KEY (key) INCLUDE (did);


--
-- Name: index_4 index_4_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_4
    ADD CONSTRAINT index_4_pkey PRIMARY KEY (key, did);


--
-- Name: index_5 index_5_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_5
    ADD CONSTRAINT index_5_pkey PRIMARY KEY (key, did);


--
-- Name: index_6 index_6_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_6
    ADD CONSTRAINT index_6_pkey PRIMARY KEY (key, did);


--
-- Name: index_7 index_7_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_7
    ADD CONSTRAINT index_7_pkey PRIMARY KEY (key, did);


--
-- Name: index_8 index_8_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_8
    ADD CONSTRAINT index_8_pkey PRIMARY KEY (key, did);


--
-- Name: index_9 index_9_pkey; Type: CONSTRAINT; Schema: shale_internal; Owner: -
--

ALTER TABLE ONLY shale_internal.index_9
    ADD CONSTRAINT index_9_pkey PRIMARY KEY (key, did);


--
-- Name: types shale 1.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types
    ADD CONSTRAINT "shale 1.0 did" PRIMARY KEY (did);


--
-- Name: types shale 1.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types
    ADD CONSTRAINT "shale 1.0 idkey" UNIQUE (idkey);


--
-- Name: types__id shale 1.1 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types__id
    ADD CONSTRAINT "shale 1.1 did" PRIMARY KEY (did, rid);


--
-- Name: types_rare shale 1.2 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types_rare
    ADD CONSTRAINT "shale 1.2 did" PRIMARY KEY (did, rid);


--
-- Name: types_nested shale 1.3 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types_nested
    ADD CONSTRAINT "shale 1.3 did" PRIMARY KEY (did, rid);


--
-- Name: types_map shale 1.4 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types_map
    ADD CONSTRAINT "shale 1.4 did" PRIMARY KEY (did, rid);


--
-- Name: types_nested_list shale 1.5 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types_nested_list
    ADD CONSTRAINT "shale 1.5 did" PRIMARY KEY (did, rid);


--
-- Name: types_nested_list_v shale 1.6 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types_nested_list_v
    ADD CONSTRAINT "shale 1.6 did" PRIMARY KEY (did, rid);


--
-- Name: types_nested_list_v_v shale 1.7 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.types_nested_list_v_v
    ADD CONSTRAINT "shale 1.7 did" PRIMARY KEY (did, rid);


--
-- Name: readings shale 10.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.readings
    ADD CONSTRAINT "shale 10.0 did" PRIMARY KEY (did);


--
-- Name: readings shale 10.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.readings
    ADD CONSTRAINT "shale 10.0 idkey" UNIQUE (idkey);


--
-- Name: clustered shale 11.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.clustered
    ADD CONSTRAINT "shale 11.0 did" PRIMARY KEY (did);


--
-- Name: clustered shale 11.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.clustered
    ADD CONSTRAINT "shale 11.0 idkey" UNIQUE (idkey);


--
-- Name: folded shale 12.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.folded
    ADD CONSTRAINT "shale 12.0 did" PRIMARY KEY (did);


--
-- Name: folded shale 12.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.folded
    ADD CONSTRAINT "shale 12.0 idkey" UNIQUE (idkey);


--
-- Name: folded_author shale 12.1 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.folded_author
    ADD CONSTRAINT "shale 12.1 did" PRIMARY KEY (did, rid);


--
-- Name: folded_rare shale 12.2 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.folded_rare
    ADD CONSTRAINT "shale 12.2 did" PRIMARY KEY (did, rid);


--
-- Name: folded_nested_list shale 12.3 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.folded_nested_list
    ADD CONSTRAINT "shale 12.3 did" PRIMARY KEY (did, rid);


--
-- Name: folded_nested_list_v shale 12.4 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.folded_nested_list_v
    ADD CONSTRAINT "shale 12.4 did" PRIMARY KEY (did, rid);


--
-- Name: orders shale 19.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT "shale 19.0 did" PRIMARY KEY (did);


--
-- Name: orders shale 19.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT "shale 19.0 idkey" UNIQUE (idkey);


--
-- Name: book shale 2.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.book
    ADD CONSTRAINT "shale 2.0 did" PRIMARY KEY (did);


--
-- Name: book shale 2.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.book
    ADD CONSTRAINT "shale 2.0 idkey" UNIQUE (idkey);


--
-- Name: book_tags shale 2.1 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.book_tags
    ADD CONSTRAINT "shale 2.1 did" PRIMARY KEY (did, rid);


--
-- Name: book_author shale 2.2 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.book_author
    ADD CONSTRAINT "shale 2.2 did" PRIMARY KEY (did, rid);


--
-- Name: checked shale 3.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.checked
    ADD CONSTRAINT "shale 3.0 did" PRIMARY KEY (did);


--
-- Name: checked shale 3.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.checked
    ADD CONSTRAINT "shale 3.0 idkey" UNIQUE (idkey);


--
-- Name: words shale 4.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.words
    ADD CONSTRAINT "shale 4.0 did" PRIMARY KEY (did);


--
-- Name: words shale 4.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.words
    ADD CONSTRAINT "shale 4.0 idkey" UNIQUE (idkey);


--
-- Name: log shale 5.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.log
    ADD CONSTRAINT "shale 5.0 did" PRIMARY KEY (did);


--
-- Name: log shale 5.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.log
    ADD CONSTRAINT "shale 5.0 idkey" UNIQUE (idkey);


--
-- Name: notes shale 7.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.notes
    ADD CONSTRAINT "shale 7.0 did" PRIMARY KEY (did);


--
-- Name: notes shale 7.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.notes
    ADD CONSTRAINT "shale 7.0 idkey" UNIQUE (idkey);


--
-- Name: notes_at shale 7.1 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.notes_at
    ADD CONSTRAINT "shale 7.1 did" PRIMARY KEY (did, rid);


--
-- Name: embeddings shale 8.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.embeddings
    ADD CONSTRAINT "shale 8.0 did" PRIMARY KEY (did);


--
-- Name: embeddings shale 8.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.embeddings
    ADD CONSTRAINT "shale 8.0 idkey" UNIQUE (idkey);


--
-- Name: embeddings_v shale 8.1 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.embeddings_v
    ADD CONSTRAINT "shale 8.1 did" PRIMARY KEY (did, rid);


--
-- Name: places shale 9.0 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.places
    ADD CONSTRAINT "shale 9.0 did" PRIMARY KEY (did);


--
-- Name: places shale 9.0 idkey; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.places
    ADD CONSTRAINT "shale 9.0 idkey" UNIQUE (idkey);


--
-- Name: places_at shale 9.1 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.places_at
    ADD CONSTRAINT "shale 9.1 did" PRIMARY KEY (did, rid);


--
-- Name: places_at_coordinates shale 9.2 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.places_at_coordinates
    ADD CONSTRAINT "shale 9.2 did" PRIMARY KEY (did, rid);


--
-- Name: places_at_coordinates_v shale 9.3 did; Type: CONSTRAINT; Schema: shop; Owner: -
--

ALTER TABLE ONLY shop.places_at_coordinates_v
    ADD CONSTRAINT "shale 9.3 did" PRIMARY KEY (did, rid);


--
-- Name: large shale 16.0 did; Type: CONSTRAINT; Schema: special; Owner: -
--

ALTER TABLE ONLY special.large
    ADD CONSTRAINT "shale 16.0 did" PRIMARY KEY (did);


--
-- Name: large shale 16.0 idkey; Type: CONSTRAINT; Schema: special; Owner: -
--

ALTER TABLE ONLY special.large
    ADD CONSTRAINT "shale 16.0 idkey" UNIQUE (idkey);


--
-- Name: wide shale 17.0 did; Type: CONSTRAINT; Schema: special; Owner: -
--

ALTER TABLE ONLY special.wide
    ADD CONSTRAINT "shale 17.0 did" PRIMARY KEY (did);


--
-- Name: wide shale 17.0 idkey; Type: CONSTRAINT; Schema: special; Owner: -
--

ALTER TABLE ONLY special.wide
    ADD CONSTRAINT "shale 17.0 idkey" UNIQUE (idkey);


--
-- Name: pinned shale 18.0 did; Type: CONSTRAINT; Schema: special; Owner: -
--

ALTER TABLE ONLY special.pinned
    ADD CONSTRAINT "shale 18.0 did" PRIMARY KEY (did);


--
-- Name: pinned shale 18.0 idkey; Type: CONSTRAINT; Schema: special; Owner: -
--

ALTER TABLE ONLY special.pinned
    ADD CONSTRAINT "shale 18.0 idkey" UNIQUE (idkey);


--
-- Name: c shale 20.0 did; Type: CONSTRAINT; Schema: viewed; Owner: -
--

ALTER TABLE ONLY viewed.c
    ADD CONSTRAINT "shale 20.0 did" PRIMARY KEY (did);


--
-- Name: c shale 20.0 idkey; Type: CONSTRAINT; Schema: viewed; Owner: -
--

ALTER TABLE ONLY viewed.c
    ADD CONSTRAINT "shale 20.0 idkey" UNIQUE (idkey);


--
-- Name: indexing shale 21.0 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.indexing
    ADD CONSTRAINT "shale 21.0 did" PRIMARY KEY (did);


--
-- Name: indexing shale 21.0 idkey; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.indexing
    ADD CONSTRAINT "shale 21.0 idkey" UNIQUE (idkey);


--
-- Name: counted shale 87.0 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.counted
    ADD CONSTRAINT "shale 87.0 did" PRIMARY KEY (did);


--
-- Name: counted shale 87.0 idkey; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.counted
    ADD CONSTRAINT "shale 87.0 idkey" UNIQUE (idkey);


--
-- Name: pending shale 88.0 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.pending
    ADD CONSTRAINT "shale 88.0 did" PRIMARY KEY (did);


--
-- Name: pending shale 88.0 idkey; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.pending
    ADD CONSTRAINT "shale 88.0 idkey" UNIQUE (idkey);


--
-- Name: repinned shale 89.0 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.repinned
    ADD CONSTRAINT "shale 89.0 did" PRIMARY KEY (did);


--
-- Name: repinned shale 89.0 idkey; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.repinned
    ADD CONSTRAINT "shale 89.0 idkey" UNIQUE (idkey);


--
-- Name: uncommitted shale 90.0 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.uncommitted
    ADD CONSTRAINT "shale 90.0 did" PRIMARY KEY (did);


--
-- Name: uncommitted shale 90.0 idkey; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.uncommitted
    ADD CONSTRAINT "shale 90.0 idkey" UNIQUE (idkey);


--
-- Name: converting shale 91.0 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.converting
    ADD CONSTRAINT "shale 91.0 did" PRIMARY KEY (did);


--
-- Name: converting shale 91.0 idkey; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.converting
    ADD CONSTRAINT "shale 91.0 idkey" UNIQUE (idkey);


--
-- Name: converting_a shale 91.1 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.converting_a
    ADD CONSTRAINT "shale 91.1 did" PRIMARY KEY (did, rid);


--
-- Name: converting_a_b shale 91.2 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work.converting_a_b
    ADD CONSTRAINT "shale 91.2 did" PRIMARY KEY (did, rid);


--
-- Name: _conversion_91 shale 92.0 did; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work._conversion_91
    ADD CONSTRAINT "shale 92.0 did" PRIMARY KEY (did);


--
-- Name: _conversion_91 shale 92.0 idkey; Type: CONSTRAINT; Schema: work; Owner: -
--

ALTER TABLE ONLY work._conversion_91
    ADD CONSTRAINT "shale 92.0 idkey" UNIQUE (idkey);


--
-- Name: changes_cluster_time_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX changes_cluster_time_idx ON shale.changes USING btree (cluster_time) WHERE ((pre_image IS NOT NULL) OR (post_image IS NOT NULL));


--
-- Name: changes_cluster_time_position_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX changes_cluster_time_position_idx ON shale.changes USING btree (cluster_time, "position");


--
-- Name: count_changes_collection_id_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX count_changes_collection_id_idx ON shale.count_changes USING btree (collection_id);


--
-- Name: databases_lower_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX databases_lower_idx ON shale.databases USING btree (lower(name));


--
-- Name: indexes_collection_id_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX indexes_collection_id_idx ON shale.indexes USING btree (collection_id);


--
-- Name: mapped_changes_collection_id_node_handle_draw_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX mapped_changes_collection_id_node_handle_draw_idx ON shale.mapped_changes USING btree (collection_id, node, handle, draw);


--
-- Name: mapped_changes_xid_collection_id_node_handle_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE UNIQUE INDEX mapped_changes_xid_collection_id_node_handle_idx ON shale.mapped_changes USING btree (xid, collection_id, node, handle) WHERE (NOT is_final);


--
-- Name: marks_collection_id_idx; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX marks_collection_id_idx ON shale.marks USING btree (collection_id);


--
-- Name: marks_collection_id_idx1; Type: INDEX; Schema: shale; Owner: -
--

CREATE INDEX marks_collection_id_idx1 ON shale.marks USING btree (collection_id) WHERE ((kind = ANY (ARRAY[4, 10])) OR draining);


--
-- Name: index_13_written_idx; Type: INDEX; Schema: shale_internal; Owner: -
--

CREATE INDEX index_13_written_idx ON shale_internal.index_13 USING btree (written);


--
-- Name: index_14_did_key_idx; Type: INDEX; Schema: shale_internal; Owner: -
--

CREATE INDEX index_14_did_key_idx ON shale_internal.index_14 USING btree (did, key);


--
-- Name: shale index 1 on 0.8; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale index 1 on 0.8" ON shop.book USING btree (name_s);


--
-- Name: shale views 10 df02e3a558fc5d04; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 10 df02e3a558fc5d04" ON shop.readings USING hash (((COALESCE(COALESCE(encode(_id_x, 'hex'::text), shale.bson_text(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((did * 0))::integer))));


--
-- Name: shale views 11 5220daf88111d3fa; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 11 5220daf88111d3fa" ON shop.clustered USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: shale views 12 ed4ed4893f4015fb; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 12 ed4ed4893f4015fb" ON shop.folded USING hash (((COALESCE(COALESCE((_id_i)::text, encode(_id_x, 'hex'::text), shale.bson_text(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((did * 0))::integer))));


--
-- Name: shale views 19 5220daf88111d3fa; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 19 5220daf88111d3fa" ON shop.orders USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: shale views 2 5220daf88111d3fa; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 2 5220daf88111d3fa" ON shop.book USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: shale views 4 d5f2ae5e0c5d84ee; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 4 d5f2ae5e0c5d84ee" ON shop.words USING hash (((COALESCE(COALESCE(_id_s, shale.bson_text(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END, '{}'::integer[])), 'null'::text) || repeat(''::text, ((did * 0))::integer))) COLLATE "default");


--
-- Name: shale views 5 5220daf88111d3fa; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 5 5220daf88111d3fa" ON shop.log USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: shale views 7 5220daf88111d3fa; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 7 5220daf88111d3fa" ON shop.notes USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: shale views 8 5220daf88111d3fa; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 8 5220daf88111d3fa" ON shop.embeddings USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: shale views 9 5220daf88111d3fa; Type: INDEX; Schema: shop; Owner: -
--

CREATE INDEX "shale views 9 5220daf88111d3fa" ON shop.places USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: shale views 20 5220daf88111d3fa; Type: INDEX; Schema: viewed; Owner: -
--

CREATE INDEX "shale views 20 5220daf88111d3fa" ON viewed.c USING hash (((COALESCE(COALESCE((_id_i)::numeric, shale.bson_number(
CASE
    WHEN (POSITION(('\x5f696400'::bytea) IN (overflow)) > 0) THEN shale.overflow_value(overflow, COALESCE(keyorder, '\x'::bytea), '{-1}'::integer[], ARRAY['_id'::text])
    ELSE NULL::bytea
END)), shale.id_number(idkey)) + ((did * 0))::numeric)));


--
-- Name: made_in_a_transaction shale protection; Type: TRIGGER; Schema: other_db; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON other_db.made_in_a_transaction FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: invoice shale change 14.0; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER "shale change 14.0" AFTER INSERT OR DELETE OR UPDATE ON public.invoice FOR EACH ROW EXECUTE FUNCTION shale_internal.mapped_change_14('0');


--
-- Name: line shale change 14.1; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER "shale change 14.1" AFTER INSERT OR DELETE OR UPDATE ON public.line FOR EACH ROW EXECUTE FUNCTION shale_internal.mapped_change_14('1');


--
-- Name: invoice shale truncate 14.0; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER "shale truncate 14.0" BEFORE TRUNCATE ON public.invoice FOR EACH STATEMENT EXECUTE FUNCTION shale_internal.mapped_change_14('0');


--
-- Name: line shale truncate 14.1; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER "shale truncate 14.1" BEFORE TRUNCATE ON public.line FOR EACH STATEMENT EXECUTE FUNCTION shale_internal.mapped_change_14('1');


--
-- Name: mapped_changes capture; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE CONSTRAINT TRIGGER capture AFTER INSERT ON shale.mapped_changes DEFERRABLE INITIALLY DEFERRED FOR EACH ROW WHEN (((new.node = 0) AND (new.handle IS NOT NULL) AND (NOT new.is_final))) EXECUTE FUNCTION shale.capture_mapped_image();


--
-- Name: collections gap_at_change; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER gap_at_change AFTER UPDATE OF database, name, logged ON shale.collections FOR EACH ROW WHEN (((NOT old.logged) AND (NOT starts_with(old.name, '$conversion '::text)))) EXECUTE FUNCTION shale.record_change_gap();


--
-- Name: collections gap_at_removal; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER gap_at_removal AFTER DELETE ON shale.collections FOR EACH ROW WHEN (((NOT old.logged) AND (NOT starts_with(old.name, '$conversion '::text)))) EXECUTE FUNCTION shale.record_change_gap();


--
-- Name: collections shale protection; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shale.collections FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: databases shale protection; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shale.databases FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: fields shale protection; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shale.fields FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: indexes shale protection; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shale.indexes FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: keys shale protection; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shale.keys FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: marks shale protection; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shale.marks FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: paths shale protection; Type: TRIGGER; Schema: shale; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shale.paths FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: c shale protection; Type: TRIGGER; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: c_a shale protection; Type: TRIGGER; Schema: shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON "shale dropped fde1890b-2f22-49c7-80c0-772d38b9ed0f".c_a FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: index_15 shale totals delete; Type: TRIGGER; Schema: shale_internal; Owner: -
--

CREATE TRIGGER "shale totals delete" AFTER DELETE ON shale_internal.index_15 REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION shale.count_search_keys('15');


--
-- Name: index_15 shale totals insert; Type: TRIGGER; Schema: shale_internal; Owner: -
--

CREATE TRIGGER "shale totals insert" AFTER INSERT ON shale_internal.index_15 REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION shale.count_search_keys('15');


--
-- Name: index_15 shale totals truncate; Type: TRIGGER; Schema: shale_internal; Owner: -
--

CREATE TRIGGER "shale totals truncate" AFTER TRUNCATE ON shale_internal.index_15 FOR EACH STATEMENT EXECUTE FUNCTION shale.count_search_keys('15');


--
-- Name: book shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.book FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: book_author shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.book_author FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: book_tags shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.book_tags FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: checked shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.checked FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: clustered shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.clustered FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: embeddings shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.embeddings FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: embeddings_v shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.embeddings_v FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: folded shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.folded FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: folded_author shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.folded_author FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: folded_nested_list shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.folded_nested_list FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: folded_nested_list_v shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.folded_nested_list_v FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: folded_rare shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.folded_rare FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: log shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.log FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: notes shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.notes FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: notes_at shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.notes_at FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: orders shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.orders FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: places shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.places FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: places_at shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.places_at FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: places_at_coordinates shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.places_at_coordinates FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: places_at_coordinates_v shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.places_at_coordinates_v FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: readings shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.readings FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types__id shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types__id FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types_map shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types_map FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types_nested shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types_nested FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types_nested_list shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types_nested_list FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types_nested_list_v shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types_nested_list_v FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types_nested_list_v_v shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types_nested_list_v_v FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: types_rare shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.types_rare FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: words shale protection; Type: TRIGGER; Schema: shop; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON shop.words FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: large shale protection; Type: TRIGGER; Schema: special; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON special.large FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: pinned shale protection; Type: TRIGGER; Schema: special; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON special.pinned FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: wide shale protection; Type: TRIGGER; Schema: special; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON special.wide FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: c shale protection; Type: TRIGGER; Schema: viewed; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON viewed.c FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: _conversion_91 shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work._conversion_91 FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: converting shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.converting FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: converting_a shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.converting_a FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: converting_a_b shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.converting_a_b FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: counted shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.counted FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: indexing shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.indexing FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: pending shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.pending FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: repinned shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.repinned FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: uncommitted shale protection; Type: TRIGGER; Schema: work; Owner: -
--

CREATE TRIGGER "shale protection" BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON work.uncommitted FOR EACH STATEMENT EXECUTE FUNCTION shale.refuse_write();


--
-- Name: book; Type: ROW SECURITY; Schema: shop; Owner: -
--

ALTER TABLE shop.book ENABLE ROW LEVEL SECURITY;

--
-- Name: book_author; Type: ROW SECURITY; Schema: shop; Owner: -
--

ALTER TABLE shop.book_author ENABLE ROW LEVEL SECURITY;

--
-- Name: book_tags; Type: ROW SECURITY; Schema: shop; Owner: -
--

ALTER TABLE shop.book_tags ENABLE ROW LEVEL SECURITY;

--
-- Name: book shale default; Type: POLICY; Schema: shop; Owner: -
--

CREATE POLICY "shale default" ON shop.book USING ((NOT (EXISTS ( SELECT
   FROM pg_policy
  WHERE ((pg_policy.polrelid = ('shop.book'::regclass)::oid) AND pg_policy.polpermissive AND (pg_policy.polname <> 'shale default'::name))))));


--
-- Name: book_author shale default; Type: POLICY; Schema: shop; Owner: -
--

CREATE POLICY "shale default" ON shop.book_author USING ((NOT (EXISTS ( SELECT
   FROM pg_policy
  WHERE ((pg_policy.polrelid = ('shop.book_author'::regclass)::oid) AND pg_policy.polpermissive AND (pg_policy.polname <> 'shale default'::name))))));


--
-- Name: book_tags shale default; Type: POLICY; Schema: shop; Owner: -
--

CREATE POLICY "shale default" ON shop.book_tags USING ((NOT (EXISTS ( SELECT
   FROM pg_policy
  WHERE ((pg_policy.polrelid = ('shop.book_tags'::regclass)::oid) AND pg_policy.polpermissive AND (pg_policy.polname <> 'shale default'::name))))));


--
-- Name: book shale filter 1; Type: POLICY; Schema: shop; Owner: -
--

CREATE POLICY "shale filter 1" ON shop.book AS RESTRICTIVE TO shale_sample_reader USING ((EXISTS ( SELECT
   FROM shale_internal.filter_2_1 "matching documents"(id)
  WHERE ("matching documents".id = book.did))));


--
-- Name: book_author shale filter 1; Type: POLICY; Schema: shop; Owner: -
--

CREATE POLICY "shale filter 1" ON shop.book_author AS RESTRICTIVE TO shale_sample_reader USING ((EXISTS ( SELECT
   FROM shale_internal.filter_2_1 "matching documents"(id)
  WHERE ("matching documents".id = book_author.did))));


--
-- Name: book_tags shale filter 1; Type: POLICY; Schema: shop; Owner: -
--

CREATE POLICY "shale filter 1" ON shop.book_tags AS RESTRICTIVE TO shale_sample_reader USING ((EXISTS ( SELECT
   FROM shale_internal.filter_2_1 "matching documents"(id)
  WHERE ("matching documents".id = book_tags.did))));


--
-- Name: SCHEMA shale; Type: ACL; Schema: -; Owner: -
--

GRANT USAGE ON SCHEMA shale TO shale_sample_reader;


--
-- Name: SCHEMA shop; Type: ACL; Schema: -; Owner: -
--

GRANT USAGE ON SCHEMA shop TO shale_sample_reader;


--
-- Name: SCHEMA shop_sql; Type: ACL; Schema: -; Owner: -
--

GRANT USAGE ON SCHEMA shop_sql TO shale_sample_reader;


--
-- Name: FUNCTION mapped_change_14(); Type: ACL; Schema: shale_internal; Owner: -
--

REVOKE ALL ON FUNCTION shale_internal.mapped_change_14() FROM PUBLIC;


--
-- Name: COLUMN book.did; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(did) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.price_d; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(price_d) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.added_t; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(added_t) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book._id_i; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(_id_i) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.year_i; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(year_i) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.shelf_i; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(shelf_i) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.tags_e; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(tags_e) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.author_e; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(author_e) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.year_s; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(year_s) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.name_s; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(name_s) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: COLUMN book.blurb_s; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT(blurb_s) ON TABLE shop.book TO shale_sample_reader;


--
-- Name: TABLE book_author; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT ON TABLE shop.book_author TO shale_sample_reader;


--
-- Name: TABLE book_tags; Type: ACL; Schema: shop; Owner: -
--

GRANT SELECT ON TABLE shop.book_tags TO shale_sample_reader;


--
-- Name: COLUMN documents_2._id; Type: ACL; Schema: shale_internal; Owner: -
--

GRANT SELECT(_id) ON TABLE shale_internal.documents_2 TO shale_sample_reader;


--
-- Name: TABLE columns; Type: ACL; Schema: shale; Owner: -
--

GRANT SELECT ON TABLE shale.columns TO shale_sample_reader;


--
-- Name: TABLE filter_2_1; Type: ACL; Schema: shale_internal; Owner: -
--

GRANT SELECT ON TABLE shale_internal.filter_2_1 TO shale_sample_reader;


--
-- Name: COLUMN book._id; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(_id) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.name; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(name) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.year; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(year) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.year_number; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(year_number) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.tags; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(tags) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.price; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(price) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.author; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(author) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.author_name; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(author_name) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.added; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(added) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.shelf; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(shelf) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book.blurb; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(blurb) ON TABLE shop_sql.book TO shale_sample_reader;


--
-- Name: COLUMN book_tags._id; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(_id) ON TABLE shop_sql.book_tags TO shale_sample_reader;


--
-- Name: COLUMN book_tags.tags_index; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(tags_index) ON TABLE shop_sql.book_tags TO shale_sample_reader;


--
-- Name: COLUMN book_tags.value; Type: ACL; Schema: shop_sql; Owner: -
--

GRANT SELECT(value) ON TABLE shop_sql.book_tags TO shale_sample_reader;


--
-- PostgreSQL database dump complete
--



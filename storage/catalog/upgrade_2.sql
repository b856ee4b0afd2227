-- From format 1 to 2: noticing that commits may have been lost.

-- A crash loses commits that did not wait for the disk, and a failover those that the standby had
-- not received. A server may then have cached columns and marks that no longer exist. PostgreSQL
-- empties an unlogged table in just these two cases.
CREATE UNLOGGED TABLE shale.intact (yes boolean PRIMARY KEY);

-- Every connection calls this first. The first one after a recovery outdates all servers' caches,
-- and the others wait for it at the insert.
CREATE FUNCTION shale.notice_recovery() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO shale.intact VALUES (true) ON CONFLICT DO NOTHING;
  IF FOUND THEN
    -- A new primary may have no standby yet. Should this be lost in turn, it is done again.
    SET LOCAL synchronous_commit = local;
    UPDATE shale.collections
    SET version = shale.version_after(version), binding = shale.version_after(binding);
    UPDATE shale.account_state SET version = shale.version_after(version);
  END IF;
END $$;

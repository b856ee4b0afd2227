-- A retryable write's outcome is removed soon after its session has gone on to a later write. So a
-- late try of it must be refused, or it would apply twice. See storage/transaction/outcomes.hpp.
--
-- If the insert succeeds because the step has been removed, then the removal has committed, and the
-- later write before that. The look-up comes second and has a new snapshot, so it sees that write.
CREATE OR REPLACE FUNCTION shale.record_step(bytea, bigint, integer, bytea)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO shale.outcomes VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING;
  IF NOT FOUND THEN
    RAISE 'another try of this write came first' USING ERRCODE = 'SH002';
  END IF;
  IF $3 >= 0 AND EXISTS (SELECT FROM shale.outcomes WHERE session = $1 AND number > $2) THEN
    RAISE 'a newer txnNumber has already been used in this session' USING ERRCODE = 'SH010';
  END IF;
END $$;

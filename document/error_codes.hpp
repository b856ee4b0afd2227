#pragma once

#include <cstdint>

namespace shale::document {

// One of MongoDB's error codes. Those that MongoDB names are listed below. The thousands that it
// only numbers are named where they are thrown:
//   constexpr ErrorCode size_needs_array{17124};
struct ErrorCode {
  int32_t number;
  const char* name = nullptr;

  constexpr bool operator==(const ErrorCode& other) const { return number == other.number; }
};

namespace code {

inline constexpr ErrorCode internal_error{1, "InternalError"};
inline constexpr ErrorCode bad_value{2, "BadValue"};
inline constexpr ErrorCode no_such_key{4, "NoSuchKey"};
inline constexpr ErrorCode graph_contains_cycle{5, "GraphContainsCycle"};
inline constexpr ErrorCode host_unreachable{6, "HostUnreachable"};
inline constexpr ErrorCode unknown_error{8, "UnknownError"};
inline constexpr ErrorCode failed_to_parse{9, "FailedToParse"};
inline constexpr ErrorCode user_not_found{11, "UserNotFound"};
inline constexpr ErrorCode unsupported_format{12, "UnsupportedFormat"};
inline constexpr ErrorCode unauthorized{13, "Unauthorized"};
inline constexpr ErrorCode type_mismatch{14, "TypeMismatch"};
inline constexpr ErrorCode overflow{15, "Overflow"};
inline constexpr ErrorCode invalid_length{16, "InvalidLength"};
inline constexpr ErrorCode protocol_error{17, "ProtocolError"};
inline constexpr ErrorCode authentication_failed{18, "AuthenticationFailed"};
inline constexpr ErrorCode illegal_operation{20, "IllegalOperation"};
inline constexpr ErrorCode empty_array_operation{21, "EmptyArrayOperation"};
inline constexpr ErrorCode invalid_bson{22, "InvalidBSON"};
inline constexpr ErrorCode already_initialized{23, "AlreadyInitialized"};
inline constexpr ErrorCode lock_timeout{24, "LockTimeout"};
inline constexpr ErrorCode namespace_not_found{26, "NamespaceNotFound"};
inline constexpr ErrorCode index_not_found{27, "IndexNotFound"};
inline constexpr ErrorCode path_not_viable{28, "PathNotViable"};
inline constexpr ErrorCode non_existent_path{29, "NonExistentPath"};
inline constexpr ErrorCode invalid_path{30, "InvalidPath"};
inline constexpr ErrorCode role_not_found{31, "RoleNotFound"};
inline constexpr ErrorCode conflicting_update_operators{40, "ConflictingUpdateOperators"};
inline constexpr ErrorCode cursor_not_found{43, "CursorNotFound"};
inline constexpr ErrorCode no_matching_document{47, "NoMatchingDocument"};
inline constexpr ErrorCode namespace_exists{48, "NamespaceExists"};
inline constexpr ErrorCode invalid_role_modification{49, "InvalidRoleModification"};
inline constexpr ErrorCode max_time_ms_expired{50, "MaxTimeMSExpired"};
inline constexpr ErrorCode dollar_prefixed_field_name{52, "DollarPrefixedFieldName"};
inline constexpr ErrorCode invalid_id_field{53, "InvalidIdField"};
inline constexpr ErrorCode not_single_value_field{54, "NotSingleValueField"};
inline constexpr ErrorCode invalid_db_ref{55, "InvalidDBRef"};
inline constexpr ErrorCode empty_field_name{56, "EmptyFieldName"};
inline constexpr ErrorCode dotted_field_name{57, "DottedFieldName"};
inline constexpr ErrorCode command_not_found{59, "CommandNotFound"};
inline constexpr ErrorCode write_concern_failed{64, "WriteConcernFailed"};
inline constexpr ErrorCode immutable_field{66, "ImmutableField"};
inline constexpr ErrorCode cannot_create_index{67, "CannotCreateIndex"};
inline constexpr ErrorCode index_already_exists{68, "IndexAlreadyExists"};
inline constexpr ErrorCode invalid_options{72, "InvalidOptions"};
inline constexpr ErrorCode invalid_namespace{73, "InvalidNamespace"};
inline constexpr ErrorCode no_replication_enabled{76, "NoReplicationEnabled"};
inline constexpr ErrorCode unknown_repl_write_concern{79, "UnknownReplWriteConcern"};
inline constexpr ErrorCode index_options_conflict{85, "IndexOptionsConflict"};
inline constexpr ErrorCode index_key_specs_conflict{86, "IndexKeySpecsConflict"};
inline constexpr ErrorCode shutdown_in_progress{91, "ShutdownInProgress"};
inline constexpr ErrorCode operation_failed{96, "OperationFailed"};
inline constexpr ErrorCode unsatisfiable_write_concern{100, "UnsatisfiableWriteConcern"};
inline constexpr ErrorCode write_conflict{112, "WriteConflict"};
inline constexpr ErrorCode command_not_supported{115, "CommandNotSupported"};
inline constexpr ErrorCode conflicting_operation_in_progress{117, "ConflictingOperationInProgress"};
inline constexpr ErrorCode document_validation_failure{121, "DocumentValidationFailure"};
inline constexpr ErrorCode not_a_replica_set{123, "NotAReplicaSet"};
inline constexpr ErrorCode capped_position_lost{136, "CappedPositionLost"};
inline constexpr ErrorCode exceeded_memory_limit{146, "ExceededMemoryLimit"};
inline constexpr ErrorCode view_depth_limit_exceeded{165, "ViewDepthLimitExceeded"};
inline constexpr ErrorCode command_not_supported_on_view{166, "CommandNotSupportedOnView"};
inline constexpr ErrorCode option_not_supported_on_view{167, "OptionNotSupportedOnView"};
inline constexpr ErrorCode invalid_pipeline_operator{168, "InvalidPipelineOperator"};
inline constexpr ErrorCode cannot_index_parallel_arrays{171, "CannotIndexParallelArrays"};
inline constexpr ErrorCode query_plan_killed{175, "QueryPlanKilled"};
inline constexpr ErrorCode view_pipeline_max_size_exceeded{195, "ViewPipelineMaxSizeExceeded"};
inline constexpr ErrorCode invalid_index_specification_option{197,
                                                              "InvalidIndexSpecificationOption"};
inline constexpr ErrorCode invalid_uuid{207, "InvalidUUID"};
inline constexpr ErrorCode incomplete_transaction_history{217, "IncompleteTransactionHistory"};
inline constexpr ErrorCode query_feature_not_allowed{224, "QueryFeatureNotAllowed"};
inline constexpr ErrorCode transaction_too_old{225, "TransactionTooOld"};
inline constexpr ErrorCode cursor_killed{237, "CursorKilled"};
inline constexpr ErrorCode not_implemented{238, "NotImplemented"};
inline constexpr ErrorCode snapshot_too_old{239, "SnapshotTooOld"};
inline constexpr ErrorCode conversion_failure{241, "ConversionFailure"};
inline constexpr ErrorCode transaction_aborted{244, "TransactionAborted"};
inline constexpr ErrorCode snapshot_unavailable{246, "SnapshotUnavailable"};
inline constexpr ErrorCode no_such_transaction{251, "NoSuchTransaction"};
inline constexpr ErrorCode transaction_committed{256, "TransactionCommitted"};
inline constexpr ErrorCode invalid_resume_token{260, "InvalidResumeToken"};
inline constexpr ErrorCode too_many_logical_sessions{261, "TooManyLogicalSessions"};
inline constexpr ErrorCode exceeded_time_limit{262, "ExceededTimeLimit"};
inline constexpr ErrorCode operation_not_supported_in_transaction{
    263, "OperationNotSupportedInTransaction"};
inline constexpr ErrorCode index_build_aborted{276, "IndexBuildAborted"};
inline constexpr ErrorCode change_stream_fatal_error{280, "ChangeStreamFatalError"};
inline constexpr ErrorCode change_stream_history_lost{286, "ChangeStreamHistoryLost"};
inline constexpr ErrorCode no_query_execution_plans{291, "NoQueryExecutionPlans"};
inline constexpr ErrorCode query_exceeded_memory_limit_no_disk_use_allowed{
    292, "QueryExceededMemoryLimitNoDiskUseAllowed"};
inline constexpr ErrorCode api_version_error{322, "APIVersionError"};
inline constexpr ErrorCode api_strict_error{323, "APIStrictError"};
inline constexpr ErrorCode mechanism_unavailable{334, "MechanismUnavailable"};
inline constexpr ErrorCode unsupported_op_query_command{352, "UnsupportedOpQueryCommand"};
inline constexpr ErrorCode cannot_convert_index_to_unique{359, "CannotConvertIndexToUnique"};
inline constexpr ErrorCode collection_uuid_mismatch{361, "CollectionUUIDMismatch"};
inline constexpr ErrorCode cannot_grow_document_in_capped_namespace{
    10003, "CannotGrowDocumentInCappedNamespace"};
inline constexpr ErrorCode bson_object_too_large{10334, "BSONObjectTooLarge"};
inline constexpr ErrorCode duplicate_key{11000, "DuplicateKey"};
inline constexpr ErrorCode interrupted_at_shutdown{11600, "InterruptedAtShutdown"};
inline constexpr ErrorCode interrupted{11601, "Interrupted"};
inline constexpr ErrorCode merge_stage_no_matching_document{13113, "MergeStageNoMatchingDocument"};
inline constexpr ErrorCode database_differ_case{13297, "DatabaseDifferCase"};
inline constexpr ErrorCode out_of_disk_space{14031, "OutOfDiskSpace"};
inline constexpr ErrorCode idl_duplicate_field{40413, "IDLDuplicateField"};
inline constexpr ErrorCode idl_failed_to_parse{40414, "IDLFailedToParse"};
inline constexpr ErrorCode idl_unknown_field{40415, "IDLUnknownField"};

}  // namespace code
}  // namespace shale::document

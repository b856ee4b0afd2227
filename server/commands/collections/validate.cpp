#include <algorithm>

#include <spdlog/spdlog.h>

#include "document/number.hpp"
#include "query/index/index_spec.hpp"
#include "server/commands/collections/handlers.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/replica_set.hpp"
#include "storage/admin.hpp"
#include "storage/maintenance/key_check.hpp"
#include "storage/maintenance/reindex.hpp"
#include "storage/maintenance/repair.hpp"
#include "storage/maintenance/validate.hpp"

namespace shale::server {
namespace {

using storage::ValidationReport;

// Every validation is a full one. Like MongoDB, this reads any value as a flag and ignores unknown
// fields.
struct Flags {
  Flags(DocView body, bool in_replica_set)
      : full(document::is_truthy(body["full"])),
        conformance(document::is_truthy(body["checkBSONConformance"])),
        metadata(document::is_truthy(body["metadata"])),
        background(document::is_truthy(body["background"])),
        repair(document::is_truthy(body["repair"])),
        fix_multikey(document::is_truthy(body["fixMultikey"])) {
    if (metadata && (full || conformance || background || repair)) {
      fail(code::invalid_options, "'metadata' cannot be combined with other options");
    }
    if (conformance && repair) {
      fail(code::invalid_options, "'checkBSONConformance' cannot be combined with 'repair'");
    }
    if (background && !in_replica_set) {
      fail(code::command_not_supported,
           "as in MongoDB, 'background' needs --replica-set or --router; no validation blocks "
           "writes");
    }
    if (background && (full || repair || fix_multikey)) {
      fail(code::invalid_options,
           "'background' cannot be combined with 'full', 'repair' or 'fixMultikey'");
    }
  }

  std::string_view repair_mode() const {
    if (repair) return "FixErrors";
    return fix_multikey ? "AdjustMultikey" : "None";
  }

  bool full;
  bool conformance;
  bool metadata;
  bool background;
  bool repair;
  bool fix_multikey;
};

void add_report(const ValidationReport& report, const std::vector<std::string>& advice,
                DocBuilder& reply) {
  reply.add("nInvalidDocuments", Value::narrowest(report.invalid_documents))
      .add("nNonCompliantDocuments", Value::narrowest(report.noncompliant_documents))
      .add("nrecords", Value::narrowest(report.documents))
      .add("nIndexes", static_cast<int32_t>(report.indexes.size()))
      .open("keysPerIndex");
  for (const auto& index : report.indexes) reply.add(index.name, Value::narrowest(index.keys));
  reply.close().open("indexDetails");
  for (const auto& index : report.indexes) reply.add(index.name, Document{{"valid", index.valid}});

  ArrayBuilder warnings;
  if (report.noncompliant_documents > 0) {
    warnings.add("Detected one or more documents not compliant with the collection's schema.");
  }
  for (const std::string& sentence : advice) warnings.add(sentence);
  reply.close()
      .add("valid", report.errors.empty())
      .add("warnings", warnings.finish())
      .add("errors", document::to_array(report.errors));
}

struct FindingCounts {
  int64_t repaired = 0;
  int64_t unrepaired = 0;
};

// What a reply has no room for goes to the log.
FindingCounts add_findings(const storage::RepairReport& report, DocBuilder& reply) {
  constexpr int64_t most_listed = 10'000;
  constexpr size_t longest_reason = 200;
  FindingCounts counts;
  ArrayBuilder repaired;
  ArrayBuilder unrepaired;
  for (const auto& [did, finding] : report.findings()) {
    if (finding.fixes != 0 && ++counts.repaired <= most_listed) {
      repaired.add(Document{
          {"did", did}, {"_id", finding.id}, {"rebuilt", document::to_array(finding.fix_names())}});
    } else if (finding.fixes != 0) {
      spdlog::info("validate repaired did {}", did);
    }
    if (finding.fault.empty()) continue;
    const std::string_view reason = finding.fault.size() <= longest_reason
                                        ? std::string_view(finding.fault)
                                        : "it cannot be read or indexed";
    if (++counts.unrepaired <= most_listed) {
      unrepaired.add(Document{{"did", did}, {"_id", finding.id}, {"reason", reason}});
    } else {
      spdlog::warn("validate could not repair did {}", did);
    }
  }
  reply.add("nRepairedDocuments", Value::narrowest(counts.repaired))
      .add("repairedDocuments", repaired.finish())
      .add("nUnrepairedDocuments", Value::narrowest(counts.unrepaired))
      .add("unrepairedDocuments", unrepaired.finish())
      .add("nAddedMarks", Value::narrowest(report.added_marks));
  return counts;
}

}  // namespace

void commands::validate(Request& request, DocBuilder& reply) {
  const Namespace name = request.target();
  const Flags flags(request.body(), !is_standalone(request.services()));
  const CollectionInfo info = require_collection(request, name);
  storage::OperationContext& op = *request.op();
  const storage::RepairReport repair =
      flags.repair ? storage::repair_collection(op, name) : storage::RepairReport();
  ValidationReport report = storage::validate_collection(op, name);
  const auto is_rebuildable = [](const ValidationReport::IndexKeys& index) {
    return !index.valid && index.name != query::id_index_name;
  };
  const bool rebuilds = !flags.repair && flags.fix_multikey && report.invalid_documents == 0 &&
                        std::any_of(report.indexes.begin(), report.indexes.end(), is_rebuildable);
  if (rebuilds) {
    storage::rebuild_indexes(op, name);
    report = storage::validate_collection(op, name);
  }
  DocBuilder findings;
  const FindingCounts counts = flags.repair ? add_findings(repair, findings) : FindingCounts();
  if (counts.unrepaired > 0) {
    report.errors.push_back("some documents could not be repaired; see unrepairedDocuments");
  }
  reply.add("ns", name.full_name()).add("uuid", info.uuid);
  add_report(report, storage::settle_key_checks(op, name, report), reply);
  reply.add("repaired", rebuilds || counts.repaired > 0 || repair.added_marks > 0)
      .add("repairMode", flags.repair_mode())
      .add_all(findings.finish());
}

}  // namespace shale::server

#include "storage/accounts.hpp"

#include "storage/work.hpp"

namespace shale::storage {
namespace {

Accounts read_accounts(Work& work) {
  const Result state = work.queue("SELECT version, secret FROM shale.account_state");
  const Result rows = work.run("SELECT name, document FROM shale.accounts");
  Accounts accounts{.version = state.at(0, 0).integer(), .secret = state.at(0, 1).text()};
  for (int row = 0; row < rows.size(); ++row) {
    accounts.documents.emplace(rows.at(row, 0).text(), rows.at(row, 1).document());
  }
  return accounts;
}

void write_difference(Work& work, const AccountDocuments& before, const AccountDocuments& after) {
  for (const auto& [name, document] : before) {
    if (after.contains(name)) continue;
    work.queue(sql("DELETE FROM shale.accounts WHERE name = {}", Sql::text(name)));
  }
  for (const auto& [name, document] : after) {
    const auto old = before.find(name);
    if (old != before.end() && old->second.bytes() == document.bytes()) continue;
    work.queue(
        sql("INSERT INTO shale.accounts VALUES ({}, {})"
            " ON CONFLICT (name) DO UPDATE SET document = excluded.document",
            Sql::text(name), Sql::bytea(document.bytes())));
  }
}

}  // namespace

int64_t accounts_version(Session& session) {
  Work work(session, Work::Mode::catalog);
  const Result version = work.queue("SELECT version FROM shale.account_state");
  work.commit();
  return version.value().integer();
}

Accounts load_accounts(Session& session) {
  Work work(session, Work::Mode::read);
  Accounts accounts = read_accounts(work);
  work.commit();
  return accounts;
}

Accounts change_accounts(Session& session,
                         const std::function<AccountDocuments(const Accounts&)>& change) {
  session.restartable = false;
  Accounts accounts;
  retry_on_conflict(session, [&](int /*attempt*/) {
    Work work(session, Work::Mode::catalog);
    // The row's lock is what changes take turns on.
    work.queue("UPDATE shale.account_state SET version = shale.version_after(version)");
    accounts = read_accounts(work);
    AccountDocuments changed = change(accounts);
    write_difference(work, accounts.documents, changed);
    work.commit();
    accounts.documents = std::move(changed);
  });
  return accounts;
}

}  // namespace shale::storage

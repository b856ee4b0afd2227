#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <set>
#include <string>
#include <vector>

#include "config/load.hpp"

namespace shale::config {
namespace {

Assignment flag(const std::string& name, const std::string& value) {
  const auto rows = declarations();
  return {&*std::ranges::find(rows, name, &Declaration::name), {value}, "--" + name};
}

template <typename Action>
std::string complaint_of(Action action) {
  try {
    action();
  } catch (const BadSetting& error) {
    return error.what();
  }
  return "none";
}

std::string complaint(const Source& source) {
  return complaint_of([&] { combine({source}); });
}

// Settings come from a file and the environment, both of which are removed afterwards.
class SettingSources : public ::testing::Test {
 protected:
  ~SettingSources() override {
    for (const std::string& name : variables_) unsetenv(name.c_str());
    std::remove(path_.c_str());
  }

  const std::string& file(const std::string& text) {
    std::ofstream(path_) << text;
    return path_;
  }

  void set(const std::string& name, const std::string& value) {
    setenv(variables_.emplace_back(name).c_str(), value.c_str(), 1);
  }

 private:
  const std::string path_ = ::testing::TempDir() + "shale-settings-" + std::to_string(getpid());
  std::vector<std::string> variables_;
};

TEST(Declarations, HaveDistinctNamesAndDefaultsWithinTheirRanges) {
  const Settings defaults;
  std::set<std::string> variables;
  for (const Declaration& row : declarations()) {
    EXPECT_TRUE(variables.insert(row.variable()).second) << row.name;
    if (const auto* number = std::get_if<Declaration::Number>(&row.member)) {
      EXPECT_GE(defaults.**number, row.min) << row.name;
      EXPECT_LE(defaults.**number, row.max) << row.name;
    }
  }
  EXPECT_TRUE(variables.contains("SHALE_POOL_SIZE"));
}

TEST(Combine, RefusesWhatIsNoWholeNumberInRange) {
  for (const std::string text : {"0", "1001", "", "4x", " 4", "4.0", "99999999999"}) {
    EXPECT_EQ(complaint({flag("pool-size", text)}),
              "--pool-size must be a whole number from 1 to 1000, not '" + text + "'");
  }
  EXPECT_EQ(combine({{flag("pool-size", "1000")}}).pool_size, 1000);
}

TEST(Combine, TakesTheLaterOfDataDirAndPostgres) {
  const Assignment url = flag("postgres", "dbname=a");
  const Assignment directory = flag("data-dir", "here");
  EXPECT_EQ(combine({{url}, {directory}}).postgres, "");
  EXPECT_EQ(combine({{directory}, {url}}).postgres, "dbname=a");
  EXPECT_EQ(complaint({url, directory}), "give --data-dir or --postgres, not both");
}

TEST(Combine, RefusesSettingsThatContradictEachOther) {
  EXPECT_EQ(complaint({flag("router", "true"), flag("replica-set", "rs")}),
            "give --router or --replica-set, not both");
  EXPECT_EQ(complaint({flag("tls-key", "key.pem")}),
            "--tls-key and --tls-client-ca need --tls-certificate");
  EXPECT_EQ(complaint({flag("auth", "yes")}), "--auth must be true or false, not 'yes'");
  EXPECT_EQ(complaint({flag("explain-format", "2")}),
            "--explain-format must be classic or mongodb8");
}

TEST_F(SettingSources, OverrideInTurnWhileListsAddUp) {
  const Source written =
      read_file(file("pool-size = 2\nmax-cursors = 3\nauth = true\npostgres-setting = ['a=1']"));
  set("SHALE_POOL_SIZE", "4");
  set("SHALE_MAX_CURSORS", "");
  set("SHALE_POSTGRES_SETTING", "b=2;c=3");
  const Settings settings = combine({written, read_environment(), {flag("auth", "false")}});
  EXPECT_EQ(settings.pool_size, 4);
  EXPECT_EQ(settings.max_cursors, 3);
  EXPECT_FALSE(settings.auth);
  EXPECT_EQ(settings.postgres_setting, (std::vector<std::string>{"a=1", "b=2", "c=3"}));
}

TEST_F(SettingSources, GiveASecretFromAFileWithoutItsLineEnd) {
  set("SHALE_POSTGRES_FILE", file("password=a b\r\n"));
  EXPECT_EQ(combine({read_environment()}).postgres, "password=a b");
  set("SHALE_POSTGRES", "dbname=a");
  EXPECT_EQ(complaint_of(read_environment), "set SHALE_POSTGRES or SHALE_POSTGRES_FILE, not both");
}

TEST_F(SettingSources, NameWhatIsWrongInAFile) {
  const auto mentions = [&](const std::string& text, const std::string& part) {
    return complaint_of([&] { read_file(file(text)); }).find(part) != std::string::npos;
  };
  EXPECT_TRUE(mentions("pool_size = 2", "is not a setting"));
  EXPECT_TRUE(mentions("pool-size = 2.5", "must be a string, a whole number"));
  EXPECT_TRUE(mentions("auth = true\npool-size = = 2", "line 2"));
}

}  // namespace
}  // namespace shale::config

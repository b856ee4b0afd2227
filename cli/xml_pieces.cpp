// The subcommands of `shale xml` that work on huge files, and need no server.

#include <filesystem>

#include "cli/subcommands.hpp"
#include "cli/xml_command.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/xml/pieces/split.hpp"
#include "transfer/xml/pieces/transform.hpp"

namespace shale::cli {
namespace {

void add_cut_flags(CLI::App& command, std::vector<std::string>& records, uint64_t& every,
                   const std::string& fallback) {
  add_repeatable(command, "--record", "NAME", records,
                 "The elements between which to cut [the root's children]");
  command.add_option("--every,-n", every, "How many records a piece has [" + fallback + "]")
      ->type_name("N")
      ->check(CLI::Range(int64_t{1}, INT64_MAX).description(""));
}

struct XmlSplit {
  std::string file;
  xml::SplitOptions options;

  void declare(CLI::App& command) {
    command.add_option("FILE", file, "- is standard input")->required();
    add_cut_flags(command, options.records, options.every, std::to_string(options.every));
    command.add_option("--out,-o", options.folder, "The folder for the pieces [.]")
        ->type_name("DIR");
    add_reading_flags(command, options.reading);
  }

  void run() const {
    transfer::Input input(file);
    for (const std::string& piece : xml::split(input, options))
      fmt::print("{}\n", transfer::printable(piece));
  }
};

struct XmlJoin {
  std::vector<std::string> pieces;
  std::string out = "-";

  void declare(CLI::App& command) {
    command.add_option("PIECE", pieces, "All of them in order, or their folder")->required();
    add_output_flag(command, out);
  }

  void run() {
    if (pieces.size() == 1 && std::filesystem::is_directory(pieces[0]))
      pieces = xml::pieces_in(pieces[0]);
    transfer::Output output(out);
    xml::join(pieces, output);
    output.commit();
  }
};

struct XmlTransform {
  std::string stylesheet_path;
  std::string file;
  std::vector<std::string> parameters;
  xml::TransformOptions options;
  std::string out = "-";

  void declare(CLI::App& command) {
    command.add_option("STYLESHEET", stylesheet_path, "XSLT 1.0")->required();
    command.add_option("FILE", file, "- is standard input")->required();
    add_cut_flags(command, options.records, options.every, "a megabyte of them");
    command.add_flag("--whole", options.whole,
                     "Do not cut: for any stylesheet, if the file fits in memory");
    add_repeatable(command, "--param", "NAME=TEXT", parameters, "A parameter of the stylesheet");
    add_output_flag(command, out);
    add_reading_flags(command, options.reading);
  }

  void run() const {
    xml::Stylesheet stylesheet(stylesheet_path, parameters, options.reading.allowed);
    transfer::Input input(file);
    transfer::Output output(out);
    xml::transform(input, stylesheet, output, options);
    output.commit();
  }
};

}  // namespace

void add_xml_piece_commands(CLI::App& all) {
  add_xml_command<XmlSplit>(all, "split", "Cut a file into numbered, well-formed pieces");
  add_xml_command<XmlJoin>(all, "join", "Make the file of its pieces again");
  add_xml_command<XmlTransform>(all, "transform",
                                "Run a record-wise stylesheet on a file of any size");
}

}  // namespace shale::cli

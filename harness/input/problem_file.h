#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "solvers/problem/problem.h"

namespace kerf::harness {

using kerf::Needs;

/// The content of a problem file. Throws InputError if it cannot be read or is too long.
std::string read_problem_content(const std::filesystem::path& path);

/// Reads a problem file; see docs/problem-files.md. `overrides` are new values for its parameters.
/// Throws InputError with the file, line and cause.
Problem read_problem(const std::filesystem::path& path,
                     const std::vector<std::pair<std::string, std::string>>& overrides = {},
                     Needs needs = Needs::everything);

/// The same for the content of a file, which messages call `name`.
Problem parse_problem(const std::string& content, const std::string& name,
                      const std::vector<std::pair<std::string, std::string>>& overrides = {},
                      Needs needs = Needs::everything);

/// "FILE:LINE" for a key in such content, or for the nearest table above it that is there.
std::string place_of_key(const std::string& content, const std::string& name,
                         const std::string& key);

/// read_problem(), stopping before the formulas are parsed.
ProblemText read_problem_text(
    const std::filesystem::path& path,
    const std::vector<std::pair<std::string, std::string>>& overrides = {});

}  // namespace kerf::harness

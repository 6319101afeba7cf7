#include "harness/check/numerals.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

#include <fmt/core.h>

#include "harness/check/tex.h"
#include "harness/input/text_file.h"
#include "reports/text.h"
#include "solvers/expression/suggest.h"
#include "solvers/numeric/errors.h"

namespace kerf::harness {
namespace {

constexpr std::size_t npos = std::string::npos;

/// Whether the mark could be separating thousands, as in 12,345,678.
bool groups_thousands(std::string_view text, char mark) {
  if (text.starts_with('-')) text.remove_prefix(1);
  const std::size_t first = text.find(mark);
  if (first == 0 || first > 3 || text[0] == '0' || (text.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_place_of_mark = i % 4 == first % 4;
    if (is_place_of_mark ? text[i] != mark : text[i] < '0' || text[i] > '9') return false;
  }
  return true;
}

bool has_decimal_mark(const std::string& cell, char mark) {
  const std::size_t first = cell.find(mark);
  return first != npos && first == cell.find_last_of(".,") && !groups_thousands(cell, mark) &&
         is_numeral(cell);
}

/// What C, Fortran, Python, MATLAB and spreadsheets print for a number that is not finite.
std::optional<double> read_failure(std::string_view text) {
  const bool is_spreadsheet_error = text.starts_with('#') && text.find_last_of("!?/") != npos;
  const bool is_overflowed_field = text.starts_with("**") && text.find_first_not_of('*') == npos;
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text == "inf" || text == "infinity") return std::numeric_limits<double>::infinity();
  if (text == "nan" || text.starts_with("nan(") || text.starts_with("1.#") ||
      is_spreadsheet_error || is_overflowed_field) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  return std::nullopt;
}

/// What C's %a and Python's float.hex print: "0x1.8p-4".
std::optional<double> read_hexadecimal(std::string_view text) {
  const double sign = text.starts_with('-') ? -1 : 1;
  text.remove_prefix(sign < 0);
  if (!text.starts_with("0x") || text.find('p') == npos) return std::nullopt;
  // libc++ 19 has from_chars for integers only.
  const auto read = [](std::string_view digits, auto& number, int base) {
    const char* last = digits.data() + digits.size();
    const auto [end, error] = std::from_chars(digits.data(), last, number, base);
    return error == std::errc() && end == last;
  };
  std::string mantissa(text.substr(2, text.find('p') - 2));
  std::string_view power = text.substr(text.find('p') + 1);
  power.remove_prefix(power.starts_with('+'));
  const std::size_t point = std::min(mantissa.find('.'), mantissa.size());
  mantissa.erase(point, 1);
  std::uint64_t whole = 0;
  short exponent = 0;
  if (!read(mantissa, whole, 16) || !read(power, exponent, 10)) return std::nullopt;
  const auto places = static_cast<int>(mantissa.size() - point);
  return sign * std::ldexp(static_cast<double>(whole), exponent - 4 * places);
}

bool is_blank_word(std::string_view text) {
  constexpr std::string_view words[] = {"n/a", "na", "<na>", "none", "null", "\u2014"};
  return text.find_first_not_of('-') == npos || std::ranges::count(words, text) > 0;
}

/// Whether Python, Julia or Rust prints this name before a number in brackets.
bool is_number_type(std::string_view name) {
  constexpr std::string_view types[] = {"array", "tensor", "decimal", "mpf", "big", "some"};
  name.remove_prefix(name.rfind('.') + 1);
  const std::string_view stem = name.substr(0, name.find_first_of("0123456789"));
  return name.empty() || stem == "float" || stem == "int" || stem == "uint" ||
         stem.ends_with("double") || std::ranges::count(types, name) > 0;
}

/// The text without its last brackets, if they enclose the number or a rate that follows it.
std::string without_brackets(const std::string& text) {
  if (!text.ends_with(')') && !text.ends_with(']')) return text;
  const std::size_t open = text.rfind(text.back() == ')' ? '(' : '[');
  if (open == npos) return text;
  const std::string before = trimmed(text.substr(0, open));
  const std::string inner = trimmed(text.substr(open + 1, text.size() - open - 2), " '");
  if (is_number_type(before)) {
    // What follows a comma may be an attribute such as "dtype=float32", but not a second number.
    const std::size_t comma = inner.find(", ");
    const bool has_attribute = comma != npos && inner.find('=', comma) != npos;
    return has_attribute ? inner.substr(0, comma) : comma == npos ? inner : text;
  }
  const bool follows_name = std::isalpha(static_cast<unsigned char>(before[0])) != 0 &&
                            !before.ends_with(')') && !is_blank_word(before) &&
                            !read_failure(before);
  if (follows_name) return text;
  if (!is_blank_word(inner) && !read_failure(inner) &&
      !reports::to_number(replace_all(inner, ",", "."))) {
    return text;
  }
  // Older papers write 1.2(-3) for 1.2e-3. A whole number that could be either is left unread.
  const bool may_be_exponent = before.find_first_of(".,") != npos && before.find('e') == npos &&
                               inner.find_first_of(".,") == npos && reports::to_number(inner);
  const bool is_attached = before.size() == open;
  if (!may_be_exponent || (is_digit(inner[0]) && (!is_attached || inner == "0"))) return before;
  return is_attached && !is_digit(inner[0]) ? before + 'e' + inner : text;
}

std::string with_carets(const std::string& text) {
  constexpr std::u32string_view raised = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
  std::string result;
  bool is_raised = false;
  for (const auto& [code, bytes] : reports::characters(text)) {
    const std::size_t place = raised.find(code);
    if (place != npos && !is_raised) result += '^';
    is_raised = place != npos;
    result += is_raised ? std::string_view("0123456789-+").substr(place, 1) : bytes;
  }
  return result;
}

}  // namespace

std::string bare(std::string_view cell) {
  if (cell.find_first_not_of("0123456789+-.e") == npos && cell.find("e--") == npos) {
    return std::string(cell);
  }
  std::string text = lower_case(closed_up(with_carets(without_tex(cell))));
  if (text.starts_with('\'')) text.erase(0, 1);  // It guards a cell from a spreadsheet.
  for (const std::string bold : {"**", "`"}) {
    const bool is_marked = text.starts_with(bold) && text.ends_with(bold);
    if (is_marked && !read_failure(text)) text = trimmed(text, bold);
  }
  for (const auto& [from, to] : {std::pair{"^(", "^"}, {"**(", "^"}}) {
    if (text.find(from) == npos || !text.ends_with(')')) continue;
    text = replace_all(text.substr(0, text.size() - 1), from, to);
  }
  constexpr int deepest = 3;
  for (int i = 0; i < deepest && !read_failure(text); ++i) text = without_brackets(text);
  if (!read_failure(text)) text = replace_all(text, "**", "^");
  for (const char* times : {"·10", "⋅10", "*10"}) text = replace_all(text, times, "×10");
  for (const char* power : {"×10^", "x10^", "*^"}) text = replace_all(text, power, "e");
  // A copy from a PDF has lost the raising of the exponent. Its sign shows it, or else a mantissa
  // with decimals, which the counts of "8×100" do not have.
  if (text.find_first_of(".,") == 1 && !text.ends_with("×10")) text = replace_all(text, "×10", "e");
  return replace_all(replace_all(text, "×10-", "e-"), "e--", "e-");
}

bool is_blank(std::string_view cell) {
  return !reports::to_number(cell) && is_blank_word(bare(cell));
}

void Numerals::observe(std::string_view cell) {
  if (has_decimal_point_ && cell.find(',') == npos) return;
  has_decimal_point_ = has_decimal_point_ || has_decimal_mark(bare(cell), '.');
  has_decimal_comma_ = has_decimal_comma_ || has_decimal_mark(bare(cell), ',');
}

std::optional<double> Numerals::read(std::string_view cell) const {
  if (const auto plain = reports::to_number(cell); plain && !has_decimal_comma_) return plain;
  const std::string text = bare(cell);
  if (const auto failure = read_failure(text)) return failure;
  if (const auto exact = read_hexadecimal(text)) return exact;
  if (text.ends_with('%')) {
    const auto percent = read_decimal(trimmed(text.substr(0, text.size() - 1)));
    return percent ? std::optional(*percent / 100) : std::nullopt;
  }
  const std::size_t sign = text.find_first_of("/^");
  if (sign == npos) return read_decimal(text);
  const auto parts = reports::split(text, text.substr(sign, 1));
  constexpr std::string_view root = "√";
  const bool is_root = parts[0].starts_with(root);
  auto left = read_decimal(parts[0].substr(is_root ? root.size() : 0));
  const auto right = read_decimal(parts[1]);
  if (parts.size() != 2 || !left || !right) return std::nullopt;
  if (is_root) left = std::sqrt(*left);
  return text[sign] == '/' ? *left / *right : std::pow(*left, *right);
}

std::optional<double> Numerals::read_decimal(std::string text) const {
  const auto drop_thousands = [&](char mark) {
    // The whole part ends at the other mark, which then settles the matter.
    const std::size_t end = text.find(mark == ',' ? '.' : ',');
    if (!groups_thousands(text.substr(0, end), mark)) return;
    if (mark != ' ' && end == npos && std::ranges::count(text, mark) == 1) {
      const bool marks_decimals =
          mark == ',' ? has_decimal_comma_ : has_decimal_point_ || !has_decimal_comma_;
      const bool marks_thousands = mark == ',' ? has_decimal_point_ : has_decimal_comma_;
      if (marks_decimals == marks_thousands) {
        throw InputError(
            fmt::format("the '{}' in '{}' may mark decimals or thousands; write a "
                        "whole number without it, or a decimal with one more digit",
                        mark, text));
      }
      if (marks_decimals) return;
    }
    std::erase(text, mark);
  };
  for (const char mark : {' ', ',', '.'}) drop_thousands(mark);
  std::ranges::replace(text, ',', '.');
  std::ranges::replace(text, 'd', 'e');
  return reports::to_number(text);
}

bool is_numeral(std::string_view cell) {
  try {
    return Numerals().read(cell).has_value();
  } catch (const InputError&) {
    return true;
  }
}

double last_place(std::string_view cell) {
  const std::string text = bare(cell);
  if (text.find_first_not_of("0123456789+-.,ed") != npos) return 0;
  const std::size_t end = std::min(text.find_first_of("ed"), text.size());
  const std::size_t point = text.find_first_of(".,");
  const double decimals = point < end ? static_cast<double>(end - point - 1) : 0;
  const double exponent =
      end < text.size() ? reports::to_number(text.substr(end + 1)).value_or(0) : 0;
  return std::pow(10.0, exponent - decimals);
}

std::optional<double> mean_of_counts(std::string_view cell) {
  const auto counts = reports::split(replace_all(lower_case(without_tex(cell)), "×", "x"), "x");
  if (counts.size() < 2) return std::nullopt;
  double product = 1;
  for (const std::string& count : counts) product *= reports::to_number(count).value_or(NAN);
  if (std::isnan(product)) return std::nullopt;
  return std::pow(product, 1.0 / counts.size());
}

std::string closed_up(std::string_view spaced) {
  std::string text(spaced);
  for (const std::string times : {"×", "·", "⋅"}) {
    for (const std::string& form : {' ' + times + " 10", times + " 10", ' ' + times + "10"}) {
      text = replace_all(text, form, times + "10");
    }
  }
  constexpr std::string_view by = " × ";
  for (std::size_t i = 1; (i = text.find(by, i)) != npos; ++i) {
    if (is_digit(text[i - 1]) && is_digit(text[i + by.size()])) text.replace(i, by.size(), "×");
  }
  for (const char* form : {" x 10^", " * 10^"}) text = replace_all(text, form, "×10^");
  for (const std::string_view sign : {"e - ", "e + ", "E - ", "E + "}) {
    for (std::size_t i = 1; (i = text.find(sign, i)) != npos; ++i) {
      if (is_digit(text[i - 1])) text.replace(i + 1, 3, 1, sign[2]);
    }
  }
  return text;
}

}  // namespace kerf::harness

// britton growth, britton cogrowth
#include <fmt/format.h>

#include <cmath>

#include "host/counting/series.hpp"
#include "tools/cli/attendant.hpp"
#include "tools/cli/calls.hpp"

namespace britton::cli {
namespace {

using namespace detail;

std::string needs_of(const Outlook& next) {
  constexpr double mebibyte = 1 << 20;
  return fmt::format("length {} needs about {:.2g} elements and {:.0f} MiB", next.length, next.elements,
                     std::ceil(next.bytes / mebibyte));
}

/// Calls add(line, is_last_of_length).
void make_lines(const CountCall& call, const GroupSpec& group, const CountingTerms& terms,
                const std::function<void(std::string_view, bool)>& add) {
  const auto add_row = [&](std::string_view header, std::uint64_t length, const std::string& counts) {
    if (length == 0) add(header, false);
    add(fmt::format("{},{}", length, counts), true);
  };
  if (call.counts_words) {
    count_trivial_words(group, call.length.value(), terms,
                        [&](std::uint64_t length, const mpz_class& words, const mpz_class& reduced) {
                          add_row("length,words,reduced_words", length,
                                  words.get_str() + "," + reduced.get_str());
                        });
  } else if (call.lists) {
    list_elements(group, call.length, terms,
                  [&](std::uint64_t, std::string_view element) { add(element, false); });
  } else {
    count_elements(group, call.length, terms, [&](std::uint64_t length, const mpz_class& elements) {
      add_row("length,elements", length, elements.get_str());
    });
  }
}

}  // namespace

int run(const CountCall& call) {
  const unsigned threads = call.threads > 0 ? call.threads : core_count();
  guard_memory(call.max_memory, threads);
  const auto group = call.group.make(call.lists ? Ability::forms : Ability::lengths);
  Output output(call.output);
  Attendant attendant(std::nullopt, true);
  std::string lines;
  const auto flush = [&] {
    attendant.deliver(output, lines, "", {});
    lines.clear();
  };
  std::string needs;
  const auto progress = [&](const Outlook& next) {
    flush();
    needs = needs_of(next);
    attendant.show_status(progress_bar(next.done) + " " + needs, "britton: stopped; " + needs + "\n");
  };
  std::string failure;
  try {
    make_lines(call, *group, {threads, Budget(call.limits), progress},
               [&](std::string_view line, bool is_last) {
                 constexpr std::size_t enough = 1 << 16;
                 lines.append(line) += '\n';
                 if (is_last || lines.size() > enough) flush();
               });
  } catch (const std::bad_alloc&) {
    rearm_memory_guard();
    failure = fmt::format("britton: {}; {}\n", out_of_memory(), needs);
  } catch (const QueryError& error) {
    failure = fmt::format("britton: {}\n", error.what());
  } catch (const Undecided& error) {
    failure = fmt::format("britton: no unique forms were found: {}\n", error.what());
  }
  attendant.deliver(output, lines, failure, {});
  output.close();
  return failure.empty() ? 0 : exit_errors;
}

}  // namespace britton::cli

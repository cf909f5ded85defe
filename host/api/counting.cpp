// Growth and cogrowth.
#include "host/api/asking.hpp"
#include "host/counting/series.hpp"

namespace britton {
namespace {

/// `count` gets the group's method and the terms, and fills the result.
template <class Result, class Count>
Result counted(const detail::GroupState& group, const Options& options, Count count) {
  return detail::translating([&] {
    const detail::BatchJob job = make_job(group, detail::Request("reduce"), options);
    detail::LibraryCall::note_workers();
    Result result;
    count(group.elements, detail::CountingTerms{job.thread_count(), detail::Budget(job.limits, {}, job.stop)},
          result);
    return result;
  });
}

}  // namespace

std::vector<std::string> Group::growth(std::optional<std::size_t> radius, const Options& options) const {
  return counted<std::vector<std::string>>(
      *group_, options, [&](const auto& group, const auto& terms, auto& rows) {
        count_elements(group, radius, terms,
                       [&](std::uint64_t, const mpz_class& elements) { rows.push_back(elements.get_str()); });
      });
}

std::vector<std::vector<Word>> Group::spheres(std::optional<std::size_t> radius,
                                              const Options& options) const {
  using Texts = std::vector<std::vector<std::string>>;
  const auto texts = counted<Texts>(*group_, options, [&](const auto& group, const auto& terms, Texts& rows) {
    list_elements(group, radius, terms, [&](std::uint64_t length, std::string_view element) {
      rows.resize(length + 1);
      rows.back().emplace_back(element);
    });
  });
  std::vector<std::vector<Word>> rows(radius ? *radius + 1 : texts.size());
  for (std::size_t length = 0; length < texts.size(); ++length) {
    for (const std::string& text : texts[length])
      rows[length].push_back(reduce(text, {.stop = options.stop}));
  }
  return rows;
}

std::vector<TrivialWords> Group::cogrowth(std::size_t length, const Options& options) const {
  return counted<std::vector<TrivialWords>>(
      *group_, options, [&](const auto& group, const auto& terms, auto& rows) {
        count_trivial_words(group, length, terms,
                            [&](std::uint64_t, const mpz_class& words, const mpz_class& reduced) {
                              rows.push_back({words.get_str(), reduced.get_str()});
                            });
      });
}

}  // namespace britton

#include "host/counting/walks.hpp"

namespace britton::detail {

Walks Walks::extended(std::span<const std::uint32_t> edges, std::size_t letters, std::size_t elements) const {
  Walks longer;
  longer.all_ = all_ * letters;
  longer.limbs_ = std::max<std::size_t>(1, mpz_size(longer.all_.get_mpz_t()));
  longer.counts_.assign(elements * longer.limbs_, 0);
  for (std::size_t from = 0; from < counts_.size() / limbs_; ++from) {
    for (const std::uint32_t to : edges.subspan(from * letters, letters)) {
      if (to >= elements) continue;
      mp_limb_t* const sum = &longer.counts_[to * longer.limbs_];
      if (longer.limbs_ == 1) {
        *sum += counts_[from];
      } else {
        mpn_add(sum, sum, static_cast<mp_size_t>(longer.limbs_), &counts_[from * limbs_],
                static_cast<mp_size_t>(limbs_));
      }
    }
  }
  return longer;
}

mpz_class Walks::meetings(const Walks& other) const {
  mpz_class total;
  for (std::size_t i = 0; i < counts_.size() / limbs_; ++i) {
    const auto view = [i](const Walks& walks, mpz_ptr room) {
      return mpz_roinit_n(room, &walks.counts_[i * walks.limbs_], static_cast<mp_size_t>(walks.limbs_));
    };
    mpz_t x;
    mpz_t y;
    mpz_addmul(total.get_mpz_t(), view(*this, x), view(other, y));
  }
  return total;
}

mpz_class ReducedWords::next(const mpz_class& words) {
  std::vector<mpz_class> row{words};
  for (std::size_t k = 0; k < rows_[1].size(); ++k)
    row.push_back(k == 0 ? words
                         : mpz_class(row[k] - (mpz_class(letters_) - (k == 1 ? 0 : 1)) * rows_[0][k - 1]));
  rows_ = {std::move(rows_[1]), std::move(row)};
  return rows_[1].back();
}

}  // namespace britton::detail
